//! `explain`: all that applies to one program, on one sheet.

use super::json::Field;
use super::step::Why;
use super::{Job, Report, compile, eval, lambda, step, translate, typing};
use crate::base::{ErrorKind, Result};
use crate::render::Block;
use crate::rules::{Role, TraceOptions};
use crate::syntax::prose;

pub fn report(job: &Job, options: TraceOptions, why: Why) -> Result<Report> {
    let language = &job.language;
    let mut sheet = Report::default();
    sheet.document.heading(format!("Program ({})", language.calculus.name));
    sheet.document.push(Block::Formula(job.program.written().clone()));
    if language.calculus.is_lambda() {
        sheet.section("term", "Variables and redexes", lambda::anatomy::report(job)?);
    }

    let compiles = language.calculus.lower.is_some() && compile::free_variable(job).is_none();
    let mut derivation = None;
    if language.rules.has(Role::Type) {
        let typing;
        (typing, derivation) = typing::derive(job, compiles)?;
        sheet.section("type", "Typing derivation", typing);
    }
    if let Some(strategy) = language.selection.strategy {
        let steps = step::report(job, options, why)?;
        sheet.result = steps.result.clone();
        sheet.section("step", &format!("Steps ({})", strategy.title), steps);
    } else if language.rules.has(Role::Evaluate) {
        let derivation = eval::report(job, options)?;
        sheet.result = derivation.result.clone();
        sheet.section("eval", "Big-step derivation", derivation);
    }
    if let Some(translation) = language.selection.translation {
        sheet.section("translate", translation.title, or_why_not(translate::report(job))?);
    }
    if let Some(derivation) = derivation.filter(|_| compiles) {
        let title = "x86-64, by node of the typing derivation";
        sheet.section("compile", title, or_why_not(compile::listing(job, &derivation))?);
    }
    Ok(sheet)
}

/// A section that does not apply to this program says so, and the sheet goes on.
fn or_why_not(section: Result<Report>) -> Result<Report> {
    match section {
        Err(error) if error.kind != ErrorKind::Internal => {
            let mut report = Report::default();
            report.say(&prose![format!("none: {}", error.message)]);
            Ok(report)
        }
        section => section,
    }
}

impl Report {
    /// Adds what one command says. The sheet fails as its first failing section does.
    fn section(&mut self, command: &'static str, title: &str, mut part: Report) {
        self.document.heading(title);
        self.document.blocks.append(&mut part.document.blocks);
        self.failure = self.failure.take().or(part.failure);
        part.fields.insert(0, ("result", Field::Plain(part.result.into())));
        self.fields.push((command, Field::Object(part.fields)));
    }
}
