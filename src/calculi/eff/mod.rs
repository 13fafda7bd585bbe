//! Atoms and computations: recursive functions over integers, and effect handlers.

mod lower;
mod sugar;

use super::{Calculus, Variant, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "eff",
    extension: "eff",
    title: "atoms, computations and effect handlers",
    syntax: rule_file!("eff/syntax.rules"),
    typings: &[Variant {
        name: "simple",
        title: "Typing",
        files: &[rule_file!("eff/typing.rules")],
    }],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("eff/cbv.rules")],
    }],
    translations: &[
        Variant { name: "cps", title: "CPS translation", files: &[rule_file!("eff/cps.rules")] },
        Variant { name: "core", title: "Without sugar", files: &[rule_file!("eff/core.rules")] },
    ],
    prepare: Some(sugar::prepare),
    lower: Some(lower::program),
    functions: &["rec"],
    ..Calculus::BARE
};
