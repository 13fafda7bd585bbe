//! An answer may compare constructors without showing their declaration. The prover then goes by
//! their names, but whoever wrote the answer may know better, so the other order is right too.

use super::{Condition, operators};
use crate::base::Result;
use crate::rules::{Rules, Step};
use crate::syntax::{Ranks, Tree};

impl Rules {
    /// The opposite result, if the condition is a comparison that had to guess.
    pub(in crate::rules) fn other_guess(
        &self,
        condition: Condition,
        arguments: &[Tree],
    ) -> Option<Tree> {
        let (Condition::Arithmetic, [result, left, operator, right, store @ ..]) =
            (condition, arguments)
        else {
            return None;
        };
        let opposite = if result.is("true") { "false" } else { "true" };
        operators::is_guess(left, operator, right, store.first())
            .then(|| self.grammar.tree(opposite, []).ok())?
    }

    /// The `successors`, and then those under the other guess.
    pub fn possible_successors(&self, term: &Tree, work: &mut usize) -> Result<Vec<Step>> {
        let mut steps = self.successors(term, work)?;
        if steps.iter().any(|step| self.is_guessed(step)) {
            let reversed = self.against_names(term);
            let others = self.successors(&reversed.put_on(term), work)?.into_iter();
            steps.extend(others.map(|step| Step { term: reversed.take_off(&step.term), ..step }));
        }
        Ok(steps)
    }

    fn is_guessed(&self, step: &Step) -> bool {
        let nodes = step.derivation.iter().flat_map(|derivation| derivation.nodes());
        nodes.flat_map(|node| &node.conditions).any(|held| {
            Condition::of(held).and_then(|it| self.other_guess(it, held.children())).is_some()
        })
    }

    /// Ranks for the constructors that have none, in the reverse order of their names.
    fn against_names(&self, term: &Tree) -> Ranks {
        let unranked = term.nodes().filter(|it| it.rank().is_none()).filter_map(Tree::as_var);
        let mut names: Vec<_> = unranked.filter(|it| self.grammar.is_constant(it.sort)).collect();
        names.sort_by_key(|var| std::cmp::Reverse(var.name.as_str()));
        names.dedup();
        Ranks::in_order(names).unwrap_or_default()
    }
}
