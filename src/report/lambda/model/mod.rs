//! `model`

pub mod cpo;
pub mod p_omega;
pub mod truth;

use crate::base::Result;
use crate::calculi::lambda::models::truth::Truth;
use crate::report::Language;
use crate::syntax::{Grammar, Name, Tree};

/// Builds formulas from the forms of `models/notation.rules`.
#[derive(Clone, Copy)]
struct Maths<'g>(&'g Grammar);

fn letter(name: &str) -> Tree {
    Tree::variable(Name::new(name))
}

impl Maths<'_> {
    fn of(language: &Language) -> Maths<'_> {
        Maths(&language.rules.grammar)
    }

    fn form<const N: usize>(self, name: &str, parts: [Tree; N]) -> Result<Tree> {
        Ok(Tree::form(self.0.form(name)?, parts))
    }

    fn equal(self, left: Tree, right: Tree) -> Result<Tree> {
        self.form("same-as", [left, right])
    }

    fn at_most(self, left: Tree, right: Tree) -> Result<Tree> {
        self.form("no-greater", [left, right])
    }

    fn set(self, members: impl IntoIterator<Item = Tree>) -> Result<Tree> {
        let members = Tree::list(members);
        match members.children() {
            [] => self.form("no-members", []),
            _ => self.form("members", [members]),
        }
    }

    /// `f(a, b)`
    fn call(self, function: &str, arguments: impl IntoIterator<Item = Tree>) -> Result<Tree> {
        self.form("value-at", [letter(function), Tree::list(arguments)])
    }

    fn truth(self, value: Truth) -> Result<Tree> {
        match value {
            Truth::True => Ok(letter("T")),
            Truth::False => Ok(letter("F")),
            Truth::Bottom => self.form("undefined", []),
        }
    }
}
