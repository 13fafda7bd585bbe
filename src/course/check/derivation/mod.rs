//! Written derivations.

use super::{Answer, MistakeKind, Verdict};
use crate::report::Language;
use crate::rules::Derivation;
use crate::syntax::prose;

/// What a question asks of a derivation. `check` alone asks only that it be valid.
#[derive(Clone, Copy, Default)]
pub struct Demands<'a> {
    /// Ours. It gives the goal and the size of an answer, which need not look like it.
    pub solution: Option<&'a Derivation>,
    pub rule_names: bool,
}

pub fn judge(_language: &Language, _answer: &Answer, _demands: Demands) -> Verdict {
    Verdict::refused(1, MistakeKind::Syntax, prose!["this release reads no derivation"])
}
