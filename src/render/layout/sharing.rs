//! Which subtrees of a block are the same. The work is linear in the shared size of its formulas,
//! which for a machine's states or an ML type can be exponentially less than their printed size.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::deep;
use crate::syntax::{Head, Mark, Tree};

/// Each distinct subtree once, children before their parents.
#[derive(Default)]
pub(super) struct Sharing {
    pub subtrees: Vec<Subtree>,
    by_address: FxHashMap<usize, usize>,
    /// By a hash of the head and the children.
    by_hash: FxHashMap<u64, SmallVec<[usize; 1]>>,
}

pub(super) struct Subtree {
    /// The first that was met. Its own mark belongs to that occurrence, and is ignored.
    pub tree: Tree,
    pub children: SmallVec<[usize; 3]>,
}

impl Sharing {
    /// The position of the tree in `subtrees`. The tree must outlive `self`, or its address could
    /// come to mean another.
    pub fn add(&mut self, tree: &Tree) -> usize {
        if let Some(&known) = self.by_address.get(&tree.address()) {
            return known;
        }
        let children: SmallVec<[usize; 3]> =
            deep(|| tree.children().iter().map(|child| self.add(child)).collect());
        let head = match tree.head() {
            Head::Name(var) | Head::Meta(var) => var.name.as_str().as_ptr() as u64,
            Head::Text(text) => text.as_str().as_ptr() as u64,
            _ => tree.shape(),
        };
        let mix = |hash: u64, &child: &usize| {
            (hash.rotate_left(23) ^ child as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let candidates = self.by_hash.entry(children.iter().fold(head, mix)).or_default();
        let is_equal = |other: &Subtree| {
            other.tree.head() == tree.head()
                && other.children == children
                && marks(&other.tree).eq(marks(tree))
        };
        let found = candidates.iter().copied().find(|&other| is_equal(&self.subtrees[other]));
        let position = found.unwrap_or_else(|| {
            candidates.push(self.subtrees.len());
            self.subtrees.push(Subtree { tree: tree.clone(), children });
            self.subtrees.len() - 1
        });
        self.by_address.insert(tree.address(), position);
        position
    }

    /// The position of a tree that was added.
    pub fn find(&self, tree: &Tree) -> Option<usize> {
        self.by_address.get(&tree.address()).copied()
    }
}

fn marks(tree: &Tree) -> impl Iterator<Item = Option<Mark>> {
    tree.children().iter().map(Tree::mark)
}
