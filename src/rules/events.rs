//! What the prover tells of its work, when asked: algorithm W, move by move.

use super::env::Env;
use super::pattern::Pattern;
use super::prover::{Attempt, Prover, Stop};
use super::unknowns::{Checkpoint, Resolver};
use crate::syntax::{Head, Name, Tree};

/// One move of type inference, in the rule for this goal. Its trees are as they were at the time.
pub struct Event {
    pub rule: Name,
    pub goal: Tree,
    pub action: Action,
}

pub enum Action {
    Fresh(Vec<Tree>),
    /// Two types, and the value found for each unknown; `None` if they clash.
    Unify(Tree, Tree, Option<Vec<(Tree, Tree)>>),
    Condition(Tree),
    Conclude(Tree),
}

impl<'r> Prover<'r> {
    /// `action` gets a function that shows a tree as it is now.
    pub(super) fn log(
        &mut self,
        attempt: &Attempt,
        action: impl FnOnce(&mut dyn FnMut(&Tree) -> Tree) -> Action,
    ) {
        let Some(events) = &mut self.events else { return };
        let mut resolver =
            Resolver::new(&self.matcher.unknowns, |it| Tree::leaf(Head::Unknown(it)));
        let action = action(&mut |tree| resolver.resolve(tree));
        events.push(Event { rule: attempt.rule, goal: attempt.goal.clone(), action });
    }

    pub(super) fn log_fresh(&mut self, attempt: &Attempt, before: Checkpoint) {
        if self.events.is_some()
            && let (created, _) = self.matcher.unknowns.since(before)
            && !created.is_empty()
        {
            self.log(attempt, |_| Action::Fresh(created));
        }
    }

    /// Shows as a unification what `accept` may do by mere matching.
    pub(super) fn log_unification(
        &mut self,
        pattern: &'r Pattern,
        found: &Tree,
        env: &mut Env<'r>,
        attempt: &Attempt,
    ) -> Result<(), Stop> {
        let only_names_it = pattern.slot().is_some_and(|slot| env.values[slot].is_none());
        if self.events.is_none() || only_names_it {
            return Ok(());
        }
        let (expected, before) =
            (self.build(pattern, env, attempt)?, self.matcher.unknowns.checkpoint());
        let is_solved = self.matcher.unknowns.unify(&expected, found).is_ok();
        let mut resolver =
            Resolver::new(&self.matcher.unknowns, |it| Tree::leaf(Head::Unknown(it)));
        let solved = self.matcher.unknowns.since(before).1.into_iter();
        let solved = solved.map(|(unknown, value)| (unknown, resolver.resolve(&value))).collect();
        self.matcher.unknowns.undo(before);
        self.log(attempt, |now| {
            Action::Unify(now(found), now(&expected), is_solved.then_some(solved))
        });
        Ok(())
    }
}
