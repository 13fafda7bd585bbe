//! What checking an answer finds.

use crate::render::Document;
use crate::syntax::{Prose, prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MistakeKind {
    WrongRule,
    PremiseCount,
    Mismatch,
    SideCondition,
    Hole,
    Capture,
    WrongRedex,
    SkippedSteps,
    NotAStep,
    Unfinished,
    WrongGoal,
    Syntax,
    /// No mistake as far as is known: the work ran out before the line was found right or wrong.
    Limit,
}

impl MistakeKind {
    pub fn name(self) -> &'static str {
        match self {
            MistakeKind::WrongRule => "wrong-rule",
            MistakeKind::PremiseCount => "premise-count",
            MistakeKind::Mismatch => "mismatch",
            MistakeKind::SideCondition => "side-condition",
            MistakeKind::Hole => "hole",
            MistakeKind::Capture => "capture",
            MistakeKind::WrongRedex => "wrong-redex",
            MistakeKind::SkippedSteps => "skipped-steps",
            MistakeKind::NotAStep => "not-a-step",
            MistakeKind::Unfinished => "unfinished",
            MistakeKind::WrongGoal => "wrong-goal",
            MistakeKind::Syntax => "syntax",
            MistakeKind::Limit => "limit",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Mistake {
    /// In the student's file, from 1.
    pub line: usize,
    pub kind: MistakeKind,
    /// What was expected and what was found. That of a `Syntax` mistake says nothing of the solution.
    pub message: Prose,
}

impl Mistake {
    pub fn new(line: usize, kind: MistakeKind, message: Prose) -> Mistake {
        Mistake { line, kind, message }
    }

    pub fn hole(line: usize) -> Mistake {
        Mistake::new(line, MistakeKind::Hole, prose!["this `?` is still to be filled in"])
    }
}

/// How much of an answer counts. `earned == needed` only if there is no mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Credit {
    pub earned: usize,
    pub needed: usize,
}

pub struct Verdict {
    /// In the order of their lines.
    pub mistakes: Vec<Mistake>,
    pub credit: Credit,
    /// The student's own tree or trace, with the wrong parts marked. It says nothing of the solution.
    pub marked: Document,
}

impl Verdict {
    /// Of two readings of one answer, the kinder. The first wins a tie.
    pub fn or_better(self, other: Verdict) -> Verdict {
        let rank = |it: &Verdict, rival: &Verdict| {
            (
                it.credit.earned as u128 * rival.credit.needed as u128,
                std::cmp::Reverse(it.mistakes.len()),
            )
        };
        if rank(&other, &self) > rank(&self, &other) { other } else { self }
    }

    pub fn is_unreadable(&self) -> bool {
        self.mistakes.iter().any(|it| it.kind == MistakeKind::Syntax)
    }

    /// An answer that earns nothing.
    pub fn refused(line: usize, kind: MistakeKind, message: Prose) -> Verdict {
        Verdict {
            mistakes: vec![Mistake { line, kind, message }],
            credit: Credit { earned: 0, needed: 1 },
            marked: Document::default(),
        }
    }
}

impl From<Mistake> for Verdict {
    fn from(mistake: Mistake) -> Verdict {
        Verdict::refused(mistake.line, mistake.kind, mistake.message)
    }
}
