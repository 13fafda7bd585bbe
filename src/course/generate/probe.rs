//! Finds out how a question's terms can be drawn, with dice that do not depend on the seed.

use rustc_hash::FxHashSet;

use super::search::{Recipe, Search, Taste};
use crate::course::sheet::Kind;
use crate::rules::sample::Dice;
use crate::syntax::Name;

/// The nodes that may be drawn to try one recipe.
pub const WORK: usize = 8_000;
/// A recipe is good if it yields this many terms, all different but for one at most.
const TERMS: usize = 6;
/// The terms by which a rare rule of the style is judged.
const AUDITION: usize = 10;

/// What a recipe has yielded.
struct Harvest {
    recipe: Recipe,
    terms: usize,
    different: usize,
}

/// The most tasteful recipe that works.
pub fn recipe(search: &mut Search) -> Option<Recipe> {
    let (mut dice, mut lucky) = (Dice::keyed(&["probe"]), None);
    for taste in Taste::ALL {
        if taste == Taste::Plain && !search.style.has_typical_forms() {
            continue;
        }
        (search.recipe.taste, search.excess) = (taste, None);
        let mut best = match taste {
            Taste::Strict => first_harvest(search, &mut dice),
            _ => Harvest::of(search, WORK, &mut dice),
        };
        if let Some((by, size)) =
            search.excess.filter(|_| !best.is_good() && search.recipe.demands.is_range_ours)
        {
            let mut higher =
                Search::new(search.bench, search.style, search.recipe.raised(by, size));
            best = best.or(Harvest::of(&mut higher, 2 * WORK, &mut dice));
        }
        match best.terms {
            0 => {}
            1 => lucky = lucky.or(Some(best.recipe)),
            // Few short proofs need what is typical of a language, such as μ.
            _ if taste == Taste::Strict
                && search.bench.kind == Kind::Term
                && !best.is_good()
                && search.style.has_typical_forms() =>
            {
                lucky = Some(best.recipe)
            }
            _ => return Some(best.recipe),
        }
    }
    // Few large terms fit in the usual work, so being short of the range proves little.
    lucky.or_else(|| {
        let mut work = if search.falls_short() { 8 * WORK } else { 0 };
        search.next(&mut work, &mut dice).map(|_| search.recipe.clone())
    })
}

/// Rare rules are brought in at once for what the style never uses, and else only if it must.
fn first_harvest(search: &mut Search, dice: &mut Dice) -> Harvest {
    let must_use = search.recipe.demands.must_use.clone();
    let glance = Harvest::of(search, WORK / 4, dice);
    if glance.is_good() {
        return glance;
    }
    let unseen: Vec<Name> =
        must_use.iter().copied().filter(|it| !search.uses.contains_key(it)).collect();
    recruit(search, &unseen, dice);
    let harvest = Harvest::of(search, WORK, dice);
    let scarcest = must_use.into_iter().min_by_key(|it| search.uses.get(it).copied());
    match harvest.terms < 2 && unseen.is_empty() && recruit(search, scarcest.as_slice(), dice) {
        true => harvest.or(Harvest::of(search, WORK, dice)),
        false => harvest,
    }
}

impl Harvest {
    fn of(search: &mut Search, mut work: usize, dice: &mut Dice) -> Harvest {
        let mut harvest = Harvest { recipe: search.recipe.clone(), terms: 0, different: 0 };
        let mut shapes = FxHashSet::default();
        while harvest.terms < TERMS
            && let Some((_, trial)) = search.next(&mut work, dice)
        {
            shapes.insert(trial.outline(search.bench.kind));
            harvest = Harvest {
                recipe: search.recipe.clone(),
                terms: harvest.terms + 1,
                different: shapes.len(),
            };
        }
        harvest
    }

    fn is_good(&self) -> bool {
        self.different + 1 >= TERMS
    }

    fn or(self, other: Harvest) -> Harvest {
        if (other.different, other.terms) > (self.different, self.terms) { other } else { self }
    }
}

/// Features those rare rules of the style that lead to these of the language, if there are any.
fn recruit(search: &mut Search, scarce: &[Name], dice: &mut Dice) -> bool {
    let mut recruits: Vec<Vec<&str>> = vec![vec![]; scarce.len()];
    for rare in search.style.rare_rules(search.purpose()).filter(|_| !scarce.is_empty()) {
        let mut recipe = search.recipe.clone();
        (recipe.featured, recipe.taste) = (vec![vec![rare]], Taste::Plain);
        let audition = Search::new(search.bench, search.style, recipe);
        let trial = |size| audition.attempt(&audition.candidate(size, dice)?);
        let trials: Vec<_> = (4..4 + AUDITION).filter_map(trial).collect();
        for (name, recruits) in scarce.iter().zip(&mut recruits) {
            let uses = trials.iter().filter(|(_, it)| it.rules.contains(name)).count();
            recruits.extend((uses > 0 && 3 * uses >= trials.len()).then_some(rare));
        }
    }
    recruits.retain(|it| !it.is_empty());
    if recruits.is_empty() {
        return false;
    }
    search.recipe.featured.extend(recruits);
    search.excess = None;
    true
}
