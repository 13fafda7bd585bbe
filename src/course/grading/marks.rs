//! What is kept of a submission once it is marked. Serialising it gives the JSON of `grade`.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::course::check::Credit;

/// In hundredths, so that sums are exact.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(pub u64);

#[derive(Serialize)]
pub struct Student {
    pub id: String,
    pub name: String,
    /// None where the level of feedback hides marks.
    pub score: Option<Points>,
    pub max: Points,
    pub status: Status,
    /// The id of the paper in the key.
    pub paper: Option<String>,
    pub files: Vec<String>,
    pub notices: Vec<String>,
    pub questions: Vec<Mark>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Graded,
    /// No file of the student's is text.
    Unreadable,
    /// The key has no paper for the student.
    NoPaper,
}

#[derive(Serialize)]
pub struct Mark {
    pub id: String,
    pub score: Option<Points>,
    pub max: Points,
    pub answered: bool,
    pub feedback: Vec<Remark>,
}

/// A mistake, as much of it as the student may be told.
#[derive(Serialize)]
pub struct Remark {
    pub line: usize,
    pub kind: &'static str,
    pub message: String,
}

impl Points {
    pub fn of(points: f64) -> Points {
        Points((points * 100.0).round() as u64)
    }

    /// Rounded down, so that only a wholly right answer has them all.
    pub fn share(self, Credit { earned, needed }: Credit) -> Points {
        let share = u128::from(self.0) * earned.min(needed) as u128 / needed.max(1) as u128;
        Points(share as u64)
    }

    /// `3 / 4`, or `? / 4` for a mark that is hidden.
    pub fn out_of(score: Option<Points>, max: Points) -> String {
        format!("{} / {max}", score.map_or("?".into(), |it| it.to_string()))
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Points>>(all: I) -> Points {
        Points(all.map(|it| it.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let exact = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        out.write_str(exact.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 % 100 {
            0 => serializer.serialize_u64(self.0 / 100),
            _ => serializer.serialize_f64(self.0 as f64 / 100.0),
        }
    }
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Graded => "graded",
            Status::Unreadable => "unreadable",
            Status::NoPaper => "no-paper",
        }
    }
}

impl Mark {
    /// The feedback, a line for each mistake.
    pub fn lines(&self) -> Vec<String> {
        let line = |it: &Remark| format!("line {}: {}", it.line, it.message);
        let nothing = (!self.answered).then(|| "there is no answer".to_string());
        nothing.into_iter().chain(self.feedback.iter().map(line)).collect()
    }
}

impl Student {
    /// The notices, and each question's mark above its feedback.
    pub fn lines(&self) -> Vec<String> {
        let question = |mark: &Mark| {
            let heading = format!("{}: {}", mark.id, Points::out_of(mark.score, mark.max));
            std::iter::once(heading).chain(mark.lines())
        };
        self.notices.iter().cloned().chain(self.questions.iter().flat_map(question)).collect()
    }
}
