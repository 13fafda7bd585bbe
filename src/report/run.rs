//! `run`

use super::json::Field;
use super::{Job, Report, machine, step};
use crate::base::{Error, ErrorKind, Result, limits};
use crate::eval::{self, Ending, Order};
use crate::render::Block;
use crate::rules::{Outcome, Trace, TraceOptions};
use crate::syntax::{Capture, Tree, prose};

/// The result by the fast evaluator, or else by the small-step rules.
pub fn fast(job: &Job, options: TraceOptions) -> Result<Report> {
    let selection = job.language.selection;
    let order = match selection.strategy.is_some_and(|strategy| strategy.name == "right") {
        true => Order::RightToLeft,
        false => Order::LeftToRight,
    };
    let program = job.runnable()?;
    let run = || eval::run(&job.language.rules, &program, order, options.max_steps);
    match (selection.capture == Capture::Avoid).then(run).flatten().transpose()? {
        None => by_steps(job, options),
        Some(Ending::Value(value)) => Ok(report(job, Outcome::Value, Ok(value))),
        Some(Ending::Failure { outcome, summary, notes, culprit }) => {
            let kind = if outcome == Outcome::Limit { ErrorKind::Limit } else { ErrorKind::No };
            Ok(report(job, outcome, Err(job.error(kind, &summary, &notes, culprit.as_ref()))))
        }
    }
}

/// The result by the small-step rules, without keeping the steps.
pub fn by_steps(job: &Job, options: TraceOptions) -> Result<Report> {
    let options = TraceOptions { keeps_steps: false, max_nodes: limits::RUN_NODES, ..options };
    Ok(traced(job, job.language.rules.trace(&job.runnable()?.term, options)?))
}

/// The result by the job's machine.
pub fn by_machine(job: &Job, options: TraceOptions) -> Result<Report> {
    Ok(traced(job, machine::trace(job, TraceOptions { keeps_steps: false, ..options })?))
}

fn traced(job: &Job, mut trace: Trace) -> Report {
    let value = trace.result.as_ref().map(|value| eval::abridge(value, job.language.calculus));
    value.iter().for_each(|raised| machine::requote(&mut trace, Outcome::Raised, raised));
    let value = value.unwrap_or_else(|| trace.last.clone());
    report(job, trace.outcome, step::failure(job, &trace).map_or(Ok(value), Err))
}

fn report(job: &Job, outcome: Outcome, value: Result<Tree, Error>) -> Report {
    let mut report = Report::default();
    match value {
        Ok(value) => {
            report.result = Some(job.language.ascii(&value));
            report.document.push(Block::Formula(value));
        }
        Err(error) => report.failure = Some(error),
    }
    report.fields.push(("outcome", Field::Plain(outcome.name().into())));
    report
}

/// The result that an engine has printed already.
pub fn printed(result: &str) -> Report {
    let mut report = Report { result: Some(result.to_string()), ..Report::default() };
    report.document.push(Block::Paragraph(prose![result]));
    report.fields.push(("outcome", Field::Plain("value".into())));
    report
}
