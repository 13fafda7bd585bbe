//! The pure, untyped λ-calculus.

pub mod bohm;
pub mod models;
mod prepare;
mod steps;
mod view;

pub use prepare::{initial_definitions, read_definitions, resolve};
pub use steps::{FoldedStep, redexes_of};
pub use view::{HeadForm, Term, decode, view};

use super::{Calculus, Variant, rule_file};

pub static CALCULUS: Calculus = Calculus {
    name: "lambda",
    extension: "lam",
    title: "the pure λ-calculus",
    syntax: rule_file!("lambda/syntax.rules"),
    strategies: steps::BETA,
    eta_strategies: steps::BETA_ETA,
    big_steps: &[
        Variant {
            name: "cbv",
            title: "call by value",
            files: &[rule_file!("lambda/big-steps/cbv.rules")],
        },
        Variant {
            name: "cbn",
            title: "call by name",
            files: &[rule_file!("lambda/big-steps/cbn.rules")],
        },
    ],
    translations: &[
        Variant {
            name: "cps",
            title: "CPS translation",
            files: &[
                rule_file!("lambda/translations/cps.rules"),
                rule_file!("cps/cbv.rules"),
                rule_file!("cps/abs.rules"),
                rule_file!("cps/apply.rules"),
            ],
        },
        Variant {
            name: "cps-cbn",
            title: "Call-by-name CPS translation",
            files: &[
                rule_file!("lambda/translations/cps-cbn.rules"),
                rule_file!("cps/apply.rules"),
            ],
        },
        Variant {
            name: "cps-onepass",
            title: "One-pass CPS translation",
            files: &[
                rule_file!("lambda/translations/cps.rules"),
                rule_file!("lambda/translations/cps-frames.rules"),
                rule_file!("cps/onepass.rules"),
                rule_file!("cps/abs.rules"),
                rule_file!("cps/apply.rules"),
            ],
        },
    ],
    prepare: Some(prepare::prepare),
    ..Calculus::BARE
};
