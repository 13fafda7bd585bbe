//! One case for each form of term.

use super::Lowering;
use super::layout::{CONS, Constructors, NIL};
use super::patterns::Case;
use super::scope::no_code;
use crate::base::{Result, deep};
use crate::calculi::ctml::VALUES;
use crate::syntax::{Head, Tree};
use crate::x86::ir::{Expr, Kind, Variable};

/// Whether evaluating the term by name takes no step.
fn is_value(term: &Tree) -> bool {
    match term.parts() {
        Some((form, _)) => VALUES.contains(&form),
        None => term.as_var().is_none() || Constructors::is_constructor(term),
    }
}

impl Lowering<'_> {
    /// The code that evaluates the term.
    pub(super) fn term(&mut self, term: &Tree) -> Result<Expr> {
        self.within(term, |this| match term.parts() {
            Some((form, children)) => this.form(term, form, children),
            None => this.leaf(term),
        })
    }

    /// Runs `lower` at the term's node. What it binds goes out of scope afterwards.
    pub(super) fn within<T>(&mut self, term: &Tree, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, depth) = (self.at, self.scope.depth());
        self.at = self.nodes.origin(term).unwrap_or(outer);
        let lowered = deep(|| lower(self));
        self.scope.leave(depth);
        self.at = outer;
        lowered
    }

    /// What a variable or a field holds for this term: its value, or by name a thunk.
    pub(super) fn argument(&mut self, term: &Tree) -> Result<Expr> {
        if self.dialect.is_by_name && term.is_variable() {
            return self.within(term, |this| Ok(this.at.variable(this.scope.find(term)?)));
        }
        let code = self.term(term)?;
        Ok(match self.dialect.is_by_name && !is_value(term) {
            true => self.nodes.origin(term).unwrap_or(self.at).function("thunk", vec![], code),
            false => self.stored(code),
        })
    }

    fn arguments(&mut self, terms: &[Tree]) -> Result<Vec<Expr>> {
        terms.iter().map(|term| self.argument(term)).collect()
    }

    fn leaf(&mut self, term: &Tree) -> Result<Expr> {
        let at = self.at;
        Ok(match term.head() {
            Head::Int(value) => self.integer(at.integer(value)),
            Head::Text(text) => at.of(Kind::Text(text)),
            _ if Constructors::is_constructor(term) => {
                self.construct(self.constructors.number(term)?, vec![])
            }
            _ => match self.scope.find(term)? {
                thunk if self.thunks.contains(&thunk) => at.call(at.variable(thunk), []),
                variable => self.forced(at.variable(variable)),
            },
        })
    }

    fn form(&mut self, term: &Tree, form: &str, children: &[Tree]) -> Result<Expr> {
        let at = self.at;
        Ok(match (form, children) {
            ("unit", _) => at.of(Kind::Unit),
            ("true" | "false", _) => at.integer((form == "true").into()),
            ("typed", [inner, _]) => self.term(inner)?,

            ("abs" | "fun", [parameter, .., body]) => {
                self.function(&[Case::new(parameter, body)])?
            }
            ("function", [cases]) => self.function(&Case::all(cases)?)?,
            ("app" | "primitive", _) => self.application(term)?,
            ("type-abs", [_, body]) => at.function("_", vec![], self.term(body)?),
            ("type-app", [polymorphic, _]) => at.call(self.term(polymorphic)?, []),
            ("let" | "let-in", [pattern, value, body]) => {
                self.matching(value, &[Case::new(pattern, body)])?
            }
            ("let-rec", [definitions, body]) => self.let_rec(definitions.children(), body)?,

            ("if", [test, yes, no]) => at.branch(self.term(test)?, self.term(yes)?, self.term(no)?),
            ("and-also", [a, b]) => at.branch(self.term(a)?, self.term(b)?, at.integer(0)),
            ("or-else", [a, b]) => at.branch(self.term(a)?, at.integer(1), self.term(b)?),
            ("sequence", [first, second]) => at.then(self.term(first)?, self.term(second)?),
            ("binary", [operator, left, right]) => self.binary(operator, left, right)?,
            ("match", [value, cases]) => self.matching(value, &Case::all(cases)?)?,

            ("pair", components) => self.arguments(components).map(|all| self.tuple(all))?,
            ("tuple", [components]) => {
                self.arguments(components.children()).map(|all| self.tuple(all))?
            }
            ("fst" | "snd", [pair]) => {
                self.term(pair).map(|pair| self.component(pair, usize::from(form == "snd")))?
            }
            ("nil", _) => self.construct(NIL, vec![]),
            ("cons", fields) => {
                self.arguments(fields).map(|fields| self.construct(CONS, fields))?
            }
            ("construct", [constructor, argument]) => {
                let fields = vec![self.argument(argument)?];
                self.construct(self.constructors.number(constructor)?, fields)
            }
            ("deref", [reference]) => self.term(reference).map(|it| self.field(it, 0))?,
            ("assign", [reference, value]) => {
                let operands = Box::new([self.term(reference)?, self.term(value)?]);
                at.of(Kind::SetField(self.field_index(0), operands))
            }

            ("raise", [exception]) => self.term(exception).map(|it| self.raise(it))?,
            ("try", [body, x, handler]) => self.try_with(body, &[Case::new(x, handler)])?,
            ("raise-exception", [exception]) => self.lexical_raise(exception)?,
            ("try-with", [body, cases]) if self.dialect.is_by_name => {
                self.lexical_try(body, cases.children())?
            }
            ("try-with", [body, cases]) => self.try_with(body, &Case::all(cases)?)?,
            ("catch", [name, body]) => self.scope.bind(name).and_then(|it| self.catch(it, body))?,
            ("throw", [name, body]) => {
                self.term(body).and_then(|body| Ok(self.throw(self.scope.find(name)?, body)))?
            }
            _ => return Err(no_code(term)),
        })
    }

    fn function(&mut self, cases: &[Case]) -> Result<Expr> {
        let parameter = Variable::fresh(Case::name(cases, "argument"));
        let body = self.cases(parameter, cases, Self::match_failure)?;
        Ok(self.at.function("_", vec![parameter], body))
    }

    fn matching(&mut self, value: &Tree, cases: &[Case]) -> Result<Expr> {
        let (value, matched) =
            (self.argument(value)?, Variable::fresh(Case::name(cases, "matched")));
        Ok(self.at.bind(matched, value, self.cases(matched, cases, Self::match_failure)?))
    }

    fn let_rec(&mut self, definitions: &[Tree], body: &Tree) -> Result<Expr> {
        let (mut names, mut parts) = (vec![], vec![]);
        for definition in definitions {
            let name = definition.children()[0].nodes().find(|it| it.is_variable());
            names.push(self.scope.bind(name.ok_or_else(|| no_code(definition))?)?);
        }
        for definition in definitions {
            let value = self.term(&definition.children()[1])?;
            parts.push(match value.kind {
                _ if self.dialect.is_by_name => self.at.function("_", vec![], value),
                Kind::Function(_) => value,
                _ => return Err(no_code(definition)),
            });
        }
        parts.push(self.term(body)?);
        Ok(self.at.of(Kind::LetRec(names, parts)))
    }
}
