//! Matching a value against a pattern of the object language.
//! The form `NAME-pattern` matches the form `NAME`, child by child.

use crate::base::deep;
use crate::rules::Rules;
use crate::syntax::{Head, Tree, sorts};

/// The form `bindings` of each variable's `binding`, if the value matches.
pub fn bindings(rules: &Rules, value: &Tree, pattern: &Tree) -> Option<Tree> {
    let mut found = Vec::new();
    let (all, one) = (rules.grammar.form("bindings").ok()?, rules.grammar.form("binding").ok()?);
    matches(value, pattern, &mut found)
        .then(|| Tree::form(all, [Tree::list(found.into_iter().map(|pair| Tree::form(one, pair)))]))
}

/// `pattern` may be a case, whose first child is its pattern.
pub fn misses(value: &Tree, pattern: &Tree) -> bool {
    let is_case = pattern.as_form().is_some_and(|form| form.sort.0 == "case");
    !matches(value, pattern.at(&[0]).filter(|_| is_case).unwrap_or(pattern), &mut vec![])
}

fn matches(value: &Tree, pattern: &Tree, found: &mut Vec<[Tree; 2]>) -> bool {
    let is_alike = match (pattern.parts(), pattern.head()) {
        (Some(("wildcard", _)), _) => return true,
        (Some(("typed-pattern", [inner, _])), _) => return deep(|| matches(value, inner, found)),
        (Some(("alias", [inner, name])), _) => {
            return deep(|| matches(value, inner, found)) && matches(value, name, found);
        }
        (Some(("either", sides)), _) => {
            let before = found.len();
            return sides.iter().any(|side| {
                found.truncate(before);
                deep(|| matches(value, side, found))
            });
        }
        (_, Head::Name(var)) if var.sort == *sorts::VARIABLE => {
            found.push([pattern.clone(), value.clone()]);
            return true;
        }
        (Some((name, _)), _) => {
            name.strip_suffix("-pattern") == value.parts().map(|(name, _)| name)
        }
        (None, head) => head == value.head(),
    };
    let mut pairs = value.children().iter().zip(pattern.children());
    is_alike
        && value.children().len() == pattern.children().len()
        && deep(|| pairs.all(|(value, pattern)| matches(value, pattern, found)))
}
