//! Draws terms and solves them until one meets the demands.

use rustc_hash::FxHashMap;

use super::demands::{self, Demands, Miss};
use super::dullness;
use super::style::{self, Purpose, Style};
use super::theorems::Logic;
use super::traps::Trap;
use super::trial::{Bench, LONGEST, Trial};
use crate::base::Error;
use crate::course::sheet::Kind;
use crate::rules::Rule;
use crate::rules::sample::{Dice, Typed, Wish};
use crate::syntax::{Head, Name, Tree};

/// No term is drawn larger.
const LARGEST: usize = 100;
/// How often a term is tried again with other numbers.
const RENUMBERINGS: usize = 8;

/// How much a term may offend, from the strictest. A lower one serves only if those above cannot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Taste {
    Strict,
    /// It may lack what is typical of its language.
    Plain,
    UnusedVariable,
    Awkward,
    Anything,
}

impl Taste {
    pub const ALL: [Taste; 5] =
        [Taste::Strict, Taste::Plain, Taste::UnusedVariable, Taste::Awkward, Taste::Anything];
}

/// How terms are drawn.
#[derive(Clone)]
pub struct Recipe {
    pub demands: Demands,
    pub taste: Taste,
    /// In nodes. It follows what the solutions turn out to be.
    pub size: usize,
    /// Sets of rules of the style. A term is made to use one of each.
    pub featured: Vec<Vec<&'static str>>,
    /// The forms that the rules of `must-use` are about.
    pub wanted: Vec<Head>,
    /// A size at which a term has used all those rules.
    anchor: Option<usize>,
}

impl Recipe {
    pub fn new(demands: Demands, bench: &Bench) -> Recipe {
        let rules = bench.language.rules.judgements.iter().flat_map(|it| &it.rules);
        let wanted = rules.filter(|it| demands.must_use.contains(&it.name));
        Recipe {
            taste: Taste::Strict,
            size: demands.size.unwrap_or(demands.range())[0].clamp(2, LARGEST),
            featured: demands.traps.iter().map(|it| vec![it.name()]).collect(),
            wanted: wanted.flat_map(style::features).collect(),
            anchor: None,
            demands,
        }
    }

    /// The same for a range that is higher by `by`, in which a term of this size is known to fall.
    pub fn raised(&self, by: usize, size: usize) -> Recipe {
        let mut recipe = Recipe { size, anchor: Some(size), ..self.clone() };
        recipe.demands.raise(by);
        recipe
    }
}

pub struct Search<'a> {
    pub bench: &'a Bench,
    pub style: &'a Style,
    pub recipe: Recipe,
    /// How many solutions have used each rule of `must-use`.
    pub uses: FxHashMap<Name, usize>,
    /// The least that a term has been above the range while right in all else, and its size as drawn.
    pub excess: Option<(usize, usize)>,
    nearest: Option<(Vec<Miss>, String)>,
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a Bench, style: &'a Style, recipe: Recipe) -> Search<'a> {
        Search { bench, style, recipe, uses: FxHashMap::default(), excess: None, nearest: None }
    }

    /// A term and its solution, unless the work runs out first.
    pub fn next(&mut self, work: &mut usize, dice: &mut Dice) -> Option<(String, Trial)> {
        let mut failures = 0;
        loop {
            // A look elsewhere finds what is nearest when the range itself cannot be had.
            let is_elsewhere = dice.one_in(6);
            let size = if is_elsewhere { dice.between(3, 16) } else { self.recipe.size };
            *work = work.checked_sub(size.max(8))?;
            let Some(term) = self.candidate(size, dice) else {
                // The rules may have no term so small, and the dice seldom finish a large one.
                failures += 1;
                if failures % 10 == 0 {
                    self.resize(if self.recipe.size < 6 { 1 } else { -1 });
                }
                continue;
            };
            failures = 0;
            let Some((text, trial)) = self.attempt_with_any_numbers(term, work, dice) else {
                continue;
            };
            *work = work.checked_sub(trial.steps.unwrap_or(0))?;
            let misses = self.recipe.demands.misses(&trial, self.bench);
            if !is_elsewhere {
                self.resize(self.correction(&trial, &misses));
            }
            if trial.is_endless {
                continue;
            }
            if misses.is_empty() && self.is_tasteful(&trial) {
                (self.recipe.size, self.recipe.anchor) = (size, Some(size));
                return Some((text, trial));
            }
            self.remember(text, size, &trial, misses);
        }
    }

    pub fn attempt(&self, term: &Tree) -> Option<(String, Trial)> {
        let (text, most) =
            (self.bench.language.ascii(term), self.recipe.demands.range()[1].min(LONGEST));
        let trial = self.bench.attempt(&text, (2 * most + 20).min(LONGEST))?;
        Some((text, trial))
    }

    /// Whether a loop runs, and for how long, is up to its numbers. Those of a style are not free.
    fn attempt_with_any_numbers(
        &self,
        term: Tree,
        work: &mut usize,
        dice: &mut Dice,
    ) -> Option<(String, Trial)> {
        let Recipe { demands, wanted, .. } = &self.recipe;
        let is_promising = !self.style.is_tailored()
            && self.purpose() == Purpose::Running
            && !wanted.is_empty()
            && wanted.iter().all(|&head| term.nodes().any(|it| it.head() == head));
        let distance =
            |it: &Trial| (it.is_endless, demands::distance(&demands.misses(it, self.bench)));
        let mut best = self.attempt(&term)?;
        for _ in 0..RENUMBERINGS {
            if !is_promising || distance(&best.1) == (false, (0, 0)) {
                break;
            }
            *work = work.saturating_sub(2);
            let other = Some(renumbered(&term, dice)).filter(|it| !self.style.has_dull_part(it));
            if let Some(other) = other
                .and_then(|it| self.attempt(&it))
                .filter(|it| distance(&it.1) < distance(&best.1))
            {
                best = other;
            }
        }
        Some(best)
    }

    fn resize(&mut self, change: isize) {
        let most = self.recipe.demands.range()[1].min(LARGEST);
        let largest = (most * if self.bench.runs() { 3 } else { 1 } + 4).min(LARGEST);
        let near = |anchor: usize| (anchor - anchor / 3, anchor + anchor / 3);
        let (least, largest) = self.recipe.anchor.map_or((1, largest), near);
        self.recipe.size = self.recipe.size.saturating_add_signed(change).clamp(least, largest);
    }

    /// Whether the next term should be larger or smaller than this one.
    fn correction(&self, trial: &Trial, misses: &[Miss]) -> isize {
        // A larger term is no cure for one that is idle, such as a function that is not called.
        let is_idle = trial.is_awkward
            && self.recipe.taste < Taste::Awkward
            && self.purpose() == Purpose::Running;
        let lacks_rule = misses.iter().any(|it| matches!(it, Miss::Unused(_)));
        match -misses.iter().find_map(|miss| miss.gap()).unwrap_or(0).signum() {
            _ if self.recipe.anchor.is_some() && (lacks_rule || trial.is_endless) => 0,
            _ if trial.is_endless => -1,
            1 if is_idle => 0,
            // Nor is a smaller one likelier to use the rule that this one lacks.
            -1 if !is_idle && lacks_rule => 0,
            0 if is_idle => -1,
            change => change,
        }
    }

    /// Learns from a term that will not do.
    fn remember(&mut self, text: String, size: usize, trial: &Trial, misses: Vec<Miss>) {
        for &name in self.recipe.demands.must_use.iter().filter(|it| trial.rules.contains(it)) {
            *self.uses.entry(name).or_default() += 1;
        }
        if let [only] = misses[..]
            && let Some(gap @ 1..) = only.gap()
            && self.is_tasteful(trial)
        {
            let [least, most] = self.recipe.demands.range();
            let excess = (gap.unsigned_abs() + most - least, size);
            self.excess = Some(self.excess.map_or(excess, |it| it.min(excess)));
        }
        let is_nearer =
            |(best, _): &(Vec<Miss>, _)| demands::distance(&misses) < demands::distance(best);
        if !misses.is_empty() && self.nearest.as_ref().is_none_or(is_nearer) {
            self.nearest = Some((misses, text));
        }
    }

    fn is_tasteful(&self, trial: &Trial) -> bool {
        // A trap that was not asked for would make one paper harder than the others.
        let has_stray_trap = trial.renames && !self.recipe.demands.traps.contains(&Trap::Capture);
        match self.recipe.taste {
            Taste::Awkward | Taste::Anything => true,
            _ if trial.is_awkward || has_stray_trap => false,
            Taste::Strict => self.style.is_typical(&trial.term),
            Taste::Plain | Taste::UnusedVariable => true,
        }
    }

    pub fn purpose(&self) -> Purpose {
        match self.bench.kind {
            Kind::Term if self.recipe.taste < Taste::Anything => Purpose::Proving,
            Kind::Derivation | Kind::Type | Kind::Translation | Kind::Term => Purpose::Typing,
            _ => Purpose::Running,
        }
    }

    fn weight(&self, rule: &Rule, is_featured: bool, boost: usize) -> usize {
        let Recipe { demands, wanted, .. } = &self.recipe;
        let (_, weight) = style::weighed(rule, self.purpose());
        if is_featured {
            weight + 20 * boost
        } else if demands.is_avoided(rule) {
            0
        } else if !wanted.is_empty() && style::features(rule).any(|it| wanted.contains(&it)) {
            weight * boost
        } else if !self.style.leading.is_empty()
            && style::features(rule).any(|it| self.style.leading.contains(&it))
        {
            weight * 4
        } else {
            weight
        }
    }

    /// How many variables may go unused.
    fn unused(&self) -> usize {
        // A constant function is a matter of course in logic, and where all is functions.
        let is_pure = self.purpose() == Purpose::Proving
            || self.style.is_tailored() && self.bench.language.calculus.functions.is_empty();
        match self.recipe.taste {
            Taste::Strict | Taste::Plain => usize::from(is_pure),
            Taste::UnusedVariable | Taste::Awkward => 1 + usize::from(is_pure),
            Taste::Anything => usize::MAX,
        }
    }

    pub fn candidate(&self, size: usize, dice: &mut Dice) -> Option<Tree> {
        let (demands, is_lax) = (&self.recipe.demands, self.recipe.taste == Taste::Anything);
        let wants_theorem = self.purpose() == Purpose::Proving && self.recipe.taste <= Taste::Plain;
        if let Some(logic) = wants_theorem.then(|| Logic::of(self.bench)).flatten() {
            return logic.proof(self.bench, dice);
        }
        // A style leaves out some forms, which `must-use` may ask for.
        let is_styled = self.style.is_tailored() && (!is_lax || dice.one_in(2));
        let boost = 1 << dice.below(6);
        let featured: Vec<&str> =
            self.recipe.featured.iter().map(|it| it[dice.below(it.len())]).collect();
        let is_featured = |rule: &Rule| {
            !featured.is_empty() && featured.contains(&style::weighed(rule, self.purpose()).0)
        };
        let wish = Wish {
            size,
            typed: match demands.typable || demands.traps.contains(&Trap::PolymorphicLet) {
                _ if is_lax && !is_styled && dice.one_in(4) => Typed::Anyhow,
                true => Typed::Well,
                false => Typed::Almost,
            },
            unused: self.unused(),
            reuses_names: demands
                .traps
                .iter()
                .any(|it| matches!(it, Trap::Capture | Trap::Shadowing)),
            weight: &|rule| self.weight(rule, is_featured(rule), boost),
            is_featured: &is_featured,
            favoured: &self.recipe.wanted,
            is_dull: &|tree| !is_lax && self.style.is_dull(tree),
        };
        let term = match is_styled {
            true => self.style.sample(wish, dice),
            false => self.bench.typed.rules.sample(wish, dice),
        }?;
        let is_function = matches!(term.parts(), Some(("abs" | "fun" | "rec" | "type-abs", _)));
        let is_dull = is_function && self.purpose() == Purpose::Running
            || featured.is_empty() && self.style.is_aimless(&term)
            || term.nodes().any(dullness::has_twins);
        (!is_dull || is_lax).then_some(term)
    }

    /// Whether the nearest term so far is only too small, and a term could be large enough.
    pub fn falls_short(&self) -> bool {
        let is_short = |miss: &Miss| miss.gap().is_some_and(|gap| gap < 0);
        self.recipe.demands.range()[0] <= LARGEST
            && self.nearest.as_ref().is_some_and(|(misses, _)| misses.iter().all(is_short))
    }

    pub fn failure(&self) -> Error {
        Error::unusable("no term was found that meets all of this").note(match &self.nearest {
            Some((misses, text)) => {
                let remedy = Miss::remedy(misses, &self.recipe.demands);
                format!("the nearest is `{text}`, which would do {remedy}")
            }
            None => "no term that was drawn has a solution; `pick` takes terms of your own".into(),
        })
    }
}

fn renumbered(term: &Tree, dice: &mut Dice) -> Tree {
    match term.as_int() {
        Some(_) => Tree::int(dice.between(0, 9) as i64),
        None => term.map_children(|_, child| renumbered(child, dice)),
    }
}
