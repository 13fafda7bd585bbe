//! Steps and searches on one answer's behalf, within a bound on their work.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::likeness::is_same;
use crate::base::Result;
use crate::rules::{Rules, Step};
use crate::syntax::{Tree, alpha_equal};

/// A search gives up on a term of more nodes than this.
const LARGEST: usize = 100_000;
/// Copying and comparing this many nodes costs as much as one goal.
const NODES_PER_GOAL: usize = 16;

pub struct Stepper<'a> {
    pub rules: &'a Rules,
    /// The goals that all the searches for one answer may still take.
    fuel: Cell<usize>,
}

pub enum Search {
    /// The steps from the start to the target.
    Found(Vec<Step>),
    /// Every way that was to be tried has ended.
    Unreachable,
    GaveUp,
}

impl Search {
    fn found(self) -> Option<Vec<Step>> {
        if let Search::Found(way) = self { Some(way) } else { None }
    }
}

/// Terms, up to α.
#[derive(Default)]
pub struct Seen(FxHashMap<u64, Vec<Tree>>);

impl Seen {
    /// Whether the term is new.
    pub fn insert(&mut self, term: &Tree) -> bool {
        let alike = self.0.entry(term.shape()).or_default();
        let is_new = !alike.iter().any(|it| alpha_equal(it, term));
        alike.extend(is_new.then(|| term.clone()));
        is_new
    }
}

impl<'a> Stepper<'a> {
    pub fn new(rules: &'a Rules, fuel: usize) -> Stepper<'a> {
        Stepper { rules, fuel: Cell::new(fuel) }
    }

    /// A line's own steps are always looked for, since the length of an answer bounds that work.
    pub fn steps(&self, term: &Tree) -> Result<Vec<Step>> {
        self.rules.possible_successors(term, &mut 0)
    }

    /// The first step alone, which is cheaper.
    pub fn first_step(&self, term: &Tree) -> Result<Option<Step>> {
        self.rules.step(term, &mut 0)
    }

    /// Steps that cost fuel. `None` once there is no more than `reserve`.
    fn paid(&self, term: &Tree, only_first: bool, reserve: usize) -> Option<Vec<Step>> {
        if self.fuel.get() <= reserve || term.subject().unwrap_or(term).size() > LARGEST {
            return None;
        }
        let mut work = 0;
        let steps = match only_first {
            true => self.rules.step(term, &mut work).map(Vec::from_iter),
            false => self.rules.possible_successors(term, &mut work),
        };
        let size = |step: &Step| step.term.subject().unwrap_or(&step.term).size();
        work += steps.iter().flatten().map(size).sum::<usize>() / NODES_PER_GOAL;
        self.fuel.set(self.fuel.get().saturating_sub(work));
        let lean = |step: Step| Step { term: step.term.unmarked(), derivation: None, ..step };
        Some(steps.ok()?.into_iter().map(lean).collect())
    }

    /// The term in which the first steps end, and how many there are, if they are at most `most`.
    pub fn end(&self, term: &Tree, most: usize) -> Option<(Tree, usize)> {
        let (mut term, mut seen) = (term.clone(), Seen::default());
        for taken in 0..=most {
            match self.paid(&term, true, 0).filter(|_| seen.insert(&term))?.pop() {
                Some(step) => term = step.term,
                None => return Some((term, taken)),
            }
        }
        None
    }

    /// A way from `start` to one of the targets, for at most `effort` goals. The strategy's own way
    /// is tried first, then one that heads for the target, and then every other, shortest first.
    pub fn search(&self, start: &Tree, targets: &[Tree], effort: usize) -> Search {
        let effort = effort.min(self.fuel.get());
        let reserve = |thirds: usize| self.fuel.get().saturating_sub(effort * thirds / 3);
        let floor = reserve(3);
        let is_target = |term: &Tree| targets.iter().any(|it| is_same(term, it, start));
        if is_target(start) {
            return Search::Found(vec![]);
        }
        let way = self.follow(start, None, &is_target, reserve(1));
        let guided =
            || self.follow(start, targets.first(), &is_target, reserve(1).max(floor)).found();
        match way.found().or_else(guided) {
            Some(steps) => Search::Found(steps),
            None => self.spread(start, &is_target, floor),
        }
    }

    /// The search for a normal form, under rules whose first steps find the only one there is.
    pub fn normalise(&self, start: &Tree, normal: &Tree) -> Search {
        self.follow(start, None, &|term| alpha_equal(term, normal), self.fuel.get() / 2)
    }

    /// A shortest way, for at most `effort` goals.
    pub fn shortest(&self, start: &Tree, targets: &[Tree], effort: usize) -> Search {
        let is_target = |term: &Tree| targets.iter().any(|it| is_same(term, it, start));
        self.spread(start, &is_target, self.fuel.get().saturating_sub(effort))
    }

    fn follow(
        &self,
        start: &Tree,
        guide: Option<&Tree>,
        is_target: &dyn Fn(&Tree) -> bool,
        reserve: usize,
    ) -> Search {
        let (mut way, mut seen) = (Vec::<Step>::new(), Seen::default());
        loop {
            let term = way.last().map_or(start, |step| &step.term);
            if is_target(term) {
                return Search::Found(way);
            }
            let Some(mut steps) = self.paid(term, guide.is_none(), reserve) else {
                return Search::GaveUp;
            };
            if steps.is_empty() || !seen.insert(term) {
                return Search::Unreachable;
            }
            let chosen = guide.and_then(|target| towards(term, target, &steps)).unwrap_or(0);
            way.push(steps.swap_remove(chosen));
        }
    }

    fn spread(&self, start: &Tree, is_target: &dyn Fn(&Tree) -> bool, reserve: usize) -> Search {
        // Each step that was taken, and the position of the one before it.
        let mut taken: Vec<(Option<Step>, Option<usize>)> = Vec::new();
        let (mut open, mut seen) =
            (VecDeque::from([(start.clone(), None::<usize>)]), Seen::default());
        seen.insert(start);
        while let Some((term, from)) = open.pop_front() {
            let Some(steps) = self.paid(&term, false, reserve) else { return Search::GaveUp };
            for step in steps.into_iter().filter(|step| seen.insert(&step.term)) {
                if is_target(&step.term) {
                    let (mut way, mut earlier) = (vec![step], from);
                    while let Some(at) = earlier {
                        way.extend(taken[at].0.take());
                        earlier = taken[at].1;
                    }
                    way.reverse();
                    return Search::Found(way);
                }
                open.push_back((step.term.clone(), Some(taken.len())));
                taken.push((Some(step), from));
            }
        }
        Search::Unreachable
    }
}

/// The step at the leftmost place where the term's shape is not the target's: the outermost redex
/// inside that place, or failing that the innermost around it.
fn towards(mut term: &Tree, mut target: &Tree, steps: &[Step]) -> Option<usize> {
    let mut place = Vec::new();
    while term.head() == target.head() {
        let mut pairs = term.children().iter().zip(target.children()).enumerate();
        let Some((at, (a, b))) = pairs.find(|(_, (a, b))| a.shape() != b.shape()) else { break };
        place.push(at);
        (term, target) = (a, b);
    }
    let inside = steps.iter().position(|step| step.redex.starts_with(&place));
    inside.or_else(|| steps.iter().rposition(|step| place.starts_with(&step.redex)))
}
