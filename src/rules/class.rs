//! Classes of trees (values, atoms, evaluation contexts), and whether a tree belongs to one.

use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::Rules;
use super::pattern::{ClassId, Kind, Pattern, splits, spread};
use crate::base::deep;
use crate::syntax::file::ClassKind;
use crate::syntax::{Head, Sort, Tree, sorts};

/// What a metavariable ranges over.
#[derive(Debug)]
pub struct Class {
    /// Its metavariables, as they print.
    pub names: Vec<Tree>,
    pub sort: Sort,
    /// `None` for the whole sort.
    pub kind: Option<ClassKind>,
    pub description: String,
    pub alternatives: Vec<Pattern>,
    /// Unlike its position, this is unique among all the rules that are ever loaded.
    pub number: u32,
}

impl Class {
    pub fn next_number() -> u32 {
        static LOADED: AtomicU32 = AtomicU32::new(1);
        LOADED.fetch_add(1, Ordering::Relaxed)
    }

    pub fn is_named(&self, metavariable: &str) -> bool {
        let is_it =
            |name: &Tree| matches!(name.head(), Head::Meta(var) if var.name == metavariable);
        self.names.iter().any(is_it)
    }

    pub fn production(&self) -> (&[Tree], Vec<&Tree>, &str) {
        let alternatives = self.alternatives.iter().map(|pattern| &pattern.written).collect();
        (&self.names, alternatives, &self.description)
    }
}

/// A part of a tree, and the part of a pattern that it fails to fit.
pub struct Misfit<'a> {
    pub pattern: &'a Pattern,
    pub tree: &'a Tree,
}

/// A tree with one hole, kept as the way down to the hole.
#[derive(Clone)]
pub struct Context {
    frames: Rc<[Frame]>,
    innermost: Option<usize>,
}

struct Frame {
    parent: Tree,
    child: usize,
    outer: Option<usize>,
}

impl Context {
    fn inside_out(&self) -> impl Iterator<Item = &Frame> {
        let frame = |at: Option<usize>| at.map(|at| &self.frames[at]);
        std::iter::successors(frame(self.innermost), move |inner| frame(inner.outer))
    }

    pub fn plug(&self, filling: Tree) -> Tree {
        self.inside_out().fold(filling, |inner, frame| frame.parent.with_child(frame.child, inner))
    }

    pub fn path(&self) -> Vec<usize> {
        let mut path: Vec<usize> = self.inside_out().map(|frame| frame.child).collect();
        path.reverse();
        path
    }
}

#[derive(Default)]
struct Decompositions {
    frames: Vec<Frame>,
    holes: Vec<(Option<usize>, Tree)>,
}

impl Rules {
    /// Whether the tree has the pattern's shape. Metavariables that occur twice are not compared.
    pub(super) fn fits(&self, pattern: &Pattern, tree: &Tree) -> bool {
        match (&pattern.kind, tree.head()) {
            (_, Head::Absent | Head::Unknown(_)) => true,
            (Kind::Any | Kind::Computed(..) | Kind::Plug(..) | Kind::Repeat(..), _) => true,
            (Kind::Literal, head) => head == pattern.written.head(),
            (Kind::Meta(_, class), _) => self.belongs(*class, tree),
            (Kind::Form(form, children), Head::Form(found)) if *form == found => children
                .iter()
                .zip(tree.children())
                .all(|(pattern, child)| self.fits(pattern, child)),
            (Kind::Form(form, children), _) => children.is_empty() && form.is("hole"),
            (Kind::List(patterns), Head::List) => {
                match patterns.iter().any(|it| matches!(it.kind, Kind::Repeat(..))) {
                    true => !self.fitting_splits(patterns, tree).is_empty(),
                    false => {
                        patterns.len() == tree.children().len()
                            && patterns
                                .iter()
                                .zip(tree.children())
                                .all(|(pattern, child)| self.fits(pattern, child))
                    }
                }
            }
            (Kind::List(_), _) => false,
        }
    }

    /// Where the tree does not fit, if it does not.
    pub(super) fn misfit<'a>(&self, pattern: &'a Pattern, tree: &'a Tree) -> Option<Misfit<'a>> {
        match &pattern.kind {
            _ if self.fits(pattern, tree) => None,
            Kind::Form(form, children) if tree.as_form() == Some(form) => {
                let mut pairs = children.iter().zip(tree.children());
                pairs.find_map(|(pattern, child)| self.misfit(pattern, child))
            }
            _ => Some(Misfit { pattern, tree }),
        }
    }

    pub(super) fn fitting_splits(&self, patterns: &[Pattern], list: &Tree) -> Vec<Vec<usize>> {
        let mut splits = splits(patterns, list.children().len());
        splits.retain(|split| {
            spread(patterns, split).zip(list.children()).all(|(part, tree)| self.fits(part, tree))
        });
        splits
    }

    /// Whether the tree is one of those that the metavariable of this name ranges over.
    pub fn ranges_over(&self, metavariable: &str, tree: &Tree) -> bool {
        let class = self.classes.iter().rposition(|class| class.is_named(metavariable));
        class.is_some_and(|class| self.belongs(class, tree))
    }

    fn belongs(&self, class: ClassId, tree: &Tree) -> bool {
        let class = &self.classes[class];
        match class.kind {
            // A step asks this at each level of a term, which would otherwise take quadratic time.
            Some(ClassKind::Subset) => tree.remembering(class.number, || {
                deep(|| class.alternatives.iter().any(|pattern| self.fits(pattern, tree)))
            }),
            Some(ClassKind::Except) => {
                !class.alternatives.iter().any(|pattern| self.fits(pattern, tree))
            }
            Some(ClassKind::Context) => true,
            Some(ClassKind::Grammar) | None => match tree.head() {
                Head::Name(var) => var.sort == class.sort || self.grammar.is_phrase(class.sort),
                Head::Form(form) => {
                    form.sort == class.sort || form.sort != *sorts::STATE && class.kind.is_some()
                }
                _ => self.grammar.is_phrase(class.sort) || self.grammar.holds(class.sort, tree),
            },
        }
    }

    /// Every way to see `tree` as a context of this class around a subtree, outermost first.
    pub(super) fn decompose(
        &self,
        class: ClassId,
        tree: &Tree,
    ) -> impl Iterator<Item = (Context, Tree)> + use<> {
        let mut found = Decompositions::default();
        self.holes_of_class(class, tree, None, &mut found);
        let frames: Rc<[Frame]> = found.frames.into();
        let context = move |innermost| Context { frames: frames.clone(), innermost };
        found.holes.into_iter().map(move |(frame, inside)| (context(frame), inside))
    }

    fn holes_of_class(
        &self,
        id: ClassId,
        tree: &Tree,
        at: Option<usize>,
        out: &mut Decompositions,
    ) {
        let may_fit = |pattern: &&Pattern| match &pattern.kind {
            Kind::Form(form, children) => children.is_empty() || tree.as_form() == Some(form),
            _ => true,
        };
        let candidates = self.classes[id].alternatives.iter().filter(may_fit);
        deep(|| candidates.for_each(|pattern| self.holes(pattern, tree, at, out)));
    }

    fn holes(
        &self,
        pattern: &Pattern,
        tree: &Tree,
        outer: Option<usize>,
        out: &mut Decompositions,
    ) {
        let mut descend = |patterns: &mut dyn Iterator<Item = &Pattern>| {
            let Some((child, inner)) = patterns.enumerate().find(|(_, it)| self.has_hole(it))
            else {
                return;
            };
            out.frames.push(Frame { parent: tree.clone(), child, outer });
            self.holes(inner, &tree.children()[child], Some(out.frames.len() - 1), out);
        };
        match &pattern.kind {
            Kind::Form(form, children) if children.is_empty() && form.is("hole") => {
                out.holes.push((outer, tree.clone()))
            }
            Kind::Meta(_, class) => self.holes_of_class(*class, tree, outer, out),
            // `F[E]`: the holes of `E` in each hole of `F`.
            Kind::Plug(_, class, inner) => {
                let first = out.holes.len();
                self.holes_of_class(*class, tree, outer, out);
                for (frame, inside) in out.holes.split_off(first) {
                    self.holes(inner, &inside, frame, out);
                }
            }
            Kind::Form(_, children) if self.fits(pattern, tree) => descend(&mut children.iter()),
            Kind::List(patterns) => {
                for split in self.fitting_splits(patterns, tree) {
                    descend(&mut spread(patterns, &split));
                }
            }
            _ => {}
        }
    }

    pub(super) fn has_hole(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            Kind::Form(form, children) if children.is_empty() => form.is("hole"),
            Kind::Meta(_, class) | Kind::Plug(_, class, _) => {
                self.classes[*class].kind == Some(ClassKind::Context)
            }
            _ => pattern.children().iter().any(|child| self.has_hole(child)),
        }
    }
}
