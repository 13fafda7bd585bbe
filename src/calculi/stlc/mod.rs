//! The simply typed λ-calculus, with integers, booleans, unit, pairs and `let`.

use super::{Calculus, Variant, cps, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "stlc",
    extension: "stlc",
    title: "the simply typed λ-calculus",
    syntax: rule_file!("stlc/syntax.rules"),
    typings: &[Variant {
        name: "simple",
        title: "Typing",
        files: &[rule_file!("stlc/typing/simple.rules"), rule_file!("stlc/typing/inference.rules")],
    }],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("stlc/steps/contexts.rules"), rule_file!("stlc/steps/cbv.rules")],
    }],
    big_steps: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("stlc/big-steps/cbv.rules")],
    }],
    translations: &[
        cps::by_value!(
            "cps/abs.rules",
            "cps/pairs.rules",
            "cps/types.rules",
            "cps/answer-fixed.rules"
        ),
        Variant {
            name: "cps-onepass",
            title: "One-pass CPS translation",
            files: &[
                rule_file!("stlc/translations/cps-frames.rules"),
                rule_file!("cps/onepass.rules"),
                rule_file!("cps/abs.rules"),
                rule_file!("stlc/translations/cps-onepass.rules"),
                rule_file!("cps/apply.rules"),
            ],
        },
    ],
    lower: Some(super::lower::simple),
    functions: &["abs"],
    ..Calculus::BARE
};

/// The translation under `--answer polymorphic`.
pub static POLYMORPHIC: Variant = cps::by_value!(
    "cps/abs.rules",
    "cps/pairs.rules",
    "cps/types.rules",
    "cps/answer-polymorphic.rules"
);
