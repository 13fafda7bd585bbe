//! Contexts, stores and environments: any form whose three children are the rest, a key and a value.

use crate::base::deep;
use crate::syntax::{Form, Name, Sort, Tree, Var, sorts};

fn may_be_table(sort: Sort) -> bool {
    ![*sorts::TERM, *sorts::TYPE, *sorts::JUDGEMENT, *sorts::STATE].contains(&sort)
}

pub fn is_entry(form: &Form) -> bool {
    matches!(&form.children[..], [rest, key, _] if rest.sort == form.sort && key.sort != form.sort)
        && may_be_table(form.sort)
}

/// Whether the tree has an entry, or could be a table that has none.
pub fn is_table(tree: &Tree) -> bool {
    let is_empty = |form: &Form| form.children.is_empty() && may_be_table(form.sort);
    tree.as_form().is_some_and(|form| is_entry(form) || is_empty(form))
}

/// The keys and values of a table, the latest first.
pub fn entries(mut table: &Tree) -> impl Iterator<Item = (&Tree, &Tree)> {
    std::iter::from_fn(move || {
        let [rest, key, value] = table.children() else { return None };
        table = rest;
        Some((key, value))
    })
}

pub fn lookup<'t>(key: &Tree, table: &'t Tree) -> Option<&'t Tree> {
    entries(table).find(|(known, _)| known.head() == key.head()).map(|(_, value)| value)
}

pub fn update(table: &Tree, key: &Tree, value: &Tree) -> Option<Tree> {
    let [rest, entry, _] = table.children() else { return None };
    Some(match entry.head() == key.head() {
        true => table.with_child(2, value.clone()),
        false => table.with_child(0, deep(|| update(rest, key, value))?),
    })
}

/// The location after the last one of the store.
pub fn next_location(store: &Tree, sort: Sort) -> Tree {
    let nth = |number| Tree::name(Var { sort, name: Name::new(&format!("ℓ{number}")) });
    let mut candidates = (entries(store).count() + 1..).map(nth);
    candidates.find(|location| lookup(location, store).is_none()).unwrap_or_else(Tree::absent)
}
