//! Parigot's λμ-calculus.

pub(super) mod cps;
mod logic;

use super::{Calculus, File, Variant, rule_file};

const TYPING: File = rule_file!("lambdamu/typing.rules");
const SUBSTITUTION: File = rule_file!("lambdamu/substitution.rules");
const REDEXES: File = rule_file!("lambdamu/redexes.rules");
const THETA: File = rule_file!("lambdamu/theta.rules");
const HEAD: File = rule_file!("lambdamu/head.rules");
const NORMAL: File = rule_file!("lambdamu/normal.rules");
const CBN: File = rule_file!("lambdamu/cbn.rules");
const UNDER_MU: File = rule_file!("lambdamu/under-mu.rules");
const UNDER_MU_THETA: File = rule_file!("lambdamu/under-mu-theta.rules");
const ARGUMENTS: File = rule_file!("lambdamu/arguments.rules");
const ARGUMENTS_THETA: File = rule_file!("lambdamu/arguments-theta.rules");
const ANY: File = rule_file!("lambdamu/any.rules");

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
            files: &[TYPING, rule_file!("lambdamu/logic.rules")],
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
            rule_file!("lambda/cps-cbn.rules"),
            rule_file!("lambdamu/cps.rules"),
            rule_file!("cps/apply.rules"),
        ],
    }],
    infer: Some(logic::infer),
    translate: Some(|rules, program, _| cps::translate(rules, &program.term)),
    ..Calculus::BARE
};
