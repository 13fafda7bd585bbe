//! The simply typed λ-calculus, with integers, booleans, unit, pairs and `let`.

use super::{Calculus, Variant, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "stlc",
    extension: "stlc",
    title: "the simply typed λ-calculus",
    syntax: rule_file!("stlc/syntax.rules"),
    typings: &[Variant {
        name: "simple",
        title: "Typing",
        files: &[rule_file!("stlc/typing.rules")],
    }],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("stlc/cbv.rules")],
    }],
    translations: &[Variant {
        name: "cps",
        title: "CPS translation",
        files: &[rule_file!("cps.rules"), rule_file!("stlc/cps.rules")],
    }],
    functions: &["abs"],
    ..Calculus::BARE
};
