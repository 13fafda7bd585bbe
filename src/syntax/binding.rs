//! Free variables, substitution and renaming, for every form at once.
//!
//! Each walk carries `binding`: the sort whose names are binders, not uses, at the present node.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::form::Child;
use super::{Head, Mark, Name, Sort, Tree, Var};
use crate::base::deep;

pub type Binders = SmallVec<[Var; 2]>;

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
    let mut found = Binders::new();
    add_binders_of(tree, index, &mut found);
    found
}

fn add_binders_of(tree: &Tree, index: usize, found: &mut Binders) {
    if let Some(sort) = child_of(tree, index).and_then(|child| child.binds) {
        collect_binders(&tree.children()[index], sort, found);
    }
}

fn collect_binders(tree: &Tree, sort: Sort, found: &mut Binders) {
    if let Some(var) = tree.as_var().filter(|var| var.sort == sort) {
        found.push(var);
    }
    for (index, child) in tree.children().iter().enumerate() {
        if child_of(tree, index).is_none_or(|child| child.carries_binders) {
            deep(|| collect_binders(child, sort, found));
        }
    }
}

/// The variables that a pattern binds, in order, each once.
pub fn binders_in(pattern: &Tree, sort: Sort) -> Vec<Var> {
    let (mut found, mut seen) = (Binders::new(), FxHashSet::default());
    collect_binders(pattern, sort, &mut found);
    found.into_iter().filter(|&var| seen.insert(var)).collect()
}

/// The variables that `tree` binds in its child `index`.
pub fn bound_in(tree: &Tree, index: usize) -> Binders {
    let mut found = Binders::new();
    for &binder in child_of(tree, index).map_or(&[][..], |child| &child.under) {
        add_binders_of(tree, binder, &mut found);
    }
    found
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
    let is_free_in = |index| free_in_child(var, tree, index, binding);
    tree.descend(|| (0..tree.children().len()).any(is_free_in))
}

fn free_in_child(var: Var, tree: &Tree, index: usize, binding: Option<Sort>) -> bool {
    let (child, under) = (&tree.children()[index], child_of(tree, index).map(|it| &it.under));
    // Most binders are ruled out without being listed.
    let may_bind =
        || under.into_iter().flatten().any(|&at| tree.children()[at].may_mention(var.name));
    child.may_mention(var.name)
        && !(may_bind() && bound_in(tree, index).contains(&var))
        && occurs_free(var, child, binding_in(tree, index, binding))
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
        if tree.as_form().is_some_and(|form| form.is_closed) {
            return;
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

/// `[x ← v, y ← w]`.
pub struct Substitution {
    pairs: Vec<Pair>,
    capture: Capture,
    pub renamings: Vec<Renaming>,
}

struct Pair {
    var: Var,
    replacement: Tree,
    /// The replacement's free variables, computed when a binder first asks.
    free: OnceCell<FxHashSet<Var>>,
}

impl Pair {
    fn endangers(&self, var: Var) -> bool {
        let free = || free_variables(&self.replacement).iter().filter_map(Tree::as_var).collect();
        self.replacement.may_mention(var.name) && self.free.get_or_init(free).contains(&var)
    }
}

impl Substitution {
    /// Each copy of the replacement is marked, so that a reader sees where it went.
    pub fn new(var: Var, replacement: &Tree, capture: Capture) -> Substitution {
        Substitution::simultaneous(vec![(var, replacement.clone())], capture)
    }

    pub fn simultaneous(pairs: Vec<(Var, Tree)>, capture: Capture) -> Substitution {
        let marked = pairs.into_iter().map(|(var, tree)| (var, tree.marked(Mark::Substituted)));
        Substitution::unmarked(marked, capture)
    }

    fn unmarked(pairs: impl IntoIterator<Item = (Var, Tree)>, capture: Capture) -> Substitution {
        let pair = |(var, replacement)| Pair { var, replacement, free: OnceCell::new() };
        Substitution { pairs: pairs.into_iter().map(pair).collect(), capture, renamings: vec![] }
    }

    pub fn apply(&mut self, tree: &Tree) -> Tree {
        self.apply_within(tree, None)
    }

    fn apply_within(&mut self, tree: &Tree, binding: Option<Sort>) -> Tree {
        let mut walk = Walk { capture: self.capture, renamings: &mut self.renamings, depth: 0 };
        walk.tree(tree, &self.pairs.iter().collect::<Active>(), binding)
    }
}

/// The pairs whose variable no binder has hidden.
type Active<'a> = SmallVec<[&'a Pair; 2]>;

struct Walk<'a> {
    capture: Capture,
    renamings: &'a mut Vec<Renaming>,
    depth: usize,
}

impl Walk<'_> {
    fn tree(&mut self, tree: &Tree, pairs: &[&Pair], binding: Option<Sort>) -> Tree {
        if !pairs.iter().any(|pair| tree.may_mention(pair.var.name)) {
            return tree.clone();
        }
        if let Head::Name(var) = tree.head() {
            let used = pairs.iter().find(|pair| pair.var == var && binding != Some(var.sort));
            return used.map_or(tree, |pair| &pair.replacement).clone();
        }
        // In a large tree the quick test passes for any name. The exact one walks the whole tree, if
        // far faster than this does, so it is made at few depths.
        if self.depth.is_power_of_two()
            && tree.size() > 64
            && !pairs.iter().any(|pair| tree.mentions(pair.var.name))
        {
            return tree.clone();
        }
        let tree = match self.capture {
            Capture::Avoid => self.rename_captors(tree, pairs, binding),
            Capture::Allow => tree.clone(),
        };
        self.depth += 1;
        let changed = tree.map_children(|index, child| {
            let bound = bound_in(&tree, index);
            let active: Active =
                pairs.iter().copied().filter(|it| !bound.contains(&it.var)).collect();
            self.tree(child, &active, binding_in(&tree, index, binding))
        });
        self.depth -= 1;
        changed
    }

    /// Renames the binders of this node that would capture a variable of a replacement.
    fn rename_captors(&mut self, tree: &Tree, pairs: &[&Pair], binding: Option<Sort>) -> Tree {
        let mut tree = tree.clone();
        for index in 0..tree.children().len() {
            while let Some(old) = bound_in(&tree, index).into_iter().find(|&bound| {
                pairs
                    .iter()
                    .any(|it| it.endangers(bound) && free_in_child(it.var, &tree, index, binding))
            }) {
                let is_involved = |var| pairs.iter().any(|it| it.var == var || it.endangers(var));
                let new =
                    old.name.fresh(|name| tree.mentions(name) || is_involved(old.renamed(name)));
                tree = rename_bound(&tree, old, new);
                self.renamings.push(Renaming { old, new });
            }
        }
        tree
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
    let mut uses = Substitution::unmarked([(old, new.clone())], Capture::Allow);
    tree.map_children(|index, child| {
        let mut child = child.clone();
        if bound_in(tree, index).contains(&old) {
            child = uses.apply_within(&child, binding_in(tree, index, None));
        }
        if binders_of(tree, index).contains(&old) {
            child = rename_binders(&child, old, &new);
        }
        child
    })
}
