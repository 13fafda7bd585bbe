//! A formula of a rule, ready for matching.

use super::builtin::Computation;
use crate::syntax::{Form, Tree};

/// A metavariable's number within its rule.
pub type Slot = usize;
/// A position in `Rules::classes`.
pub type ClassId = usize;

#[derive(Clone, Debug)]
pub struct Pattern {
    /// As the file has it, for rule sheets and messages.
    pub written: Tree,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// A child that the rule leaves out, such as an annotation. It matches anything.
    Any,
    Literal,
    Meta(Slot, ClassId),
    Form(&'static Form, Vec<Pattern>),
    List(Vec<Pattern>),
    /// In a list: any number of elements. The slots, written `e_i`, each hold a list.
    Repeat(Box<Pattern>, Vec<Slot>),
    /// `E[e]`
    Plug(Slot, ClassId, Box<Pattern>),
    Computed(Computation, Vec<Pattern>),
}

impl Pattern {
    pub fn children(&self) -> &[Pattern] {
        match &self.kind {
            Kind::Form(_, children) | Kind::List(children) | Kind::Computed(_, children) => {
                children
            }
            Kind::Repeat(inner, _) | Kind::Plug(_, _, inner) => std::slice::from_ref(inner),
            Kind::Any | Kind::Literal | Kind::Meta(..) => &[],
        }
    }

    pub fn form(&self) -> Option<&'static Form> {
        if let Kind::Form(form, _) = self.kind { Some(form) } else { None }
    }

    /// Whether the file has the same formula for both.
    pub fn is_written_as(&self, other: &Pattern) -> bool {
        let shape = |node: &Tree| (node.head(), node.children().len());
        self.written.nodes().map(shape).eq(other.written.nodes().map(shape))
    }

    pub fn slot(&self) -> Option<Slot> {
        if let Kind::Meta(slot, _) | Kind::Plug(slot, ..) = self.kind { Some(slot) } else { None }
    }

    pub fn slots(&self) -> Vec<Slot> {
        self.slot().into_iter().chain(self.children().iter().flat_map(Pattern::slots)).collect()
    }

    pub fn is_repeat(&self) -> bool {
        matches!(self.kind, Kind::Repeat(..))
    }

    /// The term that this judgement is about.
    pub fn subject(&self) -> Option<&Pattern> {
        let Kind::Form(form, children) = &self.kind else { return None };
        let child = children.get(form.subject()?)?;
        child.subject().or(Some(child))
    }

    /// Whether `binder` is bound by a form of this pattern, with none of `others` in its scope.
    pub fn binds_apart_from(&self, binder: Slot, others: &[Slot]) -> bool {
        let Kind::Form(form, children) = &self.kind else {
            return self.children().iter().any(|child| child.binds_apart_from(binder, others));
        };
        let is_binder =
            |&at: &usize| form.children[at].binds.is_some() && children[at].slot() == Some(binder);
        let Some(at) = (0..children.len()).find(is_binder) else {
            return children.iter().any(|child| child.binds_apart_from(binder, others));
        };
        let scope = children.iter().zip(&form.children).filter(|(_, it)| it.under.contains(&at));
        scope.flat_map(|(child, _)| child.slots()).all(|slot| !others.contains(&slot))
    }
}

/// Every way to share `length` elements among `patterns`: one each, or any number to a repeat.
pub fn splits(patterns: &[Pattern], length: usize) -> Vec<Vec<usize>> {
    let Some((first, rest)) = patterns.split_first() else {
        return if length == 0 { vec![vec![]] } else { vec![] };
    };
    let needed = rest.iter().filter(|pattern| !pattern.is_repeat()).count();
    let Some(spare) = length.checked_sub(needed) else { return vec![] };
    let counts = match (first.is_repeat(), needed == rest.len()) {
        (false, _) => 1..=spare.min(1),
        (true, true) => spare..=spare,
        (true, false) => 0..=spare,
    };
    let with = |count: usize| {
        splits(rest, length - count).into_iter().map(move |rest| [vec![count], rest].concat())
    };
    counts.flat_map(with).collect()
}

/// The pattern that each element meets under one of the `splits`.
pub fn spread<'p>(patterns: &'p [Pattern], split: &[usize]) -> impl Iterator<Item = &'p Pattern> {
    patterns.iter().zip(split).flat_map(|(pattern, &count)| {
        let element = if pattern.is_repeat() { &pattern.children()[0] } else { pattern };
        std::iter::repeat_n(element, count)
    })
}
