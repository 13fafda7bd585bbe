//! Pattern matching. Each case in turn is a test that binds nothing, then the bindings and the body.

use super::Lowering;
use super::layout::{CONS, Constructors, NIL};
use super::scope::no_code;
use crate::base::{Result, deep};
use crate::syntax::{Head, Tree, Var};
use crate::x86::ir::{Expr, Kind, Routine, Variable};

pub struct Case<'a> {
    pattern: &'a Tree,
    guard: Option<&'a Tree>,
    body: &'a Tree,
}

impl<'a> Case<'a> {
    pub fn new(pattern: &'a Tree, body: &'a Tree) -> Case<'a> {
        Case { pattern, guard: None, body }
    }

    pub fn all(cases: &'a Tree) -> Result<Vec<Case<'a>>> {
        let case = |case: &'a Tree| match case.children() {
            [pattern, body] => Ok(Case::new(pattern, body)),
            [pattern, guard, body] => Ok(Case { pattern, guard: Some(guard), body }),
            _ => Err(no_code(case)),
        };
        cases.children().iter().map(case).collect()
    }

    /// What to call the matched value in comments.
    pub fn name(cases: &[Case], otherwise: &'static str) -> &'static str {
        cases.first().map_or(otherwise, |first| name_in(first.pattern, otherwise))
    }
}

fn name_in(pattern: &Tree, otherwise: &'static str) -> &'static str {
    let var = pattern.as_var().filter(|var| pattern.is_variable() && !var.name.is_wildcard());
    var.map_or(otherwise, |var| var.name.as_str())
}

fn is_plain(pattern: &Tree) -> bool {
    match pattern.parts() {
        Some(("typed-pattern" | "alias", [inner, _])) => deep(|| is_plain(inner)),
        Some((form, _)) => form == "wildcard",
        None => pattern.is_variable(),
    }
}

fn variables(pattern: &Tree) -> Vec<Var> {
    let mut seen = rustc_hash::FxHashSet::default();
    let all = pattern.nodes().filter(|it| it.is_variable()).filter_map(Tree::as_var);
    all.filter(|var| seen.insert(*var)).collect()
}

type Bindings = Vec<(Variable, Expr)>;

/// A matched value, and what holds it. They differ by name, where the holder is a thunk.
#[derive(Clone, Copy)]
struct Subject {
    holder: Variable,
    value: Variable,
}

impl Lowering<'_> {
    /// Tries the cases on what `holder` holds.
    pub(super) fn cases(
        &mut self,
        holder: Variable,
        cases: &[Case],
        otherwise: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut forcing = vec![];
        let is_needed = cases.first().is_some_and(|first| !is_plain(first.pattern));
        let subject = self.subject(holder, is_needed, &mut forcing);
        let (mut tested, mut last) = (vec![], None);
        for case in cases {
            let mut test = self.test(case.pattern, subject.value)?;
            if let Some(guard) = case.guard {
                let guard = self.under(case.pattern, subject, |this| this.term(guard))?;
                test = self.both(test, Some(guard));
            }
            let body = self.under(case.pattern, subject, |this| this.term(case.body))?;
            let Some(test) = test else {
                last = Some(body);
                break;
            };
            tested.push((test, body));
        }
        let last = last.map_or_else(|| otherwise(self), Ok)?;
        let tried =
            tested.into_iter().rfold(last, |rest, (test, body)| self.at.branch(test, body, rest));
        Ok(self.bind_all(forcing, tried))
    }

    pub(super) fn match_failure(&mut self) -> Result<Expr> {
        self.built_in_failure("Match_failure", None, "no case matches")
    }

    fn subject(&self, holder: Variable, is_needed: bool, bindings: &mut Bindings) -> Subject {
        if !(self.dialect.is_by_name && is_needed) {
            return Subject { holder, value: holder };
        }
        let value = Variable::fresh("matched");
        bindings.push((value, self.forced(self.at.variable(holder))));
        Subject { holder, value }
    }

    fn bind_all(&self, bindings: Bindings, body: Expr) -> Expr {
        bindings.into_iter().rfold(body, |body, (name, value)| self.at.bind(name, value, body))
    }

    /// `None` is a test that cannot fail.
    fn both(&self, first: Option<Expr>, second: Option<Expr>) -> Option<Expr> {
        match (first, second) {
            (Some(first), Some(second)) => Some(self.at.branch(first, second, self.at.integer(0))),
            (first, second) => first.or(second),
        }
    }

    /// The patterns inside this one, each with the code that fetches its part of the value.
    fn parts<'p>(&self, pattern: &'p Tree, value: Variable) -> Vec<(&'p Tree, Expr)> {
        let whole = || self.at.variable(value);
        match pattern.parts() {
            Some(("tuple-pattern", [all])) => all
                .children()
                .iter()
                .enumerate()
                .map(|(at, it)| (it, self.component(whole(), at)))
                .collect(),
            Some(("construct-pattern", [_, argument])) => vec![(argument, self.field(whole(), 0))],
            Some(("cons-pattern", [head, tail])) => {
                vec![(head, self.field(whole(), 0)), (tail, self.field(whole(), 1))]
            }
            _ => vec![],
        }
    }

    fn test(&mut self, pattern: &Tree, value: Variable) -> Result<Option<Expr>> {
        let (at, whole) = (self.at, self.at.variable(value));
        let outermost = match (pattern.head(), pattern.parts()) {
            (_, Some(("typed-pattern" | "alias", [inner, _]))) => {
                return deep(|| self.test(inner, value));
            }
            (_, Some(("either", [first, second]))) => {
                let tests =
                    deep(|| self.test(first, value))?.zip(deep(|| self.test(second, value))?);
                return Ok(tests.map(|(first, second)| at.branch(first, at.integer(1), second)));
            }
            (Head::Int(integer), _) => Some(at.equals(self.word(whole), integer)),
            (Head::Text(text), _) => {
                let order =
                    at.runtime(Routine::Compare, [whole, at.of(Kind::Text(text)), at.integer(0)]);
                Some(at.equals(order, 0))
            }
            (_, Some(("true-pattern", _))) => Some(whole),
            (_, Some(("false-pattern", _))) => Some(at.equals(whole, 0)),
            (_, Some(("nil-pattern", _))) => Some(self.has_number(whole, NIL)),
            (_, Some(("cons-pattern", _))) => Some(self.has_number(whole, CONS)),
            (_, Some(("construct-pattern", [constructor, _]))) => {
                Some(self.has_number(whole, self.constructors.number(constructor)?))
            }
            _ if Constructors::is_constructor(pattern) => {
                Some(self.has_number(whole, self.constructors.number(pattern)?))
            }
            _ => None,
        };
        let mut inner = None;
        for (pattern, fetch) in self.parts(pattern, value).into_iter().rev() {
            let part = Variable::fresh("part");
            let test = deep(|| self.test(pattern, part))?;
            inner = self.both(test.map(|test| at.bind(part, self.forced(fetch), test)), inner);
        }
        Ok(self.both(outermost, inner))
    }

    /// The code of `body`, with the variables of a pattern that is known to match.
    fn under(
        &mut self,
        pattern: &Tree,
        subject: Subject,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (depth, mut bindings) = (self.scope.depth(), vec![]);
        self.bind(pattern, subject, &mut bindings)?;
        let body = body(self)?;
        self.scope.leave(depth);
        Ok(self.bind_all(bindings, body))
    }

    fn bind(&mut self, pattern: &Tree, subject: Subject, bindings: &mut Bindings) -> Result<()> {
        match pattern.parts() {
            None => {
                variables(pattern).into_iter().for_each(|var| self.scope.alias(var, subject.holder))
            }
            Some(("either", [first, second])) => {
                self.bind_either([first, second], subject, bindings)?
            }
            Some(("typed-pattern" | "alias", both)) => {
                both.iter().try_for_each(|it| deep(|| self.bind(it, subject, bindings)))?
            }
            _ => {
                for (inner, fetch) in self.parts(pattern, subject.value) {
                    if inner.nodes().any(Tree::is_variable) {
                        let part = Variable::fresh(name_in(inner, "part"));
                        bindings.push((part, fetch));
                        let part = self.subject(part, !is_plain(inner), bindings);
                        deep(|| self.bind(inner, part, bindings))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Whichever side matches puts its variables in a block, from which the body takes them.
    fn bind_either(
        &mut self,
        sides: [&Tree; 2],
        subject: Subject,
        bindings: &mut Bindings,
    ) -> Result<()> {
        let (at, names) = (self.at, variables(sides[0]));
        if names.is_empty() {
            return Ok(());
        }
        let [first, second] = sides.map(|side| {
            let found =
                |this: &Self, name: &Var| Ok(at.variable(this.scope.find(&Tree::name(*name))?));
            let block = |this: &mut Self| {
                names.iter().map(|name| found(this, name)).collect::<Result<Vec<_>>>()
            };
            deep(|| self.under(side, subject, |this| Ok(at.block(block(this)?))))
        });
        let test = self.test(sides[0], subject.value)?.unwrap_or(at.integer(1));
        let block = Variable::fresh("variables");
        bindings.push((block, at.branch(test, first?, second?)));
        for (index, name) in names.into_iter().enumerate() {
            bindings
                .push((self.scope.bind(&Tree::name(name))?, at.field(at.variable(block), index)));
        }
        Ok(())
    }
}
