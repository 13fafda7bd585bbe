//! The λ-calculus with `raise` and `try`, whose types say what a term may raise.

use super::{Calculus, Variant, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "exn",
    extension: "exn",
    title: "the λ-calculus with exceptions",
    syntax: rule_file!("exn/syntax.rules"),
    typings: &[Variant {
        name: "simple",
        title: "Typing",
        files: &[rule_file!("exn/typing/simple.rules")],
    }],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("exn/steps/cbv.rules")],
    }],
    big_steps: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("exn/big-steps/cbv.rules")],
    }],
    translations: &[Variant {
        name: "cps-double",
        title: "Double-barrelled CPS translation",
        files: &[
            rule_file!("exn/translations/cps-double.rules"),
            rule_file!("exn/translations/answer-fixed.rules"),
        ],
    }],
    lower: Some(super::lower::simple),
    functions: &["abs"],
    ..Calculus::BARE
};

/// The translation under `--answer polymorphic`.
pub static POLYMORPHIC: Variant = Variant {
    name: "cps-double",
    title: "Double-barrelled CPS translation",
    files: &[
        rule_file!("exn/translations/cps-double.rules"),
        rule_file!("exn/translations/answer-polymorphic.rules"),
    ],
};
