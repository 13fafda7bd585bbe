//! Trees made from other trees. What does not change is shared.

use smallvec::SmallVec;
use triomphe::Arc;

use super::{Mark, Tree, gather};
use crate::base::{Span, deep};

impl Tree {
    pub fn with_span(mut self, span: Span) -> Tree {
        Arc::make_mut(&mut self.0).span = Some(span);
        self
    }

    /// This tree at the place of `other` in the source.
    pub fn placed_like(self, other: &Tree) -> Tree {
        match other.span() {
            Some(span) => self.with_span(span),
            None => self,
        }
    }

    /// A copy that points into no source.
    pub fn without_spans(&self) -> Tree {
        Tree::new(self.head(), self.children().iter().map(|child| deep(|| child.without_spans())))
            .with_rank(self.rank())
    }

    /// This node over other children. It keeps its place in the source and its mark.
    pub fn with_children(&self, children: impl IntoIterator<Item = Tree>) -> Tree {
        let children = gather(children);
        let unchanged = children.len() == self.children().len()
            && children.iter().zip(self.children()).all(|(new, old)| new.is_same(old));
        if unchanged {
            return self.clone();
        }
        Tree::build(self.head(), children, self.span(), self.mark())
    }

    pub fn with_child(&self, index: usize, child: Tree) -> Tree {
        let mut children = gather(self.children().iter().cloned());
        children[index] = child;
        Tree::build(self.head(), children, self.span(), self.mark())
    }

    pub fn map_children(&self, mut change: impl FnMut(usize, &Tree) -> Tree) -> Tree {
        if self.children().is_empty() {
            return self.clone();
        }
        let children = self.children().iter().enumerate();
        self.descend(|| self.with_children(children.map(|(index, child)| change(index, child))))
    }

    pub fn try_map_children<E>(
        &self,
        mut change: impl FnMut(usize, &Tree) -> Result<Tree, E>,
    ) -> Result<Tree, E> {
        let mut changed = SmallVec::<[Tree; 3]>::new();
        let mut children = self.children().iter().enumerate();
        deep(|| {
            children.try_for_each(|(index, child)| change(index, child).map(|it| changed.push(it)))
        })?;
        Ok(self.with_children(changed))
    }

    /// Changes the subtree at `path`, or the last one on the path that exists.
    pub fn update(&self, path: &[usize], change: impl FnOnce(&Tree) -> Tree) -> Tree {
        match path.split_first() {
            Some((&index, rest)) if index < self.children().len() => {
                self.with_child(index, deep(|| self.children()[index].update(rest, change)))
            }
            _ => change(self),
        }
    }

    pub fn marked(&self, mark: Mark) -> Tree {
        Tree::build(self.head(), self.0.children.clone(), self.span(), Some(mark))
            .with_rank(self.rank())
    }

    /// The tree without any mark.
    pub fn unmarked(&self) -> Tree {
        if !self.0.has_mark {
            return self.clone();
        }
        let children = deep(|| self.children().iter().map(Tree::unmarked).collect());
        Tree::build(self.head(), children, self.span(), None).with_rank(self.rank())
    }
}
