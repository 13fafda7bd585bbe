//! Typing top-level definitions one at a time, which takes a fraction of the time and memory of
//! one derivation for them all. Each is derived under just the names that it mentions, and checked.

use std::sync::mpsc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::certify;
use super::{Derivation, Program, Rules, Typing, entries};
use crate::base::{Result, deep};
use crate::syntax::{Head, Sort, Tree, binders_in, free_variables, sorts};

/// How many derivations go to the checker's thread at once.
const BATCH: usize = 32;

impl Rules {
    /// Visits the derivation of `let … in ()` for each definition, and then that of the last
    /// expression. False if they do not stand alone: one is ill-typed, or its type has a variable
    /// that a later one may fix. What was visited then means nothing.
    pub fn infer_in_turn(&self, program: &Program, visit: impl FnMut(&Derivation)) -> Result<bool> {
        std::thread::scope(|threads| {
            let (sender, batches) = mpsc::sync_channel::<Vec<Derivation>>(8);
            let checker = threads.spawn(move || {
                deep(|| batches.iter().flatten().try_for_each(|it| certify(self, &it)))
            });
            let (mut batch, mut visit) = (Vec::new(), visit);
            let stand_alone = self.derive_in_turn(program, |derivation| {
                visit(&derivation);
                batch.push(derivation);
                if batch.len() == BATCH {
                    // The checker stops listening only at an error, which it returns below.
                    let _ = sender.send(std::mem::take(&mut batch));
                }
            });
            drop(sender);
            batch.iter().try_for_each(|it| certify(self, it))?;
            checker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            stand_alone
        })
    }

    fn derive_in_turn(&self, program: &Program, mut visit: impl FnMut(Derivation)) -> Result<bool> {
        let (Some(top_level), [context]) = (program.top_level, &program.contexts[..]) else {
            return Ok(false);
        };
        let mut known = Known::new(self)?;
        if !known.learn(context, usize::MAX) {
            return Ok(false);
        }
        let (mut rest, unit) = (&program.term, Tree::form(self.grammar.form("unit")?, []));
        for number in 0..=top_level.lets {
            let (term, count) = match rest.children() {
                [names, .., body] if number < top_level.lets => {
                    let alone = rest.with_child(rest.children().len() - 1, unit.clone());
                    rest = body;
                    (alone, binders_in(names, *sorts::VARIABLE).len())
                }
                _ => (rest.clone(), 0),
            };
            let part =
                Program { contexts: vec![known.context_for(&term)], ..Program::closed(term) };
            let Typing::Derived(derivation) = self.infer_unchecked(&part)? else {
                return Ok(false);
            };
            let after = derivation.premises.last().and_then(|it| it.judgement.at(&[0]));
            if !after.is_none_or(|context| known.learn(context, count)) {
                return Ok(false);
            }
            visit(derivation);
        }
        Ok(true)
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
