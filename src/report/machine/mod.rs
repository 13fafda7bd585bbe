//! `machine`

mod names;
mod table;

use super::json::Field;
use super::{Job, Report, step};
use crate::base::Result;
use crate::calculi::machines::Readback;
use crate::calculi::{Selection, Variant};
use crate::rules::{Outcome, Trace, TraceOptions};
use crate::syntax::{Tree, prose};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Result,
    States,
    StatesAndTerms,
    Json,
}

/// The parts of a machine's state.
struct State<'a> {
    control: &'a Tree,
    /// A state that returns a value has none.
    environment: Option<&'a Tree>,
    stack: &'a Tree,
    store: Option<&'a Tree>,
}

impl State<'_> {
    fn of(state: &Tree) -> State<'_> {
        let (control, environment, stack) = match (state.parts(), state.children()) {
            (Some(("machine-store", _)), [inner, store]) => {
                return State { store: Some(store), ..State::of(inner) };
            }
            (_, [term, environment, stack]) => (term, Some(environment), stack),
            (_, [value, stack]) => (value, None, stack),
            _ => (state, None, state),
        };
        State { control, environment, stack, store: None }
    }
}

impl Job {
    /// The machine's rules come after the program is read, so that no program can spell a closure.
    pub fn on_machine(mut self, machine: &'static Variant) -> Result<Job> {
        self.program = self.runnable()?;
        self.language.selection = Selection { extra: Some(machine), ..Selection::default() };
        self.language.rules = self.language.calculus.load(self.language.selection)?.into();
        Ok(self)
    }
}

pub fn report(job: &Job, options: TraceOptions, wanted: Wanted) -> Result<Report> {
    let trace = trace(job, options)?;
    let mut report = Report { failure: step::failure(job, &trace), ..Report::default() };
    if wanted != Wanted::Result {
        table::show(&mut report, job, &trace, wanted)?;
    }
    report.say(&trace.summary);
    if let Some(result) = trace.result.as_ref().filter(|_| report.failure.is_none()) {
        report.result = Some(job.language.ascii(result));
    }
    report.fields.push(("outcome", Field::Plain(trace.outcome.name().into())));
    Ok(report)
}

/// The checked transitions. The result, and what is stuck or raised, are read back as terms.
pub fn trace(job: &Job, options: TraceOptions) -> Result<Trace> {
    let (rules, program) = (&job.language.rules, &job.program.term);
    // States share their environments, so their sizes as trees say nothing of the work or the memory.
    let options = TraceOptions { max_nodes: usize::MAX, max_work: None, ..options };
    let mut trace = rules.trace(program, options)?;
    let mut readback = Readback::new(&rules.grammar, program);
    trace.result = trace.result.map(|result| readback.read(&result)).transpose()?;
    if let Some(result) = trace.result.clone() {
        requote(&mut trace, Outcome::Raised, &result);
    } else if trace.outcome == Outcome::Stuck {
        let part = stuck_part(&trace.last, &mut readback)?;
        requote(&mut trace, Outcome::Stuck, &part);
        let is_free = |_| prose![&part, " is a free variable: nothing gives it a value"];
        trace.notes = part.as_var().map(is_free).into_iter().collect();
        trace.stuck = Some((part, vec![]));
    }
    Ok(trace)
}

/// The summary of a trace that is stuck or raised ends with a term. This puts another in its place.
pub(super) fn requote(trace: &mut Trace, outcome: Outcome, term: &Tree) {
    if let Some(quoted) = trace.summary.0.last_mut().filter(|_| trace.outcome == outcome) {
        *quoted = term.into();
    }
}

/// The control, in the top frame if it is that frame which refuses it.
fn stuck_part(state: &Tree, readback: &mut Readback) -> Result<Tree> {
    let State { control, environment, stack, .. } = State::of(state);
    let mut part = readback.close(control, environment)?;
    let waits = environment.is_none() || readback.is_by_name() && control.as_var().is_none();
    if let (Some(("push", [frame, _])), true) = (stack.parts(), waits) {
        part = readback.plug(frame, &part)?;
    }
    // A frame was built by a rule, so only its parts have a place in the source.
    let span = part.span().or_else(|| control.span()).or_else(|| part.nodes().find_map(Tree::span));
    Ok(span.into_iter().fold(part, Tree::with_span))
}
