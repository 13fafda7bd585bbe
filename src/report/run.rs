//! `run`

use super::json::Field;
use super::{Job, Report, step};
use crate::base::{Result, limits};
use crate::calculi::Calculus;
use crate::render::Block;
use crate::rules::TraceOptions;
use crate::syntax::{Name, Tree, Var, prose, sorts};

/// The result by the small-step rules, without keeping the steps.
pub fn by_steps(job: &Job, options: TraceOptions) -> Result<Report> {
    let options = TraceOptions { keeps_steps: false, max_nodes: limits::RUN_NODES, ..options };
    let trace = job.language.rules.trace(&job.program.term, options)?;
    let mut report = Report { failure: step::failure(job, &trace), ..Report::default() };
    if report.failure.is_none() {
        let value =
            hide_functions(trace.result.as_ref().unwrap_or(&trace.last), job.language.calculus);
        report.result = Some(job.language.ascii(&value));
        report.document.push(Block::Formula(value));
    }
    report.fields.push(("outcome", Field::Plain(trace.outcome.name().into())));
    Ok(report)
}

/// The result that an engine has printed already.
pub fn printed(result: &str) -> Report {
    let mut report = Report { result: Some(result.to_string()), ..Report::default() };
    report.document.push(Block::Paragraph(prose![result]));
    report.fields.push(("outcome", Field::Plain("value".into())));
    report
}

fn hide_functions(value: &Tree, calculus: &Calculus) -> Tree {
    match value.parts() {
        _ if calculus.functions.is_empty() => value.clone(),
        Some((form, _)) if calculus.functions.contains(&form) => {
            Tree::name(Var { sort: *sorts::VARIABLE, name: Name::new("<fun>") })
        }
        _ => value.map_children(|_, child| hide_functions(child, calculus)),
    }
}
