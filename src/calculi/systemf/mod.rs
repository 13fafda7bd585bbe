//! System F, explicitly typed: stlc with `Λα. e` and `e [τ]`.

mod infer;
mod translate;

use super::{Calculus, Variant, cps, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "systemf",
    extension: "sysf",
    title: "System F",
    syntax: rule_file!("systemf/syntax.rules"),
    typings: &[
        Variant {
            name: "explicit",
            title: "Typing",
            files: &[
                rule_file!("stlc/typing/simple.rules"),
                rule_file!("systemf/typing/tabs.rules"),
                rule_file!("systemf/typing/tapp.rules"),
            ],
        },
        Variant {
            name: "value-restriction",
            title: "Typing, with the value restriction",
            files: &[
                rule_file!("stlc/typing/simple.rules"),
                rule_file!("systemf/typing/tabs-value.rules"),
                rule_file!("systemf/typing/tapp.rules"),
            ],
        },
    ],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[
            rule_file!("systemf/steps/contexts.rules"),
            rule_file!("stlc/steps/cbv.rules"),
            rule_file!("systemf/steps/cbv.rules"),
        ],
    }],
    big_steps: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("stlc/big-steps/cbv.rules"), rule_file!("systemf/big-steps/cbv.rules")],
    }],
    translations: &[cps::by_value!(
        "cps/pairs.rules",
        "cps/types.rules",
        "systemf/translations/cps.rules",
        "cps/answer-fixed.rules"
    )],
    infer: Some(infer::infer),
    translate: Some(translate::translate),
    lower: Some(super::lower::simple),
    functions: &["abs", "type-abs"],
    ..Calculus::BARE
};

/// The translation under `--answer polymorphic`.
pub static POLYMORPHIC: Variant = cps::by_value!(
    "cps/pairs.rules",
    "cps/types.rules",
    "systemf/translations/cps.rules",
    "cps/answer-polymorphic.rules"
);
