//! The LR(1) automaton, by Pager's method as Menhir applies it: two states with the same items are
//! merged unless that could make a conflict that neither has.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Bits, Budget, END, ERROR, Grammar, Nonterminal, Sets, Symbol};
use crate::base::Result;

/// Items and lookahead sets visited.
const WORK: usize = 100_000_000;
/// What it costs, in the same unit, to keep an item or a lookahead set in memory.
const KEPT: usize = 10;

/// A production, and how much of it has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
}

impl Item {
    pub(super) fn unread(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].right[self.dot..]
    }
}

pub struct State {
    /// The items that have read something, or the one that starts a parse.
    pub kernel: Vec<Item>,
    pub(super) transitions: Vec<(Symbol, usize)>,
    /// Each production that may be reduced, and before which tokens.
    pub(super) reductions: Vec<(usize, Bits)>,
}

pub struct Automaton {
    /// Those that start a parse come first.
    pub states: Vec<State>,
    pub(super) starts: usize,
}

/// A state without its lookaheads. Its *sources* of lookaheads are the items of its kernel, then
/// the nonterminals of its closure.
#[derive(Default)]
struct Core {
    kernel: Vec<Item>,
    closure: Closure,
    /// A symbol, the core that it leads to, and the source for each item of that core's kernel.
    transitions: Vec<(Symbol, usize, Vec<usize>)>,
    /// A production and its source.
    reductions: Vec<(usize, usize)>,
}

/// For each nonterminal of a closure: the tokens that follow it in any case, and the items of the
/// kernel whose lookaheads do too.
type Closure = Vec<(Bits, Bits)>;

/// One set for each item of a kernel.
type Lookaheads = Vec<Bits>;

struct Builder<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    cores: Vec<Core>,
    /// By core: its states, no two of which can be merged.
    families: Vec<Vec<Lookaheads>>,
    budget: Budget,
}

impl Automaton {
    pub fn of(grammar: &Grammar, sets: &Sets) -> Result<Automaton> {
        let budget = Budget { left: WORK, task: "building its automaton" };
        let mut builder = Builder { grammar, sets, cores: vec![], families: vec![], budget };
        let starts = builder.find_cores()?;
        builder.find_states(starts)?;
        Ok(Automaton { states: builder.connect(starts)?, starts })
    }
}

impl State {
    pub(super) fn after(&self, symbol: Symbol) -> Option<usize> {
        self.transitions.iter().find(|(known, _)| *known == symbol).map(|(_, state)| *state)
    }
}

impl Builder<'_> {
    /// Builds the LR(0) automaton, and returns how many of its states start a parse.
    fn find_cores(&mut self) -> Result<usize> {
        let grammar = self.grammar;
        let accepting =
            (0..grammar.productions.len()).filter(|&it| grammar.productions[it].left.is_none());
        let mut kernels: Vec<_> =
            accepting.map(|production| vec![Item { production, dot: 0 }]).collect();
        let (starts, mut numbers) = (kernels.len(), FxHashMap::default());
        while let Some(kernel) = kernels.get(self.cores.len()).cloned() {
            let (items, closure) = self.close(&kernel)?;
            self.budget.spend(KEPT * items.len())?;
            let (mut core, mut moves) =
                (Core { kernel, closure, ..Core::default() }, BTreeMap::new());
            for (item, source) in items {
                let Some(&symbol) = item.unread(grammar).first() else {
                    core.reductions.push((item.production, source));
                    continue;
                };
                // Merging depends on the order in which states are met. This one is Menhir's.
                let order = (
                    symbol.token().is_none(),
                    symbol != Symbol::Token(ERROR),
                    Reverse(grammar.name(symbol)),
                );
                let moved: &mut Vec<_> = moves.entry((order, symbol)).or_default();
                moved.push((Item { dot: item.dot + 1, ..item }, source));
            }
            for ((_, symbol), mut moved) in moves {
                moved.sort_unstable();
                let (kernel, sources): (Vec<_>, _) = moved.into_iter().unzip();
                let target = *numbers.entry(kernel).or_insert_with_key(|kernel| {
                    kernels.push(kernel.clone());
                    kernels.len() - 1
                });
                core.transitions.push((symbol, target, sources));
            }
            core.reductions.sort_unstable();
            self.cores.push(core);
        }
        Ok(starts)
    }

    /// Every item of the closure with its source, and the closure itself.
    fn close(&mut self, kernel: &[Item]) -> Result<(Vec<(Item, usize)>, Closure)> {
        let mut items: Vec<(Item, usize)> = kernel.iter().copied().zip(0..).collect();
        let mut closure = Closure::new();
        let mut places: FxHashMap<Nonterminal, usize> = FxHashMap::default();
        // From a source to a nonterminal that ends one of its items.
        let (mut flows, mut next) = (Vec::new(), 0);
        while let Some(&(item, source)) = items.get(next) {
            next += 1;
            let [Symbol::Nonterminal(expected), after @ ..] = item.unread(self.grammar) else {
                continue;
            };
            let place = *places.entry(*expected).or_insert(closure.len());
            if place == closure.len() {
                closure.push(Default::default());
                let started = |&production| (Item { production, dot: 0 }, kernel.len() + place);
                items.extend(self.grammar.alternatives[*expected].iter().map(started));
            }
            self.budget.spend(after.len())?;
            let (tokens, may_end) = self.sets.first_of(after);
            closure[place].0.add(&tokens);
            match source.checked_sub(kernel.len()) {
                None if may_end => drop(closure[place].1.add(&Bits::of(source))),
                Some(outer) if may_end => flows.push((outer, place)),
                _ => {}
            }
        }
        let mut grows = true;
        while std::mem::take(&mut grows) {
            self.budget.spend(flows.len())?;
            for &(outer, inner) in &flows {
                let (tokens, sources) = closure[outer].clone();
                grows |= closure[inner].0.add(&tokens) | closure[inner].1.add(&sources);
            }
        }
        Ok((items, closure))
    }

    /// The lookaheads of each source of a state.
    fn sources(&mut self, core: usize, lookaheads: &Lookaheads) -> Result<Vec<Bits>> {
        let mut all = lookaheads.clone();
        for (tokens, inherited) in &self.cores[core].closure {
            let mut tokens = tokens.clone();
            self.budget
                .spend(inherited.iter().map(|it| tokens.add(&lookaheads[it])).count() + 1)?;
            all.push(tokens);
        }
        Ok(all)
    }

    fn successors(&self, core: usize, sources: &[Bits]) -> Vec<(usize, Lookaheads)> {
        let pick =
            |picked: &[usize]| picked.iter().map(|&source| sources[source].clone()).collect();
        self.cores[core]
            .transitions
            .iter()
            .map(|(_, target, picked)| (*target, pick(picked)))
            .collect()
    }

    fn find_states(&mut self, starts: usize) -> Result<()> {
        self.families = vec![vec![]; self.cores.len()];
        let mut pending: Vec<_> = (0..starts).map(|core| (core, vec![Bits::of(END)])).collect();
        pending.iter().for_each(|(core, state)| self.families[*core].push(state.clone()));
        while let Some((core, state)) = pending.pop() {
            let sources = self.sources(core, &state)?;
            for (core, mut state) in self.successors(core, &sources).into_iter().rev() {
                let family = &mut self.families[core];
                self.budget.spend(state.len() * (1 + family.len()))?;
                if family.iter().any(|known| covers(known, &state)) {
                    continue;
                }
                self.budget.spend(state.len() * (KEPT + state.len() * family.len()))?;
                while let Some(at) = family.iter().position(|known| can_merge(known, &state)) {
                    state
                        .iter_mut()
                        .zip(family.remove(at))
                        .for_each(|(own, more)| _ = own.add(&more));
                }
                family.push(state.clone());
                pending.push((core, state));
            }
        }
        Ok(())
    }

    /// Numbers the states that can still be reached after all the merging.
    fn connect(&mut self, starts: usize) -> Result<Vec<State>> {
        let mut found: Vec<(usize, usize)> = (0..starts).map(|core| (core, 0)).collect();
        let (mut states, mut numbers) = (Vec::new(), FxHashMap::default());
        while let Some(&(core, member)) = found.get(states.len()) {
            let sources = self.sources(core, &self.families[core][member].clone())?;
            let Core { kernel, transitions, reductions, .. } = &self.cores[core];
            let mut number = |(core, state): (usize, Lookaheads)| {
                let member = self.families[core].iter().position(|known| covers(known, &state));
                *numbers.entry((core, member.unwrap_or(0))).or_insert_with_key(|&new| {
                    found.push(new);
                    found.len() - 1
                })
            };
            let targets = self.successors(core, &sources).into_iter().map(&mut number);
            states.push(State {
                kernel: kernel.clone(),
                transitions: transitions.iter().map(|(symbol, ..)| *symbol).zip(targets).collect(),
                reductions: reductions
                    .iter()
                    .map(|&(it, source)| (it, sources[source].clone()))
                    .collect(),
            });
        }
        Ok(states)
    }
}

/// Menhir keeps states apart that differ on `error`, so that no error is handled by mistake.
fn agree_on_error(a: &Bits, b: &Bits) -> bool {
    a.contains(ERROR) == b.contains(ERROR)
}

fn covers(known: &Lookaheads, new: &Lookaheads) -> bool {
    known.iter().zip(new).all(|(known, new)| new.is_subset(known) && agree_on_error(known, new))
}

/// Whether each token that two items would share after merging is shared in `a` or in `b` already.
fn can_merge(a: &Lookaheads, b: &Lookaheads) -> bool {
    let adds_no_clash = |i: usize, j: usize| {
        (0..a[i].words().max(b[i].words())).all(|word| {
            let [ai, aj, bi, bj] = [&a[i], &a[j], &b[i], &b[j]].map(|set| set.word(word));
            (ai | bi) & (aj | bj) == (ai & aj) | (bi & bj)
        })
    };
    // A parser that can stop without reading another token must stay able to.
    let keeps_end = |one: &Bits, other: &Bits| *one != Bits::of(END) || other.contains(END);
    a.iter().zip(b).all(|(a, b)| agree_on_error(a, b) && keeps_end(a, b) && keeps_end(b, a))
        && (0..a.len()).all(|i| (0..i).all(|j| adds_no_clash(i, j)))
}
