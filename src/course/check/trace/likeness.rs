//! When a written term counts as the one that a step gives, and how far from it a wrong one is.

use crate::base::limits;
use crate::rules::is_entry;
use crate::syntax::{Head, Tree, Var, alpha_equal};

/// Of two terms that differ in more nodes than this, neither is a slip for the other.
const MOST_COMPARED: usize = 300;

/// Equal up to bound names, the order of a store or an environment, and the name of a location
/// that `before` does not have.
pub fn is_same(ours: &Tree, theirs: &Tree, before: &Tree) -> bool {
    if alpha_equal(ours, theirs) {
        return true;
    }
    if !super::reading::is_state(ours) || ours.size() > limits::NODES {
        return false;
    }
    let [old, new] = [ours, theirs].map(|it| new_locations(it, before));
    // A name that is left over might be the new name of another.
    old.len() == new.len()
        && alpha_equal(
            &tidied(ours, &Vec::from_iter(old.into_iter().zip(new))),
            &tidied(theirs, &[]),
        )
}

fn new_locations(state: &Tree, before: &Tree) -> Vec<Var> {
    let mut found: Vec<Var> = Vec::new();
    for var in state.nodes().filter_map(Tree::as_var).filter(|var| var.sort.0 == "location") {
        found.extend((!found.contains(&var) && !before.mentions(var.name)).then_some(var));
    }
    found
}

/// With these names changed, and each table sorted and without the entries that later ones hide.
pub fn tidied(tree: &Tree, renamed: &[(Var, Var)]) -> Tree {
    if let Some((_, new)) = renamed.iter().find(|(old, _)| tree.as_var() == Some(*old)) {
        return Tree::name(*new);
    }
    if !tree.as_form().is_some_and(is_entry) || tree.children()[1].as_var().is_none() {
        return tree.map_children(|_, child| tidied(child, renamed));
    }
    let (mut entries, mut rest) = (Vec::new(), tree);
    while let [earlier, key, value] = rest.children() {
        entries.push((tidied(key, renamed), tidied(value, renamed), rest));
        rest = earlier;
    }
    // Nothing can look `_` up.
    entries.retain(|(key, ..)| key.as_var().is_none_or(|var| !var.name.is_wildcard()));
    entries
        .sort_by_key(|(key, ..)| key.as_var().map(|var| (var.name.as_str(), var.sort.0.as_str())));
    entries.dedup_by_key(|(key, ..)| key.head());
    let add =
        |table, (key, value, entry): (Tree, Tree, &Tree)| entry.with_children([table, key, value]);
    entries.into_iter().fold(rest.clone(), add)
}

/// The way down to the smallest subtrees that hold every difference between two trees.
pub fn difference(mut ours: &Tree, mut theirs: &Tree) -> Vec<usize> {
    let mut path = Vec::new();
    while ours.head() == theirs.head() && ours.children().len() == theirs.children().len() {
        let pairs = || ours.children().iter().zip(theirs.children()).enumerate();
        // Bound names may differ all the way down, so shapes are trusted first.
        let by_shape = ours.shape() != theirs.shape();
        let mut differing = pairs().filter(|(_, (a, b))| match by_shape {
            true => a.shape() != b.shape(),
            false => !alpha_equal(a, b),
        });
        let (Some((at, (a, b))), None) = (differing.next(), differing.next()) else { break };
        path.push(at);
        (ours, theirs) = (a, b);
    }
    path
}

/// How many nodes must be added, removed or changed to make one tree of the other.
pub fn distance(ours: &Tree, theirs: &Tree) -> usize {
    let path = difference(ours, theirs);
    let (Some(ours), Some(theirs)) = (ours.at(&path), theirs.at(&path)) else { return usize::MAX };
    if ours.size().max(theirs.size()) > MOST_COMPARED {
        return ours.size().max(theirs.size());
    }
    let heads = |tree: &Tree| tree.nodes().map(Tree::head).collect::<Vec<Head>>();
    let by_name = strsim::generic_levenshtein(&heads(ours), &heads(theirs));
    // Renaming is free, but a variable that is the wrong one is not.
    let nameless = |tree: &Tree| {
        let head = |node: &Tree| node.as_var().is_none().then(|| node.head());
        tree.nodes().map(head).collect::<Vec<_>>()
    };
    by_name.min(1 + 2 * strsim::generic_levenshtein(&nameless(ours), &nameless(theirs)))
}

/// Whether a wrong term is a slip for this one, rather than another start.
pub fn is_near(ours: &Tree, theirs: &Tree) -> bool {
    distance(ours, theirs) <= (ours.size().max(theirs.size()) / 2).max(3)
}
