//! Free variables, substitution and renaming, for every form at once.
//!
//! Each walk carries `binding`: the sort whose names are binders, not uses, at the present node.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::form::Child;
use super::{Head, Mark, Name, Sort, Tree, Var};
use crate::base::deep;

pub(super) type Binders = SmallVec<[Var; 2]>;

fn child_of(tree: &Tree, index: usize) -> Option<&'static Child> {
    tree.as_form()?.children.get(index)
}

/// The value of `binding` inside child `index`.
pub(super) fn binding_in(tree: &Tree, index: usize, binding: Option<Sort>) -> Option<Sort> {
    match child_of(tree, index) {
        Some(child) => child.binds.or(binding.filter(|_| child.carries_binders)),
        None => binding,
    }
}

/// The variables that child `index` introduces, in order.
pub(super) fn binders_of(tree: &Tree, index: usize) -> Binders {
    fn collect(tree: &Tree, sort: Sort, found: &mut Binders) {
        found.extend(tree.as_var().filter(|var| var.sort == sort));
        for (index, child) in tree.children().iter().enumerate() {
            if child_of(tree, index).is_none_or(|child| child.carries_binders) {
                deep(|| collect(child, sort, found));
            }
        }
    }
    let mut found = Binders::new();
    if let Some(sort) = child_of(tree, index).and_then(|child| child.binds) {
        collect(&tree.children()[index], sort, &mut found);
    }
    found
}

/// The variables that `tree` binds in its child `index`.
pub(super) fn bound_in(tree: &Tree, index: usize) -> Binders {
    let under = child_of(tree, index).map_or(&[][..], |child| &child.under);
    under.iter().flat_map(|&binder| binders_of(tree, binder)).collect()
}

pub fn is_free(var: Var, tree: &Tree) -> bool {
    occurs_free(var, tree, None)
}

fn occurs_free(var: Var, tree: &Tree, binding: Option<Sort>) -> bool {
    if !tree.may_mention(var.name) {
        return false;
    }
    if let Head::Name(here) = tree.head() {
        return here == var && binding != Some(var.sort);
    }
    deep(|| (0..tree.children().len()).any(|index| free_in_child(var, tree, index, binding)))
}

fn free_in_child(var: Var, tree: &Tree, index: usize, binding: Option<Sort>) -> bool {
    !bound_in(tree, index).contains(&var)
        && occurs_free(var, &tree.children()[index], binding_in(tree, index, binding))
}

/// The first occurrence of each free variable, of every sort, from left to right.
pub fn free_variables(tree: &Tree) -> Vec<Tree> {
    #[derive(Default)]
    struct Walk {
        bound: Vec<Var>,
        seen: FxHashSet<Var>,
        found: Vec<Tree>,
    }
    fn visit(walk: &mut Walk, tree: &Tree, binding: Option<Sort>) {
        if let Some(var) = tree.as_var().filter(|var| binding != Some(var.sort))
            && !walk.bound.iter().rev().any(|&bound| bound == var)
            && walk.seen.insert(var)
        {
            walk.found.push(tree.clone());
        }
        for (index, child) in tree.children().iter().enumerate() {
            let outer = walk.bound.len();
            walk.bound.extend(bound_in(tree, index));
            deep(|| visit(walk, child, binding_in(tree, index, binding)));
            walk.bound.truncate(outer);
        }
    }
    let mut walk = Walk::default();
    visit(&mut walk, tree, None);
    walk.found
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Capture {
    #[default]
    Avoid,
    /// Wrong on purpose, to show what goes wrong.
    Allow,
}

/// A binder that had to change its name so as not to capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Renaming {
    pub old: Var,
    pub new: Name,
}

/// `[var := replacement]`.
pub struct Substitution {
    var: Var,
    replacement: Tree,
    capture: Capture,
    /// The replacement's free variables, computed when a binder first asks.
    endangered: Option<FxHashSet<Var>>,
    pub renamings: Vec<Renaming>,
}

impl Substitution {
    /// Each copy of the replacement is marked, so that a reader sees where it went.
    pub fn new(var: Var, replacement: &Tree, capture: Capture) -> Substitution {
        Substitution::unmarked(var, replacement.marked(Mark::Substituted), capture)
    }

    fn unmarked(var: Var, replacement: Tree, capture: Capture) -> Substitution {
        Substitution { var, replacement, capture, endangered: None, renamings: vec![] }
    }

    pub fn apply(&mut self, tree: &Tree) -> Tree {
        self.walk(tree, None)
    }

    fn walk(&mut self, tree: &Tree, binding: Option<Sort>) -> Tree {
        if !tree.may_mention(self.var.name) {
            return tree.clone();
        }
        if let Head::Name(var) = tree.head() {
            let is_use = var == self.var && binding != Some(var.sort);
            return if is_use { self.replacement.clone() } else { tree.clone() };
        }
        let tree = match self.capture {
            Capture::Avoid => self.rename_captors(tree, binding),
            Capture::Allow => tree.clone(),
        };
        tree.map_children(|index, child| match bound_in(&tree, index).contains(&self.var) {
            true => child.clone(),
            false => self.walk(child, binding_in(&tree, index, binding)),
        })
    }

    /// Renames the binders of this node that would capture a variable of the replacement.
    fn rename_captors(&mut self, tree: &Tree, binding: Option<Sort>) -> Tree {
        let mut tree = tree.clone();
        for index in 0..tree.children().len() {
            while let Some(old) = bound_in(&tree, index).into_iter().find(|&v| self.endangers(v))
                && free_in_child(self.var, &tree, index, binding)
            {
                let taken = |name| tree.mentions(name) || self.endangers(old.renamed(name));
                let new = old.name.fresh(taken);
                tree = rename_bound(&tree, old, new);
                self.renamings.push(Renaming { old, new });
            }
        }
        tree
    }

    fn endangers(&mut self, var: Var) -> bool {
        let free = || free_variables(&self.replacement).iter().filter_map(Tree::as_var).collect();
        self.replacement.may_mention(var.name)
            && self.endangered.get_or_insert_with(free).contains(&var)
    }
}

/// α-conversion of the variable `old` that the root of `tree` binds. `new` must not occur in `tree`.
pub fn rename_bound(tree: &Tree, old: Var, new: Name) -> Tree {
    fn rename_binders(tree: &Tree, old: Var, new: &Tree) -> Tree {
        if tree.as_var() == Some(old) {
            return new.clone();
        }
        tree.map_children(|index, child| match child_of(tree, index) {
            Some(Child { carries_binders: false, .. }) => child.clone(),
            _ => rename_binders(child, old, new),
        })
    }
    let new = Tree::name(old.renamed(new));
    let mut uses = Substitution::unmarked(old, new.clone(), Capture::Allow);
    tree.map_children(|index, child| {
        let mut child = child.clone();
        if bound_in(tree, index).contains(&old) {
            child = uses.walk(&child, binding_in(tree, index, None));
        }
        if binders_of(tree, index).contains(&old) {
            child = rename_binders(&child, old, &new);
        }
        child
    })
}
