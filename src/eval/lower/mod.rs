//! One lowering for the forms of every language.

mod builder;

use super::heap::{Chain, Link, Value};
use super::term::{Clause, Control, Core, Fault, Operator, Primitive, Shape, Site};
use super::term::{Tag, Term, TermId, Variable};
use crate::base::deep;
use crate::rules::{Program, Rules};
use crate::syntax::{Head, Tree, Var};
use builder::Builder;

/// Where languages give one form different meanings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// Call by value, and a free variable is a value that nothing can be done with.
    Plain,
    /// The same, but a free variable is no result.
    Effects,
}

impl Dialect {
    fn of(language: &str) -> Option<Dialect> {
        match language {
            "stlc" | "systemf" | "exn" | "control" => Some(Dialect::Plain),
            "eff" => Some(Dialect::Effects),
            _ => None,
        }
    }
}

/// `None` if the program has a form that only a trace should have, such as a location.
pub fn program(rules: &Rules, program: &Program) -> Option<Core> {
    let dialect = Dialect::of(rules.grammar.language().as_str())?;
    let mut lowering = Lowering { out: Builder::new(false), free: vec![] };
    let mut main = lowering.term(&program.term)?;
    if dialect == Dialect::Effects {
        main = lowering.refuse_free_result(main);
    }
    Some(Core { main, ..lowering.out.core })
}

struct Lowering {
    out: Builder,
    /// The uses of free variables.
    free: Vec<(Tag, Site)>,
}

const PAIR: (Shape, &str) = (Shape::Form("pair"), "a pair");
const TYPE_FUNCTION: (Shape, &str) = (Shape::TypeFunction, "a type abstraction");

impl Lowering {
    fn term(&mut self, tree: &Tree) -> Option<TermId> {
        let site = self.out.site(tree);
        match tree.head() {
            Head::Int(value) => Some(self.out.int(value)),
            Head::Text(text) => Some(self.out.add(Term::Text(text))),
            Head::Name(name) if name.sort.0 == "location" => None,
            Head::Name(name) => Some(self.variable(name, site)),
            _ => deep(|| self.form(tree, site)),
        }
    }

    fn terms(&mut self, trees: &[Tree]) -> Option<Vec<TermId>> {
        trees.iter().map(|tree| self.term(tree)).collect()
    }

    fn variable(&mut self, name: Var, site: Site) -> TermId {
        let Some(variable) = self.out.meaning(name) else {
            self.free.push((self.out.tag(Shape::Name(name)), site));
            return self.out.construct(Shape::Name(name), vec![], site);
        };
        self.out.add(Term::Variable(variable))
    }

    fn refuse_free_result(&mut self, main: TermId) -> TermId {
        let (result, subject) = self.out.fresh();
        let check =
            std::mem::take(&mut self.free).into_iter().rev().fold(subject, |no, (tag, site)| {
                let yes = self.out.stuck(Fault::Needs("a value"), subject, site);
                self.out.add(Term::Case { subject, tag, fields: vec![], yes, no })
            });
        self.out.add(Term::Let(result, main, check))
    }

    /// The body, in the scope of these binders.
    fn under<const N: usize>(
        &mut self,
        binders: [&Tree; N],
        body: &Tree,
    ) -> Option<([Variable; N], TermId)> {
        let depth = self.out.depth();
        let variables = binders.map(|binder| self.out.open(binder));
        let body = self.term(body)?;
        self.out.close(depth);
        Some((variables, body))
    }

    fn form(&mut self, tree: &Tree, site: Site) -> Option<TermId> {
        let term = match tree.parts().unwrap_or_default() {
            ("abs", [x, _, body]) => {
                let ([x], body) = self.under([x], body)?;
                Term::Function(x, body)
            }
            ("rec", [f, x, body]) => {
                let ([f, x], body) = self.under([f, x], body)?;
                let function = self.out.add(Term::Function(x, body));
                Term::Recursive(vec![(f, function)], self.out.add(Term::Variable(f)))
            }
            ("app", [function, argument]) => {
                Term::Apply(self.term(function)?, self.term(argument)?, site)
            }
            ("let", [x, value, body]) => {
                let (value, ([x], body)) = (self.term(value)?, self.under([x], body)?);
                Term::Let(x, value, body)
            }
            ("type-abs", [_, body]) => {
                let function = Term::Function(self.out.fresh().0, self.term(body)?);
                let function = self.out.add(function);
                return Some(self.out.construct(Shape::TypeFunction, vec![function], site));
            }
            ("type-app", [function, _]) => {
                let function = self.term(function)?;
                Term::Apply(
                    self.out.field(function, TYPE_FUNCTION, [0, 1], site),
                    self.out.int(0),
                    site,
                )
            }
            (name @ ("true" | "false" | "unit" | "pair"), fields) => {
                let fields = self.terms(fields)?;
                return Some(self.out.construct(Shape::Form(name), fields, site));
            }
            (name @ ("fst" | "snd"), [pair]) => {
                let pair = self.term(pair)?;
                return Some(self.out.field(pair, PAIR, [usize::from(name == "snd"), 2], site));
            }
            ("if", [test, yes, no]) => {
                Term::If { test: self.term(test)?, yes: self.term(yes)?, no: self.term(no)?, site }
            }
            ("ifz", [number, yes, no]) => {
                let test = Term::Binary(Operator::Equal, self.term(number)?, self.out.int(0), site);
                Term::If {
                    test: self.out.add(test),
                    yes: self.term(yes)?,
                    no: self.term(no)?,
                    site,
                }
            }
            ("add", [left, right]) => {
                Term::Binary(Operator::Plus, self.term(left)?, self.term(right)?, site)
            }
            ("binary", [name, left, right]) => {
                Term::Binary(operator(name)?, self.term(left)?, self.term(right)?, site)
            }
            _ => self.effect(tree, site)?,
        };
        Some(self.out.add(term))
    }

    /// The forms that change the store or the continuation.
    fn effect(&mut self, tree: &Tree, site: Site) -> Option<Term> {
        Some(match tree.parts().unwrap_or_default() {
            ("sequence", [first, second]) => {
                Term::Let(self.out.fresh().0, self.term(first)?, self.term(second)?)
            }
            ("ref", operands) => Term::Primitive(Primitive::Allocate, self.terms(operands)?, site),
            ("deref", operands) => Term::Primitive(Primitive::Read, self.terms(operands)?, site),
            ("assign", operands) => Term::Primitive(Primitive::Write, self.terms(operands)?, site),
            ("raise", [value]) => {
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
            ("callcc", [k, body]) => {
                let ([k], body) = self.under([k], body)?;
                Term::Capture(k, body)
            }
            ("throw-to", [k, body]) => Term::Throw(self.term(k)?, self.term(body)?, site),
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
            let empty = out.add(Term::Constant(Value::Continuation(Link::new(0, Chain::EMPTY))));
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

fn operator(tree: &Tree) -> Option<Operator> {
    Some(match tree.parts().unwrap_or_default().0 {
        "plus" => Operator::Plus,
        "minus" => Operator::Minus,
        "times" => Operator::Times,
        "divide" => Operator::Divide,
        "modulo" => Operator::Modulo,
        "equal" => Operator::Equal,
        "unequal" => Operator::Unequal,
        "less" => Operator::Less,
        "at-most" => Operator::AtMost,
        "greater" => Operator::Greater,
        "at-least" => Operator::AtLeast,
        _ => return None,
    })
}
