//! Parigot's λμ-calculus.

use super::{Calculus, Variant, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "lambdamu",
    extension: "lmu",
    title: "the λμ-calculus",
    syntax: rule_file!("lambdamu/syntax.rules"),
    typings: &[Variant {
        name: "simple",
        title: "Typing",
        files: &[rule_file!("lambdamu/typing.rules")],
    }],
    strategies: &[Variant {
        name: "normal",
        title: "normal order",
        files: &[rule_file!("lambdamu/substitution.rules"), rule_file!("lambdamu/normal.rules")],
    }],
    ..Calculus::BARE
};
