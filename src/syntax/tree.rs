//! The one tree of terms, types, contexts and judgements. Immutable, and shared by cloning.

mod change;
mod rank;

pub use rank::{Rank, Ranks};

use std::fmt;

use std::sync::atomic::{AtomicU32, Ordering};

use smallvec::SmallVec;
use triomphe::Arc;

use super::{Form, Name, Sort, Var, sorts};
use crate::base::{Span, deep};

#[derive(Clone)]
pub struct Tree(Arc<Node>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Form(&'static Form),
    /// The children are the elements.
    List,
    Name(Var),
    Int(i64),
    Text(Name),
    /// A child that was left out: an annotation, or the answer of a goal.
    Absent,
    /// In a rule: a metavariable. A child is what fills its hole, as in `E[e]`.
    Meta(Var),
    /// In a rule: the child followed by `...`.
    Repeat,
    /// During inference: a tree that unification has yet to find.
    Unknown(Unknown),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unknown {
    pub sort: Sort,
    pub number: usize,
}

/// Emphasis for the reader. Marks take no part in equality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Redex,
    /// Put in place by a substitution.
    Substituted,
    /// Added by a translation, not written by the user.
    Administrative,
    /// Stuck, or at fault.
    Wrong,
}

#[derive(Clone)]
struct Node {
    head: Head,
    children: SmallVec<[Tree; 3]>,
    span: Option<Span>,
    mark: Option<Mark>,
    rank: Option<Rank>,
    // The rest sums up the whole subtree, so that most walks can skip it.
    has_mark: bool,
    has_unknown: bool,
    has_meta: bool,
    has_type_variable: bool,
    size: u32,
    depth: u32,
    /// A Bloom filter of every name, free or bound.
    names: u64,
    /// A hash that ignores names, so α-equivalent trees have the same.
    shape: u64,
    answer: LastAnswer,
}

/// The last question that `Tree::remembering` answered for a node, times two, plus the answer.
#[derive(Default)]
struct LastAnswer(AtomicU32);

impl Clone for LastAnswer {
    fn clone(&self) -> LastAnswer {
        LastAnswer::default()
    }
}

/// `collect`, without the set-up that outweighs the work for two or three children.
fn gather(children: impl IntoIterator<Item = Tree>) -> SmallVec<[Tree; 3]> {
    let mut all = SmallVec::new();
    children.into_iter().for_each(|child| all.push(child));
    all
}

fn name_bit(name: Name) -> u64 {
    1 << (name.fingerprint() % 64)
}

impl Tree {
    pub fn new(head: Head, children: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::build(head, gather(children), None, None)
    }

    fn build(
        head: Head,
        children: SmallVec<[Tree; 3]>,
        span: Option<Span>,
        mark: Option<Mark>,
    ) -> Tree {
        let (mut names, mut shape) = match head {
            Head::Form(form) => (0, form.name.fingerprint()),
            Head::Name(var) => (name_bit(var.name), 1),
            Head::Int(value) => (0, value as u64),
            _ => (0, 2),
        };
        let (mut has_mark, mut has_unknown) = (mark.is_some(), matches!(head, Head::Unknown(_)));
        let (mut size, mut depth, mut has_meta) = (1u32, 0, matches!(head, Head::Meta(_)));
        let mut has_type_variable =
            matches!(head, Head::Name(var) if var.sort == *sorts::TYPE_VARIABLE);
        for Tree(child) in &children {
            has_type_variable |= child.has_type_variable;
            has_mark |= child.has_mark;
            has_unknown |= child.has_unknown;
            has_meta |= child.has_meta;
            size = size.saturating_add(child.size);
            depth = depth.max(child.depth + 1);
            names |= child.names;
            shape = (shape.rotate_left(23) ^ child.shape).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        if matches!(head, Head::Form(form) if form.is_closed) {
            names = 0;
        }
        let node = Node {
            head,
            children,
            span,
            mark,
            rank: None,
            has_mark,
            has_unknown,
            has_meta,
            has_type_variable,
            size,
            depth,
            names,
            shape,
            answer: LastAnswer::default(),
        };
        Tree(Arc::new(node))
    }

    pub fn leaf(head: Head) -> Tree {
        Tree::new(head, [])
    }

    pub fn form(form: &'static Form, children: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::new(Head::Form(form), children)
    }

    pub fn list(elements: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::new(Head::List, elements)
    }

    pub fn name(var: Var) -> Tree {
        Tree::leaf(Head::Name(var))
    }

    pub fn variable(name: Name) -> Tree {
        Tree::name(Var { sort: *sorts::VARIABLE, name })
    }

    pub fn int(value: i64) -> Tree {
        Tree::leaf(Head::Int(value))
    }

    pub fn absent() -> Tree {
        thread_local!(static ABSENT: Tree = Tree::leaf(Head::Absent));
        ABSENT.with(Tree::clone)
    }

    pub fn head(&self) -> Head {
        self.0.head
    }

    pub fn children(&self) -> &[Tree] {
        &self.0.children
    }

    pub fn as_form(&self) -> Option<&'static Form> {
        if let Head::Form(form) = self.head() { Some(form) } else { None }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Head::Name(var) = self.head() { Some(var) } else { None }
    }

    pub fn as_type_variable(&self) -> Option<Var> {
        self.as_var().filter(|var| var.sort == *sorts::TYPE_VARIABLE)
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Head::Int(value) = self.head() { Some(value) } else { None }
    }

    pub fn is(&self, form: &str) -> bool {
        self.as_form().is_some_and(|it| it.is(form))
    }

    pub fn is_variable(&self) -> bool {
        self.as_var().is_some_and(|var| var.sort == *sorts::VARIABLE)
    }

    pub fn is_absent(&self) -> bool {
        matches!(self.head(), Head::Absent)
    }

    /// The form's name and its children, for a typed view to match on.
    pub fn parts(&self) -> Option<(&'static str, &[Tree])> {
        Some((self.as_form()?.name.as_str(), self.children()))
    }

    /// The term that this judgement or machine state is about.
    pub fn subject(&self) -> Option<&Tree> {
        let child = self.children().get(self.as_form()?.subject()?)?;
        child.subject().or(Some(child))
    }

    /// The way down to `subject`; empty for a term.
    pub fn subject_path(&self) -> Vec<usize> {
        match self.as_form().and_then(Form::subject) {
            Some(at) => [vec![at], self.children()[at].subject_path()].concat(),
            None => vec![],
        }
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub fn mark(&self) -> Option<Mark> {
        self.0.mark
    }

    /// The number of nodes when nothing is shared, saturating.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }

    pub fn has_unknown(&self) -> bool {
        self.0.has_unknown
    }

    pub fn has_meta(&self) -> bool {
        self.0.has_meta
    }

    /// Whether a type variable occurs, free or bound.
    pub fn has_type_variable(&self) -> bool {
        self.0.has_type_variable
    }

    /// Equal for α-equivalent trees.
    pub fn shape(&self) -> u64 {
        self.0.shape
    }

    /// False only if the name occurs nowhere in the tree.
    pub(super) fn may_mention(&self, name: Name) -> bool {
        self.0.names & name_bit(name) != 0
    }

    /// Whether the name occurs anywhere, free or bound, in any name space.
    pub fn mentions(&self, name: Name) -> bool {
        let mut unvisited = SmallVec::<[&Tree; 16]>::from_elem(self, 1);
        while let Some(tree) = unvisited.pop() {
            if tree.may_mention(name) {
                if tree.as_var().is_some_and(|var| var.name == name) {
                    return true;
                }
                tree.children().iter().rev().for_each(|child| unvisited.push(child));
            }
        }
        false
    }

    /// Whether both are the very same node, which implies that they are equal.
    pub fn is_same(&self, other: &Tree) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The answer to a question about the whole subtree, kept in case the same is asked next.
    /// `question` is above zero, and no other question ever has that number.
    pub fn remembering(&self, question: u32, answer: impl FnOnce() -> bool) -> bool {
        let last = self.0.answer.0.load(Ordering::Relaxed);
        if last >> 1 == question {
            return last & 1 == 1;
        }
        let answer = answer();
        self.0.answer.0.store(question << 1 | u32::from(answer), Ordering::Relaxed);
        answer
    }

    /// Whether a walk can meet this node more than once.
    pub fn is_shared(&self) -> bool {
        !self.0.is_unique()
    }

    /// Identifies the node for as long as it lives, as a key for memoising.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// `deep`, for work on this node's children. Near the leaves there is stack enough without asking.
    pub fn descend<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.0.depth < 4 { work() } else { deep(work) }
    }

    /// Freeing a large tree takes a tenth as long as typing it, so another thread does that.
    pub fn discard(self) {
        if self.size() > 100_000 {
            // If no thread can be had, the tree is freed here.
            let _ = std::thread::Builder::new().spawn(|| drop(self));
        }
    }

    /// Every node, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let tree = stack.pop()?;
            stack.extend(tree.children().iter().rev());
            Some(tree)
        })
    }

    pub fn at(&self, path: &[usize]) -> Option<&Tree> {
        path.iter().try_fold(self, |tree, &index| tree.children().get(index))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.depth > 64 {
            deep(|| self.children.clear());
        }
    }
}

/// Constructor notation, for failing tests. Users see a [`Printer`](super::Printer)'s.
impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.head() {
            Head::Form(form) => write!(out, "{}", form.name)?,
            Head::Name(var) | Head::Meta(var) => write!(out, "{}", var.name)?,
            head => write!(out, "{head:?}")?,
        }
        if self.children().is_empty() { Ok(()) } else { write!(out, "{:?}", self.children()) }
    }
}
