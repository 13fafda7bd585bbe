//! Elsa's `.lc` files: definitions, and blocks in which each operator says what its step is.

mod claims;
mod file;
mod proof;

pub use proof::proof;

use rustc_hash::FxHashMap;

use super::{Credit, Mistake, MistakeKind, Verdict};
use crate::base::{Result, Source};
use crate::calculi::{Calculus, File, Selection, Variant};
use crate::render::{Block, Document, Relation, TraceLine};
use crate::report::Language;
use crate::rules::abbreviations::{Definitions, Terms};
use crate::syntax::{Mark, Name, Tree, free_variables, prose};
use claims::Examiner;
use file::{Chain, Named, Operation};

static NOTATION: Variant = Variant {
    name: "elsa",
    title: "Elsa's notation",
    files: &[File { name: "elsa.rules", text: include_str!("elsa.rules") }],
};

/// The λ-calculus, printed as Elsa writes it.
fn language() -> Result<Language> {
    let selection = Selection { extra: Some(&NOTATION), ..Selection::default() };
    Language::load(Calculus::named("lambda")?, selection, true)
}

pub fn judge(source: &Source) -> Result<(Language, Verdict)> {
    let language = language()?;
    let terms = Terms::of(&language.rules.grammar)?;
    let file = file::read(source, terms).map_err(|error| error.within(source))?;
    let mut mistakes = repeated(file.definitions.iter().map(|(name, _)| name), "definition");
    mistakes.extend(repeated(file.chains.iter().map(|chain| &chain.name), "block"));
    let definitions = define(&file.definitions, &mut mistakes).map_err(|it| it.within(source))?;
    let examiner = Examiner::new(language.calculus, &definitions);
    let (mut marked, mut right) = (Document::default(), 0);
    for chain in &file.chains {
        let found = examiner.chain(chain).map_err(|error| error.within(source))?;
        marked.heading(chain.name.name.as_str());
        marked.push(shown(chain, &found));
        right += usize::from(found.is_empty());
        mistakes.extend(found);
    }
    mistakes.sort_by_key(|mistake| mistake.line);
    let needed = file.chains.len().max(right + usize::from(!mistakes.is_empty())).max(1);
    let earned = if mistakes.is_empty() { needed } else { right };
    Ok((language, Verdict { mistakes, credit: Credit { earned, needed }, marked }))
}

fn repeated<'n>(names: impl Iterator<Item = &'n Named>, what: &str) -> Vec<Mistake> {
    let mut first = FxHashMap::default();
    let again = |&Named { name, line }: &Named| {
        let earlier = first.insert(name, line)?;
        let message = format!("line {earlier} has a {what} called `{name}` already");
        Some(Mistake::new(line, MistakeKind::Mismatch, prose![message]))
    };
    names.filter_map(again).collect()
}

/// Every block sees all the definitions, and a definition sees those before it.
fn define(written: &[(Named, Tree)], mistakes: &mut Vec<Mistake>) -> Result<Definitions> {
    let mut definitions = Definitions::default();
    for (Named { name, line }, body) in written {
        let is_unknown = |it: &Tree| it.as_var().is_some_and(|var| definitions.get(var).is_none());
        let name = Tree::variable(*name);
        match free_variables(body).into_iter().find(is_unknown) {
            Some(free) => {
                let message =
                    prose![&free, " is free in ", &name, ", and no earlier `let` defines it"];
                mistakes.push(Mistake::new(*line, MistakeKind::SideCondition, message));
            }
            None if is_unknown(&name) => definitions.define(&name, body.clone())?,
            None => {}
        }
    }
    Ok(definitions)
}

fn shown(chain: &Chain, mistakes: &[Mistake]) -> Block {
    let links = chain.links.iter().map(|link| {
        let is_wrong = mistakes.iter().any(|it| it.line == link.line);
        let relation = match link.operation {
            Operation::Alpha | Operation::Unfold => Relation::Equal,
            _ if link.is_reversed => Relation::Equal,
            Operation::One(_) => Relation::Step,
            Operation::Many(_) | Operation::Normalise => Relation::Steps,
        };
        let term = if is_wrong { link.term.marked(Mark::Wrong) } else { link.term.clone() };
        TraceLine::new(term, relation, Some(Name::new(&link.operator)))
    });
    Block::Trace(
        [TraceLine::new(chain.start.clone(), Relation::Step, None)]
            .into_iter()
            .chain(links)
            .collect(),
    )
}
