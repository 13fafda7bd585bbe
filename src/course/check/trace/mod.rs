//! Written reduction sequences and machine runs. Knows no calculus: a line is right if the rules
//! give it as a successor of the line before.

mod arrows;
mod asides;
mod checker;
mod credit;
mod endings;
mod entries;
mod likeness;
mod marked;
mod names;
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
pub use reasons::is_rule;
pub(super) use slips::{Case, diagnose, folded, gave_up};
pub(super) use stepper::{Search, Stepper};
pub use table::is_machine_run;

use super::{Answer, Mistake, MistakeKind, Phrases, Verdict, letters};
use crate::syntax::{Name, prose};
use entries::Manner;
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
    let judge = |checker| {
        let read = |manner| judge_by(checker, answer, demands, manner);
        let lenient = read(Manner::Lenient).unwrap_or_else(Verdict::from);
        // What was taken for a remark or for a rule may be a part of a term.
        let literal = (!lenient.mistakes.is_empty()).then(|| read(Manner::Literal).ok()).flatten();
        literal.into_iter().filter(|it| !it.is_unreadable()).fold(lenient, Verdict::or_better)
    };
    let verdict = judge(checker);
    let is_terse = |solution: &Solution| {
        let is_variable = |it: char| solution.trace.start.mentions(Name::new(&it.to_string()));
        !verdict.mistakes.is_empty() && letters::are_run_together(answer, is_variable)
    };
    match demands.solution.filter(|it| is_terse(it)).and_then(|_| checker.with_short_names()) {
        Some(terse) => verdict.or_better(judge(terse)),
        None => verdict,
    }
}

fn judge_by(
    checker: &Checker,
    answer: &Answer,
    demands: Demands,
    manner: Manner,
) -> Result<Verdict, Mistake> {
    let lines = spellings::usual(checker, &answer.lines);
    let (phrases, lines) = Phrases::new(&checker.language, &lines)?;
    let mut reader = Reader::new(checker, &phrases, demands.solution);
    let (entries, claims) = entries::of(&lines, &reader, manner);
    if entries.is_empty() {
        let message = prose!["expected a term, and then one line for each step"];
        return Err(Mistake::new(answer.first_line(), MistakeKind::Syntax, message));
    }
    walk::through(&entries, &claims, &mut reader, demands)
}
