//! Unification: the unknowns of type inference, and what has been found for them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::{deep, limits};
use crate::syntax::{Head, Sort, Tree, Unknown, alpha_equal, sorts};

/// Why two trees cannot be made equal.
#[derive(Clone, Debug)]
pub enum Clash {
    /// The innermost parts that differ: the expected one, then the one that was found.
    Differ(Tree, Tree),
    /// An unknown would have to contain itself.
    Occurs(Tree, Tree),
    TooLarge,
}

#[derive(Default)]
pub struct Unknowns {
    values: Vec<Option<Tree>>,
    imperative: Vec<bool>,
    /// The unknowns that have a value, oldest first, so that a failed attempt can be undone.
    trail: Vec<usize>,
}

/// A state that `Unknowns::undo` can go back to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Checkpoint {
    solved: usize,
    created: usize,
}

impl Unknowns {
    pub fn create(&mut self, sort: Sort) -> Tree {
        self.values.push(None);
        self.imperative.push(false);
        Tree::leaf(Head::Unknown(Unknown { sort, number: self.values.len() - 1 }))
    }

    /// An unknown for an instance of this quantified variable.
    pub fn create_like(&mut self, variable: &Tree) -> Tree {
        let (is_imperative, unknown) = (self.is_imperative(variable), self.create(*sorts::TYPE));
        self.imperative[self.values.len() - 1] = is_imperative;
        unknown
    }

    pub fn is_imperative(&self, variable: &Tree) -> bool {
        match variable.head() {
            Head::Unknown(unknown) => self.imperative.get(unknown.number) == Some(&true),
            Head::Name(var) => var.name.as_str().starts_with('_'),
            _ => false,
        }
    }

    /// The unknowns created since the checkpoint, and those solved, with their values.
    pub fn since(&self, checkpoint: Checkpoint) -> (Vec<Tree>, Vec<(Tree, Tree)>) {
        let unknown = |number| Tree::leaf(Head::Unknown(Unknown { sort: *sorts::TYPE, number }));
        let solved = self.trail.iter().skip(checkpoint.solved);
        let solved = solved.filter_map(|&it| Some((unknown(it), self.values[it].clone()?)));
        ((checkpoint.created..self.values.len()).map(unknown).collect(), solved.collect())
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { solved: self.trail.len(), created: self.values.len() }
    }

    pub fn undo(&mut self, checkpoint: Checkpoint) {
        for number in self.trail.drain(checkpoint.solved.min(self.trail.len())..) {
            self.values[number] = None;
        }
    }

    /// The tree, or what its root stands for if that is an unknown with a value.
    pub fn follow<'a>(&'a self, mut tree: &'a Tree) -> &'a Tree {
        while let Head::Unknown(unknown) = tree.head()
            && let Some(Some(value)) = self.values.get(unknown.number)
        {
            tree = value;
        }
        tree
    }

    pub fn unify(&mut self, expected: &Tree, found: &Tree) -> Result<(), Clash> {
        // Sharing lets a type be exponentially larger than its memory, so the walk is bounded.
        self.unify_within(expected, found, &mut (2 * limits::NODES))
    }

    fn unify_within(&mut self, left: &Tree, right: &Tree, fuel: &mut usize) -> Result<(), Clash> {
        *fuel = fuel.checked_sub(1).ok_or(Clash::TooLarge)?;
        let (left, right) = (self.follow(left).clone(), self.follow(right).clone());
        if left.is_same(&right) {
            return Ok(());
        }
        match (left.head(), right.head()) {
            (Head::Unknown(a), Head::Unknown(b)) if a == b => Ok(()),
            // The younger points to the older, which keeps chains of unknowns short.
            (Head::Unknown(a), Head::Unknown(b)) if a.number < b.number => {
                self.solve(b, left, fuel)
            }
            (Head::Unknown(a), _) => self.solve(a, right, fuel),
            (_, Head::Unknown(b)) => self.solve(b, left, fuel),
            // What is huge only through sharing goes child by child, where equal pointers end the walk.
            _ if !left.has_unknown()
                && !right.has_unknown()
                && left.size().min(right.size()) <= limits::NODES =>
            {
                match alpha_equal(&left, &right) {
                    true => Ok(()),
                    false => Err(Clash::Differ(left, right)),
                }
            }
            (a, b) if a == b && left.children().len() == right.children().len() => {
                let mut pairs = left.children().iter().zip(right.children());
                deep(|| pairs.try_for_each(|(a, b)| self.unify_within(a, b, fuel)))
            }
            _ => Err(Clash::Differ(left, right)),
        }
    }

    fn solve(&mut self, unknown: Unknown, value: Tree, fuel: &mut usize) -> Result<(), Clash> {
        let (mut unvisited, mut tainted) = (SmallVec::<[&Tree; 8]>::from_slice(&[&value]), vec![]);
        let is_imperative = self.imperative[unknown.number];
        while let Some(tree) = unvisited.pop() {
            *fuel = fuel.checked_sub(1).ok_or(Clash::TooLarge)?;
            let tree = self.follow(tree);
            if tree.head() == Head::Unknown(unknown) {
                return Err(Clash::Occurs(tree.clone(), value.clone()));
            }
            match tree.head() {
                Head::Unknown(inner) if is_imperative => tainted.push(inner.number),
                Head::Name(var)
                    if is_imperative
                        && var.sort == *sorts::TYPE_VARIABLE
                        && !self.is_imperative(tree) =>
                {
                    return Err(Clash::Differ(Tree::leaf(Head::Unknown(unknown)), tree.clone()));
                }
                _ => unvisited
                    .extend(tree.children().iter().filter(|it| is_imperative || it.has_unknown())),
            }
        }
        drop(unvisited);
        tainted.into_iter().for_each(|number| self.imperative[number] = true);
        self.values[unknown.number] = Some(value);
        self.trail.push(unknown.number);
        Ok(())
    }
}

/// Replaces unknowns by their values, and those without one by what `leftover` says.
/// What was shared stays shared.
pub struct Resolver<'a, F> {
    unknowns: &'a Unknowns,
    leftover: F,
    leftovers: FxHashMap<usize, Tree>,
    /// By address; holding the old tree keeps its address from being used again.
    done: FxHashMap<usize, (Tree, Tree)>,
}

impl<'a, F: FnMut(Unknown) -> Tree> Resolver<'a, F> {
    pub fn new(unknowns: &'a Unknowns, leftover: F) -> Resolver<'a, F> {
        Resolver { unknowns, leftover, leftovers: FxHashMap::default(), done: FxHashMap::default() }
    }

    pub fn resolve(&mut self, tree: &Tree) -> Tree {
        let tree = self.unknowns.follow(tree);
        if !tree.has_unknown() {
            return tree.clone();
        }
        if let Head::Unknown(unknown) = tree.head() {
            return self
                .leftovers
                .entry(unknown.number)
                .or_insert_with(|| (self.leftover)(unknown))
                .clone();
        }
        if !tree.is_shared() {
            return tree.map_children(|_, child| self.resolve(child));
        }
        if let Some((_, resolved)) = self.done.get(&tree.address()) {
            return resolved.clone();
        }
        let resolved = tree.map_children(|_, child| self.resolve(child));
        self.done.insert(tree.address(), (tree.clone(), resolved.clone()));
        resolved
    }
}
