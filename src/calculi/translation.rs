//! What a translation gives, whether its equations or a pass written by hand produced it.

use crate::base::Result;
use crate::rules::{Derivation, Program, Rules};
use crate::syntax::Tree;

pub struct Translation {
    /// The checked derivations that lead to the output, in order. A pass by hand may have none.
    pub stages: Vec<Derivation>,
    pub output: Translated,
}

pub enum Translated {
    /// The translation's rule file must `use` the groups of its forms, so that it prints.
    Term(Tree),
    /// A program in a language that we do not parse.
    Code(String),
}

impl Translation {
    /// What the equations alone give.
    pub fn by_rules(rules: &Rules, program: &Program) -> Result<Translation> {
        let derivation = rules.translate(program)?;
        let output = Translated::Term(derivation.result().clone());
        Ok(Translation { stages: vec![derivation], output })
    }
}
