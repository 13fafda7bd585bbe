//! How a tree is spelt. The parser and the printer read the same notations, from opposite ends.

use std::borrow::Cow;

use super::{Form, Head, Name, Sort, Tree};
use crate::base::Span;

/// Precedence runs from 0, which reaches as far as it can, to `ATOM`, which needs no brackets.
pub(super) const ATOM: u8 = 100;
pub(super) const APPLICATION: u8 = 90;
/// The level of a negative number in a language that also subtracts.
pub(super) const NEGATIVE: u8 = 80;

/// A keyword or a piece of punctuation, in every output format.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub unicode: &'static str,
    pub ascii: &'static str,
    /// Mathematics in LaTeX and in Typst. Without them, a word is a keyword and all else is text.
    pub latex: Option<&'static str>,
    pub typst: Option<&'static str>,
    /// Each accepted spelling, as tokens.
    pub(super) spellings: Vec<Vec<Name>>,
}

impl Symbol {
    pub fn is_word(&self) -> bool {
        self.unicode.starts_with(|c: char| c.is_ascii_alphabetic())
    }
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Symbol(&'static Symbol),
    Space,
    Break { indents: bool },
    Slot(Slot),
}

#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub index: usize,
    pub sort: Sort,
    /// What is looser than this needs brackets here.
    pub level: u8,
    pub list: Option<Separated>,
}

#[derive(Clone, Debug)]
pub(super) struct Separated {
    pub at_least: usize,
    pub separator: &'static Symbol,
    pub space_before: bool,
    pub space_after: bool,
}

/// The tree that a notation stands for, in terms of its slots.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Slot(usize),
    Absent,
    Form(&'static Form, Vec<Shape>),
    /// `fold(cons, es, nil)`: the form once for each element of a list, around a last tree.
    Fold(&'static Form, usize, Box<Shape>),
}

#[derive(Clone, Debug)]
pub(super) struct Notation {
    pub sort: Sort,
    pub items: Vec<Item>,
    pub slots: usize,
    pub shape: Shape,
    pub level: u8,
    /// The highest level at which it is read without brackets. That is above its own level if it
    /// starts with a keyword and reaches as far right as it can.
    pub reach: u8,
    pub is_read: bool,
    /// The tokens that can come first, after any left operand. Empty if that is not known.
    pub leading: Vec<Name>,
    pub is_written: bool,
    /// It belongs to the language of rules, and programs cannot use it.
    pub is_for_rules: bool,
    /// Its words cannot be variables.
    pub reserves: bool,
    /// An instructor declared it.
    pub is_own: bool,
}

impl Notation {
    /// The slot that an infix or postfix notation starts with.
    pub fn left_operand(&self) -> Option<&Slot> {
        match self.items.first() {
            Some(Item::Slot(slot)) if slot.sort == self.sort => Some(slot),
            _ => None,
        }
    }

    pub fn symbols(&self) -> impl Iterator<Item = &'static Symbol> {
        self.items.iter().filter_map(|item| match item {
            Item::Symbol(symbol) => Some(*symbol),
            Item::Slot(slot) => slot.list.as_ref().map(|list| list.separator),
            _ => None,
        })
    }
}

impl Shape {
    pub fn form(&self) -> Option<&'static Form> {
        if let Shape::Form(form, _) | Shape::Fold(form, ..) = self { Some(form) } else { None }
    }

    /// Whether it puts one form inside another.
    pub fn is_nested(&self) -> bool {
        let has_parts = |it: &Shape| matches!(it, Shape::Form(_, parts) if !parts.is_empty());
        matches!(self, Shape::Form(_, children) if children.iter().any(has_parts))
    }

    pub fn build(&self, slots: &[Option<Tree>], span: Span) -> Tree {
        match self {
            Shape::Slot(index) => slots[*index].clone().unwrap_or_else(Tree::absent),
            Shape::Absent => Tree::absent(),
            Shape::Fold(form, list, last) => {
                let elements = slots[*list].iter().flat_map(Tree::children).rev();
                let around = |rest, element: &Tree| {
                    Tree::form(form, [element.clone(), rest])
                        .with_span(element.span().unwrap_or(span).to(span))
                };
                elements.fold(last.build(slots, span), around).with_span(span)
            }
            Shape::Form(form, children) => {
                let children = children.iter().map(|child| child.build(slots, span));
                Tree::form(form, children).with_span(span)
            }
        }
    }

    /// Fills `slots` from a tree of this shape, or says that the tree has another.
    pub fn take_apart<'t>(&self, tree: &'t Tree, slots: &mut [Option<Cow<'t, Tree>>]) -> bool {
        match self {
            Shape::Slot(index) => {
                slots[*index] = Some(Cow::Borrowed(tree));
                true
            }
            Shape::Absent => tree.is_absent(),
            Shape::Fold(form, list, last) => {
                let (mut elements, mut rest) = (Vec::new(), tree);
                while let ([element, next], true) =
                    (rest.children(), rest.head() == Head::Form(form))
                {
                    elements.push(element.clone());
                    rest = next;
                }
                slots[*list] = Some(Cow::Owned(Tree::list(elements)));
                !rest.is_same(tree) && last.take_apart(rest, slots)
            }
            Shape::Form(form, children) => {
                let mut pairs = children.iter().zip(tree.children());
                tree.head() == Head::Form(form)
                    && pairs.all(|(shape, child)| shape.take_apart(child, slots))
            }
        }
    }

    /// How much of the tree the shape fixes. The printer prefers the notation that fixes most.
    pub fn specificity(&self) -> usize {
        match self {
            Shape::Slot(_) => 0,
            Shape::Absent => 1,
            Shape::Fold(_, _, last) => 2 + last.specificity(),
            Shape::Form(_, children) => 1 + children.iter().map(Shape::specificity).sum::<usize>(),
        }
    }
}
