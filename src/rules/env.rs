//! What the metavariables of one rule stand for, in one use of it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::class::Context;
use super::pattern::{Kind, Pattern, Slot};

use crate::syntax::{Tree, Var};

#[derive(Clone)]
pub enum Value {
    Tree(Tree),
    /// Behind a pointer, because an `Env` is copied often and few rules have a context.
    Context(Rc<Context>),
}

#[derive(Clone)]
pub struct Env<'r> {
    /// The metavariable of each slot.
    pub slots: &'r [Var],
    pub values: SmallVec<[Option<Value>; 8]>,
    /// Matches put off until more is known: `E[e]`, computed forms, and lists that split many ways.
    pub pending: Vec<(&'r Pattern, Tree)>,
}

impl<'r> Env<'r> {
    pub fn new(slots: &'r [Var]) -> Env<'r> {
        let mut values = SmallVec::new();
        slots.iter().for_each(|_| values.push(None));
        Env { slots, values, pending: vec![] }
    }

    pub fn tree(&self, slot: Slot) -> Option<&Tree> {
        if let Some(Value::Tree(tree)) = &self.values[slot] { Some(tree) } else { None }
    }

    pub fn set(&mut self, slot: Slot, tree: Tree) {
        self.values[slot] = Some(Value::Tree(tree));
    }

    /// The length of those sequences that are known, if they agree on one.
    pub fn length(&self, sequences: &[Slot]) -> Option<usize> {
        let mut lengths = sequences.iter().filter_map(|&it| Some(self.tree(it)?.children().len()));
        lengths.next().filter(|&first| lengths.all(|length| length == first))
    }

    /// Visits each index of `sequences`, with every `e_i` standing for its element there.
    /// A sequence that was not known is made of what the visits find for it.
    pub fn each<E>(
        &mut self,
        sequences: &[Slot],
        length: usize,
        mut visit: impl FnMut(&mut Env<'r>, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        if sequences.is_empty() {
            return (0..length).try_for_each(|index| visit(self, index));
        }
        let known: Vec<Option<Tree>> = sequences.iter().map(|&it| self.tree(it).cloned()).collect();
        let mut found = vec![Vec::new(); sequences.len()];
        for index in 0..length {
            for (&slot, list) in sequences.iter().zip(&known) {
                let element = list.as_ref().and_then(|list| list.children().get(index));
                self.values[slot] = element.cloned().map(Value::Tree);
            }
            visit(self, index)?;
            for (&slot, found) in sequences.iter().zip(&mut found) {
                found.push(self.tree(slot).cloned().unwrap_or_else(Tree::absent));
            }
        }
        for ((&slot, list), found) in sequences.iter().zip(known).zip(found) {
            self.set(slot, list.unwrap_or_else(|| Tree::list(found)));
        }
        Ok(())
    }

    /// Where the metavariable `target` is in the tree that `pattern` matched.
    pub fn path_to(&self, target: Slot, pattern: &Pattern) -> Option<Vec<usize>> {
        match &pattern.kind {
            Kind::Meta(slot, _) => (*slot == target).then(Vec::new),
            Kind::Plug(slot, _, filling) => {
                Some([self.path_to_hole(*slot)?, self.path_to(target, filling)?].concat())
            }
            _ => {
                let mut position = 0;
                for child in pattern.children() {
                    if let Kind::Repeat(_, sequences) = &child.kind {
                        position += self.length(sequences)?;
                    } else if let Some(path) = self.path_to(target, child) {
                        return Some([vec![position], path].concat());
                    } else {
                        position += 1;
                    }
                }
                None
            }
        }
    }

    pub fn path_to_hole(&self, slot: Slot) -> Option<Vec<usize>> {
        if let Some(Value::Context(it)) = &self.values[slot] { Some(it.path()) } else { None }
    }
}
