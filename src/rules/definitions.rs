//! Typing top-level definitions one at a time, which takes a fraction of the time and memory of
//! one derivation for them all. Each is derived under just the names that it mentions, and checked.

use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::prover::Prover;
use super::typing::Draft;
use super::{Program, Rules, Typing, entries};
use crate::base::{Result, deep, limits};
use crate::syntax::{Head, Sort, Tree, binders_in, free_variables, sorts};

/// How many definitions a thread derives before it lets the other go on, and checks them.
const BATCH: usize = 48;

impl Rules {
    /// For each definition, visits its `let` and the judgement on what follows it; then the last
    /// expression and its judgement. False if they do not stand alone: one is ill-typed, or its type
    /// has a variable that a later one may fix. What was visited then means nothing.
    pub fn infer_in_turn(
        &self,
        program: &Program,
        visit: impl FnMut(&Tree, &Tree) + Send,
    ) -> Result<bool> {
        let (Some(top_level), [context]) = (program.top_level, &program.contexts[..]) else {
            return Ok(false);
        };
        let mut known = Known::new(self)?;
        let stand_alone = known.learn(context, usize::MAX);
        let (rest, unit) = (Some(&program.term), self.grammar.tree("unit", [])?);
        let turns =
            Mutex::new(Turns { rest, lets: top_level.lets, unit, known, stand_alone, visit });
        let take_turn = || turns.lock().unwrap_or_else(PoisonError::into_inner);
        let work = || loop {
            let batch = take_turn().batch(self)?;
            if batch.is_empty() {
                return Ok(());
            }
            for draft in batch {
                if let Typing::IllTyped(_) = self.finish(draft)? {
                    take_turn().stand_alone = false;
                }
            }
        };
        let done: Result<()> = std::thread::scope(|threads| {
            let other = (top_level.lets > BATCH).then(|| threads.spawn(|| deep(work)));
            let mine = work();
            other
                .map_or(Ok(Ok(())), |it| it.join())
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                .and(mine)
        });
        done.map(|()| take_turn().stand_alone)
    }
}

struct Turns<'p, F> {
    /// What is not typed yet, and how many definitions that starts with.
    rest: Option<&'p Tree>,
    lets: usize,
    unit: Tree,
    known: Known,
    stand_alone: bool,
    visit: F,
}

impl<F: FnMut(&Tree, &Tree)> Turns<'_, F> {
    fn batch(&mut self, rules: &Rules) -> Result<Vec<Draft>> {
        std::iter::from_fn(|| self.next(rules).transpose()).take(BATCH).collect()
    }

    fn next(&mut self, rules: &Rules) -> Result<Option<Draft>> {
        let Some(rest) = self.rest.take().filter(|_| self.stand_alone) else { return Ok(None) };
        let (term, count, body) = match rest.children() {
            [names, .., body] if self.lets > 0 => {
                self.lets -= 1;
                let alone = rest.with_child(rest.children().len() - 1, self.unit.clone());
                (alone, binders_in(names, *sorts::VARIABLE).len(), Some(body))
            }
            _ => (rest.clone(), 0, None),
        };
        let part =
            Program { contexts: vec![self.known.context_for(&term)], ..Program::closed(term) };
        let draft = rules.draft(&mut Prover::new(rules), &part, None)?;
        let root = draft.derivation.as_ref();
        let last = root.and_then(|it| if body.is_some() { it.premises.last() } else { Some(it) });
        let after = last.map(|it| rules.resolver(&draft).resolve(&it.judgement));
        let after = after
            .filter(|it| it.size() <= limits::NODES && self.known.learn(&it.children()[0], count));
        let Some(after) = after else {
            self.stand_alone = false;
            return Ok(None);
        };
        (self.visit)(&part.term, &after);
        self.rest = body;
        Ok(Some(draft))
    }
}

/// The context so far, by name.
struct Known {
    empty: Tree,
    /// Each is a context of one entry.
    entries: FxHashMap<Head, Tree>,
}

impl Known {
    fn new(rules: &Rules) -> Result<Known> {
        Ok(Known { empty: rules.grammar.empty(Sort::new("context"))?, entries: Default::default() })
    }

    /// Adds the last `count` entries of the context. False if one has a free type variable.
    fn learn(&mut self, context: &Tree, count: usize) -> bool {
        let added: Vec<_> = entries(context).take(count).collect();
        added.into_iter().rev().all(|(name, scheme)| {
            let entry = [self.empty.clone(), name.clone(), scheme.clone()];
            self.entries.insert(name.head(), context.with_children(entry));
            free_variables(scheme).iter().all(|it| it.as_type_variable().is_none())
        })
    }

    fn context_for(&self, term: &Tree) -> Tree {
        let mut seen = FxHashSet::default();
        let names = term.nodes().filter(|it| it.as_var().is_some());
        let mentioned = names.filter_map(|it| self.entries.get(&it.head()));
        let distinct = mentioned.filter(|entry| seen.insert(entry.address()));
        distinct.fold(self.empty.clone(), |context, entry| entry.with_child(0, context))
    }
}
