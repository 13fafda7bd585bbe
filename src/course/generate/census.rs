//! The dice favour a few shapes of term. Passing over those makes two papers less likely to be alike.

use rustc_hash::FxHashMap;

use super::probe::WORK;
use super::search::Search;
use super::trial::{Outline, Trial};
use crate::rules::sample::Dice;

const TERMS: usize = 60;
/// How many terms may be passed over for one student.
const PASSES: usize = 12;

/// How often each shape came up, with dice that do not depend on the seed.
pub struct Census(FxHashMap<Outline, usize>);

impl Census {
    pub fn take(search: &mut Search) -> Census {
        let (mut dice, mut work, mut counts) =
            (Dice::keyed(&["census"]), 2 * WORK, FxHashMap::default());
        let kind = search.bench.kind;
        for (_, trial) in std::iter::from_fn(|| search.next(&mut work, &mut dice)).take(TERMS) {
            *counts.entry(trial.outline(kind)).or_default() += 1;
        }
        Census(counts)
    }

    /// As `Search::next`, but a shape that came up n times is taken one time in n.
    pub fn next(
        &self,
        search: &mut Search,
        work: &mut usize,
        dice: &mut Dice,
    ) -> Option<(String, Trial)> {
        let mut found = search.next(work, dice)?;
        for _ in 0..PASSES {
            let count = self.0.get(&found.1.outline(search.bench.kind));
            let is_passed = count.is_some_and(|&count| !dice.one_in(count));
            match is_passed.then(|| search.next(work, dice)).flatten() {
                Some(other) => found = other,
                None => break,
            }
        }
        Some(found)
    }
}
