//! A bounded search for an input that a conflict gives two parse trees.
//!
//! Two parsers start in the conflict's state, and each takes one of its two actions. From then on
//! they read the same symbols, and what came before is chosen only when a reduction needs it. Once
//! their stacks are the same, one way to finish the parse serves both.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{Automaton, Conflict, END, Grammar, Symbol, Token};

/// Configurations met for one conflict, and for all those of a grammar.
const EFFORT: usize = 20_000;
const TOTAL_EFFORT: usize = 300_000;
/// The most nodes under a symbol that an example may leave to its smallest tree.
const LARGEST_FILLER: usize = 60;

#[derive(Clone, PartialEq, Eq)]
pub struct ParseTree {
    pub symbol: Symbol,
    /// A token has none.
    production: Option<usize>,
    pub children: Vec<ParseTree>,
}

pub struct Ambiguity {
    /// A whole input.
    pub input: Vec<Token>,
    /// Its two trees, from the node where they part, in the order of `Conflict::items`.
    pub trees: [ParseTree; 2],
}

/// What a parser must do next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Duty {
    Shift,
    Reduce(usize),
    Free,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    /// The states of each parser. All stacks have the same bottom.
    stacks: Vec<Vec<usize>>,
    duties: Vec<Duty>,
    /// The conflict's token, until it is read.
    next: Option<Token>,
}

#[derive(Clone, Copy)]
enum Move {
    Shift(Symbol),
    /// This symbol was read before all the others.
    Recall(Symbol),
    Reduce {
        parser: usize,
        production: usize,
    },
}

pub struct Finder<'g> {
    grammar: &'g Grammar,
    automaton: &'g Automaton,
    /// By state.
    predecessors: Vec<Vec<(usize, Symbol)>>,
    /// By nonterminal: the size of its smallest tree, and the production at that tree's root.
    smallest: Vec<Option<(usize, usize)>>,
    effort_left: usize,
}

impl<'g> Finder<'g> {
    pub fn new(grammar: &'g Grammar, automaton: &'g Automaton) -> Finder<'g> {
        let mut predecessors = vec![vec![]; automaton.states.len()];
        for (number, state) in automaton.states.iter().enumerate() {
            state
                .transitions
                .iter()
                .for_each(|&(symbol, it)| predecessors[it].push((number, symbol)));
        }
        let smallest = vec![None; grammar.nonterminals.len()];
        let mut finder =
            Finder { grammar, automaton, predecessors, smallest, effort_left: TOTAL_EFFORT };
        let mut shrinks = true;
        while std::mem::take(&mut shrinks) {
            for (number, (left, right)) in grammar.written().enumerate() {
                let size = right.iter().map(|&it| finder.size(it)).sum::<Option<usize>>();
                let limit = finder.smallest[left].map_or(LARGEST_FILLER, |(size, _)| size);
                if let Some(size) = size.map(|it| it + 1).filter(|&size| size < limit) {
                    (finder.smallest[left], shrinks) = (Some((size, number)), true);
                }
            }
        }
        finder
    }

    /// `None` if the search ends without one: the grammar may only need to look further ahead.
    pub fn ambiguity(&mut self, conflict: &Conflict) -> Option<Ambiguity> {
        let duties = vec![
            conflict.rival.map_or(Duty::Shift, Duty::Reduce),
            Duty::Reduce(conflict.reduction),
        ];
        let start = Configuration {
            stacks: vec![vec![conflict.state]; 2],
            duties,
            next: Some(conflict.token),
        };
        let have_met =
            |it: &Configuration| it.duties == [Duty::Free; 2] && it.stacks[0] == it.stacks[1];
        let (mut met, apart) = self.search(start, have_met)?;
        met.stacks.pop();
        met.duties.pop();
        let (grammar, states) = (self.grammar, &self.automaton.states);
        let accepts = |it: &Configuration| {
            let is_whole = |item: &super::Item| {
                grammar.productions[item.production].left.is_none() && item.dot == 1
            };
            matches!(it.stacks[0][..], [_, top] if states[top].kernel.iter().any(is_whole))
                && it.next.is_none_or(|token| token == END)
        };
        let (_, together) = self.search(met, accepts)?;
        let tree = |parser| {
            let own =
                |it: &&Move| !matches!(it, Move::Reduce { parser: other, .. } if *other != parser);
            self.replay(apart.iter().filter(own).chain(&together))
        };
        let trees = [tree(0)?, tree(1)?];
        Some(Ambiguity { input: trees[0].tokens(), trees: where_they_part(trees) })
    }

    /// The cheapest way to a goal, by Dijkstra's algorithm.
    fn search(
        &mut self,
        start: Configuration,
        is_goal: impl Fn(&Configuration) -> bool,
    ) -> Option<(Configuration, Vec<Move>)> {
        let mut found: Vec<(Configuration, Option<(usize, Move)>)> = vec![(start, None)];
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), FxHashSet::default());
        while let Some(Reverse((cost, at))) =
            queue.pop().filter(|_| found.len() < EFFORT && self.effort_left > 0)
        {
            let current = found[at].0.clone();
            if is_goal(&current) {
                let back = std::iter::successors(found[at].1, |(earlier, _)| found[*earlier].1);
                let mut moves: Vec<Move> = back.map(|(_, step)| step).collect();
                moves.reverse();
                return Some((current, moves));
            }
            for (step, next) in self.moves(&current) {
                self.effort_left = self.effort_left.saturating_sub(1);
                let price = match step {
                    Move::Reduce { .. } => Some(1),
                    Move::Shift(symbol) | Move::Recall(symbol) => {
                        self.size(symbol).map(|size| 4 + size.min(4))
                    }
                };
                if let Some(price) = price.filter(|_| seen.insert(next.clone())) {
                    queue.push(Reverse((cost + price, found.len())));
                    found.push((next, Some((at, step))));
                }
            }
        }
        None
    }

    fn moves(&self, current: &Configuration) -> Vec<(Move, Configuration)> {
        let (mut moves, mut needs_past) = (Vec::new(), false);
        for (parser, stack) in current.stacks.iter().enumerate() {
            for (production, tokens) in &self.top(stack).reductions {
                let is_allowed = [Duty::Free, Duty::Reduce(*production)]
                    .contains(&current.duties[parser])
                    && current.next.is_none_or(|token| tokens.contains(token));
                let is_short = stack.len() <= self.grammar.productions[*production].right.len();
                needs_past |= is_allowed && is_short;
                if is_allowed && !is_short {
                    moves.extend(self.reduce(current, parser, *production));
                }
            }
        }
        for &(state, symbol) in
            self.predecessors[current.stacks[0][0]].iter().filter(|_| needs_past)
        {
            let mut next = current.clone();
            next.stacks.iter_mut().for_each(|stack| stack.insert(0, state));
            moves.push((Move::Recall(symbol), next));
        }
        // Starting a new phrase on both sides gains nothing over reading its nonterminal whole.
        let kernels = current.stacks.iter().flat_map(|stack| &self.top(stack).kernel);
        let mut symbols: Vec<Symbol> = match current.next {
            Some(token) => vec![Symbol::Token(token)],
            None => kernels.filter_map(|item| item.unread(self.grammar).first().copied()).collect(),
        };
        symbols.sort_unstable();
        symbols.dedup();
        moves.extend(symbols.into_iter().filter_map(|symbol| self.shift(current, symbol)));
        moves
    }

    fn top(&self, stack: &[usize]) -> &super::automaton::State {
        &self.automaton.states[stack[stack.len() - 1]]
    }

    fn shift(&self, current: &Configuration, symbol: Symbol) -> Option<(Move, Configuration)> {
        let mut next = Configuration { next: None, ..current.clone() };
        for (stack, duty) in next.stacks.iter_mut().zip(&mut next.duties) {
            let target =
                self.top(stack).after(symbol).filter(|_| !matches!(duty, Duty::Reduce(_)))?;
            stack.push(target);
            *duty = Duty::Free;
        }
        Some((Move::Shift(symbol), next))
    }

    fn reduce(
        &self,
        current: &Configuration,
        parser: usize,
        production: usize,
    ) -> Option<(Move, Configuration)> {
        let (mut next, reduced) = (current.clone(), &self.grammar.productions[production]);
        let stack = &mut next.stacks[parser];
        stack.truncate(stack.len() - reduced.right.len());
        stack.push(self.top(stack).after(Symbol::Nonterminal(reduced.left?))?);
        next.duties[parser] = Duty::Free;
        Some((Move::Reduce { parser, production }, next))
    }

    /// The tree that one parser's moves build.
    fn replay<'m>(&self, moves: impl Iterator<Item = &'m Move>) -> Option<ParseTree> {
        let mut forest = Vec::new();
        for step in moves {
            match *step {
                Move::Shift(symbol) => forest.push(self.smallest_tree(symbol)),
                Move::Recall(symbol) => forest.insert(0, self.smallest_tree(symbol)),
                Move::Reduce { production, .. } => {
                    let reduced = &self.grammar.productions[production];
                    let children = forest.split_off(forest.len() - reduced.right.len());
                    let symbol = Symbol::Nonterminal(reduced.left?);
                    forest.push(ParseTree { symbol, production: Some(production), children });
                }
            }
        }
        forest.pop()
    }

    fn size(&self, symbol: Symbol) -> Option<usize> {
        symbol.nonterminal().map_or(Some(1), |it| self.smallest[it].map(|(size, _)| size))
    }

    fn smallest_tree(&self, symbol: Symbol) -> ParseTree {
        let production = symbol.nonterminal().and_then(|it| self.smallest[it]).map(|(_, it)| it);
        let parts = production.iter().flat_map(|&it| &self.grammar.productions[it].right);
        ParseTree {
            symbol,
            production,
            children: parts.map(|&it| self.smallest_tree(it)).collect(),
        }
    }
}

impl ParseTree {
    pub fn tokens(&self) -> Vec<Token> {
        self.symbol
            .token()
            .into_iter()
            .chain(self.children.iter().flat_map(ParseTree::tokens))
            .collect()
    }
}

/// The smallest subtrees that hold all that differs.
fn where_they_part([mut a, mut b]: [ParseTree; 2]) -> [ParseTree; 2] {
    while a.production == b.production {
        let differing: Vec<usize> =
            (0..a.children.len()).filter(|&at| a.children[at] != b.children[at]).collect();
        let [only] = differing[..] else { break };
        (a, b) = (a.children.swap_remove(only), b.children.swap_remove(only));
    }
    [a, b]
}
