//! Written reduction sequences and machine runs. Knows no calculus: a line is right if the rules
//! give it as a successor of the line before.

mod arrows;
mod asides;
mod checker;
mod credit;
mod entries;
mod likeness;
mod marked;
mod prose;
mod reading;
mod reasons;
mod slips;
mod spellings;
mod standard;
mod stepper;
mod table;
mod walk;

pub use checker::{Checker, Choice, Solution};
pub use likeness::{is_same, tidied};
pub(super) use slips::{Case, diagnose, folded, gave_up};
pub(super) use stepper::{Search, Stepper};
pub use table::is_machine_run;

use super::{Answer, Mistake, MistakeKind, Phrases, Verdict};
use crate::syntax::{Name, prose};
use reading::Reader;

/// What a question asks of a trace. `check` alone asks only that each step be one.
#[derive(Clone, Copy, Default)]
pub struct Demands<'a> {
    /// Ours. It gives the start and the length of an answer, which need not look like it.
    pub solution: Option<&'a Solution>,
    pub rule_names: bool,
    /// Whether `-->*` may stand for several steps.
    pub allows_many: bool,
}

pub fn judge(checker: &Checker, answer: &Answer, demands: Demands) -> Verdict {
    let judge = |checker| judge_by(checker, answer, demands).unwrap_or_else(Verdict::from);
    let verdict = judge(checker);
    let is_terse = |it| !verdict.mistakes.is_empty() && runs_letters_together(answer, it);
    match demands.solution.filter(|it| is_terse(*it)).and_then(|_| checker.with_short_names()) {
        Some(terse) => verdict.or_better(judge(terse)),
        None => verdict,
    }
}

/// Whether the answer has a word such as `xy`, where the question has an `x` and a `y`.
fn runs_letters_together(answer: &Answer, solution: &Solution) -> bool {
    let is_variable = |letter: char| solution.trace.start.mentions(Name::new(&letter.to_string()));
    let mut all =
        answer.lines.iter().flat_map(|line| line.text.split(|c: char| !c.is_ascii_alphabetic()));
    all.any(|word| word.len() > 1 && word.chars().all(is_variable))
}

fn judge_by(checker: &Checker, answer: &Answer, demands: Demands) -> Result<Verdict, Mistake> {
    let lines = spellings::usual(checker, &answer.lines);
    let (phrases, lines) = Phrases::new(&checker.language, &lines)?;
    let mut reader = Reader::new(checker, &phrases, demands.solution);
    let entries = entries::of(&lines, &reader);
    if entries.is_empty() {
        let message = prose!["expected a term, and then one line for each step"];
        return Err(Mistake::new(answer.first_line(), MistakeKind::Syntax, message));
    }
    walk::through(&entries, &mut reader, demands)
}
