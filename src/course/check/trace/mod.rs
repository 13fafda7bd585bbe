//! Written reduction sequences and machine runs.

use super::{Answer, MistakeKind, Verdict};
use crate::report::Language;
use crate::rules::Trace;
use crate::syntax::prose;

/// What a question asks of a trace. `check` alone asks only that each step be one.
#[derive(Clone, Copy, Default)]
pub struct Demands<'a> {
    /// Ours. It gives the start and the length of an answer, which need not look like it.
    pub solution: Option<&'a Trace>,
    pub rule_names: bool,
    /// Whether `-->*` may stand for several steps.
    pub allows_many: bool,
}

pub fn judge(_language: &Language, _answer: &Answer, _demands: Demands) -> Verdict {
    Verdict::refused(1, MistakeKind::Syntax, prose!["this release reads no trace"])
}
