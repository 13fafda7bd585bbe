//! Builds the terms that sugar stands for.

use crate::base::Result;
use crate::rules::Rules;
use crate::syntax::{Name, Sort, Tree, Var, sorts};

/// Every node gets the place of `origin`, so that an error in it points at what the user wrote.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    pub rules: &'a Rules,
    pub origin: &'a Tree,
}

impl Builder<'_> {
    pub fn form(self, name: &str, children: impl IntoIterator<Item = Tree>) -> Result<Tree> {
        Ok(self.rules.grammar.tree(name, children)?.placed_like(self.origin))
    }

    /// `match scrutinee with pattern -> body`
    pub fn one_case(self, scrutinee: Tree, pattern: Tree, body: Tree) -> Result<Tree> {
        self.form("match", [scrutinee, Tree::list([self.form("case", [pattern, body])?])])
    }

    pub fn lets(self, definitions: Vec<[Tree; 2]>, body: Tree) -> Result<Tree> {
        let around = |body, [name, bound]: [Tree; 2]| self.form("let-in", [name, bound, body]);
        definitions.into_iter().rev().try_fold(body, around)
    }

    /// A variable that is neither in `origin` nor in `others`.
    pub fn variable(self, stem: &str, others: &[Tree]) -> Tree {
        self.name(*sorts::VARIABLE, stem, others)
    }

    pub fn name(self, sort: Sort, stem: &str, others: &[Tree]) -> Tree {
        let is_taken = |name| others.iter().chain([self.origin]).any(|it| it.mentions(name));
        Tree::name(Var { sort, name: Name::new(stem).fresh(is_taken) }).placed_like(self.origin)
    }
}
