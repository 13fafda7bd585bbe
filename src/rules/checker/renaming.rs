//! The binders that a rule sees in a conclusion, and that a premise may call by other names.

use crate::base::deep;
use crate::rules::pattern::{Kind, Pattern, spread};
use crate::rules::rule::Rules;
use crate::syntax::{Tree, Var, alpha_equal, bound_in, rename_bound};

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

    /// The α-variants of the judgement in which `new` takes the place of a visible binder `old`:
    /// of all of them, and then of each alone.
    pub(super) fn variants(
        &self,
        pattern: &Pattern,
        judgement: &Tree,
        (old, new): (Var, Var),
    ) -> Vec<Tree> {
        if old == new || old.sort != new.sort {
            return vec![];
        }
        let mut places = self.visible(pattern, judgement);
        places.retain(|place| binds(place.tree, old));
        let rename =
            |tree: Tree, place: &Visible| tree.update(&place.path, |it| swap(it, old, new));
        let mut variants = vec![places.iter().fold(judgement.clone(), rename)];
        if places.len() > 1 {
            variants.extend(places.iter().map(|place| rename(judgement.clone(), place)));
        }
        variants.retain(|it| !it.is_same(judgement) && alpha_equal(it, judgement));
        variants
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
    rename_bound(&without_binders(tree, new, tree), old, new.name)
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
