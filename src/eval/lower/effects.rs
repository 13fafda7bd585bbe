//! The forms that change the store or the continuation.

use super::Lowering;
use crate::eval::heap::{Chain, Link, Value};
use crate::eval::term::{Clause, Control, Fault, Primitive, Shape, Site, Tag, Term};
use crate::syntax::Tree;

const TOP_LEVEL: Value = Value::Continuation(Link::new(0, Chain::EMPTY));

impl Lowering<'_> {
    pub(super) fn effect(&mut self, tree: &Tree, site: Site) -> Option<Term> {
        Some(match tree.parts().unwrap_or_default() {
            ("sequence", [first, second]) => {
                Term::Let(self.out.fresh().0, self.term(first)?, self.term(second)?)
            }
            ("ref", operands) => Term::Primitive(Primitive::Allocate, self.terms(operands)?, site),
            ("deref", operands) => Term::Primitive(Primitive::Read, self.terms(operands)?, site),
            ("assign", operands) => Term::Primitive(Primitive::Write, self.terms(operands)?, site),
            ("raise" | "raise-exception", [value]) => {
                Term::Control(Control::Perform(Tag::EXCEPTION), self.term(value)?, site)
            }
            ("try", [body, x, handler]) => {
                let (([argument], handler), (resumption, _)) =
                    (self.under([x], handler)?, self.out.fresh());
                let clause = Clause { effect: Tag::EXCEPTION, argument, resumption, body: handler };
                Term::Handle(self.term(body)?, vec![clause])
            }
            ("do", [x, effect, argument, body]) => {
                let perform = Term::Control(
                    Control::Perform(self.named(effect)?),
                    self.term(argument)?,
                    site,
                );
                let ([x], body) = self.under([x], body)?;
                Term::Let(x, self.out.add(perform), body)
            }
            ("handle", [body, clauses]) => {
                let clauses = clauses.children().iter().map(|clause| self.clause(clause));
                let clauses = clauses.collect::<Option<_>>()?;
                Term::Handle(self.term(body)?, clauses)
            }
            ("callcc" | "catch", [k, body]) => {
                let ([k], body) = self.under([k], body)?;
                Term::Capture(k, body)
            }
            ("throw-to", [k, body]) => Term::Throw(self.term(k)?, self.term(body)?, site),
            ("throw", [name, body]) => {
                let continuation =
                    match name.as_var().map(|name| (name.name, self.out.meaning(name)))? {
                        (_, Some(variable)) => Term::Variable(variable),
                        (name, None) if name == "ω" => Term::Constant(TOP_LEVEL),
                        _ => return None,
                    };
                Term::Throw(self.out.add(continuation), self.term(body)?, site)
            }
            ("call-cc", []) => self.control_operator(false, site),
            ("felleisen-c", []) => self.control_operator(true, site),
            ("crash", []) => Term::Control(
                Control::Stuck(Fault::Because("⊥ has no value")),
                self.out.int(0),
                site,
            ),
            _ => return None,
        })
    }

    /// `λf. callcc k in f (λx. throw k x)`. `C` makes the call in an empty context, which is stuck.
    fn control_operator(&mut self, aborts: bool, site: Site) -> Term {
        let out = &mut self.out;
        let [(f, function), (k, continuation), (x, argument)] = [(); 3].map(|()| out.fresh());
        let throw = out.add(Term::Throw(continuation, argument, site));
        let escape = out.add(Term::Function(x, throw));
        let mut body = out.add(Term::Apply(function, escape, site));
        if aborts {
            let stuck = out.stuck(Fault::Because("the body of C has returned"), body, site);
            let empty = out.add(Term::Constant(TOP_LEVEL));
            body = out.add(Term::Throw(empty, stuck, site));
        }
        Term::Function(f, out.add(Term::Capture(k, body)))
    }

    fn named(&mut self, name: &Tree) -> Option<Tag> {
        Some(self.out.tag(Shape::Name(name.as_var()?)))
    }

    fn clause(&mut self, clause: &Tree) -> Option<Clause> {
        let [effect, x, k, body] = clause.children() else { return None };
        let ([argument, resumption], body) = self.under([x, k], body)?;
        Some(Clause { effect: self.named(effect)?, argument, resumption, body })
    }
}
