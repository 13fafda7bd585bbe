//! The abstract machines, as rule files that the languages share: CEK for call by value, and
//! Krivine's for call by name.

mod readback;

pub use readback::Readback;

use super::{Calculus, File, Variant, rule_file};
use crate::base::Result;

const STATES: File = rule_file!("machines/states.rules");

const CEK: File = rule_file!("machines/cek/core.rules");
const FUNCTIONS: File = rule_file!("machines/cek/functions.rules");
const APPLICATION: File = rule_file!("machines/cek/application.rules");
const FREE: File = rule_file!("machines/cek/free.rules");
const NEUTRAL: File = rule_file!("machines/cek/neutral.rules");
const INTEGERS: File = rule_file!("machines/cek/integers.rules");
const OPERANDS: File = rule_file!("machines/cek/operands.rules");
const LET: File = rule_file!("machines/cek/let.rules");
const BOOLEANS: File = rule_file!("machines/cek/booleans.rules");
const IF: File = rule_file!("machines/cek/if.rules");
const PAIRS: File = rule_file!("machines/cek/pairs.rules");
const POLYMORPHISM: File = rule_file!("machines/cek/polymorphism.rules");
const RAISE: File = rule_file!("machines/cek/raise.rules");
const TRY: File = rule_file!("machines/cek/try.rules");
const SEQUENCE: File = rule_file!("machines/cek/sequence.rules");
const STORE: File = rule_file!("machines/cek/store.rules");
const ASSIGNMENT: File = rule_file!("machines/cek/assignment.rules");
const CONTROL: File = rule_file!("machines/cek/control.rules");
const EFFECTS: File = rule_file!("machines/cek/effects.rules");

const ML: File = rule_file!("machines/ml/core.rules");
const BINDINGS: File = rule_file!("machines/ml/environments.rules");
const LEFT: File = rule_file!("machines/ml/left.rules");
const RIGHT: File = rule_file!("machines/ml/right.rules");
const LIBRARY: File = rule_file!("ml/steps/library.rules");

const KRIVINE: File = rule_file!("machines/krivine/core.rules");
const PURE: File = rule_file!("machines/krivine/pure.rules");
const SAVED: File = rule_file!("machines/krivine/saved.rules");
const MU: File = rule_file!("machines/krivine/mu.rules");
const CTML: File = rule_file!("machines/krivine/ctml.rules");

/// A machine is named after the strategy that it follows.
macro_rules! cek {
    ($strategy:literal: $($file:ident)*) => {
        Variant { name: $strategy, title: "the CEK machine", files: &[STATES, CEK, $($file),*] }
    };
}

macro_rules! krivine {
    ($($file:ident)*) => {
        Variant { name: "cbn", title: "Krivine's machine", files: &[STATES, KRIVINE, $($file),*] }
    };
}

/// The machines of each language. The first is the default.
#[rustfmt::skip]
static MACHINES: &[(&str, &[Variant])] = &[
    ("lambda", &[krivine!(PURE), cek!("cbv": FUNCTIONS APPLICATION FREE NEUTRAL)]),
    ("stlc", &[cek!("cbv": FUNCTIONS APPLICATION FREE OPERANDS INTEGERS LET BOOLEANS IF PAIRS)]),
    ("systemf", &[cek!("cbv":
        FUNCTIONS APPLICATION FREE OPERANDS INTEGERS LET BOOLEANS IF PAIRS POLYMORPHISM
    )]),
    ("exn", &[cek!("cbv": FUNCTIONS APPLICATION FREE OPERANDS INTEGERS RAISE TRY)]),
    ("ml", &[
        cek!("left": STORE BINDINGS ML APPLICATION OPERANDS ASSIGNMENT LEFT IF SEQUENCE LIBRARY),
        cek!("right": STORE BINDINGS ML RIGHT IF SEQUENCE LIBRARY),
    ]),
    ("control", &[cek!("cbv":
        FUNCTIONS APPLICATION FREE OPERANDS INTEGERS LET BOOLEANS IF SEQUENCE RAISE STORE ASSIGNMENT
        CONTROL
    )]),
    ("lambdamu", &[krivine!(PURE SAVED MU)]),
    ("ctml", &[krivine!(SAVED CTML)]),
    ("eff", &[cek!("cbv": LET EFFECTS)]),
];

impl Calculus {
    /// The machine that follows this strategy, or the default one.
    pub fn machine(&self, strategy: Option<&str>) -> Result<&'static Variant> {
        let machines = MACHINES.iter().find(|(language, _)| *language == self.name);
        self.variant(machines.map_or(&[], |(_, machines)| machines), strategy, "machine")
    }
}
