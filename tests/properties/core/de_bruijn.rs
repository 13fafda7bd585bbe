//! λ and λμ once more, with de Bruijn indices: no renaming, no rule file and no table of forms.

use crate::syntax::{Name, Tree};

/// λ- and μ-binders are counted together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Bound(usize),
    Free(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Var(Variable),
    Abs(Box<Term>),
    App(Box<Term>, Box<Term>),
    Mu(Box<Term>),
    Named(Variable, Box<Term>),
}

use Term::{Abs, App, Mu, Named, Var};
use Variable::{Bound, Free};

/// The axiom that a step uses, and the term after it.
pub type Step = Option<(&'static str, Term)>;

fn app(function: Term, argument: Term) -> Term {
    App(Box::new(function), Box::new(argument))
}

fn inside(step: Step, context: impl FnOnce(Box<Term>) -> Term) -> Step {
    step.map(|(rule, term)| (rule, context(Box::new(term))))
}

impl Term {
    pub fn of(tree: &Tree) -> Term {
        Term::under(tree, &[])
    }

    fn under(tree: &Tree, binders: &[&Tree]) -> Term {
        let variable = |name: &Tree| {
            let index = binders.iter().rev().position(|binder| binder.as_var() == name.as_var());
            index.map_or(Free(name.as_var().unwrap().name), Bound)
        };
        let body = |binder, body| Box::new(Term::under(body, &[binders, &[binder]].concat()));
        match tree.parts() {
            None => Var(variable(tree)),
            Some(("abs", [x, _, t])) => Abs(body(x, t)),
            Some(("mu", [a, t])) => Mu(body(a, t)),
            Some(("app", [t, u])) => app(Term::under(t, binders), Term::under(u, binders)),
            Some(("named", [a, t])) => Named(variable(a), Box::new(Term::under(t, binders))),
            Some((form, _)) => panic!("{form} is not a form of λμ"),
        }
    }

    /// Rebuilds the term from its leaves up. `change` is told how many binders are above a node.
    fn rebuild(&self, depth: usize, change: &impl Fn(Term, usize) -> Term) -> Term {
        let part = |term: &Term, binders| Box::new(term.rebuild(depth + binders, change));
        let node = match self {
            Var(x) => Var(*x),
            Abs(t) => Abs(part(t, 1)),
            Mu(t) => Mu(part(t, 1)),
            App(t, u) => App(part(t, 0), part(u, 0)),
            Named(a, t) => Named(*a, part(t, 0)),
        };
        change(node, depth)
    }

    fn shifted(&self, by: isize) -> Term {
        let shift = |variable, depth| match variable {
            Bound(index) if index >= depth => Bound(index.checked_add_signed(by).unwrap()),
            other => other,
        };
        self.rebuild(0, &|node, depth| match node {
            Var(x) => Var(shift(x, depth)),
            Named(a, t) => Named(shift(a, depth), t),
            other => other,
        })
    }

    /// The contraction of the root, if it is a redex.
    fn contracted(&self) -> Step {
        let lifted = |term: &Term, depth: usize| term.shifted(depth as isize + 1);
        match self {
            App(function, u) => match &**function {
                Abs(t) => {
                    let substitute = |node, depth| match node {
                        Var(Bound(index)) if index == depth => lifted(u, depth),
                        other => other,
                    };
                    Some(("beta", t.rebuild(0, &substitute).shifted(-1)))
                }
                Mu(t) => {
                    let pass = |node, depth| match node {
                        Named(a, w) if a == Bound(depth) => {
                            Named(a, Box::new(app(*w, lifted(u, depth))))
                        }
                        other => other,
                    };
                    Some(("mu", Mu(Box::new(t.rebuild(0, &pass)))))
                }
                _ => None,
            },
            Named(a, body) => {
                let Mu(t) = &**body else { return None };
                let rename = |node, depth| match (node, *a) {
                    (Named(b, w), Bound(index)) if b == Bound(depth) => {
                        Named(Bound(index + depth + 1), w)
                    }
                    (Named(b, w), free) if b == Bound(depth) => Named(free, w),
                    (other, _) => other,
                };
                Some(("rename", t.rebuild(0, &rename).shifted(-1)))
            }
            _ => None,
        }
    }

    /// The leftmost outermost redex.
    pub fn normal_order(&self) -> Step {
        self.contracted().or_else(|| match self {
            Var(_) => None,
            Abs(t) => inside(t.normal_order(), Abs),
            Mu(t) => inside(t.normal_order(), Mu),
            Named(a, t) => inside(t.normal_order(), |t| Named(*a, t)),
            App(t, u) => inside(t.normal_order(), |t| App(t, u.clone()))
                .or_else(|| inside(u.normal_order(), |u| App(t.clone(), u))),
        })
    }

    /// In function position, under μ and under a name; never under λ.
    pub fn by_name(&self) -> Step {
        self.contracted().or_else(|| match self {
            Var(_) | Abs(_) => None,
            Mu(t) => inside(t.by_name(), Mu),
            Named(a, t) => inside(t.by_name(), |t| Named(*a, t)),
            App(t, u) => inside(t.by_name(), |t| App(t, u.clone())),
        })
    }

    /// The function, the argument, then the redex; never under λ.
    pub fn by_value(&self) -> Step {
        let App(t, u) = self else { return None };
        inside(t.by_value(), |t| App(t, u.clone()))
            .or_else(|| inside(u.by_value(), |u| App(t.clone(), u)))
            .or_else(|| self.contracted())
    }
}
