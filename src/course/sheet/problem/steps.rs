//! `trace` and `machine`

use std::sync::Arc;

use super::{must_end, trace_options};
use crate::base::{Result, Source};
use crate::course::check::trace::{self, Checker, Demands, Solution};
use crate::course::check::{Answer, Verdict};
use crate::course::sheet::{Kind, Question, Sheet};
use crate::render::Document;
use crate::report::machine::Wanted;
use crate::report::step::Why;
use crate::report::{self, Job, Language};
use crate::rules::{Outcome, Step};

pub struct Task {
    pub checker: Arc<Checker>,
    pub solution: Solution,
}

impl Task {
    pub fn new(sheet: &Sheet, question: &Question, source: Source) -> Result<(Job, Task)> {
        let checker = sheet.checker(question)?;
        let solution = checker.solve_within(source.clone(), trace_options(question))?;
        let job =
            Job { language: sheet.language(question)?, source, program: solution.program.clone() };
        // The standard wording asks for the end, so only a prompt can ask for a loop.
        match (solution.trace.outcome, &question.instance.prompt) {
            (Outcome::Loop, Some(_)) => {}
            (Outcome::Loop, None) => must_end(&solution.trace, &job).map_err(|error| {
                error.note("to ask for the steps until a term comes back, say so in `prompt`")
            })?,
            _ => must_end(&solution.trace, &job)?,
        }
        Ok((job, Task { checker, solution }))
    }

    pub fn mark(&self, question: &Question, answer: &Answer) -> Verdict {
        let (rule_names, allows_many) = (question.rule_names, question.allow_many);
        trace::judge(
            &self.checker,
            answer,
            Demands { solution: Some(&self.solution), rule_names, allows_many },
        )
    }

    pub fn text(&self, language: &Language) -> String {
        let step =
            |it: &Step| format!("\n--> {}   by {}", language.ascii(&it.term.unmarked()), it.rule);
        let trace = &self.solution.trace;
        language.ascii(&trace.start) + &trace.steps.iter().map(step).collect::<String>()
    }
}

pub fn document(job: &Job, question: &Question) -> Result<Document> {
    let report = match question.kind {
        Kind::Machine => report::machine::report(job, trace_options(question), Wanted::States),
        _ => report::step::report(job, trace_options(question), Why::Nothing),
    };
    Ok(report?.document)
}
