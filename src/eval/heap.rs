//! Values, and the heap of cells that they point into.
//!
//! Environments, continuations, the fields of data and strings are all chains of cells. A collector
//! reclaims them, so a value is a plain copy, cycles cost nothing, and no chain is ever dropped
//! recursively.

use std::ops::{Index, IndexMut, Range};

/// Cells that a program may hold at once.
pub const MOST_CELLS: usize = 32_000_000;
/// Small enough to stay in the processor's cache.
const FEWEST_CELLS: usize = 1 << 12;
/// A heap this large gets all the room that it may ever need, which costs nothing until it is used.
const MANY_CELLS: usize = 1 << 21;
const LAST_BUDGET: usize = MOST_CELLS + MOST_CELLS / 16;
const LONGEST_RUN: usize = 1 << 10;

/// The first cell of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chain(u32);

impl Chain {
    pub const EMPTY: Chain = Chain(0);
}

/// A number and a chain in one word, so that a [`Value`] travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Link(u64);

impl Link {
    pub const fn new(label: u32, chain: Chain) -> Link {
        Link((label as u64) << 32 | chain.0 as u64)
    }

    pub fn label(self) -> u32 {
        (self.0 >> 32) as u32
    }

    pub fn chain(self) -> Chain {
        Chain(self.0 as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Int(i64),
    /// A tag and the fields.
    Data(Link),
    /// A length and the bytes, eight to a cell.
    Text(Link),
    /// The `n` of `ℓn`, and the cell that holds the contents.
    Location(Link),
    /// Code and its environment. A frame of a continuation is one too.
    Closure(Link),
    /// A cell that holds `Suspended`, or else the value that it gave.
    Thunk(Link),
    /// Code that takes no argument, and its environment.
    Suspended(Link),
    /// A frame that keeps a thunk's value: the captures so far, and the thunk's cell.
    Update(Link),
    /// A chain of frames.
    Continuation(Link),
    /// The handlers and continuations that an effect passed, the outermost first.
    Resumption(Link),
}

impl Value {
    fn chain(self) -> Chain {
        match self {
            Value::Int(_) => Chain::EMPTY,
            Value::Data(link)
            | Value::Text(link)
            | Value::Location(link)
            | Value::Closure(link)
            | Value::Thunk(link)
            | Value::Suspended(link)
            | Value::Update(link)
            | Value::Continuation(link)
            | Value::Resumption(link) => link.chain(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub value: Value,
    pub next: Chain,
}

const BLANK: Cell = Cell { value: Value::Int(0), next: Chain::EMPTY };

pub struct Heap {
    cells: Vec<Cell>,
    /// Which cells the last collection found in use. The others are handed out in order.
    is_live: Vec<bool>,
    /// The free cells that come next.
    run: Range<usize>,
    /// Once the cells before this one are handed out, it is time to collect.
    budget: usize,
}

/// More than [`MOST_CELLS`] are in use.
pub struct Full;

impl Heap {
    pub fn new() -> Heap {
        Heap { cells: vec![BLANK], is_live: vec![], run: 1..1, budget: FEWEST_CELLS }
    }

    /// Never collects: the heap grows until the evaluator reaches a point where it knows its roots.
    #[inline(always)]
    pub fn push(&mut self, value: Value, next: Chain) -> Chain {
        if self.run.is_empty() {
            self.find_run();
        }
        let index = self.run.start;
        self.run.start = index + 1;
        self.cells[index] = Cell { value, next };
        Chain(index as u32)
    }

    #[cold]
    #[inline(never)]
    fn find_run(&mut self) {
        let from = |index: usize| self.is_live.get(index..).unwrap_or_default().iter();
        let start = self.run.end + from(self.run.end).take_while(|&&is_live| is_live).count();
        let length = from(start).take(LONGEST_RUN).position(|&is_live| is_live);
        self.run = start..start + length.unwrap_or(LONGEST_RUN);
        if self.run.end > self.cells.capacity().max(MANY_CELLS) {
            // Doubling would copy the heap, and in the end reserve twice what the limit allows.
            self.cells
                .reserve_exact((LAST_BUDGET.max(self.run.end) + MANY_CELLS) - self.cells.len());
        }
        self.cells.resize(self.cells.len().max(self.run.end), BLANK);
    }

    #[inline(always)]
    pub fn skip(&self, chain: Chain, count: u32) -> Chain {
        (0..count).fold(chain, |chain, _| self[chain].next)
    }

    #[inline(always)]
    pub fn nth(&self, chain: Chain, mut index: u32) -> Value {
        let mut cell = &self[chain];
        while index > 0 {
            (cell, index) = (&self[cell.next], index - 1);
        }
        cell.value
    }

    pub fn values(&self, mut chain: Chain) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let cell = (chain != Chain::EMPTY).then(|| self[chain])?;
            chain = cell.next;
            Some(cell.value)
        })
    }

    pub fn text(&mut self, bytes: &[u8]) -> Value {
        let chain = bytes.chunks(8).rev().fold(Chain::EMPTY, |rest, chunk| {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.push(Value::Int(i64::from_le_bytes(word)), rest)
        });
        Value::Text(Link::new(bytes.len() as u32, chain))
    }

    pub fn bytes(&self, text: Link) -> Vec<u8> {
        let word = |value| if let Value::Int(word) = value { word.to_le_bytes() } else { [0; 8] };
        self.values(text.chain()).flat_map(word).take(text.label() as usize).collect()
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.run.start > self.budget
    }

    /// Frees every cell that the roots do not reach, and leaves about as many free as are in use.
    #[cold]
    pub fn collect(&mut self, roots: &[Chain]) -> Result<(), Full> {
        let (mut is_live, mut live) = (vec![false; self.cells.len()], 0);
        is_live[0] = true;
        let mut unvisited = roots.to_vec();
        while let Some(mut chain) = unvisited.pop() {
            while !std::mem::replace(&mut is_live[chain.0 as usize], true) {
                let Cell { value, next } = self[chain];
                unvisited.extend(Some(next).filter(|next| !is_live[next.0 as usize]));
                (chain, live) = (value.chain(), live + 1);
            }
        }
        if live > MOST_CELLS {
            return Err(Full);
        }
        self.budget = (2 * live).clamp(FEWEST_CELLS, LAST_BUDGET).max(is_live.len() / 2);
        (self.is_live, self.run) = (is_live, 1..1);
        Ok(())
    }
}

impl Index<Chain> for Heap {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, chain: Chain) -> &Cell {
        &self.cells[chain.0 as usize]
    }
}

impl IndexMut<Chain> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, chain: Chain) -> &mut Cell {
        &mut self.cells[chain.0 as usize]
    }
}
