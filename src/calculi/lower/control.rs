//! Exceptions, `catch` and `throw`.
//!
//! By value, a `raise` goes to the last `try` that was entered. By name it goes to the `try` that
//! is around it in the text, which is a `catch`.

use super::Lowering;
use super::patterns::Case;
use super::scope::no_code;
use crate::base::Result;
use crate::syntax::{Tree, Var};
use crate::x86::ir::{Expr, Kind, Routine, Variable};

/// One case of a `try`, by name.
pub struct Handler {
    /// Absent for `_`.
    constructor: Option<Var>,
    continuation: Variable,
    /// The function of the exception's argument.
    function: Variable,
}

/// The constructor and the argument of an exception, or of its pattern.
fn split(exception: &Tree) -> (Option<Var>, Option<&Tree>) {
    match exception.children() {
        [constructor, argument] => (constructor.as_var(), Some(argument)),
        _ => (exception.as_var(), None),
    }
}

impl Lowering<'_> {
    pub(super) fn try_with(&mut self, body: &Tree, cases: &[Case]) -> Result<Expr> {
        self.may_raise = true;
        let (body, exception) = (self.term(body)?, Variable::fresh(Case::name(cases, "exception")));
        let handler =
            self.cases(exception, cases, |this| Ok(this.raise(this.at.variable(exception))))?;
        Ok(self.at.of(Kind::Try(exception, Box::new([body, handler]))))
    }

    pub(super) fn raise(&mut self, exception: Expr) -> Expr {
        self.may_raise = true;
        self.at.runtime(Routine::Raise, [exception])
    }

    pub(super) fn catch(&mut self, continuation: Variable, body: &Tree) -> Result<Expr> {
        let at = self.at;
        Ok(at.runtime(Routine::Catch, [at.function("catch", vec![continuation], self.term(body)?)]))
    }

    pub(super) fn throw(&self, continuation: Variable, body: Expr) -> Expr {
        let at = self.at;
        at.runtime(Routine::Throw, [at.variable(continuation), at.function("throw", vec![], body)])
    }

    pub(super) fn lexical_try(&mut self, body: &Tree, cases: &[Tree]) -> Result<Expr> {
        let [case] = cases else { return Err(no_code(body)) };
        let [pattern, handler] = case.children() else { return Err(no_code(case)) };
        let (constructor, argument) = split(pattern);
        let handler = self.within(case, |this| -> Result<Expr> {
            let parameter = match argument.filter(|it| it.is_variable()) {
                Some(name) => this.scope.bind(name)?,
                None => Variable::fresh("_"),
            };
            Ok(this.at.function("with", vec![parameter], this.term(handler)?))
        })?;
        let [continuation, function] = ["try", "handler"].map(Variable::fresh);
        self.handlers.push(Handler { constructor, continuation, function });
        let body = self.catch(continuation, body)?;
        self.handlers.pop();
        Ok(self.at.bind(function, handler, body))
    }

    pub(super) fn lexical_raise(&mut self, exception: &Tree) -> Result<Expr> {
        let (at, (constructor, argument)) = (self.at, split(exception));
        let stored = argument.map(|argument| self.argument(argument)).transpose()?;
        let takes = |it: &&Handler| it.constructor.is_none() || it.constructor == constructor;
        if let Some(handler) = self.handlers.iter().rfind(takes) {
            let handled =
                at.call(at.variable(handler.function), [stored.unwrap_or(at.of(Kind::Unit))]);
            return Ok(self.throw(handler.continuation, handled));
        }
        let name = constructor.ok_or_else(|| no_code(exception))?.name;
        let ty = argument.and_then(|it| self.nodes.types(it).next()).cloned();
        let printed = self.print_exception(name, stored.zip(ty.as_ref()))?;
        Ok(self.raise(at.function("uncaught", vec![], printed)))
    }
}
