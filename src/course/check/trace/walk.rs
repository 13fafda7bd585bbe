//! Goes down a trace, asking of each line whether it follows from the one before.

mod ends;
mod jumps;

use super::credit::{Run, Tally};
use super::endings::Claims;
use super::entries::Entry;
use super::likeness::is_same;
use super::reading::{Reader, is_state};
use super::slips::{Case, Slip, diagnose, not_standard, too_much_work, unequal};
use super::standard::Frozen;
use super::stepper::{Seen, Stepper};
use super::{Demands, reasons};
use crate::base::limits;
use crate::course::check::{Mistake, MistakeKind, Verdict};
use crate::render::Relation;
use crate::rules::Step;
use crate::syntax::{Prose, Tree, alpha_equal, prose};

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
    /// For a second opinion, when a search has spent the fuel of the first.
    spare: Stepper<'a>,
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
    claims: &Claims,
    reader: &mut Reader,
    demands: Demands,
) -> Result<Verdict, Mistake> {
    let (first, rest) = match entries[0].relation {
        None => (Some(&entries[0]), &entries[1..]),
        Some(_) => (None, entries),
    };
    let places = ends::start(first, entries[0].line, reader, demands).map_err(|mistake| {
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
        spare: Stepper::new(reader.rules(), FUEL),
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
    walk.hold_to(claims);
    Ok(walk.verdict(entries))
}

impl Walk<'_> {
    /// Fails if the line cannot be read.
    fn line(&mut self, entry: &Entry, may_load: bool) -> Result<(), Mistake> {
        let written = entry.term.as_ref().map_err(Mistake::clone)?;
        let names = self.names(entry);
        // An instructor may have a rule called `fold`.
        let is_equality = |name: &&str| {
            reasons::is_equality(name) && !reasons::is_rule(self.reader.rules(), name)
        };
        let relation = match entry.relation {
            _ if !names.is_empty() && names.iter().all(is_equality) => Relation::Equal,
            // Many books write a step as `=β`.
            Some(Relation::Equal) if !names.is_empty() => Relation::Step,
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
        if self.places.is_empty() {
            self.slip(entry.line, &found, None);
            self.is_lost = false;
            return Ok(());
        }
        let outcome = match relation {
            Relation::Equal => Err(self.unequal(&found)),
            Relation::Steps => self.many_steps(entry, &found, &names),
            Relation::Step | Relation::Parallel => self.one_step(entry, &found, &names),
        };
        if let Err(slip) = outcome
            && !(entry.relation == Some(Relation::Equal) && self.stay(&found))
        {
            self.slip(entry.line, &found, Some(slip));
        }
        self.is_lost = false;
        Ok(())
    }

    /// The rules that the entry cites. A label that is no rule, as in `→_v`, cites none.
    fn names<'e>(&self, entry: &'e Entry) -> Vec<&'e str> {
        let is_cited = |label: &&String| reasons::may_be_cited(self.reader.rules(), label);
        // `→β` names the whole relation as often as the rule of this step.
        let label = entry.label.iter().filter(|_| entry.rules.is_empty()).filter(is_cited);
        entry.rules.iter().chain(label).map(String::as_str).collect()
    }

    fn fault_in(&self, names: &[&str], step: &Step) -> Option<Prose> {
        reasons::fault(self.reader.rules(), names, step, self.demands.rule_names)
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
        if self.reader.checker.is_standard || self.fault_in(names, step).is_some() {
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

    fn one_step(&mut self, entry: &Entry, found: &[Tree], names: &[&str]) -> Result<(), Slip> {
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
                faults.push(self.fault_in(names, step));
                from.get_or_insert_with(|| place.term.clone());
                reached.push(self.place(term, place.counts, frozen));
            }
            own_steps.get_or_insert(steps);
        }
        let Some(from) = from else {
            let steps = own_steps.unwrap_or_default();
            return Err(if is_too_late { not_standard() } else { self.explain(&steps, found) });
        };
        if faults.iter().all(Option::is_some) {
            self.misname(entry.line, faults.swap_remove(0));
        }
        self.advance(&from, reached, 1);
        Ok(())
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
            let (_, count) = self.along_solution(place, found).filter(|(_, count)| *count > 1)?;
            Some(case.skipped(count, steps.first()?))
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
}
