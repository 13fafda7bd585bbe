//! Patterns, as tests of one constructor at a time. The cases are tried in order.

use super::Lowering;
use crate::base::deep;
use crate::eval::term::{Operator, Shape, Site, Term, TermId, Variable};
use crate::syntax::{Head, Tree, binders_in, sorts};

pub(super) fn never_fails(pattern: &Tree) -> bool {
    match pattern.parts() {
        Some(("typed-pattern", [inner, _])) => deep(|| never_fails(inner)),
        Some((form, _)) => form == "wildcard",
        None => pattern.is_variable(),
    }
}

impl Lowering<'_> {
    /// `subject` is a variable. A case's children are its pattern, perhaps a guard, and its body.
    pub(super) fn cases(
        &mut self,
        subject: TermId,
        cases: &[Tree],
        failure: TermId,
        site: Site,
    ) -> Option<TermId> {
        cases.iter().rev().try_fold(failure, |later, case| {
            let [pattern, guard @ .., body] = case.children() else { return None };
            let depth = self.out.depth();
            for name in binders_in(pattern, *sorts::VARIABLE) {
                self.out.open(Some(name));
            }
            let mut yes = self.term(body)?;
            if let [guard] = guard {
                let guarded =
                    Term::If { test: self.term(guard)?, yes, no: self.out.add(Term::Fail), site };
                yes = self.out.add(guarded);
            }
            let attempt = self.test(pattern, subject, yes, site)?;
            self.out.close(depth);
            let is_final = guard.is_empty() && never_fails(pattern);
            Some(if is_final { attempt } else { self.out.add(Term::Otherwise(attempt, later)) })
        })
    }

    /// `yes` with the pattern's variables bound, or else `Fail`.
    fn test(&mut self, pattern: &Tree, subject: TermId, yes: TermId, site: Site) -> Option<TermId> {
        let (shape, parts) = match (pattern.head(), pattern.parts()) {
            (Head::Name(name), _) if name.sort == *sorts::VARIABLE => {
                return Some(self.out.add(Term::Let(self.out.meaning(name)?, subject, yes)));
            }
            (Head::Name(name), _) => (Shape::Name(name), &[][..]),
            (_, None) => {
                let test = Term::Binary(
                    Operator::Matches,
                    self.forced(subject, site),
                    self.term(pattern)?,
                    site,
                );
                let (test, no) = (self.out.add(test), self.out.add(Term::Fail));
                return Some(self.out.add(Term::If { test, yes, no, site }));
            }
            (_, Some(("wildcard", _))) => return Some(yes),
            (_, Some(("typed-pattern", [inner, _]))) => {
                return deep(|| self.test(inner, subject, yes, site));
            }
            (_, Some(("alias", [inner, name]))) => {
                let yes = self.test(name, subject, yes, site)?;
                return deep(|| self.test(inner, subject, yes, site));
            }
            (_, Some(("either", _))) => return deep(|| self.either(pattern, subject, yes, site)),
            (_, Some(("construct-pattern", [name, argument @ ..]))) => {
                (Shape::Constructed(name.as_var()?), argument)
            }
            (_, Some(("tuple-pattern", [all]))) => {
                (Shape::Tuple(all.children().len()), all.children())
            }
            (_, Some((form, parts))) => (Shape::Form(form.strip_suffix("-pattern")?), parts),
        };
        let (fields, uses): (Vec<_>, Vec<_>) = parts.iter().map(|_| self.out.fresh()).unzip();
        let mut tests = parts.iter().zip(uses).rev();
        let yes =
            tests.try_fold(yes, |yes, (part, field)| deep(|| self.test(part, field, yes, site)))?;
        let (subject, tag, no) =
            (self.forced(subject, site), self.out.tag(shape), self.out.add(Term::Fail));
        Some(self.out.add(Term::Case { subject, tag, fields, yes, no }))
    }

    /// The side that matches gives its variables as a tuple, so that `yes` is not copied.
    fn either(
        &mut self,
        pattern: &Tree,
        subject: TermId,
        yes: TermId,
        site: Site,
    ) -> Option<TermId> {
        let names = binders_in(pattern, *sorts::VARIABLE).into_iter();
        let fields: Vec<Variable> =
            names.map(|name| self.out.meaning(name)).collect::<Option<_>>()?;
        let (shape, uses) = (Shape::Tuple(fields.len()), fields.iter());
        let uses = uses.map(|&field| self.out.add(Term::Variable(field))).collect();
        let (found, neither) = (self.out.construct(shape, uses, site), self.out.int(0));
        let subject = pattern.children().iter().rev().try_fold(neither, |later, side| {
            let attempt = self.test(side, subject, found, site)?;
            Some(self.out.add(Term::Otherwise(attempt, later)))
        })?;
        let (tag, no) = (self.out.tag(shape), self.out.add(Term::Fail));
        Some(self.out.add(Term::Case { subject, tag, fields, yes, no }))
    }
}
