//! Typing top-level definitions one at a time, which takes a fraction of the time and memory of
//! one derivation for them all. Each is derived under just the names that it mentions, and checked.

use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::certify;
use super::{Derivation, Program, Rules, Typing, entries};
use crate::base::{Result, deep};
use crate::syntax::{Head, Sort, Tree, binders_in, free_variables, sorts};

/// How many definitions a thread derives before it lets the other go on, and checks them.
const BATCH: usize = 32;

impl Rules {
    /// Visits the derivation of `let … in ()` for each definition, and then that of the last
    /// expression. False if they do not stand alone: one is ill-typed, or its type has a variable
    /// that a later one may fix. What was visited then means nothing.
    pub fn infer_in_turn(
        &self,
        program: &Program,
        visit: impl FnMut(&Derivation) + Send,
    ) -> Result<bool> {
        let (Some(top_level), [context]) = (program.top_level, &program.contexts[..]) else {
            return Ok(false);
        };
        let mut known = Known::new(self)?;
        let stand_alone = known.learn(context, usize::MAX);
        let unit = Tree::form(self.grammar.form("unit")?, []);
        let rest = Some(&program.term);
        let turns =
            Mutex::new((Turns { rest, lets: top_level.lets, unit, known, stand_alone }, visit));
        let work = || loop {
            let mut guard = turns.lock().unwrap_or_else(PoisonError::into_inner);
            let (turns, visit) = &mut *guard;
            let batch = std::iter::from_fn(|| turns.next(self).transpose()).take(BATCH);
            let batch: Vec<Derivation> = batch.collect::<Result<_>>()?;
            batch.iter().for_each(visit);
            if batch.is_empty() {
                return Ok(turns.stand_alone);
            }
            drop(guard);
            batch.iter().try_for_each(|derivation| certify(self, derivation))?;
        };
        if top_level.lets < BATCH {
            return work();
        }
        std::thread::scope(|threads| {
            let other = threads.spawn(|| deep(work));
            let mine = work();
            other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(mine)
        })
    }
}

struct Turns<'p> {
    /// What is not typed yet, and how many definitions that starts with.
    rest: Option<&'p Tree>,
    lets: usize,
    unit: Tree,
    known: Known,
    stand_alone: bool,
}

impl Turns<'_> {
    fn next(&mut self, rules: &Rules) -> Result<Option<Derivation>> {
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
        let Typing::Derived(derivation) = rules.infer_unchecked(&part)? else {
            self.stand_alone = false;
            return Ok(None);
        };
        let after = derivation.premises.last().and_then(|it| it.judgement.at(&[0]));
        self.stand_alone = after.is_none_or(|context| self.known.learn(context, count));
        self.rest = body;
        Ok(Some(derivation))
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
