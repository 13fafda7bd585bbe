//! How much of a trace counts, and whether it has reached its end.

use super::Solution;
use super::stepper::Stepper;
use crate::course::check::Credit;
use crate::syntax::Tree;

/// Credit is in half steps, since a right step under a wrong name earns half.
const HALVES: usize = 2;

/// Right steps, one after the other.
pub struct Run {
    pub first: Tree,
    pub last: Tree,
    /// How many of them lead to a term that the answer has not had before.
    pub new: usize,
}

#[derive(Default)]
pub struct Tally {
    /// Those that follow from the start, or from a slip.
    pub runs: Vec<Run>,
    /// The lines that do not follow.
    pub wrong: usize,
    /// The lines that are two right steps in one.
    pub doubled: usize,
    pub misnamed: usize,
    /// Whether a right step came back to an earlier term.
    pub has_looped: bool,
}

/// Measures terms by the steps that the question's strategy takes from them to the end.
pub struct Ruler<'a> {
    pub solution: &'a Solution,
    pub stepper: &'a Stepper<'a>,
}

impl Ruler<'_> {
    fn left(&self, term: &Tree) -> Option<usize> {
        let length = Some(self.solution.len()).filter(|_| self.solution.ends())?;
        match self.solution.position(term) {
            Some(taken) => Some(length - taken),
            None => Some(self.stepper.end(term, 4 * length + 20)?.1),
        }
    }

    /// A run is worth as many steps as it comes nearer to the end, so a detour is worth none.
    fn worth(&self, run: &Run) -> usize {
        match self.left(&run.first) {
            Some(before) => self.left(&run.last).map_or(0, |after| before.saturating_sub(after)),
            None => run.new,
        }
    }
}

impl Tally {
    pub fn new_steps(&self) -> usize {
        self.runs.iter().map(|run| run.new).sum()
    }

    /// Without a question, each line has the same weight.
    pub fn credit_alone(&self) -> Credit {
        let right = HALVES * self.new_steps().max(usize::from(self.wrong == 0));
        let needed = right + HALVES * self.wrong;
        Credit { earned: right.saturating_sub(self.misnamed), needed }
    }

    /// `last` is where an unfinished answer stops.
    pub fn credit(&self, ruler: &Ruler, last: Option<&Tree>) -> Credit {
        let length = ruler.solution.len().max(1);
        let needed = HALVES * length;
        if self.wrong == 0 && self.misnamed == 0 && last.is_none() {
            return Credit { earned: needed, needed };
        }
        let right = self.runs.iter().map(|run| ruler.worth(run)).sum::<usize>() + self.doubled;
        let left = last.map_or(0, |last| ruler.left(last).unwrap_or(0).max(1));
        // After a slip the end may be further than it was, which the slip has paid for.
        let left = if self.wrong > 0 { left.min(1) } else { left };
        let steps = right.min(length.saturating_sub(self.wrong + left));
        Credit { earned: (HALVES * steps).saturating_sub(self.misnamed.min(steps)), needed }
    }
}
