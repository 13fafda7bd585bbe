//! Makes up the terms of questions: draws one, solves it, and draws again until it fits.

mod census;
mod demands;
mod dullness;
pub mod holes;
mod probe;
mod search;
mod style;
mod theorems;
mod traps;
mod trial;

pub use trial::{Bench, Trial};

use crate::base::{Result, Span};
use crate::course::sheet::{Generate, Instance, Kind, Question, Sheet};
use crate::rules::sample::Dice;
use census::Census;
use demands::Demands;
use search::{Recipe, Search, Taste};
use style::Style;

/// The work for one student before taste gives way, and then at the last: nobody must fail by bad
/// luck where the probe succeeded.
const PATIENCE: usize = 5 * probe::WORK;
const LAST_RESORT: usize = 200 * probe::WORK;

pub struct Generator {
    bench: Bench,
    style: Style,
    recipe: Recipe,
    census: Census,
    span: Span,
}

impl Generator {
    /// Fails, whatever the seed, if no term meets the demands.
    pub fn new(sheet: &Sheet, question: &Question, asked: &Generate) -> Result<Generator> {
        let bench = Bench::new(sheet, question)?;
        let demands = Demands::new(sheet, question, asked, &bench)?;
        let (style, span) = (Style::of(&bench)?, asked.span);
        let mut search = Search::new(&bench, &style, Recipe::new(demands, &bench));
        let recipe =
            probe::recipe(&mut search).ok_or_else(|| sheet.error(span, search.failure()))?;
        let census = Census::take(&mut Search::new(&bench, &style, recipe.clone()));
        Ok(Generator { bench, style, recipe, census, span })
    }

    /// `is_repeat` says that earlier draws gave terms that others have, so taste must give way.
    pub fn draw(
        &self,
        sheet: &Sheet,
        dice: &mut Dice,
        is_repeat: bool,
    ) -> Result<(Instance, Trial)> {
        let mut search = Search::new(&self.bench, &self.style, self.recipe.clone());
        let lowered = if is_repeat { dice.below(Taste::ALL.len()) } else { 0 };
        let mut tastes = Taste::ALL.into_iter().skip(lowered).filter(|&it| it >= self.recipe.taste);
        let found = tastes.find_map(|taste| {
            search.recipe.taste = taste;
            let mut work = if taste == Taste::Anything { LAST_RESORT } else { PATIENCE };
            self.census.next(&mut search, &mut work, dice)
        });
        let (text, trial) = found.ok_or_else(|| sheet.error(self.span, search.failure()))?;
        let instance = match trial.ty.as_ref().filter(|_| self.bench.kind == Kind::Term) {
            Some(ty) => {
                let ty = Some(self.bench.language.ascii(ty).into());
                Instance { ty, solution: Some(text.into()), ..Instance::default() }
            }
            None => Instance { term: Some(text.into()), ..Instance::default() },
        };
        Ok((instance, trial))
    }
}
