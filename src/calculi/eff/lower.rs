//! From a typing derivation to the compiler's input. Each piece remembers the node it came from.

use crate::base::{Error, Result, deep};
use crate::rules::Derivation;
use crate::syntax::{Name, Tree};
use crate::x86::ir::{self, Atom, AtomKind, Expr, ExprKind, Origin, Printed};

/// A typed view of a term, without its subterms: those are the premises' business.
enum Term {
    Variable(Name),
    Integer(i64),
    Rec { own_name: Name, parameter: Name },
    App,
    Add,
    Let(Name),
    Ifz,
}

fn view(term: &Tree) -> Option<Term> {
    let name = |tree: &Tree| tree.as_var().map(|var| var.name);
    Some(match term.parts() {
        None => return name(term).map(Term::Variable).or(term.as_int().map(Term::Integer)),
        Some(("rec", [f, x, _])) => Term::Rec { own_name: name(f)?, parameter: name(x)? },
        Some(("app", _)) => Term::App,
        Some(("add", _)) => Term::Add,
        Some(("let", [x, ..])) => Term::Let(name(x)?),
        Some(("ifz", _)) => Term::Ifz,
        Some(_) => return None,
    })
}

pub fn program(typing: &Derivation) -> Result<ir::Program> {
    let value_type = match typing.result().parts() {
        Some(("computation", [value, _])) => value,
        _ => typing.result(),
    };
    let is_integer = value_type.as_form().is_some_and(|form| form.is("int"));
    let printed = if is_integer { Printed::Integer } else { Printed::Function };
    let body = Lowering { visited: 0 }.expr(typing);
    let body = body.ok_or_else(|| Error::internal("a well-typed term has no code"))?;
    Ok(ir::Program { body, printed })
}

/// Visits nodes in the order of `Derivation::nodes`, which is how they are numbered.
struct Lowering {
    visited: usize,
}

impl Lowering {
    fn origin(&mut self) -> Origin {
        self.visited += 1;
        Origin(self.visited - 1)
    }

    fn expr(&mut self, node: &Derivation) -> Option<Expr> {
        let term = view(node.judgement.subject()?)?;
        let is_atom = matches!(term, Term::Variable(_) | Term::Integer(_) | Term::Rec { .. });
        if is_atom && node.rule != "Atom" {
            let atom = self.atom(node)?;
            return Some(Expr { origin: atom.origin, kind: ExprKind::Atom(atom) });
        }
        let origin = self.origin();
        let kind = deep(|| {
            Some(match (term, &node.premises[..]) {
                (Term::App, [a1, a2]) => ExprKind::Call(self.atom(a1)?, self.atom(a2)?),
                (Term::Add, [a1, a2]) => ExprKind::Add(self.atom(a1)?, self.atom(a2)?),
                (Term::Let(x), [e1, e2]) => ExprKind::Let(x, self.boxed(e1)?, self.boxed(e2)?),
                (Term::Ifz, [a, e1, e2]) => {
                    ExprKind::IfZero(self.atom(a)?, self.boxed(e1)?, self.boxed(e2)?)
                }
                (_, [a]) => ExprKind::Atom(self.atom(a)?),
                _ => return None,
            })
        })?;
        Some(Expr { origin, kind })
    }

    fn boxed(&mut self, node: &Derivation) -> Option<Box<Expr>> {
        self.expr(node).map(Box::new)
    }

    fn atom(&mut self, node: &Derivation) -> Option<Atom> {
        let origin = self.origin();
        let kind = match (view(node.judgement.subject()?)?, &node.premises[..]) {
            (Term::Variable(name), []) => AtomKind::Variable(name),
            (Term::Integer(value), []) => AtomKind::Integer(value),
            (Term::Rec { own_name, parameter }, [body]) => {
                AtomKind::Function(ir::Function { own_name, parameter, body: self.boxed(body)? })
            }
            _ => return None,
        };
        Some(Atom { origin, kind })
    }
}
