//! Makes up the terms of questions: draws one, solves it, and draws again until it fits.

mod demands;
pub mod holes;
mod style;
mod traps;
mod trial;

pub use trial::{Bench, Trial};

use crate::base::{Error, Result, Span};
use crate::course::sheet::{Generate, Instance, Kind, Question, Sheet};
use crate::rules::sample::{Dice, Typed, Wish};
use crate::rules::{Rule, Rules};
use crate::syntax::Head;
use demands::{Demands, Miss};
use style::{Purpose, Style};
use traps::Trap;

/// The nodes that may be drawn at each level of taste, to learn whether a question can be made.
const PROBING: usize = 6_000;
/// The same for one student, who must not fail by bad luck where the probe succeeded.
const DRAWING: usize = 40 * PROBING;
/// No term is drawn larger, and none is run for longer.
const LARGEST: usize = 100;
const LONGEST: usize = 300;

/// How much a term may offend, from the strictest. A lower one serves only if those above cannot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Taste {
    Strict,
    UnusedVariable,
    Awkward,
    Anything,
}

const TASTES: [Taste; 4] = [Taste::Strict, Taste::UnusedVariable, Taste::Awkward, Taste::Anything];

pub struct Generator {
    pub bench: Bench,
    demands: Demands,
    style: Style,
    /// The forms that the rules of `must-use` are about.
    wanted: Vec<Head>,
    /// The size and the taste at which the probe found a term.
    start: (usize, Taste),
    span: Span,
}

/// Where a search has got to.
struct Search {
    size: usize,
    nearest: Option<(Vec<Miss>, String)>,
}

impl Generator {
    /// Fails, whatever the seed, if no term meets the demands.
    pub fn new(sheet: &Sheet, question: &Question, asked: &Generate) -> Result<Generator> {
        let bench = Bench::new(sheet, question)?;
        let demands = Demands::new(sheet, question, asked, &bench)?;
        let rules = bench.language.rules.judgements.iter().flat_map(|it| &it.rules);
        let wanted =
            rules.filter(|it| demands.must_use.contains(&it.name)).flat_map(style::features);
        let size = demands.size.or(demands.steps).map_or(0, |[least, _]| least).clamp(2, LARGEST);
        let mut generator = Generator {
            style: Style::of(&bench.language)?,
            wanted: wanted.collect(),
            start: (size, Taste::Strict),
            span: asked.span,
            bench,
            demands,
        };
        let (mut dice, mut search) = (Dice::keyed(&["probe"]), Search { size, nearest: None });
        let mut tastes = TASTES.into_iter();
        match tastes.find(|&it| generator.search(it, PROBING, &mut search, &mut dice).is_some()) {
            Some(taste) => generator.start = (search.size, taste),
            None => return Err(generator.failure(sheet, search)),
        }
        Ok(generator)
    }

    /// `is_repeat` says that earlier draws gave terms that others have, so taste must give way.
    pub fn draw(
        &self,
        sheet: &Sheet,
        dice: &mut Dice,
        is_repeat: bool,
    ) -> Result<(Instance, Trial)> {
        let (size, taste) = self.start;
        let taste = if is_repeat { taste.max(TASTES[dice.below(TASTES.len())]) } else { taste };
        let mut search = Search { size, nearest: None };
        let mut tastes = TASTES.into_iter().filter(|&it| it >= taste);
        let found = tastes.find_map(|it| self.search(it, DRAWING, &mut search, dice));
        let (text, trial) = found.ok_or_else(|| self.failure(sheet, search))?;
        let instance = match trial.ty.as_ref().filter(|_| self.bench.kind == Kind::Term) {
            Some(ty) => {
                let ty = Some(self.bench.language.ascii(ty).into());
                Instance { ty, solution: Some(text.into()), ..Instance::default() }
            }
            None => Instance { term: Some(text.into()), ..Instance::default() },
        };
        Ok((instance, trial))
    }

    fn search(
        &self,
        taste: Taste,
        mut work: usize,
        search: &mut Search,
        dice: &mut Dice,
    ) -> Option<(String, Trial)> {
        let range = self.demands.steps.or(self.demands.size);
        let most = range.map_or(0, |[_, most]| most);
        let bound = (most.min(LONGEST) * 2 + 20).min(LONGEST);
        let largest = (most.min(LARGEST) * if self.bench.runs() { 3 } else { 1 } + 4).min(LARGEST);
        let mut failures = 0;
        loop {
            // A look elsewhere finds what is nearest when the range itself cannot be had.
            let size = if dice.one_in(10) { dice.between(3, 14) } else { search.size };
            work = work.checked_sub(size.max(8))?;
            let Some(text) = self.candidate(size, taste, dice) else {
                // The rules may have no term so small, and the dice seldom finish a large one.
                failures += 1;
                if failures % 10 == 0 {
                    search.size = if search.size < 6 { search.size + 1 } else { search.size - 1 };
                }
                continue;
            };
            failures = 0;
            let Some(trial) = self.bench.attempt(&text, bound) else { continue };
            work = work.checked_sub(trial.steps.unwrap_or(0))?;
            let misses = self.demands.misses(&trial, &self.bench);
            let gap = misses.iter().find_map(|miss| miss.gap()).unwrap_or(0);
            // A larger term is no cure for one that is idle, such as a function that is not called.
            let is_idle = trial.is_awkward
                && taste < Taste::Awkward
                && self.purpose(taste) == Purpose::Running;
            let change = match -gap.signum() {
                _ if trial.is_endless => -1,
                1 if is_idle => 0,
                0 if is_idle => -1,
                change => change,
            };
            search.size = search.size.saturating_add_signed(change).clamp(1, largest);
            if trial.is_endless {
                continue;
            }
            if misses.is_empty() {
                if taste >= Taste::Awkward || !self.is_awkward(&trial) {
                    return Some((text, trial));
                }
            } else if search
                .nearest
                .as_ref()
                .is_none_or(|(best, _)| demands::distance(&misses) < demands::distance(best))
            {
                search.nearest = Some((misses, text));
            }
        }
    }

    /// A trap that was not asked for would make one paper harder than the others.
    fn is_awkward(&self, trial: &Trial) -> bool {
        let has_variable = |ty: &crate::syntax::Tree| {
            ty.nodes().any(|it| it.as_type_variable().is_some()) && ty.size() > 5
        };
        let is_trivial =
            self.bench.kind == Kind::Term && !trial.ty.as_ref().is_some_and(has_variable);
        trial.is_awkward
            || is_trivial
            || trial.renames && !self.demands.traps.contains(&Trap::Capture)
    }

    fn purpose(&self, taste: Taste) -> Purpose {
        match self.bench.kind {
            Kind::Derivation | Kind::Type | Kind::Translation => Purpose::Typing,
            Kind::Term if taste < Taste::Anything => Purpose::Proving,
            Kind::Term => Purpose::Typing,
            _ => Purpose::Running,
        }
    }

    fn candidate(&self, size: usize, taste: Taste, dice: &mut Dice) -> Option<String> {
        let purpose = self.purpose(taste);
        // A style leaves out rare forms, which `must-use` may ask for.
        let is_styled = self.style.is_tailored && (taste < Taste::Anything || dice.one_in(2));
        let rules: &Rules = if is_styled { &self.style.rules } else { &self.bench.typed.rules };
        let (traps, boost) = (&self.demands.traps, 1 << dice.below(6));
        let weight = |rule: &Rule| {
            let (name, weight) = style::weighed(rule, purpose);
            if traps.iter().any(|trap| trap.name() == name) {
                weight + 20 * boost
            } else if !is_styled && self.demands.is_avoided(rule) {
                0
            } else if !self.wanted.is_empty()
                && style::features(rule).any(|it| self.wanted.contains(&it))
            {
                weight * boost
            } else {
                weight
            }
        };
        // A constant function is a matter of course in logic, and where all is functions.
        let is_pure = purpose == Purpose::Proving
            || self.style.is_tailored && self.bench.language.calculus.functions.is_empty();
        let wish = Wish {
            size,
            typed: match self.demands.typable || traps.contains(&Trap::PolymorphicLet) {
                _ if taste == Taste::Anything && !is_styled && dice.one_in(4) => Typed::Anyhow,
                true => Typed::Well,
                false => Typed::Almost,
            },
            unused: match taste {
                Taste::Strict => usize::from(is_pure),
                Taste::UnusedVariable | Taste::Awkward => 1 + usize::from(is_pure),
                Taste::Anything => usize::MAX,
            },
            reuses_names: traps.contains(&Trap::Capture) || traps.contains(&Trap::Shadowing),
            weight: &weight,
            favoured: &self.wanted,
            is_dull: &|tree| taste < Taste::Anything && self.style.is_dull(tree),
        };
        let term = rules.sample(wish, dice)?;
        let is_function = matches!(term.parts(), Some(("abs" | "fun" | "rec" | "type-abs", _)));
        let is_dull =
            is_function && purpose == Purpose::Running || term.nodes().any(style::has_twins);
        (!is_dull || taste == Taste::Anything).then(|| self.bench.language.ascii(&term))
    }

    fn failure(&self, sheet: &Sheet, search: Search) -> Error {
        let error = Error::unusable("no term was found that meets all of this");
        let note = match search.nearest {
            Some((misses, text)) => {
                format!(
                    "the nearest is `{text}`, which would do {}",
                    Miss::remedy(&misses, &self.demands)
                )
            }
            None => "no term that was drawn has a solution; `pick` takes terms of your own".into(),
        };
        sheet.error(self.span, error.note(note))
    }
}
