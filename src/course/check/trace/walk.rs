//! Goes down a trace, asking of each line whether it follows from the one before.

use super::credit::{Ruler, Run, Tally};
use super::entries::Entry;
use super::likeness::is_same;
use super::marked::marked;
use super::reading::{Reader, is_state};
use super::slips::{Case, Slip, diagnose, folded, not_standard, too_much_work, unequal};
use super::standard::Frozen;
use super::stepper::{Search, Seen, Stepper};
use super::{Demands, reasons};
use crate::base::limits;
use crate::course::check::{Mistake, MistakeKind, Verdict};
use crate::render::Relation;
use crate::rules::{Outcome, Step};
use crate::syntax::{Inline, Prose, Tree, alpha_equal, prose};

/// The goals that the searches for one answer to a question may take, and more for each of our steps.
const FUEL: usize = 50_000;
const FUEL_PER_STEP: usize = 1_000;
/// After wrong lines, the next may follow from any of at most this many terms.
const MOST_PLACES: usize = 8;

/// A term that the next line may follow from.
#[derive(Clone)]
struct Place {
    term: Tree,
    /// False after another start: what follows from it is not wrong again, but earns nothing.
    counts: bool,
    /// How many of the solution's steps lead here, if that is known.
    position: Option<usize>,
    frozen: Frozen,
}

struct Walk<'a> {
    reader: &'a Reader<'a>,
    demands: Demands<'a>,
    stepper: Stepper<'a>,
    /// Several, if the last line has several readings or is wrong. The student's own come first.
    places: Vec<Place>,
    /// The last line could not be read, so nothing is known to be wrong with the next.
    is_lost: bool,
    seen: Seen,
    tally: Tally,
    /// Whether the last of the tally's runs may still grow.
    is_running: bool,
    mistakes: Vec<Mistake>,
}

pub fn through(
    entries: &[Entry],
    reader: &mut Reader,
    demands: Demands,
) -> Result<Verdict, Mistake> {
    let (first, rest) = match entries[0].relation {
        None => (Some(&entries[0]), &entries[1..]),
        Some(_) => (None, entries),
    };
    let places = start(first, entries[0].line, reader, demands).map_err(|mistake| {
        // Without arrows, all the lines were read as one term.
        let is_unbroken = rest.is_empty() && mistake.kind == MistakeKind::WrongGoal;
        let advice = if is_unbroken { "; each step must start with `-->`" } else { "" };
        Mistake { message: mistake.message.then(prose![advice]), ..mistake }
    })?;
    let fuel =
        demands.solution.map_or(3 * limits::TRACE_WORK, |it| FUEL + FUEL_PER_STEP * it.len());
    let mut walk = Walk {
        reader,
        demands,
        stepper: Stepper::new(reader.rules(), fuel),
        is_lost: places.is_empty(),
        places,
        seen: Seen::default(),
        tally: Tally::default(),
        is_running: false,
        mistakes: first.and_then(|it| it.term.clone().err()).into_iter().collect(),
    };
    walk.tally.wrong = walk.mistakes.len();
    for place in &walk.places {
        walk.seen.insert(&place.term);
    }
    let mut is_bare = first.is_some_and(|it| it.term.as_ref().is_ok_and(|it| !is_state(it)));
    for entry in rest {
        // A machine's run may begin by loading the program.
        let may_load = std::mem::take(&mut is_bare) && walk.reader.checker.is_machine();
        if let Err(mistake) = walk.line(entry, may_load) {
            walk.lose(mistake);
        }
    }
    Ok(walk.verdict(entries))
}

/// Where the answer starts. A question's own term may be left out, and another earns nothing.
fn start(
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
    /// Fails if the line cannot be read.
    fn line(&mut self, entry: &Entry, may_load: bool) -> Result<(), Mistake> {
        let written = entry.term.as_ref().map_err(Mistake::clone)?;
        let names = self.names(entry);
        let is_equality = |name: &&str| reasons::is_equality(name);
        let relation = match entry.relation {
            _ if !names.is_empty() && names.iter().all(is_equality) => Relation::Equal,
            relation => relation.unwrap_or(Relation::Step),
        };
        if relation == Relation::Step && self.is_next_of_solution(entry, written, &names)? {
            return Ok(());
        }
        let found = self.reader.all(written, entry.line)?;
        let stays = relation == Relation::Equal || may_load;
        if stays && self.stay(&found) {
            return Ok(());
        }
        let outcome = match relation {
            _ if self.places.is_empty() => Err(None),
            Relation::Equal => Err(Some(self.unequal(&found))),
            Relation::Steps => self.many_steps(entry, &found, &names),
            Relation::Step | Relation::Parallel => self.one_step(entry, &found, &names),
        };
        if let Err(slip) = outcome {
            self.slip(entry.line, &found, slip);
        }
        self.is_lost = false;
        Ok(())
    }

    fn may_be_cited(&self, name: &str) -> bool {
        reasons::is_equality(name) || reasons::is_rule(self.reader.rules(), name)
    }

    /// The rules that the entry cites. A label that is no rule, as in `→_v`, cites none.
    fn names<'e>(&self, entry: &'e Entry) -> Vec<&'e str> {
        let is_cited = |label: &&String| self.may_be_cited(label);
        // `→β` names the whole relation as often as the rule of this step.
        let label = entry.label.iter().filter(|_| entry.rules.is_empty()).filter(is_cited);
        entry.rules.iter().chain(label).map(String::as_str).collect()
    }

    /// Most lines of most answers are ours, and cost no step.
    fn is_next_of_solution(
        &mut self,
        entry: &Entry,
        written: &Tree,
        names: &[&str],
    ) -> Result<bool, Mistake> {
        let (Some(solution), [place]) = (self.demands.solution, &self.places[..]) else {
            return Ok(false);
        };
        let Some(step) = place.position.and_then(|taken| solution.trace.steps.get(taken)) else {
            return Ok(false);
        };
        if self.reader.checker.is_standard
            || reasons::fault(names, step, self.demands.rule_names).is_some()
        {
            return Ok(false);
        }
        let readings = self.reader.literal(written, entry.line)?;
        let Some(term) = readings.into_iter().find(|it| alpha_equal(it, &step.term)) else {
            return Ok(false);
        };
        let next = Place { term, position: place.position.map(|it| it + 1), ..place.clone() };
        self.advance(&place.term.clone(), vec![next], 1);
        Ok(true)
    }

    /// Moves to the readings that equal the last line, if any does.
    fn stay(&mut self, found: &[Tree]) -> bool {
        let equal = |place: &Place| {
            let term = found.iter().find(|it| is_same(&place.term, it, &place.term))?;
            Some(Place { term: term.clone(), ..place.clone() })
        };
        let places: Vec<Place> = self.places.iter().filter_map(equal).collect();
        let has_stayed = !places.is_empty();
        if has_stayed {
            (self.places, self.is_lost) = (places, false);
        }
        has_stayed
    }

    fn unequal(&self, found: &[Tree]) -> Slip {
        let before = &self.places[0].term;
        let steps = self.stepper.steps(before).unwrap_or_default();
        let is_step = steps.iter().any(|step| self.reading_of(step, before, found).is_some());
        unequal(before, found, is_step)
    }

    /// The term to go on from, if the line is what this step gives.
    fn reading_of(&self, step: &Step, before: &Tree, found: &[Tree]) -> Option<Tree> {
        let alike = || found.iter().any(|it| self.reader.prints_alike(&step.term, it));
        let theirs = found.iter().find(|it| is_same(&step.term, it, before)).cloned();
        theirs.or_else(|| alike().then(|| step.term.unmarked()))
    }

    fn one_step(
        &mut self,
        entry: &Entry,
        found: &[Tree],
        names: &[&str],
    ) -> Result<(), Option<Slip>> {
        let (mut reached, mut from, mut faults, mut is_too_late) = (vec![], None, vec![], false);
        let mut own_steps = None;
        for place in &self.places {
            let steps = self.stepper.steps(&place.term).map_err(too_much_work)?;
            for step in &steps {
                let Some(term) = self.reading_of(step, &place.term, found) else { continue };
                let frozen = match self.reader.checker.is_standard {
                    true => place.frozen.after(&place.term, &step.redex),
                    false => Some(Frozen::default()),
                };
                is_too_late |= frozen.is_none();
                let Some(frozen) = frozen else { continue };
                faults.push(reasons::fault(names, step, self.demands.rule_names));
                from.get_or_insert_with(|| place.term.clone());
                reached.push(self.place(term, place.counts, frozen));
            }
            own_steps.get_or_insert(steps);
        }
        let Some(from) = from else {
            let steps = own_steps.unwrap_or_default();
            return Err(Some(if is_too_late {
                not_standard()
            } else {
                self.explain(&steps, found)
            }));
        };
        if faults.iter().all(Option::is_some) {
            self.misname(entry.line, faults.swap_remove(0));
        }
        self.advance(&from, reached, 1);
        Ok(())
    }

    fn many_steps(
        &mut self,
        entry: &Entry,
        found: &[Tree],
        names: &[&str],
    ) -> Result<(), Option<Slip>> {
        if !self.demands.allows_many {
            // The arrow is no mistake if it stands for one step.
            return self.one_step(entry, found, names);
        }
        let mut has_given_up = false;
        for place in self.places.clone() {
            let way = match self.search(&place.term, found) {
                Search::Found(way) => way,
                outcome => {
                    has_given_up |= matches!(outcome, Search::GaveUp);
                    continue;
                }
            };
            let last = way.last().map_or(&place.term, |step| &step.term);
            let term = found.iter().find(|it| is_same(last, it, &place.term)).unwrap_or(last);
            let unknown = names.iter().find(|name| !self.may_be_cited(name));
            self.misname(
                entry.line,
                unknown.map(|name| prose![format!("there is no rule `{name}`")]),
            );
            let reached = self.place(term.clone(), place.counts, Frozen::default());
            self.advance(&place.term, vec![reached], way.len());
            return Ok(());
        }
        let steps = self.stepper.steps(&self.places[0].term).map_err(too_much_work)?;
        let mut slip = self.explain(&steps, found);
        if slip.kind == MistakeKind::NotAStep && !steps.is_empty() {
            slip.message = self.unreached(&steps[0], has_given_up);
        }
        Err(Some(slip))
    }

    fn search(&self, start: &Tree, found: &[Tree]) -> Search {
        let is_normal = || self.stepper.first_step(&found[0]).is_ok_and(|step| step.is_none());
        match self.reader.checker.is_confluent() && is_normal() {
            true => self.stepper.normalise(start, &found[0]),
            false => self.stepper.search(start, found, limits::TRACE_WORK),
        }
    }

    fn unreached(&self, first: &Step, has_given_up: bool) -> Prose {
        let lead = match has_given_up {
            true => {
                "no way to this term was found within the limit on work; if there is one, write more of it: "
            }
            false => "the line before never reduces to this: ",
        };
        match self.stepper.end(&self.places[0].term, limits::PRINTED_STEPS) {
            Some((last, _)) => {
                prose![lead, "it ends in ", &folded(&last, &self.reader.definitions)]
            }
            None => prose![lead, "first, ", Inline::Rule(first.rule), " gives ", &first.term],
        }
    }

    fn explain(&self, steps: &[Step], found: &[Tree]) -> Slip {
        let (reader, place) = (self.reader, &self.places[0]);
        let case = Case {
            checker: reader.checker,
            stepper: &self.stepper,
            definitions: &reader.definitions,
            program: &reader.frame.1,
            before: &place.term,
            steps,
            found,
        };
        let slip = diagnose(&case);
        // The solution shows jumps that are too long for a search.
        let jump = || {
            let (solution, taken) = self.demands.solution.zip(place.position)?;
            let reached = found.iter().find_map(|it| solution.position(it))?;
            Some(case.skipped(reached.checked_sub(taken).filter(|&it| it > 1)?, steps.first()?))
        };
        (slip.kind == MistakeKind::NotAStep).then(jump).flatten().unwrap_or(slip)
    }

    fn place(&self, term: Tree, counts: bool, frozen: Frozen) -> Place {
        let position = self.demands.solution.and_then(|solution| solution.position(&term));
        Place { term, counts, position, frozen }
    }

    fn misname(&mut self, line: usize, fault: Option<Prose>) {
        self.tally.misnamed += usize::from(fault.is_some());
        self.mistakes.extend(fault.map(|it| Mistake::new(line, MistakeKind::WrongRule, it)));
    }

    /// Records right steps.
    fn advance(&mut self, from: &Tree, mut reached: Vec<Place>, steps: usize) {
        reached.sort_by_key(|place| !place.counts);
        if !self.reader.checker.is_standard {
            reached.dedup_by(|a, b| alpha_equal(&a.term, &b.term));
        }
        reached.truncate(MOST_PLACES);
        let (Place { term, counts, .. }, tally) = (&reached[0], &mut self.tally);
        let is_new = self.seen.insert(term);
        // The step that closes a loop is the last that counts.
        let closes_loop = !is_new && steps > 0 && !std::mem::replace(&mut tally.has_looped, true);
        if *counts && !self.is_running {
            tally.runs.push(Run { first: from.clone(), last: from.clone(), new: 0 });
        }
        if let Some(run) = tally.runs.last_mut().filter(|_| *counts) {
            run.new += if is_new || closes_loop { steps } else { 0 };
            run.last = term.clone();
        }
        (self.is_running, self.is_lost, self.places) = (*counts, false, reached);
    }

    /// Records a line that does not follow. The next may follow from it, or from what it should have been.
    fn slip(&mut self, line: usize, found: &[Tree], slip: Option<Slip>) {
        let is_near = slip.as_ref().is_none_or(|slip| slip.is_near);
        let counts = is_near && self.places.first().is_none_or(|place| place.counts);
        let own = found.iter().map(|it| self.place(it.clone(), counts, Frozen::default()));
        let mut places: Vec<Place> = own.collect();
        if let Some(slip) = slip.filter(|_| !self.is_lost) {
            self.tally.wrong += 1;
            self.tally.doubled += usize::from(slip.steps == 2 && counts);
            self.mistakes.push(Mistake::new(line, slip.kind, slip.message));
            if slip.steps == 0 && slip.kind != MistakeKind::WrongRedex {
                places.extend(self.intended());
            }
        }
        places.truncate(MOST_PLACES);
        self.seen.insert(&places[0].term);
        (self.places, self.is_running) = (places, false);
    }

    fn lose(&mut self, mistake: Mistake) {
        self.mistakes.push(mistake);
        self.tally.wrong += 1;
        self.places = self.intended();
        self.places.truncate(MOST_PLACES);
        (self.is_lost, self.is_running) = (true, false);
    }

    /// What a wrong line may have been meant for: a right step, or nothing at all.
    fn intended(&self) -> Vec<Place> {
        let after = |place: &Place| {
            let steps = self.stepper.steps(&place.term).unwrap_or_default().into_iter();
            let next =
                |step: Step| self.place(step.term.unmarked(), place.counts, Frozen::default());
            steps.take(MOST_PLACES / 2).map(next).collect::<Vec<_>>()
        };
        self.places.iter().take(3).flat_map(after).chain(self.places.first().cloned()).collect()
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

    fn verdict(mut self, entries: &[Entry]) -> Verdict {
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
        Verdict { mistakes: self.mistakes, credit, marked }
    }
}
