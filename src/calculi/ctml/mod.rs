//! ctML: ML by name, with `catch`, `throw` and static exceptions.

mod prepare;
mod runnable;
mod translate;
mod view;

pub use view::VALUES;

use super::{Calculus, File, Variant, rule_file};

const CORE: File = rule_file!("ctml/translations/core.rules");
const EMBEDDING: File = rule_file!("ctml/translations/lambdamu.rules");

pub static CALCULUS: Calculus = Calculus {
    name: "ctml",
    extension: "ctml",
    title: "ML by name, with catch and throw",
    syntax: rule_file!("ctml/syntax.rules"),
    typings: &[Variant {
        name: "ml",
        title: "Typing",
        files: &[rule_file!("ctml/typing/ml.rules")],
    }],
    strategies: &[Variant {
        name: "cbn",
        title: "call by name",
        files: &[rule_file!("ctml/steps/substitution.rules"), rule_file!("ctml/steps/cbn.rules")],
    }],
    translations: &[
        Variant { name: "core", title: "Translation to the core", files: &[CORE] },
        Variant { name: "lambdamu", title: "Embedding in λμ", files: &[CORE, EMBEDDING] },
        Variant {
            name: "cps-cbn",
            title: "Call-by-name CPS translation",
            files: &[
                CORE,
                EMBEDDING,
                rule_file!("lambda/translations/cps-cbn.rules"),
                rule_file!("lambdamu/translations/cps-cbn.rules"),
                rule_file!("cps/apply.rules"),
            ],
        },
    ],
    by_hand: &["core", "lambdamu", "cps-cbn"],
    prepare: Some(prepare::prepare),
    lower: Some(super::lower::ctml),
    translate: Some(translate::translate),
    runnable: Some(runnable::runnable),
    functions: &["fun"],
    ..Calculus::BARE
};
