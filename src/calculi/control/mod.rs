//! The untyped call-by-value λ-calculus with control operators and a store.

mod derived;

use super::{Calculus, Variant, rule_file};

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
    translations: &[Variant {
        name: "cps",
        title: "CPS translation",
        files: &[
            rule_file!("cps/cbv.rules"),
            rule_file!("cps/abs.rules"),
            rule_file!("cps/simple.rules"),
            rule_file!("control/cps.rules"),
            rule_file!("cps/apply.rules"),
        ],
    }],
    prepare: Some(derived::expand),
    functions: &["abs", "call-cc", "felleisen-c", "continuation"],
    ..Calculus::BARE
};
