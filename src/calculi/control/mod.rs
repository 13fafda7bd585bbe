//! The untyped call-by-value λ-calculus with control operators and a store.

mod derived;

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
            files: &[rule_file!("control/cbv.rules"), rule_file!("control/capture.rules")],
        },
        Variant {
            name: "local",
            title: "call by value, lifting C one frame at a time",
            files: &[rule_file!("control/cbv.rules"), rule_file!("control/local.rules")],
        },
    ],
    translations: &[cps::by_value!("cps/abs.rules", "control/cps.rules")],
    prepare: Some(derived::expand),
    functions: &["abs", "call-cc", "felleisen-c", "continuation"],
    ..Calculus::BARE
};
