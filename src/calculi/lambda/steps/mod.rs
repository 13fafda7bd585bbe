//! The reduction strategies. In each but `any`, at most one derivation concludes a step from a
//! given term, whatever the order of the rules.

mod folded;

pub use folded::{FoldedStep, redexes_of};

use crate::calculi::{File, Variant, rule_file};

const STEP: File = rule_file!("lambda/steps/core.rules");
const FORMS: File = rule_file!("lambda/steps/normal-forms.rules");
const SPINE: File = rule_file!("lambda/steps/spine.rules");
const APP_L: File = rule_file!("lambda/steps/app-l.rules");
const APP_R: File = rule_file!("lambda/steps/app-r.rules");
const ABS: File = rule_file!("lambda/steps/abs.rules");
const ANY: File = rule_file!("lambda/steps/any.rules");
const NORMAL: File = rule_file!("lambda/steps/normal.rules");
const INNERMOST: File = rule_file!("lambda/steps/innermost.rules");
const LEFTMOST: File = rule_file!("lambda/steps/leftmost.rules");
const RIGHTMOST: File = rule_file!("lambda/steps/rightmost.rules");
const HEAD: File = rule_file!("lambda/steps/head.rules");
const CBN: File = rule_file!("lambda/steps/cbn.rules");
const CBV: File = rule_file!("lambda/steps/cbv.rules");
const PARALLEL: File = rule_file!("lambda/steps/parallel.rules");

const ETA: File = rule_file!("lambda/steps/eta.rules");
const CONDITIONS: File = rule_file!("lambda/steps/eta-conditions.rules");
const ABS_ETA: File = rule_file!("lambda/steps/abs-eta.rules");
const NORMAL_ETA: File = rule_file!("lambda/steps/normal-eta.rules");
const INNERMOST_ETA: File = rule_file!("lambda/steps/innermost-eta.rules");
const LEFTMOST_ETA: File = rule_file!("lambda/steps/leftmost-eta.rules");
const RIGHTMOST_ETA: File = rule_file!("lambda/steps/rightmost-eta.rules");
const CBN_ETA: File = rule_file!("lambda/steps/cbn-eta.rules");
const CBV_ETA: File = rule_file!("lambda/steps/cbv-eta.rules");
const PARALLEL_ETA: File = rule_file!("lambda/steps/parallel-eta.rules");

/// Each strategy's name and title, its files, and its files with η.
macro_rules! strategies {
    ($($name:literal $title:literal: $($beta:ident)* | $($eta:ident)*;)*) => {
        pub static BETA: &[Variant] =
            &[$(Variant { name: $name, title: $title, files: &[STEP, $($beta),*] }),*];
        pub static BETA_ETA: &[Variant] =
            &[$(Variant { name: $name, title: $title, files: &[STEP, $($eta),*] }),*];
    };
}

strategies! {
    "normal" "normal order":
        FORMS SPINE NORMAL ABS | CONDITIONS FORMS SPINE ETA NORMAL_ETA ABS_ETA;
    "applicative" "applicative order":
        FORMS INNERMOST APP_L LEFTMOST ABS | CONDITIONS FORMS INNERMOST_ETA APP_L LEFTMOST_ETA ABS;
    "applicative-right" "applicative order, from the right":
        FORMS INNERMOST APP_R RIGHTMOST ABS | CONDITIONS FORMS INNERMOST_ETA APP_R RIGHTMOST_ETA ABS;
    "head" "head reduction":
        HEAD SPINE ABS | CONDITIONS HEAD SPINE ETA ABS_ETA;
    "cbn" "call by name":
        CBN | CBN_ETA SPINE ETA;
    "cbv" "call by value":
        CBV | CBV_ETA ETA;
    "parallel" "parallel reduction":
        FORMS PARALLEL | CONDITIONS FORMS PARALLEL_ETA;
    "any" "any redex":
        ANY APP_L APP_R ABS | ANY ETA APP_L APP_R ABS;
}
