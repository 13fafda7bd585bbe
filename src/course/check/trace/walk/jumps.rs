//! A line that starts with `-->*`.

use super::{Place, Walk};
use crate::base::limits;
use crate::course::check::MistakeKind;
use crate::course::check::trace::entries::Entry;
use crate::course::check::trace::likeness::is_same;
use crate::course::check::trace::reasons;
use crate::course::check::trace::slips::{Slip, folded, gave_up, too_much_work};
use crate::course::check::trace::standard::Frozen;
use crate::course::check::trace::stepper::Search;
use crate::rules::Step;
use crate::syntax::{Inline, Prose, Tree, alpha_equal, free_variables, is_free, prose};

impl Walk<'_> {
    pub(super) fn many_steps(
        &mut self,
        entry: &Entry,
        found: &[Tree],
        names: &[&str],
    ) -> Result<(), Slip> {
        if !self.demands.allows_many {
            // The arrow is no mistake if it stands for one step.
            return self.one_step(entry, found, names);
        }
        let mut is_in_doubt = false;
        for place in self.places.clone() {
            let (term, steps) = match self.search(&place.term, found) {
                Search::Found(way) => {
                    let last = way.last().map_or(&place.term, |step| &step.term);
                    let theirs = found.iter().find(|it| is_same(last, it, &place.term));
                    (theirs.unwrap_or(last).clone(), way.len())
                }
                Search::Unreachable => continue,
                Search::GaveUp => {
                    let Some(jump) = self.along_solution(&place, found) else {
                        is_in_doubt |= !self.have_other_normal_forms(&place.term, &found[0]);
                        continue;
                    };
                    jump
                }
            };
            let unknown = names.iter().find(|it| !reasons::may_be_cited(self.reader.rules(), it));
            self.misname(entry.line, unknown.map(|it| prose![format!("there is no rule `{it}`")]));
            let reached = self.place(term, place.counts, Frozen::default());
            self.advance(&place.term, vec![reached], steps);
            return Ok(());
        }
        let steps = self.stepper.steps(&self.places[0].term).map_err(too_much_work)?;
        let slip = self.explain(&steps, found);
        Err(match steps.first() {
            _ if is_in_doubt => Slip { kind: MistakeKind::Limit, message: gave_up(), ..slip },
            Some(first) if slip.kind == MistakeKind::NotAStep => {
                Slip { message: self.unreached(first), ..slip }
            }
            _ => slip,
        })
    }

    fn search(&self, start: &Tree, found: &[Tree]) -> Search {
        let is_normal = || self.stepper.first_step(&found[0]).is_ok_and(|step| step.is_none());
        // No β-step makes a variable free.
        let is_new = |it: &Tree| it.as_var().is_some_and(|var| !is_free(var, start));
        match self.reader.checker.is_confluent() {
            true if free_variables(&found[0]).iter().any(is_new) => Search::Unreachable,
            true if is_normal() => self.stepper.normalise(start, &found[0]),
            _ => self.stepper.search(start, found, limits::TRACE_WORK),
        }
    }

    /// The reading that the solution reaches from this place, and in how many steps.
    pub(super) fn along_solution(&self, place: &Place, found: &[Tree]) -> Option<(Tree, usize)> {
        let (solution, taken) = self.demands.solution.zip(place.position)?;
        found.iter().find_map(|it| Some((it.clone(), solution.position(it)?.checked_sub(taken)?)))
    }

    fn have_other_normal_forms(&self, start: &Tree, target: &Tree) -> bool {
        let end = |term| self.spare.end(term, limits::PRINTED_STEPS).map(|(last, _)| last);
        let differ = || Some(!alpha_equal(&end(start)?, &end(target)?));
        self.reader.checker.is_confluent() && differ() == Some(true)
    }

    fn unreached(&self, first: &Step) -> Prose {
        let lead = "the line before never reduces to this: ";
        match self.spare.end(&self.places[0].term, limits::PRINTED_STEPS) {
            Some((last, _)) => {
                prose![lead, "it ends in ", &folded(&last, &self.reader.definitions)]
            }
            None => prose![lead, "first, ", Inline::Rule(first.rule), " gives ", &first.term],
        }
    }
}
