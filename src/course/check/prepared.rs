//! From a phrase as it is written to the tree that the rules speak of.

use super::Phrases;
use crate::rules::{Program, Rules, entries};
use crate::syntax::{Ranks, Tree, Var, binders_in, bound_in, sorts};

impl Phrases<'_> {
    /// Tells the names of the library from variables, and negative numbers from negations, in a
    /// term, a state or a judgement.
    /// `variables` are bound outside the tree.
    pub fn resolved(&self, tree: &Tree, variables: &[Var]) -> Tree {
        let rules = &self.language.rules;
        if self.language.calculus.prepare.is_none() {
            return tree.clone();
        }
        self.ranked(&mark_library(rules, tree, &mut variables.to_vec()))
    }

    /// From now on constructors are ordered as in this program, unless an earlier one has said how.
    pub(super) fn order_as_in(&self, program: &Tree) {
        if self.ranks.borrow().is_empty() {
            self.ranks.replace(Ranks::found_in(program));
        }
    }

    pub(super) fn ranked(&self, tree: &Tree) -> Tree {
        self.ranks.borrow().put_on(tree)
    }

    /// The same, and each term loses its sugar as a program would. A term that is no proper
    /// program, as a part of one may not be, keeps it.
    pub fn prepared(&self, tree: &Tree, variables: &[Var]) -> Tree {
        self.resolved(&self.without_sugar(tree, &[]), variables)
    }

    fn without_sugar(&self, tree: &Tree, contexts: &[Tree]) -> Tree {
        let (Some(prepare), Some(form)) = (self.language.calculus.prepare, tree.as_form()) else {
            return tree.clone();
        };
        if form.sort == *sorts::TERM {
            let program = Program { contexts: contexts.to_vec(), ..Program::closed(tree.clone()) };
            let prepared = prepare(&self.language.rules, program);
            return prepared.map_or_else(|_| tree.clone(), |it| unmark_library(&it.term));
        }
        let own: Vec<Tree> = self.language.rules.tables(tree).cloned().collect();
        tree.map_children(|_, child| self.without_sugar(child, &own))
    }
}

fn mark_library(rules: &Rules, tree: &Tree, bound: &mut Vec<Var>) -> Tree {
    if let Some(var) = tree.as_var() {
        let is_library =
            var.sort == *sorts::VARIABLE && !bound.contains(&var) && rules.constant(tree).is_some();
        return match is_library.then(|| rules.grammar.form("primitive")) {
            Some(Ok(form)) => Tree::form(form, [tree.clone()]),
            _ => tree.clone(),
        };
    }
    if let Some(("negate", [operand])) = tree.parts()
        && let Some(value) = operand.as_int()
    {
        return Tree::int(value.wrapping_neg());
    }
    let outer = bound.len();
    if tree.as_form().is_some_and(|form| form.sort == *sorts::JUDGEMENT) {
        bound.extend(rules.tables(tree).flat_map(entries).filter_map(|(key, _)| key.as_var()));
    }
    let marked = tree.map_children(|index, child| {
        let declared = tree.as_form().map(|form| &form.children[index]);
        let has_no_term = |sort| [*sorts::VARIABLE, *sorts::TYPE].contains(&sort);
        if declared.is_some_and(|it| has_no_term(it.sort) || it.sort.0 == "pattern") {
            return child.clone();
        }
        let outer = bound.len();
        bound.extend(bound_in(tree, index));
        bound.extend(
            declared.and_then(|it| it.binds).into_iter().flat_map(|it| binders_in(child, it)),
        );
        let marked = mark_library(rules, child, bound);
        bound.truncate(outer);
        marked
    });
    bound.truncate(outer);
    marked
}

fn unmark_library(tree: &Tree) -> Tree {
    match tree.parts() {
        Some(("primitive", [name])) => name.clone(),
        _ => tree.map_children(|_, child| unmark_library(child)),
    }
}
