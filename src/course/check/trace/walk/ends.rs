//! Where a trace starts, and whether it has gone far enough.

use super::{Place, Walk};
use crate::course::check::trace::Demands;
use crate::course::check::trace::credit::Ruler;
use crate::course::check::trace::endings::Claims;
use crate::course::check::trace::entries::Entry;
use crate::course::check::trace::likeness::is_same;
use crate::course::check::trace::marked::marked;
use crate::course::check::trace::reading::Reader;
use crate::course::check::trace::standard::Frozen;
use crate::course::check::{Line, Mistake, MistakeKind, Verdict};
use crate::rules::{Outcome, Step};
use crate::syntax::{Inline, Prose, Tree, free_variables, prose, sorts};

/// Where the answer starts. A question's own term may be left out, and another earns nothing.
pub(super) fn start(
    first: Option<&Entry>,
    line: usize,
    reader: &mut Reader,
    demands: Demands,
) -> Result<Vec<Place>, Mistake> {
    let position = demands.solution.map(|_| 0);
    let place = |term: Tree| Place { term, counts: true, position, frozen: Frozen::default() };
    let goal = demands.solution.map(|solution| &solution.trace.start);
    let written = match (first.map(|entry| &entry.term), goal) {
        (Some(Ok(written)), _) => written,
        (Some(Err(_)), _) | (None, Some(_)) => {
            return Ok(goal.cloned().map(place).into_iter().collect());
        }
        (None, None) => {
            let message = prose!["a trace starts with a term, before any arrow"];
            return Err(Mistake::new(line, MistakeKind::Syntax, message));
        }
    };
    let Some(goal) = goal else {
        return Ok(reader.start(written, line)?.into_iter().map(place).collect());
    };
    let is_goal = |term: &Tree| is_same(goal, term, goal);
    let literal = reader.literal(written, line).unwrap_or_default().into_iter().find(is_goal);
    let readings =
        if literal.is_some() { Vec::from_iter(literal) } else { reader.start(written, line)? };
    match readings.iter().find(|it| is_goal(it)) {
        Some(term) => Ok(vec![place(term.clone())]),
        None if readings.iter().any(|it| reader.prints_alike(goal, it)) => {
            Ok(vec![place(goal.clone())])
        }
        None => {
            let program = demands.solution.map_or(goal, |it| it.program.written());
            let message =
                prose!["the question starts from ", program, ", and this is another term"];
            Err(Mistake::new(line, MistakeKind::WrongGoal, message))
        }
    }
}

impl Walk<'_> {
    pub(super) fn hold_to(&mut self, claims: &Claims) {
        if let Some(line) = &claims.result {
            self.hold_to_result(line, claims.is_nickname);
        }
        // A normal form, or a term that waits on a free variable, may well be called stuck.
        let is_value = |place: &Place| match self.reader.rules().ending(&place.term) {
            Some((Outcome::Value, _, value)) if !self.reader.checker.allows_any_redex() => {
                let free = free_variables(&value);
                free.iter().filter_map(Tree::as_var).all(|it| it.sort != *sorts::VARIABLE)
            }
            _ => false,
        };
        if let Some(line) =
            claims.stuck.filter(|_| !self.is_lost && self.places.iter().all(is_value))
        {
            self.refute(line, prose!["the trace is not stuck: it ends in a value"]);
        }
    }

    fn refute(&mut self, line: usize, message: Prose) {
        self.mistakes.push(Mistake::new(line, MistakeKind::NotAStep, message));
        self.tally.wrong += 1;
    }

    /// A line such as `Result: y` must give the last term, though not its store.
    fn hold_to_result(&mut self, line: &Line, is_nickname: bool) {
        let reader = self.reader;
        let written = reader.parse(std::slice::from_ref(line), false);
        let Ok(found) = written.and_then(|it| reader.all(&it, line.number)) else { return };
        let is_it = |ours: &Tree| {
            let terms = found.iter().filter_map(|it| it.at(&reader.frame.1));
            found
                .iter()
                .chain(terms)
                .any(|it| is_same(ours, it, ours) || reader.prints_alike(ours, it))
        };
        let agrees = |place: &Place| match reader.rules().ending(&place.term) {
            // An exception or a closure can be told in too many ways.
            Some((Outcome::Raised, ..)) => true,
            Some((_, _, value)) if is_nickname && value.size() > 2 => true,
            None if is_nickname && place.term.size() > 1 => true,
            Some((_, _, value)) if reader.checker.is_machine() => value.size() > 1 || is_it(&value),
            _ => is_it(&place.term) || place.term.at(&reader.frame.1).is_some_and(is_it),
        };
        if let Some(last) = self.places.first().filter(|_| !self.is_lost)
            && !self.places.iter().any(agrees)
        {
            let message = prose!["this is not where the trace ends, which is at ", &last.term];
            self.refute(line.number, message);
        }
    }

    /// The step that is still to take, if the answer stops too early.
    fn unfinished(&self) -> Option<Step> {
        let solution = self.demands.solution?;
        let is_long_enough = self.tally.new_steps() + self.tally.wrong >= solution.len();
        let is_shown = match solution.trace.outcome {
            Outcome::Loop => self.tally.has_looped || is_long_enough,
            Outcome::Limit => is_long_enough,
            _ => self.places.iter().any(|place| place.position == Some(solution.len())),
        };
        if is_shown {
            return None;
        }
        let next = |place: &Place| self.stepper.first_step(&place.term).ok().flatten();
        self.places.iter().map(next).collect::<Option<Vec<Step>>>()?.into_iter().next()
    }

    pub(super) fn verdict(mut self, entries: &[Entry]) -> Verdict {
        let marked = marked(entries, &self.mistakes);
        let next = self.unfinished();
        let credit = match self.demands.solution {
            None => self.tally.credit_alone(),
            Some(solution) => {
                let last = self.places.first().filter(|_| next.is_some()).map(|it| &it.term);
                self.tally.credit(&Ruler { solution, stepper: &self.stepper }, last)
            }
        };
        if let Some((step, last)) = next.zip(entries.last()) {
            let message = prose![
                "the trace stops too early: next, ",
                Inline::Rule(step.rule),
                " gives ",
                &step.term
            ];
            self.mistakes.push(Mistake::new(last.line, MistakeKind::Unfinished, message));
        }
        self.mistakes.sort_by_key(|it| it.line);
        Verdict { mistakes: self.mistakes, credit, marked }
    }
}
