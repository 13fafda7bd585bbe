//! Parigot's λμ-calculus.

mod infer;
pub(super) mod translate;

use super::{Calculus, File, Variant, rule_file};

const TYPING: File = rule_file!("lambdamu/typing/simple.rules");
const SUBSTITUTION: File = rule_file!("lambdamu/steps/substitution.rules");
const REDEXES: File = rule_file!("lambdamu/steps/redexes.rules");
const THETA: File = rule_file!("lambdamu/steps/theta.rules");
const HEAD: File = rule_file!("lambdamu/steps/head.rules");
const NORMAL: File = rule_file!("lambdamu/steps/normal.rules");
const CBN: File = rule_file!("lambdamu/steps/cbn.rules");
const UNDER_MU: File = rule_file!("lambdamu/steps/under-mu.rules");
const UNDER_MU_THETA: File = rule_file!("lambdamu/steps/under-mu-theta.rules");
const ARGUMENTS: File = rule_file!("lambdamu/steps/arguments.rules");
const ARGUMENTS_THETA: File = rule_file!("lambdamu/steps/arguments-theta.rules");
const ANY: File = rule_file!("lambdamu/steps/any.rules");

pub static CALCULUS: Calculus = Calculus {
    name: "lambdamu",
    extension: "lmu",
    title: "the λμ-calculus",
    syntax: rule_file!("lambdamu/syntax.rules"),
    typings: &[
        Variant { name: "simple", title: "Typing", files: &[TYPING] },
        Variant {
            name: "logic",
            title: "Proof",
            files: &[TYPING, rule_file!("lambdamu/typing/logic.rules")],
        },
    ],
    strategies: &[
        Variant {
            name: "normal",
            title: "normal order",
            files: &[SUBSTITUTION, REDEXES, HEAD, UNDER_MU, NORMAL, ARGUMENTS],
        },
        Variant {
            name: "cbn",
            title: "call by name",
            files: &[SUBSTITUTION, REDEXES, HEAD, UNDER_MU, CBN],
        },
        Variant { name: "any", title: "any redex", files: &[SUBSTITUTION, REDEXES, ANY, UNDER_MU] },
    ],
    eta_strategies: &[
        Variant {
            name: "normal",
            title: "normal order",
            files: &[SUBSTITUTION, REDEXES, THETA, HEAD, UNDER_MU_THETA, NORMAL, ARGUMENTS_THETA],
        },
        Variant {
            name: "cbn",
            title: "call by name",
            files: &[SUBSTITUTION, REDEXES, THETA, HEAD, UNDER_MU_THETA, CBN],
        },
        Variant {
            name: "any",
            title: "any redex",
            files: &[SUBSTITUTION, REDEXES, THETA, ANY, UNDER_MU],
        },
    ],
    translations: &[Variant {
        name: "cps-cbn",
        title: "Call-by-name CPS translation",
        files: &[
            rule_file!("lambda/translations/cps-cbn.rules"),
            rule_file!("lambdamu/translations/cps-cbn.rules"),
            rule_file!("cps/apply.rules"),
        ],
    }],
    by_hand: &["logic", "cps-cbn"],
    infer: Some(infer::infer),
    translate: Some(translate::translate),
    ..Calculus::BARE
};
