//! mini-ML with references, exceptions and data types, in OCaml's syntax.

mod infer;
pub(super) mod prepare;

pub(super) use prepare::declarations::{applied, type_name};
pub use prepare::exhaustive::MISSES_A_CASE;

use super::{Calculus, File, Variant, rule_file};

const TYPING: File = rule_file!("ml/typing/core.rules");
const PATTERNS: File = rule_file!("ml/typing/patterns.rules");
const LIBRARY: File = rule_file!("ml/typing/library.rules");
const NONEXPANSIVE: File = rule_file!("ml/typing/nonexpansive.rules");
const APPLICATIVE: File = rule_file!("ml/typing/applicative.rules");
const LET: File = rule_file!("ml/typing/let.rules");
const LET_MONOMORPHIC: File = rule_file!("ml/typing/let-monomorphic.rules");
const LET_APPLICATIVE: File = rule_file!("ml/typing/let-applicative.rules");
const LET_REC_APPLICATIVE: File = rule_file!("ml/typing/let-rec-applicative.rules");

const CONTRACTIONS: File = rule_file!("ml/steps/contractions.rules");
const DELTAS: File = rule_file!("ml/steps/library.rules");
const STEPS: File = rule_file!("ml/steps/core.rules");
const BIG_STEPS: File = rule_file!("ml/big-steps/core.rules");

pub static CALCULUS: Calculus = Calculus {
    name: "ml",
    extension: "ml",
    title: "mini-ML with references and exceptions",
    syntax: rule_file!("ml/syntax.rules"),
    typings: &[
        Variant {
            name: "nonexpansive",
            title: "Typing",
            files: &[TYPING, LIBRARY, NONEXPANSIVE, LET, LET_MONOMORPHIC, PATTERNS],
        },
        Variant {
            name: "value",
            title: "Typing",
            files: &[
                TYPING,
                LIBRARY,
                rule_file!("ml/typing/value.rules"),
                LET,
                LET_MONOMORPHIC,
                PATTERNS,
            ],
        },
        Variant {
            name: "naive",
            title: "Typing",
            files: &[TYPING, LIBRARY, rule_file!("ml/typing/always.rules"), LET, PATTERNS],
        },
        Variant {
            name: "monomorphic",
            title: "Typing",
            files: &[
                TYPING,
                APPLICATIVE,
                LET_APPLICATIVE,
                LET_REC_APPLICATIVE,
                rule_file!("ml/typing/library-monomorphic.rules"),
                PATTERNS,
            ],
        },
        Variant {
            name: "applicative",
            title: "Typing",
            files: &[TYPING, LIBRARY, APPLICATIVE, LET_APPLICATIVE, LET_REC_APPLICATIVE, PATTERNS],
        },
        Variant {
            name: "sml90",
            title: "Typing",
            files: &[TYPING, LIBRARY, NONEXPANSIVE, LET, LET_APPLICATIVE, PATTERNS],
        },
    ],
    strategies: &[
        Variant {
            name: "left",
            title: "from left to right",
            files: &[CONTRACTIONS, DELTAS, rule_file!("ml/steps/left.rules"), STEPS],
        },
        Variant {
            name: "right",
            title: "from right to left",
            files: &[CONTRACTIONS, DELTAS, rule_file!("ml/steps/right.rules"), STEPS],
        },
    ],
    big_steps: &[
        Variant {
            name: "left",
            title: "from left to right",
            files: &[BIG_STEPS, rule_file!("ml/big-steps/left.rules")],
        },
        Variant {
            name: "right",
            title: "from right to left",
            files: &[BIG_STEPS, rule_file!("ml/big-steps/right.rules")],
        },
    ],
    translations: &[Variant {
        name: "cps-double",
        title: "Double-barrelled CPS translation",
        files: &[
            rule_file!("ml/translations/cps-double.rules"),
            rule_file!("ml/translations/cps-double-library.rules"),
        ],
    }],
    prepare: Some(prepare::prepare),
    lower: Some(super::lower::ml),
    infer: Some(infer::infer),
    functions: &["fun", "function", "primitive", "app"],
    ..Calculus::BARE
};
