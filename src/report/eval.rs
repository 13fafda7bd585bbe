//! `eval`

use super::json::Field;
use super::{Job, Report, step};
use crate::base::{Error, ErrorKind, Result};
use crate::render::{Block, Proof};
use crate::rules::{Derivation, Outcome, Program, Role, TraceOptions};
use crate::syntax::{Tree, prose};

/// A tree outgrows any page long before a trace does, so `eval` gives up this many times sooner.
const LESS_WORK: usize = 8;

/// The job has the big steps and the small steps of one strategy.
///
/// A program that is stuck or endless has no derivation, and searching for one says neither which
/// nor why. So the small steps go first, and the search starts only when it is known to end.
pub fn report(job: &Job, options: TraceOptions) -> Result<Report> {
    let rules = &job.language.rules;
    if rules.own.is_some() {
        return by_big_steps_alone(job);
    }
    let max_work = options.max_work.map(|usual| usual / LESS_WORK);
    let options = TraceOptions { keeps_steps: false, max_work, ..options };
    let trace = rules.trace(&job.program.term, options)?;
    let mut report = Report { failure: step::failure(job, &trace), ..Report::default() };
    report.fields.push(("outcome", Field::Plain(trace.outcome.name().into())));
    if trace.result.is_none() {
        let verdict = if trace.outcome == Outcome::Limit { "was found" } else { "exists" };
        report.say(&prose![format!("no derivation {verdict}: ")].then(trace.summary));
        return Ok(report);
    }
    let goal = rules.goal(Role::Evaluate, &Program::closed(trace.start))?;
    let disagreement = || Error::internal("the small steps end, but the big steps do not");
    let derivation = rules.derive(&goal)?.map_err(|_| disagreement())?;
    let (_, _, result) = rules.ending(derivation.result()).ok_or_else(disagreement)?;
    Ok(with_derivation(job, report, derivation, &result))
}

/// An instructor's language may have no small steps, or ones that differ from its big steps.
fn by_big_steps_alone(job: &Job) -> Result<Report> {
    let mut report = Report::default();
    let (outcome, derivation, result) = match big_steps(job)? {
        Ok(found) => found,
        Err(error) => {
            report.fields.push(("outcome", Field::Plain(Outcome::Stuck.name().into())));
            return Ok(Report { failure: Some(error), ..report });
        }
    };
    report.fields.push(("outcome", Field::Plain(outcome.name().into())));
    if outcome == Outcome::Raised {
        report.failure =
            Some(job.error(ErrorKind::No, &prose!["the program raises ", &result], &[], None));
    }
    Ok(with_derivation(job, report, derivation, &result))
}

/// How the program ends by the big-step rules, why, and with what; or else why it has no derivation.
pub fn big_steps(job: &Job) -> Result<Result<(Outcome, Derivation, Tree)>> {
    let (rules, program) = (&job.language.rules, job.runnable()?);
    let goal =
        rules.goal(Role::Evaluate, &Program { term: rules.start(&program.term)?, ..program })?;
    Ok(match rules.derive(&goal)? {
        Ok(derivation) => {
            let last = derivation.result().unmarked();
            let (outcome, _, result) = rules.ending(&last).unwrap_or((Outcome::Value, "", last));
            Ok((outcome, derivation, result))
        }
        Err(dead_end) => {
            let message = prose!["no derivation exists: no rule concludes ", &dead_end];
            Err(job.error(ErrorKind::No, &message, &[], crate::rules::about(&dead_end)))
        }
    })
}

fn with_derivation(job: &Job, mut report: Report, derivation: Derivation, result: &Tree) -> Report {
    report.result = report.failure.is_none().then(|| job.language.ascii(result));
    report.document.push(Block::Proof(Proof::of(&derivation, &job.language.rules)));
    report.fields.push(("derivation", Field::Derivation(derivation)));
    report
}
