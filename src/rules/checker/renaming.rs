//! The binders that a rule sees in a conclusion, and that a premise may call by other names.

use crate::base::deep;
use crate::rules::pattern::{Kind, Pattern, spread};
use crate::rules::rule::{Rule, Rules};
use crate::syntax::{Head, Name, Tree, Var, alpha_equal, bound_in, free_variables, rename_bound};

/// A node of a judgement that a form of the rule's conclusion matches.
pub struct Visible<'a> {
    pub pattern: &'a Pattern,
    pub tree: &'a Tree,
    pub path: Vec<usize>,
}

impl Rules {
    /// Parents come first.
    pub(super) fn visible<'a>(&self, pattern: &'a Pattern, tree: &'a Tree) -> Vec<Visible<'a>> {
        let (mut found, mut unvisited) = (Vec::new(), vec![(pattern, tree, vec![])]);
        while let Some((pattern, tree, path)) = unvisited.pop() {
            let parts: Vec<&Pattern> = match &pattern.kind {
                Kind::Form(form, parts) if tree.as_form() == Some(form) => parts.iter().collect(),
                Kind::List(parts) => match self.fitting_splits(parts, tree).first() {
                    Some(split) => spread(parts, split).collect(),
                    None => continue,
                },
                Kind::Plug(..) => vec![],
                // A mark.
                Kind::Computed(_, parts) if parts.len() == 1 => {
                    unvisited.push((&parts[0], tree, path));
                    continue;
                }
                _ => continue,
            };
            for (index, (part, child)) in parts.into_iter().zip(tree.children()).enumerate().rev() {
                unvisited.push((part, child, [&path[..], &[index]].concat()));
            }
            found.push(Visible { pattern, tree, path });
        }
        found
    }

    /// The α-variants of a conclusion and its premises in which `new` takes the place of a binder
    /// `old`: of all those of the conclusion, of each alone, or of one of a premise.
    pub(super) fn variants(
        &self,
        rule: &Rule,
        claim: &[Tree],
        (old, new): (Var, Var),
    ) -> Vec<Vec<Tree>> {
        let Some(judgement) = claim.first().filter(|_| old.sort == new.sort) else { return vec![] };
        let mut paths = Vec::new();
        for Visible { pattern, tree, path } in self.visible(&rule.conclusion, judgement) {
            match pattern.kind {
                Kind::Plug(..) => binders_within(tree, old, &mut path.clone(), &mut paths),
                _ => paths.extend(binds(tree, old).then_some(path)),
            }
        }
        let rename = |tree: Tree, path: &Vec<usize>| tree.update(path, |it| swap(it, old, new));
        let mut changes = vec![(0, paths.iter().fold(judgement.clone(), rename))];
        if paths.len() > 1 {
            changes.extend(paths.iter().map(|path| (0, rename(judgement.clone(), path))));
        }
        // A rule may bind a name in one premise and use it in another.
        let mut patterns = rule.premise_needs().flat_map(|need| need.pattern.children());
        if patterns
            .any(|it| binder_patterns(it).next().is_some() || matches!(it.kind, Kind::Computed(..)))
        {
            for (at, premise) in claim.iter().enumerate().skip(1) {
                let rename =
                    |_, it: &Tree| if binds(it, old) { swap(it, old, new) } else { it.clone() };
                changes.push((at, premise.map_children(rename)));
            }
        }
        changes.retain(|(at, it)| !it.is_same(&claim[*at]) && alpha_equal(it, &claim[*at]));
        let changed =
            |(at, tree): (usize, Tree)| [&claim[..at], &[tree], &claim[at + 1..]].concat();
        changes.into_iter().map(changed).collect()
    }

    /// The α-variant of a conclusion whose binders are alike just where the rule's are. If any
    /// naming fits the rule's conclusion and its conditions of freshness, this one does.
    pub(super) fn named_like(&self, pattern: &Pattern, judgement: &Tree) -> Tree {
        let free: Vec<Var> = free_variables(judgement).iter().filter_map(Tree::as_var).collect();
        let (mut renamed, mut chosen) = (judgement.clone(), Vec::<((Head, usize), Name)>::new());
        for Visible { pattern, path, .. } in self.visible(pattern, judgement) {
            for (at, binder) in binder_patterns(pattern) {
                let Some(old) = renamed.at(&path).and_then(|it| it.at(&[at])?.as_var()) else {
                    continue;
                };
                // Each element of a sequence `x_i` is a variable of its own.
                let is_element = matches!(binder.written.head(), Head::Meta(var) if var.name.as_str().contains('_'));
                let key = (
                    binder.written.head(),
                    path.last().copied().filter(|_| is_element).unwrap_or(0),
                );
                let known = chosen.iter().find(|(it, _)| *it == key).map(|(_, name)| *name);
                let new =
                    binder.written.as_var().map(|it| it.name).or(known).unwrap_or_else(|| {
                        let is_taken = |name| {
                            chosen.iter().any(|(_, it)| *it == name)
                                || free.contains(&old.renamed(name))
                        };
                        old.name.fresh(|name| {
                            is_taken(name) || name != old.name && judgement.mentions(name)
                        })
                    });
                chosen.push((key, new));
                if new != old.name {
                    let changed = renamed.update(&path, |it| swap(it, old, old.renamed(new)));
                    renamed = if alpha_equal(&changed, &renamed) { changed } else { renamed };
                }
            }
        }
        renamed
    }
}

/// The children of a pattern that are binders, each with its position.
fn binder_patterns(pattern: &Pattern) -> impl Iterator<Item = (usize, &Pattern)> {
    let declared = if let Kind::Form(form, _) = pattern.kind { &form.children[..] } else { &[] };
    let parts = pattern.children().iter().enumerate().zip(declared);
    parts.filter(|(_, child)| child.binds.is_some()).map(|(part, _)| part)
}

/// The paths to the first few nodes that bind the variable. An evaluation context may hold any.
fn binders_within(tree: &Tree, var: Var, path: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
    if found.len() < 8 && tree.size() < 10_000 && tree.mentions(var.name) {
        found.extend(binds(tree, var).then(|| path.clone()));
        for (index, child) in tree.children().iter().enumerate() {
            path.push(index);
            deep(|| binders_within(child, var, path, found));
            path.pop();
        }
    }
}

fn binds(tree: &Tree, var: Var) -> bool {
    (0..tree.children().len()).any(|index| bound_in(tree, index).contains(&var))
}

/// Renames `old` at the root. Any binder called `new` makes way, and a use of it may be captured.
fn swap(tree: &Tree, old: Var, new: Var) -> Tree {
    fn without_binders(tree: &Tree, var: Var, whole: &Tree) -> Tree {
        if !tree.mentions(var.name) {
            return tree.clone();
        }
        let tree = tree.map_children(|_, child| without_binders(child, var, whole));
        match binds(&tree, var) {
            true => {
                let is_taken = |name| whole.mentions(name) || tree.mentions(name);
                rename_bound(&tree, var, var.name.fresh(is_taken))
            }
            false => tree,
        }
    }
    if old == new {
        tree.clone()
    } else {
        rename_bound(&without_binders(tree, new, tree), old, new.name)
    }
}

/// The pairs of different names that stand in the same place in the two trees.
pub fn differing_names(left: &Tree, right: &Tree, pairs: &mut Vec<(Var, Var)>) {
    const MOST: usize = 64;
    if let Some(pair) = left.as_var().zip(right.as_var()) {
        pairs.extend((pair.0 != pair.1 && !pairs.contains(&pair)).then_some(pair));
    } else if left.head() == right.head() && !left.is_same(right) && pairs.len() < MOST {
        for (left, right) in left.children().iter().zip(right.children()) {
            deep(|| differing_names(left, right, pairs));
        }
    }
}
