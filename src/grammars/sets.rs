//! NULL, FIRST and FOLLOW, as least fixed points. Each round reads only the values of the round
//! before, as on the blackboard.

use super::{Bits, Budget, END, Grammar, Nonterminal, Symbol};
use crate::base::Result;

/// Symbols visited, over all the rounds.
const WORK: usize = 50_000_000;

pub struct Fixpoint<T> {
    /// By nonterminal.
    pub values: Vec<T>,
    /// What each round changed. One more round changes nothing.
    pub rounds: Vec<Vec<(Nonterminal, T)>>,
}

pub struct Sets {
    pub nullable: Fixpoint<bool>,
    pub first: Fixpoint<Bits>,
    pub follow: Fixpoint<Bits>,
}

impl<T: Clone + Default + PartialEq> Fixpoint<T> {
    /// `round` adds to its second argument what follows from its first.
    fn of(grammar: &Grammar, budget: &mut Budget, round: impl Fn(&[T], &mut [T])) -> Result<Self> {
        let size: usize = grammar.productions.iter().map(|it| 2 + it.right.len()).sum();
        let (mut values, mut rounds) = (vec![T::default(); grammar.nonterminals.len()], vec![]);
        loop {
            budget.spend(size * (1 + grammar.tokens.len() / 128))?;
            let mut next = values.clone();
            round(&values, &mut next);
            let changed = (0..next.len()).filter(|&at| next[at] != values[at]);
            let changes: Vec<_> = changed.map(|at| (at, next[at].clone())).collect();
            if changes.is_empty() {
                return Ok(Fixpoint { values, rounds });
            }
            // They are kept and printed, which costs far more than finding them.
            budget.spend(changes.len() * (100 + grammar.tokens.len()))?;
            rounds.push(changes);
            values = next;
        }
    }
}

impl Sets {
    pub fn of(grammar: &Grammar) -> Result<Sets> {
        let budget = &mut Budget { left: WORK, task: "finding FIRST and FOLLOW" };
        let nullable = Fixpoint::of(grammar, budget, |before: &[bool], next| {
            for (left, right) in grammar.written() {
                next[left] |= right.iter().all(|it| it.nonterminal().is_some_and(|it| before[it]));
            }
        })?;
        let first = Fixpoint::of(grammar, budget, |before: &[Bits], next| {
            for (left, right) in grammar.written() {
                next[left].add(&first_of(right, &nullable.values, before).0);
            }
        })?;
        let follow = Fixpoint::of(grammar, budget, |before: &[Bits], next| {
            for production in &grammar.productions {
                let mut after = production.left.map_or(Bits::of(END), |left| before[left].clone());
                for &symbol in production.right.iter().rev() {
                    if let Some(nonterminal) = symbol.nonterminal() {
                        next[nonterminal].add(&after);
                    }
                    let (mut starts, may_vanish) =
                        first_of(&[symbol], &nullable.values, &first.values);
                    if may_vanish {
                        starts.add(&after);
                    }
                    after = starts;
                }
            }
        })?;
        Ok(Sets { nullable, first, follow })
    }

    /// FIRST and NULL of a sequence.
    pub(super) fn first_of(&self, symbols: &[Symbol]) -> (Bits, bool) {
        first_of(symbols, &self.nullable.values, &self.first.values)
    }
}

fn first_of(symbols: &[Symbol], nullable: &[bool], first: &[Bits]) -> (Bits, bool) {
    let mut tokens = Bits::default();
    let is_nullable = symbols.iter().all(|&symbol| {
        match symbol {
            Symbol::Token(token) => tokens.add(&Bits::of(token)),
            Symbol::Nonterminal(nonterminal) => tokens.add(&first[nonterminal]),
        };
        symbol.nonterminal().is_some_and(|it| nullable[it])
    });
    (tokens, is_nullable)
}
