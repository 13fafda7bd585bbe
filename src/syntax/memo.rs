//! What the parser has found at each token, so that it never reads a phrase twice.

use super::{Sort, Tree};

#[derive(Clone)]
pub(super) struct Parsed {
    pub tree: Tree,
    pub end: usize,
    pub level: u8,
}

/// A short chain of entries for each token. The parser moves forward, so they stay in the cache.
pub(super) struct Memo {
    latest: Vec<Option<u32>>,
    entries: Vec<Entry>,
}

struct Entry {
    at: u32,
    sort: Sort,
    level: u8,
    earlier: Option<u32>,
    phrase: Option<Parsed>,
}

impl Memo {
    pub fn new(tokens: usize) -> Memo {
        Memo { latest: vec![None; tokens + 1], entries: vec![] }
    }

    /// The phrase if it was looked for before; otherwise a new entry for `record`. Until then the
    /// entry says "none", so a notation that comes back without reading a token fails, not loops.
    pub fn look_up(&mut self, sort: Sort, level: u8, at: usize) -> Result<Option<Parsed>, usize> {
        let mut next = self.latest[at];
        while let Some(entry) = next.map(|index| &self.entries[index as usize]) {
            if (entry.sort, entry.level) == (sort, level) {
                return Ok(entry.phrase.clone());
            }
            next = entry.earlier;
        }
        let earlier = self.latest[at].replace(self.entries.len() as u32);
        self.entries.push(Entry { at: at as u32, sort, level, earlier, phrase: None });
        Err(self.entries.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Forgets all but the first `count` entries.
    pub fn truncate(&mut self, count: usize) {
        for entry in self.entries.drain(count..).rev() {
            self.latest[entry.at as usize] = entry.earlier;
        }
    }

    pub fn record(&mut self, entry: usize, phrase: Option<Parsed>) {
        self.entries[entry].phrase = phrase;
    }
}
