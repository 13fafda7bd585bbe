//! A typed view of λ-terms.

use crate::syntax::{Tree, Var};

pub enum Term<'t> {
    Variable(Var),
    /// The binder, and the body.
    Abs(&'t Tree, &'t Tree),
    App(&'t Tree, &'t Tree),
    /// A folded numeral, or a form that a rule file added.
    Other,
}

/// Where the parts of a term are among its children.
pub const FUNCTION: usize = 0;
pub const ARGUMENT: usize = 1;
pub const BODY: usize = 2;

pub fn view(term: &Tree) -> Term<'_> {
    match term.parts() {
        Some(("abs", [binder, _, body])) => Term::Abs(binder, body),
        Some(("app", [function, argument])) => Term::App(function, argument),
        _ => term.as_var().map_or(Term::Other, Term::Variable),
    }
}

/// Every term is `λx₁ … xₙ. h u₁ … uₘ` in one way, where `h` is a variable or the λ of a redex.
pub struct HeadForm<'t> {
    pub binders: Vec<&'t Tree>,
    pub head: &'t Tree,
    pub arguments: Vec<&'t Tree>,
}

impl<'t> HeadForm<'t> {
    pub fn of(term: &'t Tree) -> HeadForm<'t> {
        let (mut binders, mut head, mut arguments) = (Vec::new(), term, Vec::new());
        while let Term::Abs(binder, body) = view(head) {
            binders.push(binder);
            head = body;
        }
        while let Term::App(function, argument) = view(head) {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        HeadForm { binders, head, arguments }
    }
}

/// The number of a Church numeral.
pub fn decode(term: &Tree) -> Option<i64> {
    let Term::Abs(f, inner) = view(term) else { return None };
    let Term::Abs(x, mut body) = view(inner) else { return None };
    let (f, x, mut number) = (f.as_var(), x.as_var(), 0);
    while let Term::App(function, argument) = view(body) {
        if function.as_var() != f || f == x {
            return None;
        }
        (body, number) = (argument, number + 1);
    }
    (body.as_var() == x).then_some(number)
}
