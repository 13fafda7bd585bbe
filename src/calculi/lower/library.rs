//! Application, and the names of ml's library. The shortest are written in place, and the rest
//! are compiled from `library.ml`.

use super::Lowering;
use super::operators::is_word;
use super::scope::no_code;
use crate::base::{Error, Result, Source};
use crate::calculi::{Selection, ml};
use crate::syntax::{Name, Tree};
use crate::x86::ir::{Expr, Function, Kind, Routine, Variable};

const IN_PLACE: [&str; 8] =
    ["ref", "raise", "fst", "snd", "not", "ignore", "string_of_int", "String.length"];

/// Each name that `library.ml` defines, and its function.
fn definitions() -> Result<Vec<(Tree, Tree)>> {
    let rules = ml::CALCULUS.load(Selection::default())?;
    let program = rules.read(&Source::new("library.ml", include_str!("library.ml")))?;
    let program = ml::prepare::prepare(&rules, program)?;
    let (mut rest, mut definitions) = (&program.term, vec![]);
    while let Some(("let-in", [name, function, later])) = rest.parts() {
        definitions.push((name.clone(), function.clone()));
        rest = later;
    }
    Ok(definitions)
}

fn parameter_type(ty: &Tree) -> Option<&Tree> {
    ty.parts().filter(|(form, _)| *form == "arrow").and_then(|(_, sides)| sides.first())
}

impl Lowering<'_> {
    /// `f a b …`, or a name of the library alone.
    pub(super) fn application(&mut self, term: &Tree) -> Result<Expr> {
        let (mut head, mut calls) = (term, vec![]);
        while let Some(("app", [function, argument])) = head.parts() {
            calls.push((self.nodes.origin(head).unwrap_or(self.at), argument));
            head = function;
        }
        let mut function = match head.parts() {
            Some(("primitive", [name])) => {
                let name = name.as_var().ok_or_else(|| no_code(head))?.name;
                let arity = if IN_PLACE.contains(&name.as_str()) {
                    1
                } else {
                    self.definition(name.as_str())?.0.len()
                };
                let given = calls.split_off(calls.len().saturating_sub(arity));
                let given: Vec<&Tree> =
                    given.into_iter().rev().map(|(_, argument)| argument).collect();
                self.primitive(head, name, &given, arity)?
            }
            _ => self.term(head)?,
        };
        for (at, argument) in calls.into_iter().rev() {
            function = at.call(function, [self.argument(argument)?]);
        }
        Ok(function)
    }

    /// With fewer arguments than it takes, it is a function of the others.
    fn primitive(
        &mut self,
        head: &Tree,
        name: Name,
        given: &[&Tree],
        arity: usize,
    ) -> Result<Expr> {
        let (at, is_the_users) = (self.at, !self.is_in_library);
        let takes = |is_such: fn(&Tree) -> bool| {
            self.nodes.has_type(head, |ty| parameter_type(ty).is_some_and(is_such))
        };
        match (name.as_str(), given.first().and_then(|it| it.parts())) {
            ("min" | "max" | "List.mem", _) => {
                self.needed.is_tagged |= is_the_users && !takes(is_word)
            }
            ("fix", Some(("fun", [x, body]))) if x.is_variable() => return self.fix(x, body),
            ("fix", _)
                if is_the_users
                    && !takes(|ty| parameter_type(ty).and_then(parameter_type).is_some()) =>
            {
                return Err(Error::unusable("the compiler cannot follow this use of `fix`")
                    .at(head.span())
                    .note("write `fix (fun x -> …)`, or use it to make a function"));
            }
            _ => {}
        }
        let given = given.iter().map(|term| self.argument(term)).collect::<Result<Vec<_>>>()?;
        if given.len() == arity {
            return self.call_library(name.as_str(), given);
        }
        let parameters: Vec<Variable> = (0..arity).map(|_| Variable::fresh("argument")).collect();
        let call = self
            .call_library(name.as_str(), parameters.iter().map(|&it| at.variable(it)).collect())?;
        let missing = parameters[given.len()..].iter();
        let function = missing.rfold(call, |body, &it| at.function(name.as_str(), vec![it], body));
        Ok(parameters
            .into_iter()
            .zip(given)
            .rfold(function, |body, (name, value)| at.bind(name, value, body)))
    }

    /// `fix (fun x -> e)` is `e`, in which each use of `x` evaluates `e` again.
    fn fix(&mut self, x: &Tree, body: &Tree) -> Result<Expr> {
        let (at, depth, thunk) = (self.at, self.scope.depth(), self.scope.bind(x)?);
        self.thunks.insert(thunk);
        let body = at.function("_", vec![], self.term(body)?);
        self.scope.leave(depth);
        Ok(at.of(Kind::LetRec(vec![thunk], vec![body, at.call(at.variable(thunk), [])])))
    }

    pub(super) fn call_library(&mut self, name: &str, mut arguments: Vec<Expr>) -> Result<Expr> {
        let at = self.at;
        if !IN_PLACE.contains(&name) {
            let function = self.support(name, |this| {
                let ((parameters, body), depth) = (this.definition(name)?, this.scope.depth());
                let parameters =
                    parameters.iter().map(|it| this.scope.bind(it)).collect::<Result<_>>()?;
                let was_in_library = std::mem::replace(&mut this.is_in_library, true);
                let body = this.term(&body)?;
                this.is_in_library = was_in_library;
                this.scope.leave(depth);
                Ok(Function::new(name, parameters, body))
            })?;
            return Ok(at.call(at.variable(function), arguments));
        }
        let argument = self.forced(arguments.remove(0));
        Ok(match name {
            "ref" => self.reference(argument),
            "raise" => self.raise(argument),
            "fst" | "snd" => self.forced(self.component(argument, usize::from(name == "snd"))),
            "not" => at.equals(argument, 0),
            "string_of_int" => at.runtime(Routine::StringOfInteger, [self.word(argument)]),
            "String.length" => self.integer(at.field(argument, 1)),
            _ => at.then(argument, at.of(Kind::Unit)),
        })
    }

    /// The parameters and the body that `library.ml` gives this name.
    fn definition(&mut self, name: &str) -> Result<(Vec<Tree>, Tree)> {
        if self.library.is_empty() {
            self.library = definitions()?;
        }
        let spelt = Name::new(&format!("{}_", name.trim_start_matches("List.")));
        let found = self
            .library
            .iter()
            .find(|(known, _)| known.as_var().is_some_and(|it| it.name == spelt));
        let (_, mut body) =
            found.cloned().ok_or_else(|| Error::internal(format!("`{name}` has no code")))?;
        let mut parameters = vec![];
        while let Some(("fun", [parameter, inner])) = body.parts() {
            parameters.push(parameter.clone());
            body = inner.clone();
        }
        Ok((parameters, body))
    }
}
