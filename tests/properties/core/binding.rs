//! Substitution, free variables and α-equivalence in every language, against terms whose bound
//! variables are de Bruijn indices, where nothing can be captured.

use super::grammar;
use super::support::{Dice, Loaded, identical};
use crate::calculi::{Calculus, Selection};
use crate::syntax::{Capture, Head, Name, Sort, Substitution, Tree, Var};
use crate::syntax::{alpha_equal, free_variables, is_free, sorts};

#[derive(Clone, Debug, PartialEq)]
enum Nameless {
    /// Which of its pattern's variables a binder is.
    Binder(usize),
    Bound(usize),
    Free(Var),
    Node(Head, Vec<Nameless>),
}

/// The distinct names of this sort in a binder or a pattern.
fn introduced(tree: &Tree, sort: Sort, found: &mut Vec<Var>) {
    found.extend(tree.as_var().filter(|var| var.sort == sort && !found.contains(var)));
    for (at, child) in tree.children().iter().enumerate() {
        if tree.as_form().is_none_or(|form| form.children[at].carries_binders) {
            introduced(child, sort, found);
        }
    }
}

fn nameless(tree: &Tree, scope: &[Var], binders: &[Var]) -> Nameless {
    if let Some(var) = tree.as_var() {
        let binder = binders.iter().position(|&it| it == var).map(Nameless::Binder);
        let bound = || scope.iter().rev().position(|&it| it == var).map(Nameless::Bound);
        return binder.or_else(bound).unwrap_or(Nameless::Free(var));
    }
    let child = |(at, child): (usize, &Tree)| {
        let Some(form) = tree.as_form() else { return nameless(child, scope, binders) };
        let names_of = |at: usize| {
            let mut found = vec![];
            form.children[at]
                .binds
                .inspect(|&sort| introduced(&tree.children()[at], sort, &mut found));
            found
        };
        let declared = &form.children[at];
        let inner = declared.under.iter().flat_map(|&binder| names_of(binder));
        let scope: Vec<Var> = scope.iter().copied().chain(inner).collect();
        match declared.binds {
            Some(_) => nameless(child, &scope, &names_of(at)),
            None => nameless(child, &scope, if declared.carries_binders { binders } else { &[] }),
        }
    };
    Nameless::Node(tree.head(), tree.children().iter().enumerate().map(child).collect())
}

impl Nameless {
    fn of(tree: &Tree) -> Nameless {
        nameless(tree, &[], &[])
    }

    fn replaced(self, var: Var, by: &Nameless) -> Nameless {
        match self {
            Nameless::Free(free) if free == var => by.clone(),
            Nameless::Node(head, children) => {
                Nameless::Node(head, children.into_iter().map(|it| it.replaced(var, by)).collect())
            }
            other => other,
        }
    }

    fn free(&self, found: &mut Vec<Var>) {
        match self {
            Nameless::Free(var) if !found.contains(var) => found.push(*var),
            Nameless::Node(_, children) => children.iter().for_each(|child| child.free(found)),
            _ => {}
        }
    }
}

fn for_each_term(count: u64, mut test: impl FnMut(&Loaded, &mut Dice, Tree)) {
    for calculus in Calculus::all() {
        let language = Loaded::new(calculus, Selection::default());
        for mut dice in Dice::seeds(count) {
            let term = grammar::term(&language.rules, &mut dice, 4);
            test(&language, &mut dice, term);
        }
    }
}

#[test]
fn substitution_never_captures_and_renames_only_when_it_must() {
    let mut renamed = 0;
    for_each_term(200, |language, dice, term| {
        for var in free_variables(&term).iter().filter_map(Tree::as_var).take(3) {
            let replacement = match var.sort == *sorts::VARIABLE {
                true => grammar::term(&language.rules, dice, 2),
                false => Tree::name(var.renamed(Name::new(dice.pick(&["a", "b"])))),
            };
            let mut substitution = Substitution::new(var, &replacement, Capture::Avoid);
            let result = substitution.apply(&term);
            let expected = Nameless::of(&term).replaced(var, &Nameless::of(&replacement));
            let [t, u, r] = [&term, &replacement, &result].map(|tree| language.show(tree));
            assert!(Nameless::of(&result) == expected, "({t})[{} ← {u}] gave {r}", var.name);

            let naive = Substitution::new(var, &replacement, Capture::Allow).apply(&term);
            let is_harmless = Nameless::of(&naive) == expected;
            assert_eq!(
                identical(&naive, &result),
                is_harmless,
                "({t})[{} ← {u}] gave {r}",
                var.name
            );
            assert_eq!(substitution.renamings.is_empty(), is_harmless, "({t})[{} ← {u}]", var.name);
            renamed += usize::from(!is_harmless);
        }
    });
    assert!(renamed > 100, "only {renamed} substitutions had to rename");
}

#[test]
fn free_variables_are_those_without_an_index() {
    for_each_term(100, |language, _, term| {
        let mut expected = vec![];
        Nameless::of(&term).free(&mut expected);
        let found: Vec<Var> = free_variables(&term).iter().filter_map(Tree::as_var).collect();
        assert_eq!(found, expected, "{}", language.show(&term));
        for var in term.nodes().filter_map(Tree::as_var) {
            assert_eq!(is_free(var, &term), expected.contains(&var), "{}", language.show(&term));
        }
    });
}

/// Renames without regard to scope, which is α-conversion only by luck.
fn rename_all(tree: &Tree, old: Var, new: Name) -> Tree {
    match tree.as_var() == Some(old) {
        true => Tree::name(old.renamed(new)),
        false => tree.map_children(|_, child| rename_all(child, old, new)),
    }
}

#[test]
fn terms_are_alpha_equal_when_their_indices_are() {
    let mut verdicts = [0, 0];
    for_each_term(150, |language, dice, term| {
        let names: Vec<Var> = term.nodes().filter_map(Tree::as_var).collect();
        for old in names.iter().take(4) {
            let other = rename_all(&term, *old, Name::new(dice.pick(&["x", "y", "a", "z"])));
            let expected = Nameless::of(&term) == Nameless::of(&other);
            let (left, right) = (language.show(&term), language.show(&other));
            assert_eq!(alpha_equal(&term, &other), expected, "{left} and {right}");
            assert_eq!(alpha_equal(&other, &term), expected, "{right} and {left}");
            verdicts[usize::from(expected)] += 1;
        }
    });
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
