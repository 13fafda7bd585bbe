//! The student's own trace, with its wrong lines marked.

use rustc_hash::FxHashSet;

use super::entries::Entry;
use crate::course::check::{Mistake, MistakeKind};
use crate::render::{Block, Document, Relation, TraceLine};
use crate::syntax::{Mark, Name, Tree};

/// The lines that could be read, as they were written.
pub fn marked(entries: &[Entry], mistakes: &[Mistake]) -> Document {
    let wrong: FxHashSet<usize> =
        mistakes.iter().filter(|it| it.kind != MistakeKind::Limit).map(|it| it.line).collect();
    let line = |entry: &Entry| {
        let is_term = |it: &&Tree| it.as_form().is_none_or(|it| it.sort.0 != "program");
        let term = entry.term.as_ref().ok().filter(is_term)?;
        let term =
            if wrong.contains(&entry.line) { term.marked(Mark::Wrong) } else { term.clone() };
        let rule = (!entry.rules.is_empty()).then(|| Name::new(&entry.rules.join(", ")));
        Some(TraceLine::new(term, entry.relation.unwrap_or(Relation::Step), rule))
    };
    let lines: Vec<TraceLine> = entries.iter().filter_map(line).collect();
    Document { blocks: Vec::from_iter((!lines.is_empty()).then_some(Block::Trace(lines))) }
}
