//! The order in which constructors were declared. Each occurrence carries its rank, so that a term
//! still compares rightly when its declarations are gone. Ranks take no part in equality.

use std::num::NonZeroU16;

use rustc_hash::FxHashMap;
use triomphe::Arc;

use super::{Tree, Var};

pub type Rank = NonZeroU16;

#[derive(Default)]
pub struct Ranks(FxHashMap<Var, Rank>);

impl Ranks {
    /// `None` if there are more names than ranks.
    pub fn in_order(names: impl IntoIterator<Item = Var>) -> Option<Ranks> {
        let mut ranks = (1..=u16::MAX).filter_map(Rank::new);
        names.into_iter().map(|name| Some((name, ranks.next()?))).collect::<Option<_>>().map(Ranks)
    }

    pub fn found_in(tree: &Tree) -> Ranks {
        Ranks(tree.nodes().filter_map(|node| node.as_var().zip(node.rank())).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, name: Var) -> Option<Rank> {
        self.0.get(&name).copied()
    }

    pub fn put_on(&self, tree: &Tree) -> Tree {
        self.change(tree, Some)
    }

    pub fn take_off(&self, tree: &Tree) -> Tree {
        self.change(tree, |_| None)
    }

    fn change(&self, tree: &Tree, new: fn(Rank) -> Option<Rank>) -> Tree {
        match tree.as_var().and_then(|name| self.of(name)) {
            Some(rank) => tree.clone().with_rank(new(rank)),
            None if self.is_empty() => tree.clone(),
            None => tree.map_children(|_, child| self.change(child, new)),
        }
    }
}

impl Tree {
    pub fn rank(&self) -> Option<Rank> {
        self.0.rank
    }

    pub(super) fn with_rank(mut self, rank: Option<Rank>) -> Tree {
        if self.rank() != rank {
            Arc::make_mut(&mut self.0).rank = rank;
        }
        self
    }
}
