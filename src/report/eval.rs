//! `eval`

use super::json::Field;
use super::{Job, Report, step};
use crate::base::{Error, Result};
use crate::render::{Block, Proof};
use crate::rules::{Outcome, Program, Role, TraceOptions};
use crate::syntax::prose;

/// A tree outgrows any page long before a trace does, so `eval` gives up this many times sooner.
const LESS_WORK: usize = 8;

/// The job has the big steps and the small steps of one strategy.
///
/// A program that is stuck or endless has no derivation, and searching for one says neither which
/// nor why. So the small steps go first, and the search starts only when it is known to end.
pub fn report(job: &Job, options: TraceOptions) -> Result<Report> {
    let rules = &job.language.rules;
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
    report.result = report.failure.is_none().then(|| job.language.ascii(&result));
    report.document.push(Block::Proof(Proof::of(&derivation, rules)));
    report.fields.push(("derivation", Field::Derivation(derivation)));
    Ok(report)
}
