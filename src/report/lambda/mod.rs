//! What the commands say only about the pure λ-calculus.

pub mod anatomy;
pub mod bohm;
pub mod model;
pub mod result;

use super::{Job, Report};
use crate::base::Result;
use crate::render::{Block, Table};
use crate::syntax::{Inline, Prose, Tree, prose};

impl Report {
    /// Adds the program's own definitions that its term uses, so that what follows stands alone.
    pub(super) fn show_definitions(&mut self, job: &Job) -> Result<()> {
        let Some(folded) = &job.program.folded else { return Ok(()) };
        let form = job.language.rules.grammar.form("top-level-let")?;
        // The prelude points into no source.
        let own = job.program.definitions.used_by(folded).filter(|it| it.body.span().is_some());
        let lines =
            own.map(|it| Tree::form(form, [Tree::name(it.name), it.body.clone(), Tree::absent()]));
        let rows: Vec<_> = lines.map(|line| vec![prose![&line]]).collect();
        if !rows.is_empty() {
            self.document.push(Block::Table(Table { header: vec![], rows }));
        }
        Ok(())
    }
}

/// `a, b and c`, or `none`.
fn listed<'t>(trees: impl IntoIterator<Item = &'t Tree>) -> Prose {
    let trees: Vec<&Tree> = trees.into_iter().collect();
    let mut list = if trees.is_empty() { prose!["none"] } else { Prose::default() };
    for (index, tree) in trees.iter().enumerate() {
        let separator = if index + 1 == trees.len() { " and " } else { ", " };
        list.0.extend((index > 0).then(|| separator.into()));
        list.0.push(Inline::from(*tree));
    }
    list
}
