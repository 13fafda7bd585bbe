//! How much of a verdict a student is told.

use clap::ValueEnum;

use super::{Mistake, MistakeKind, Verdict};
use crate::render::Document;
use crate::syntax::prose;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Feedback {
    /// Every mistake, with what was expected
    #[default]
    Full,
    /// The line and the kind of every mistake
    Locate,
    /// Only what cannot be read, and nothing about whether the rest is right
    Syntax,
    /// Only whether the answer is right
    None,
}

impl Feedback {
    /// What may be shown. The credit stays, and under `Syntax` it is the caller's to hide.
    pub fn filter(self, verdict: Verdict) -> Verdict {
        let Verdict { mistakes, credit, marked } = verdict;
        let shows_marks = matches!(self, Feedback::Full | Feedback::Locate);
        Verdict {
            mistakes: mistakes.into_iter().filter_map(|it| self.told(it)).collect(),
            credit,
            marked: if shows_marks { marked } else { Document::default() },
        }
    }

    pub fn told(self, mistake: Mistake) -> Option<Mistake> {
        match (self, mistake.kind) {
            (Feedback::None, _) => None,
            (Feedback::Full, _) | (_, MistakeKind::Syntax) => Some(mistake),
            (Feedback::Syntax, _) => None,
            (Feedback::Locate, kind) => {
                Some(Mistake { message: prose![in_general(kind)], ..mistake })
            }
        }
    }
}

fn in_general(kind: MistakeKind) -> &'static str {
    match kind {
        MistakeKind::WrongRule => "the rule is missing, or does not apply here",
        MistakeKind::PremiseCount => "the number of premises is wrong",
        MistakeKind::Mismatch => "this is not what the rules give",
        MistakeKind::SideCondition => "a side condition does not hold",
        MistakeKind::Hole => "this is not filled in",
        MistakeKind::Capture => "a variable is captured",
        MistakeKind::WrongRedex => "this is not the redex that comes next",
        MistakeKind::SkippedSteps => "this is more than one step",
        MistakeKind::NotAStep => "this does not follow from the line before",
        MistakeKind::Unfinished => "this is not the end",
        MistakeKind::WrongGoal => "this is not what the question asks for",
        MistakeKind::Syntax => "this cannot be read",
        MistakeKind::Limit => "this is too long a way to check; write more of its steps",
    }
}
