//! The abstract machines, as rule files that the languages share: CEK for call by value, and
//! Krivine's for call by name.

mod readback;

pub use readback::Readback;

use super::{Calculus, Variant, rule_file};
use crate::base::Result;

/// A machine is named after the strategy that it follows.
macro_rules! cek {
    ($strategy:literal: $($file:tt)*) => {
        Variant {
            name: $strategy,
            title: "the CEK machine",
            files: &[
                rule_file!("machines/states.rules"),
                rule_file!("machines/cek/core.rules"),
                $(rule_file!($file)),*
            ],
        }
    };
}

macro_rules! krivine {
    ($($file:tt)*) => {
        Variant {
            name: "cbn",
            title: "Krivine's machine",
            files: &[
                rule_file!("machines/states.rules"),
                rule_file!("machines/krivine/core.rules"),
                $(rule_file!($file)),*
            ],
        }
    };
}

/// The machines of each language. The first is the default.
static MACHINES: &[(&str, &[Variant])] = &[
    (
        "lambda",
        &[
            krivine!("machines/krivine/pure.rules"),
            cek!("cbv":
                "machines/cek/functions.rules" "machines/cek/application.rules"
                "machines/cek/free.rules" "machines/cek/neutral.rules"
            ),
        ],
    ),
    (
        "stlc",
        &[cek!("cbv":
            "machines/cek/functions.rules" "machines/cek/application.rules" "machines/cek/free.rules"
            "machines/cek/integers.rules" "machines/cek/let.rules" "machines/cek/booleans.rules"
            "machines/cek/pairs.rules"
        )],
    ),
    (
        "systemf",
        &[cek!("cbv":
            "machines/cek/functions.rules" "machines/cek/application.rules" "machines/cek/free.rules"
            "machines/cek/integers.rules" "machines/cek/let.rules" "machines/cek/booleans.rules"
            "machines/cek/pairs.rules" "machines/cek/polymorphism.rules"
        )],
    ),
    (
        "exn",
        &[cek!("cbv":
            "machines/cek/functions.rules" "machines/cek/application.rules" "machines/cek/free.rules"
            "machines/cek/integers.rules" "machines/cek/raise.rules" "machines/cek/try.rules"
        )],
    ),
    (
        "control",
        &[cek!("cbv":
            "machines/cek/functions.rules" "machines/cek/application.rules" "machines/cek/free.rules"
            "machines/cek/integers.rules" "machines/cek/let.rules" "machines/cek/booleans.rules"
            "machines/cek/sequence.rules" "machines/cek/raise.rules" "machines/cek/store.rules"
            "machines/cek/control.rules"
        )],
    ),
    (
        "lambdamu",
        &[krivine!(
            "machines/krivine/pure.rules" "machines/krivine/saved.rules" "machines/krivine/mu.rules"
        )],
    ),
    ("eff", &[cek!("cbv": "machines/cek/let.rules" "machines/cek/effects.rules")]),
];

impl Calculus {
    /// The machine that follows this strategy, or the default one.
    pub fn machine(&self, strategy: Option<&str>) -> Result<&'static Variant> {
        let machines = MACHINES.iter().find(|(language, _)| *language == self.name);
        self.variant(machines.map_or(&[], |(_, machines)| machines), strategy, "machine")
    }
}
