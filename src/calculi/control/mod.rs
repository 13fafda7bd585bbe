//! The untyped call-by-value λ-calculus with control operators and a store.

mod denote;
mod prepare;

pub use denote::{SEMANTICS, Semantics};

use super::{Calculus, Variant, cps, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "control",
    extension: "ctl",
    title: "control operators and a store",
    syntax: rule_file!("control/syntax.rules"),
    strategies: &[
        Variant {
            name: "cbv",
            title: "call by value",
            files: &[
                rule_file!("control/steps/cbv.rules"),
                rule_file!("control/steps/capture.rules"),
            ],
        },
        Variant {
            name: "local",
            title: "call by value, lifting C one frame at a time",
            files: &[
                rule_file!("control/steps/cbv.rules"),
                rule_file!("control/steps/local.rules"),
            ],
        },
    ],
    translations: &[cps::by_value!("cps/abs.rules", "control/translations/cps.rules")],
    prepare: Some(prepare::prepare),
    functions: &["abs", "call-cc", "felleisen-c", "continuation"],
    ..Calculus::BARE
};
