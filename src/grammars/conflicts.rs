//! The conflicts that precedences leave, counted as Menhir counts those that it resolves arbitrarily.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::automaton::State;
use super::{Associativity, Automaton, END, Grammar, Item, Symbol, Token};
use crate::base::{Error, Result, counted};

const MOST: usize = 100_000;

/// A choice between two actions. With a shift, each reduction makes one conflict; without, each
/// reduction after the first does.
pub struct Conflict {
    pub state: usize,
    pub token: Token,
    /// The production that could be reduced.
    pub reduction: usize,
    /// The other production that could, or `None` if the other action is to shift.
    pub rival: Option<usize>,
}

#[derive(Default)]
pub struct Conflicts {
    pub all: Vec<Conflict>,
    /// How many shift/reduce conflicts the precedences settle.
    pub settled: usize,
    /// How many states could stop, but must read another token to know whether to.
    pub end_of_stream: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Shift,
    Reduce,
    Neither,
}

impl Conflict {
    pub fn kind(&self) -> &'static str {
        if self.rival.is_some() { "reduce/reduce" } else { "shift/reduce" }
    }

    /// The items behind each of the two actions: the shift or the rival, then the reduction.
    pub fn items(&self, grammar: &Grammar, automaton: &Automaton) -> [Vec<Item>; 2] {
        let complete = |production: usize| Item {
            production,
            dot: grammar.productions[production].right.len(),
        };
        let shifted = automaton.states[self.state].after(Symbol::Token(self.token));
        let shifted = shifted.iter().flat_map(|&target| &automaton.states[target].kernel);
        let first = match self.rival {
            Some(rival) => vec![complete(rival)],
            None => shifted.map(|&item| Item { dot: item.dot - 1, ..item }).collect(),
        };
        [first, vec![complete(self.reduction)]]
    }
}

impl Conflicts {
    /// A state that only a discarded shift leads to is never entered, so its conflicts do not count.
    pub fn of(grammar: &Grammar, automaton: &Automaton) -> Result<Conflicts> {
        let mut conflicts = Conflicts::default();
        let mut pending: Vec<usize> = (0..automaton.starts).collect();
        let mut is_seen = vec![false; automaton.states.len()];
        while let Some(number) = pending.pop() {
            if !std::mem::replace(&mut is_seen[number], true) {
                let transitions = conflicts.examine(grammar, number, &automaton.states[number]);
                pending.extend(transitions.into_values());
            }
            if conflicts.all.len() > MOST {
                return Err(Error::limit(format!(
                    "the grammar has more than {}",
                    counted(MOST, "conflict")
                )));
            }
        }
        conflicts.all.sort_by_key(|it| (it.state, &grammar.tokens[it.token], it.reduction));
        Ok(conflicts)
    }

    /// Notes the conflicts of a state, and returns the transitions that the precedences leave it.
    fn examine(
        &mut self,
        grammar: &Grammar,
        number: usize,
        state: &State,
    ) -> BTreeMap<Symbol, usize> {
        let mut transitions: BTreeMap<Symbol, usize> = state.transitions.iter().copied().collect();
        let mut reductions: BTreeMap<Token, Vec<usize>> = BTreeMap::new();
        for (production, tokens) in &state.reductions {
            tokens.iter().for_each(|token| reductions.entry(token).or_default().push(*production));
        }
        reductions.retain(|&token, productions| {
            let conflict = |rival| {
                move |&reduction: &usize| Conflict { state: number, token, reduction, rival }
            };
            if !transitions.contains_key(&Symbol::Token(token)) {
                self.all.extend(productions[1..].iter().map(conflict(Some(productions[0]))));
                return true;
            }
            let Some(choice) = grammar.common_choice(token, productions) else {
                self.all.extend(productions.iter().map(conflict(None)));
                return false;
            };
            self.settled += productions.len();
            if choice != Choice::Shift {
                transitions.remove(&Symbol::Token(token));
            }
            choice == Choice::Reduce
        });
        let reads = reductions.len() > 1 || transitions.keys().any(|it| it.token().is_some());
        self.end_of_stream += usize::from(reductions.contains_key(&END) && reads);
        transitions
    }
}

impl Grammar {
    /// What the precedences say of shifting `token` against reducing `production`, if anything.
    fn choice(&self, token: Token, production: usize) -> Option<Choice> {
        let (token, production) =
            (self.precedences[token]?, self.productions[production].precedence?);
        match (token.level.cmp(&production.level), token.associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Some(Choice::Shift),
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Some(Choice::Reduce),
            (Ordering::Equal, Associativity::Neither) => Some(Choice::Neither),
            (Ordering::Equal, Associativity::Unsaid) => None,
        }
    }

    /// The same for several productions, among which precedences never choose.
    fn common_choice(&self, token: Token, productions: &[usize]) -> Option<Choice> {
        let choice = self.choice(token, productions[0])?;
        let agrees =
            |&other: &usize| choice != Choice::Reduce && self.choice(token, other) == Some(choice);
        productions[1..].iter().all(agrees).then_some(choice)
    }
}
