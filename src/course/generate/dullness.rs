//! What no teacher would write, where a style's patterns cannot say it: in any language, and in an
//! instructor's own, whose forms we do not know.

use crate::syntax::{Tree, Var, alpha_equal, bound_in, free_variables, sorts};

/// As in `if c then 1 else 1` and `x - x`. Doubling, squaring and self-application are fine.
pub fn has_twins(tree: &Tree) -> bool {
    let (Some(form), [_, .., left, right]) = (tree.as_form(), tree.children()) else {
        return false;
    };
    let mut last_two = form.children.iter().rev().take(2);
    !doubles(&tree.children()[0])
        && last_two.all(|it| it.sort == *sorts::TERM && it.under.is_empty())
        && alpha_equal(left, right)
}

/// Sums of constants, and two problems joined by an operator, make a question longer but no deeper.
pub fn is_mere_arithmetic(tree: &Tree) -> bool {
    let Some(("binary", [_, left, right])) = tree.parts() else { return false };
    let stands_alone = |it: &Tree| it.size() > 1 && free_variables(it).is_empty();
    let is_sum = |it: &Tree| matches!(it.parts(), Some(("binary", _))) && stands_alone(it);
    is_sum(left) || is_sum(right) || stands_alone(left) && stands_alone(right)
}

/// As in `not (not b)`: more than `most` times one form, each directly in the one before.
pub fn stutters(tree: &Tree, most: usize) -> bool {
    let chain = std::iter::successors(Some(tree), |it| match it.children() {
        [only] if only.head() == tree.head() => Some(only),
        _ => None,
    });
    chain.count() > most
}

/// As in `case e of inl x → x | inr y → y`, or in `inl f → f 3 true`, whose type nothing else settles.
pub fn binds_oddly(tree: &Tree) -> bool {
    let scopes = tree.children().iter().enumerate().map(|(at, child)| (bound_in(tree, at), child));
    let scopes: Vec<_> = scopes.filter(|(names, _)| !names.is_empty()).collect();
    let takes_apart = |names: &[Var], it: &Tree| matches!(it.parts(), Some(("app" | "fst" | "snd", [head, ..])) if head.as_var().is_some_and(|it| names.contains(&it)));
    !scopes.is_empty() && scopes.iter().all(|(_, body)| body.as_var().is_some())
        || scopes.len() > 1
            && scopes.iter().any(|(names, body)| body.nodes().any(|it| takes_apart(names, it)))
}

/// For a language whose variables are assigned, and never bound.
pub fn is_idle_command(tree: &Tree) -> bool {
    let has_variable = |it: &Tree| variables(it).next().is_some();
    match (tree.children(), assignment(tree)) {
        ([], _) => matches!(tree.parts(), Some(("true" | "false", _))),
        ([_], _) => false,
        _ if !has_variable(tree) => true,
        (_, Some((name, value))) => value.as_var() == Some(name),
        // As in `x < x + 1`.
        ([operator, left, right], _) if matches!(tree.parts(), Some(("binary", _))) => {
            !doubles(operator) && variables(left).any(|it| right.mentions(it.name))
        }
        ([first, second], _) if has_variable(first) && has_variable(second) => {
            is_idle_pair(tree, first, second)
        }
        (parts, _) => !parts.iter().take(2).all(has_variable),
    }
}

/// A loop that does not count, or a sequence that leans left or overwrites a value unread.
fn is_idle_pair(whole: &Tree, first: &Tree, second: &Tree) -> bool {
    if first.nodes().all(|it| assignment(it).is_none()) {
        let advances =
            |(name, value): (Var, &Tree)| first.mentions(name.name) && value.mentions(name.name);
        return !second.nodes().filter_map(assignment).any(advances);
    }
    let mut later = std::iter::successors(Some(second), |it| {
        it.children().get(1).filter(|_| it.head() == whole.head())
    })
    .map(|it| if it.head() == whole.head() { &it.children()[0] } else { it });
    let is_lost = |(name, _): (Var, &Tree)| {
        let next = later.find(|it| it.mentions(name.name)).and_then(assignment);
        next.is_some_and(|(_, value)| !value.mentions(name.name))
    };
    first.head() == whole.head() || assignment(first).is_some_and(is_lost)
}

fn assignment(tree: &Tree) -> Option<(Var, &Tree)> {
    let [name, value] = tree.children() else { return None };
    Some((name.as_var()?, value))
        .filter(|_| tree.as_form().is_some_and(|it| it.children[0].sort == *sorts::VARIABLE))
}

fn variables(tree: &Tree) -> impl Iterator<Item = Var> {
    tree.nodes().filter_map(Tree::as_var)
}

fn doubles(operator: &Tree) -> bool {
    matches!(operator.parts(), Some(("plus" | "times", _)))
}

/// `r := 1; 2`, where nothing goes on to read the cell.
pub fn writes_in_vain(tree: &Tree) -> bool {
    let Some(("sequence", [first, rest])) = tree.parts() else { return false };
    let Some(("assign", [cell, _])) = first.parts() else { return false };
    cell.as_var().is_some_and(|it| !rest.mentions(it.name))
}
