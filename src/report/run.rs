//! `run`

use super::json::Field;
use super::lambda::result::Wanted;
use super::{Job, Report, machine, step};
use crate::base::{Error, ErrorKind, Result, counted, limits};
use crate::calculi::{Calculus, Selection, Variant};
use crate::eval::normalise::{Goal, NormalForm, Strategy, normalise, reduce};
use crate::eval::{self, Ending, Order};
use crate::render::Block;
use crate::rules::abbreviations::Terms;
use crate::rules::{Outcome, Program, Trace, TraceOptions};
use crate::syntax::{Capture, Tree, prose};

/// The steps and the nodes after which a term is suspected of looping.
const FIRST_ATTEMPT: usize = 500_000;
/// How long it is then searched for a loop: in steps, and in goals.
const LOOP_STEPS: usize = 200;
const LOOP_WORK: usize = 20_000;

/// The result by the fast evaluator, or else by the small-step rules.
pub fn fast(job: &Job, options: TraceOptions) -> Result<Report> {
    let selection = job.language.selection;
    if normalises(job.language.calculus, selection) {
        return normal_form(job, options, Wanted { decodes: false, is_quiet: true });
    }
    if let Some(strategy) = weak_strategy(job.language.calculus, selection) {
        return weak(job, options, strategy);
    }
    let order = match selection.strategy.is_some_and(|strategy| strategy.name == "right") {
        true => Order::RightToLeft,
        false => Order::LeftToRight,
    };
    let program = job.runnable()?;
    let run = || eval::run(&job.language.rules, &program, order, options.max_steps);
    match (selection.capture == Capture::Avoid).then(run).flatten().transpose()? {
        None => by_steps(job, options),
        Some(Ending::Value(value)) => Ok(report(job, Outcome::Value, Ok(value))),
        Some(Ending::Long(text)) => {
            let (mut report, text_length) = (ended(Outcome::Value), text.len());
            report.show_long(
                text,
                &prose![format!("the result has {}", counted(text_length, "character"))],
            );
            Ok(report)
        }
        Some(Ending::Failure { outcome, summary, notes, culprit }) => {
            let kind = if outcome == Outcome::Limit { ErrorKind::Limit } else { ErrorKind::No };
            let failure = Some(job.error(kind, &summary, &notes, culprit.as_ref()));
            Ok(Report { failure, ..ended(outcome) })
        }
    }
}

fn is_without_eta(calculus: &Calculus, strategy: &Variant) -> bool {
    calculus.strategies.iter().any(|it| std::ptr::eq(it, strategy))
}

/// Whether the selected strategy ends where the normaliser does.
pub fn normalises(calculus: &Calculus, selection: Selection) -> bool {
    let Some(strategy) = selection.strategy.filter(|it| it.name == "normal") else { return false };
    // The normaliser has η, but not θ.
    selection.capture == Capture::Avoid
        && (calculus.is_lambda()
            || calculus.name == "lambdamu" && is_without_eta(calculus, strategy))
}

/// The selected strategy, if it is one of those of lambda that leave redexes and have an evaluator.
pub fn weak_strategy(calculus: &Calculus, selection: Selection) -> Option<Strategy> {
    let is_plain = |it: &&Variant| {
        calculus.is_lambda() && is_without_eta(calculus, it) && selection.capture == Capture::Avoid
    };
    match selection.strategy.filter(is_plain)?.name {
        "cbn" => Some(Strategy::ByName),
        "cbv" => Some(Strategy::ByValue),
        "head" => Some(Strategy::Head),
        _ => None,
    }
}

/// The stepper has two turns: it renames no binder without need, and only it can tell a loop.
fn weak(job: &Job, options: TraceOptions, strategy: Strategy) -> Result<Report> {
    let (Program { term, definitions, .. }, rules) = (&job.program, &job.language.rules);
    let stepped = |work| {
        let options = TraceOptions { max_work: Some(work), keeps_steps: false, ..options };
        let term = (definitions.unfolded_size(term) <= work).then(|| definitions.unfold(term))?;
        let trace = term.and_then(|it| rules.trace(&it, options)).ok()?;
        (trace.outcome != Outcome::Limit).then(|| traced(job, trace))
    };
    if let Some(report) = stepped(LOOP_WORK) {
        return Ok(report);
    }
    let goal = Goal { with_eta: false, max_steps: options.max_steps, max_nodes: limits::NODES };
    let result = reduce(term, definitions, Terms::of(&rules.grammar)?, strategy, goal)
        .ok_or_else(|| Error::internal("the term has a form that cannot be reduced"))?;
    if let Some(report) =
        result.as_ref().err().and_then(|_| stepped(options.max_work.unwrap_or(limits::TRACE_WORK)))
    {
        return Ok(report);
    }
    let outcome = match (&result, strategy) {
        (Err(_), _) => Outcome::Limit,
        (_, Strategy::ByValue) => Outcome::Value,
        _ => Outcome::Normal,
    };
    Ok(report(job, outcome, result))
}

/// The normal form of a λ-term, which may still be folded.
pub fn normal_form(job: &Job, options: TraceOptions, wanted: Wanted) -> Result<Report> {
    // Only a term of lambda can be printed without becoming a tree.
    let is_lambda = job.language.calculus.is_lambda();
    match normalised(job, options, if is_lambda { limits::RUN_NODES } else { limits::NODES }) {
        Ok(form) => ended(Outcome::Normal).with_normal_form(job, &form, wanted),
        Err((outcome, failure)) => Ok(Report { failure: Some(failure), ..ended(outcome) }),
    }
}

/// The normal form, or how the search for it ended. The job has the rules of normal order.
pub(super) fn normalised(
    job: &Job,
    options: TraceOptions,
    max_nodes: usize,
) -> Result<NormalForm, (Outcome, Error)> {
    let Program { term, definitions, .. } = &job.program;
    let impure = || Err(Error::internal("the term has a form that cannot be normalised"));
    let attempt = |max_steps, max_nodes| {
        let goal = Goal { with_eta: job.has_eta(), max_steps, max_nodes };
        normalise(term, definitions, goal).unwrap_or_else(impure)
    };
    let at_most = |steps: usize| Some(options.max_steps.map_or(steps, |most| most.min(steps)));
    if let Ok(form) = attempt(at_most(FIRST_ATTEMPT), max_nodes.min(FIRST_ATTEMPT)) {
        return Ok(form);
    }
    // Only the stepper compares terms, and so can tell a loop from a long computation.
    if definitions.unfolded_size(term) <= LOOP_WORK {
        let (max_steps, max_work) = (at_most(LOOP_STEPS), Some(LOOP_WORK));
        let brief = TraceOptions { max_steps, max_work, keeps_steps: false, ..options };
        let trace = definitions.unfold(term).and_then(|it| job.language.rules.trace(&it, brief));
        let looping = trace.ok().filter(|trace| trace.outcome == Outcome::Loop);
        if let Some(error) = looping.and_then(|trace| step::failure(job, &trace)) {
            return Err((Outcome::Loop, error));
        }
    }
    attempt(options.max_steps, max_nodes).map_err(|limit| (Outcome::Limit, limit))
}

/// The result by the small-step rules, without keeping the steps.
pub fn by_steps(job: &Job, options: TraceOptions) -> Result<Report> {
    let options = TraceOptions { keeps_steps: false, max_nodes: limits::RUN_NODES, ..options };
    let term = job.program.definitions.unfold(&job.runnable()?.term)?;
    Ok(traced(job, job.language.rules.trace(&term, options)?))
}

/// The result by the big-step rules, for a language that has no small steps.
pub fn by_big_steps(job: &Job) -> Result<Report> {
    Ok(match super::eval::big_steps(job)? {
        Ok((Outcome::Raised, _, raised)) => {
            let error =
                job.error(ErrorKind::No, &prose!["the program raises ", &raised], &[], None);
            report(job, Outcome::Raised, Err(error))
        }
        Ok((outcome, _, result)) => report(job, outcome, Ok(result)),
        Err(error) => report(job, Outcome::Stuck, Err(error)),
    })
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

fn ended(outcome: Outcome) -> Report {
    Report { fields: vec![("outcome", Field::Plain(outcome.name().into()))], ..Report::default() }
}

fn report(job: &Job, outcome: Outcome, value: Result<Tree, Error>) -> Report {
    let mut report = ended(outcome);
    match value {
        Ok(value) => report.show_term(job, value),
        Err(error) => report.failure = Some(error),
    }
    if report.failure.is_none() && job.program.top_level.is_some_and(|it| !it.has_expression) {
        report.say(&prose![
            "the program has only definitions; an expression after `;;` would be its result"
        ]);
    }
    report
}

/// The result that an engine has printed already.
pub fn printed(result: &str) -> Report {
    let mut report = Report { result: Some(result.to_string()), ..ended(Outcome::Value) };
    report.document.push(Block::Paragraph(prose![result]));
    report
}
