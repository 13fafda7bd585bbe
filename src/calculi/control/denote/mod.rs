//! The denotational semantics of `control`, from direct style to continuations with a store.

use crate::calculi::{Variant, rule_file};

pub struct Semantics {
    pub rules: Variant,
    /// The forms of the symbolic arguments that follow `⟦u⟧ρ`.
    pub arguments: &'static [&'static str],
}

/// The semantics' own files, between the language of meanings and the rules of calculation.
macro_rules! semantics {
    ($name:literal, $title:literal, [$($file:literal),*], $arguments:expr) => {
        Semantics {
            rules: Variant {
                name: $name,
                title: $title,
                files: &[
                    rule_file!("control/denote/meanings.rules"),
                    $(rule_file!($file),)*
                    rule_file!("control/denote/calculation.rules"),
                ],
            },
            arguments: $arguments,
        }
    };
}

/// The first is the default.
pub static SEMANTICS: [Semantics; 5] = [
    semantics!(
        "cps",
        "continuations",
        ["control/denote/continuations.rules", "control/denote/cps.rules"],
        &["given-continuation"]
    ),
    semantics!(
        "cps-naive",
        "naive continuations",
        ["control/denote/continuations.rules", "control/denote/naive.rules"],
        &["given-continuation"]
    ),
    semantics!(
        "direct",
        "direct, by value",
        ["control/denote/direct.rules", "control/denote/by-value.rules"],
        &[]
    ),
    semantics!(
        "direct-name",
        "direct, by name",
        ["control/denote/direct.rules", "control/denote/by-name.rules"],
        &[]
    ),
    semantics!(
        "store",
        "continuations and a store",
        ["control/denote/store.rules"],
        &["given-store", "given-continuation"]
    ),
];
