//! The forms of ml and ctml.

use super::patterns::never_fails;
use super::{Dialect, Lowering};
use crate::base::deep;
use crate::eval::term::{Clause, Exceptions, Fault, Shape, Site, Tag, Term, TermId};
use crate::syntax::{Name, Sort, Tree, Var};

fn constructor(name: &str) -> Var {
    Var { sort: Sort::new("constructor"), name: Name::new(name) }
}

fn without_constraints(mut tree: &Tree) -> &Tree {
    while let Some(("typed", [inner, _])) = tree.parts() {
        tree = inner;
    }
    tree
}

/// Whether `fix` substitutes itself into this function, and so is not evaluated first.
fn delays_fix(function: &Tree) -> bool {
    match function.parts() {
        Some(("fun", [parameter, _])) => never_fails(parameter),
        _ => {
            matches!(function.at(&[0, 0]).map(Tree::children), Some([pattern, _]) if pattern.as_var().is_some() && never_fails(pattern))
        }
    }
}

impl Lowering<'_> {
    pub(super) fn exceptions(&mut self) -> Exceptions {
        Exceptions {
            division_by_zero: self.out.tag(Shape::Name(constructor("Division_by_zero"))),
            invalid_argument: self.out.tag(Shape::Constructed(constructor("Invalid_argument"))),
        }
    }

    pub(super) fn ml(&mut self, tree: &Tree, site: Site) -> Option<TermId> {
        let term = match tree.parts()? {
            ("primitive", [name]) => return self.defined(name.as_var()?.name, site),
            ("typed", [inner, _]) => return self.term(inner),
            (name @ ("nil" | "cons"), fields) => return self.data(Shape::Form(name), fields, site),
            ("tuple", [all]) => {
                return self.data(Shape::Tuple(all.children().len()), all.children(), site);
            }
            ("construct", [name, argument @ ..]) => {
                return self.data(Shape::Constructed(name.as_var()?), argument, site);
            }
            ("fun", [_, _]) => self.by_cases(tree, std::slice::from_ref(tree), site)?,
            ("function", [cases]) => self.by_cases(tree, cases.children(), site)?,
            ("match", [subject, cases]) => {
                let subject = self.term(subject)?;
                self.matched(subject, cases.children(), site)?
            }
            ("let-in", [pattern, value, body]) => {
                let (value, case) =
                    (self.operand(value)?, Tree::list([pattern.clone(), body.clone()]));
                self.matched(value, &[case], site)?
            }
            ("let-rec", [definitions, body]) => self.recursive(definitions.children(), body)?,
            ("try-with", [body, cases]) => {
                let ((argument, exception), (resumption, _)) = (self.out.fresh(), self.out.fresh());
                let reraise = self.out.raise(exception, site);
                let handler = self.cases(exception, cases.children(), reraise, site)?;
                let clause = Clause { effect: Tag::EXCEPTION, argument, resumption, body: handler };
                Term::Handle(self.term(body)?, vec![clause])
            }
            (form @ ("and-also" | "or-else"), [left, right]) => {
                let (test, right) = (self.term(left)?, self.term(right)?);
                let [truth, falsehood] =
                    [Tag::TRUE, Tag::FALSE].map(|it| self.out.add(Term::Constant(it.alone())));
                let (yes, no) =
                    if form == "and-also" { (right, falsehood) } else { (truth, right) };
                Term::If { test, yes, no, site }
            }
            ("assign", _) => {
                let (write, unit) = (self.effect(tree, site)?, Term::Constant(Tag::UNIT.alone()));
                Term::Let(self.out.fresh().0, self.out.add(write), self.out.add(unit))
            }
            _ => self.effect(tree, site)?,
        };
        Some(self.out.add(term))
    }

    fn data(&mut self, shape: Shape, fields: &[Tree], site: Site) -> Option<TermId> {
        let fields = fields.iter().map(|field| self.operand(field)).collect::<Option<_>>()?;
        Some(self.out.construct(shape, fields, site))
    }

    fn by_cases(&mut self, function: &Tree, cases: &[Tree], site: Site) -> Option<Term> {
        let (parameter, subject) = self.out.fresh();
        let failure = self.no_case(subject, site);
        let mut body = self.cases(subject, cases, failure, site)?;
        // `fix` passes a thunk, which only a function that the user wrote may leave unevaluated.
        let is_strict = self.library_use.is_some() || !delays_fix(function);
        if self.has_thunks && self.dialect == Dialect::Ml && is_strict {
            let forcing = Term::Let(self.out.fresh().0, self.forced(subject, site), body);
            body = self.out.add(forcing);
        }
        // Without the `let` that names a plain parameter, a curried function can be seen as one.
        Some(match self.out.core.terms[body.0 as usize] {
            Term::Let(named, value, body) if value.0 == subject.0 => Term::Function(named, body),
            _ => Term::Function(parameter, body),
        })
    }

    fn matched(&mut self, value: TermId, cases: &[Tree], site: Site) -> Option<Term> {
        let (variable, subject) = self.out.fresh();
        let failure = self.no_case(subject, site);
        Some(Term::Let(variable, value, self.cases(subject, cases, failure, site)?))
    }

    fn no_case(&mut self, subject: TermId, site: Site) -> TermId {
        if self.library_use.is_some() {
            return self.out.stuck(Fault::Needs("a value of another type"), subject, site);
        }
        if self.dialect == Dialect::ByName {
            return self.out.stuck(Fault::Because("no case matches"), subject, site);
        }
        let exception = self.out.construct(Shape::Name(constructor("Match_failure")), vec![], site);
        self.out.raise(exception, site)
    }

    fn recursive(&mut self, definitions: &[Tree], body: &Tree) -> Option<Term> {
        let depth = self.out.depth();
        let open = |definition: &Tree| self.out.open(definition.at(&[0]).and_then(Tree::as_var));
        let variables: Vec<_> = definitions.iter().map(open).collect();
        let mut lowered = Vec::new();
        for (variable, definition) in variables.into_iter().zip(definitions) {
            let mut term = deep(|| self.term(without_constraints(definition.at(&[1])?)))?;
            if self.dialect == Dialect::ByName {
                term = self.out.add(Term::Delay(term));
            }
            lowered.push((variable, term));
        }
        let body = self.term(body)?;
        self.out.close(depth);
        Some(Term::Recursive(lowered, body))
    }
}
