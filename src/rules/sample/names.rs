//! The names that a teacher would give: `f` to what is applied, `p` to a pair, `x` to the rest.

use super::Dice;
use crate::syntax::{Name, Tree, Var, alpha_equal, sorts};

/// No name that can be written has it.
const SEPARATOR: char = '#';

/// The names for a variable that is the first child of such a form.
const BY_USE: [(&str, &[&str]); 7] = [
    ("app", &["f", "g", "h"]),
    ("type-app", &["f", "g", "h"]),
    ("throw", &["k", "j"]),
    ("fst", &["p", "q"]),
    ("snd", &["p", "q"]),
    ("deref", &["r", "s"]),
    ("assign", &["r", "s"]),
];
const PLAIN: [&str; 8] = ["x", "y", "z", "u", "v", "w", "m", "n"];
const OTHER_SORTS: [&str; 5] = ["a", "b", "c", "d", "e"];

pub fn invented(metavariable: Var, number: usize) -> Var {
    metavariable.renamed(Name::new(&format!("{}{SEPARATOR}{number}", metavariable.name)))
}

pub fn is_invented(var: Var) -> bool {
    var.name.as_str().contains(SEPARATOR)
}

/// Gives each invented name a short one. With `reuses`, some then hide another or invite a capture.
pub fn tidy(term: &Tree, reuses: bool, dice: &mut Dice) -> Tree {
    let mut all: Vec<Var> = Vec::new();
    for var in term.nodes().filter_map(Tree::as_var) {
        if !all.contains(&var) {
            all.push(var);
        }
    }
    let mut tidied = term.clone();
    for &var in all.iter().filter(|&&var| is_invented(var)) {
        let is_rival =
            |it: &Var| it.sort == var.sort && !is_invented(*it) && !it.name.is_wildcard();
        let rivals = tidied.nodes().filter_map(Tree::as_var).filter(is_rival);
        // A number does not borrow the name of a function, nor a continuation that of a number.
        let suits = |it: &Var| {
            let name = it.name.as_str();
            let is_reserved = BY_USE.iter().any(|(_, names)| names.contains(&name));
            let is_continuation = var.name.as_str().starts_with('k');
            let is_preferred = preferred(var, term).any(|it| it == name);
            name.len() == 1 && if is_reserved { is_preferred } else { !is_continuation }
        };
        let mut rivals = rivals.filter(suits).map(|it| (1, it)).collect();
        let reused = dice.take(&mut rivals).filter(|_| reuses && !dice.one_in(3));
        let reused = reused.map(|rival| renamed(&tidied, var, rival.name));
        tidied = reused.filter(|it| alpha_equal(it, &tidied)).unwrap_or_else(|| {
            let mut names = preferred(var, term).map(Name::new);
            let name = names.find(|&name| !tidied.mentions(name));
            let spare = || Name::new("x").fresh(|name| tidied.mentions(name));
            renamed(&tidied, var, name.unwrap_or_else(spare))
        });
    }
    tidied
}

fn preferred(var: Var, term: &Tree) -> impl Iterator<Item = &'static str> {
    let is_used_in = |form: &str| {
        let mut parts = term.nodes().filter_map(Tree::parts);
        parts.any(|(name, children)| {
            name == form && children.first().and_then(Tree::as_var) == Some(var)
        })
    };
    let first: &[&str] = match var.name.as_str().chars().next() {
        _ if var.sort != *sorts::VARIABLE => &OTHER_SORTS,
        // A rule's own choice of letter says what the variable is for.
        Some('k') => &["k", "j"],
        Some('f' | 'g') => BY_USE[0].1,
        Some('l') => &["l", "t"],
        _ => BY_USE.iter().find(|(form, _)| is_used_in(form)).map_or(&[], |(_, names)| names),
    };
    first.iter().copied().chain(PLAIN)
}

/// Every occurrence, bound or binding: an invented name has one binder.
fn renamed(tree: &Tree, old: Var, new: Name) -> Tree {
    match tree.as_var() {
        Some(var) if var == old => Tree::name(old.renamed(new)),
        _ if tree.mentions(old.name) => tree.map_children(|_, child| renamed(child, old, new)),
        _ => tree.clone(),
    }
}
