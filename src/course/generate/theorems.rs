//! Types that read as exercises of logic. A random term seldom has one, so here the type comes first.

use super::trial::Bench;
use crate::base::{Source, Span};
use crate::course::sheet::{has_form, term_of};
use crate::rules::sample::Dice;
use crate::syntax::{Parser, Tree, sorts};

const ATOMS: [&str; 3] = ["'a", "'b", "'c"];
/// How many formulas are drawn for one that is true, and needs all that it assumes.
const ATTEMPTS: usize = 200;

enum Formula {
    /// Its position in `ATOMS`.
    Atom(usize),
    False,
    And(Box<[Formula; 2]>),
    Implies(Box<[Formula; 2]>),
}

/// The connectives that a language has, beside implication.
#[derive(Clone, Copy)]
pub struct Logic {
    has_pairs: bool,
    has_falsehood: bool,
    quantifies: bool,
}

impl Logic {
    /// None for an instructor's own language, whose other types would be left out, and for one
    /// whose arrows say what is raised.
    pub fn of(bench: &Bench) -> Option<Logic> {
        let has = |forms: &[&str]| has_form(&bench.language, forms);
        (bench.language.calculus.own.is_none() && has(&["arrow"]) && !has(&["result-type"])).then(
            || Logic {
                has_pairs: has(&["product", "tuple-type"]),
                has_falsehood: has(&["bottom"]),
                quantifies: has(&["type-abs"]),
            },
        )
    }

    /// The shortest proof of a random theorem.
    pub fn proof(self, bench: &Bench, dice: &mut Dice) -> Option<Tree> {
        let text = (0..ATTEMPTS).find_map(|_| self.theorem(dice))?;
        let grammar = &bench.language.rules.grammar;
        let ty = Parser::new(grammar, &text, Span::new(0, text.len())).ok()?.whole(*sorts::TYPE);
        let proof = term_of(&ty.ok()?, &bench.language)?;
        Some(bench.language.rules.read(&Source::new("", &proof)).ok()?.term)
    }

    fn theorem(self, dice: &mut Dice) -> Option<String> {
        let mut assumed: Vec<Formula> =
            (0..dice.between(1, 3)).map(|_| self.formula(2, dice)).collect();
        let goal = match self.formula(1, dice) {
            Formula::Implies(both) => {
                let [last, goal] = *both;
                assumed.push(last);
                goal
            }
            goal => goal,
        };
        let count = assumed.len();
        let follows_without = |dropped: usize| {
            let kept = || assumed.iter().enumerate().filter(|(at, _)| *at != dropped);
            (0..1 << ATOMS.len()).all(|row| goal.holds(row) || kept().any(|(_, it)| !it.holds(row)))
        };
        if !follows_without(count) || (0..count).any(follows_without) {
            return None;
        }
        let parts: Vec<String> = assumed.iter().chain([&goal]).map(Formula::text).collect();
        let body = parts.join(" -> ");
        let bound = ATOMS.iter().filter(|it| self.quantifies && body.contains(*it));
        Some(bound.map(|it| format!("forall {it}. ")).collect::<String>() + &body)
    }

    fn formula(self, depth: usize, dice: &mut Dice) -> Formula {
        if depth == 0 || dice.one_in(3) {
            return Formula::Atom(dice.below(ATOMS.len()));
        }
        let [left, right] = [(); 2].map(|()| self.formula(depth - 1, dice));
        match dice.one_in(3) {
            // Each side says something of its own.
            _ if left.text() == right.text() => left,
            true if self.has_pairs => Formula::And(Box::new([left, right])),
            true if self.has_falsehood => Formula::Implies(Box::new([left, Formula::False])),
            _ => Formula::Implies(Box::new([left, right])),
        }
    }
}

impl Formula {
    /// Each bit of `row` is the truth of an atom.
    fn holds(&self, row: u8) -> bool {
        match self {
            Formula::Atom(at) => row >> at & 1 == 1,
            Formula::False => false,
            Formula::And(both) => both[0].holds(row) && both[1].holds(row),
            Formula::Implies(both) => !both[0].holds(row) || both[1].holds(row),
        }
    }

    fn text(&self) -> String {
        match self {
            Formula::Atom(at) => ATOMS[*at].into(),
            Formula::False => "bot".into(),
            Formula::And(both) => format!("({} * {})", both[0].text(), both[1].text()),
            Formula::Implies(both) => format!("({} -> {})", both[0].text(), both[1].text()),
        }
    }
}
