//! The notations of a sort, found by the token that they can start with.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Name;
use super::notation::Notation;

#[derive(Default)]
pub(super) struct Notations {
    all: Vec<Notation>,
    index: OnceLock<Index>,
}

/// Positions in `Notations::all`, in order.
struct Index {
    by_token: FxHashMap<Name, Vec<usize>>,
    /// Those that start with a phrase, and so with any token.
    others: Vec<usize>,
}

impl Notations {
    /// Those worth a try at this token, which comes after the left operand if they have one.
    pub fn starting_with(&self, token: Option<Name>) -> impl Iterator<Item = &Notation> {
        let index = self.index.get_or_init(|| self.build_index());
        let positions = token.and_then(|it| index.by_token.get(&it)).unwrap_or(&index.others);
        positions.iter().map(|&at| &self.all[at])
    }

    fn build_index(&self) -> Index {
        let mut index = Index { by_token: FxHashMap::default(), others: vec![] };
        for (at, notation) in self.all.iter().enumerate() {
            if notation.leading.is_empty() {
                index.by_token.values_mut().chain([&mut index.others]).for_each(|it| it.push(at));
            }
            for &token in &notation.leading {
                let positions = index.by_token.entry(token).or_insert_with(|| index.others.clone());
                if positions.last() != Some(&at) {
                    positions.push(at);
                }
            }
        }
        index
    }
}

impl Deref for Notations {
    type Target = Vec<Notation>;

    fn deref(&self) -> &Vec<Notation> {
        &self.all
    }
}

impl DerefMut for Notations {
    fn deref_mut(&mut self) -> &mut Vec<Notation> {
        self.index.take();
        &mut self.all
    }
}
