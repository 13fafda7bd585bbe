//! Writes types into a translated term. It knows no equation: the type of each `⟦e⟧` says what
//! the λs of its right-hand side take, and what the continuations that it is given take.

use super::typed::Types;
use crate::base::{Result, deep};
use crate::rules::{Derivation, Rules};
use crate::syntax::{Mark, Tree};

pub(super) struct Annotator<'a> {
    rules: &'a Rules,
    types: &'a Types<'a>,
}

/// What one right-hand side is made of, as far as its types are known.
#[derive(Default)]
struct Known {
    parts: Vec<Part>,
    /// The variables that it binds, with their types.
    variables: Vec<(Tree, Tree)>,
}

/// The translation of a subterm.
struct Part {
    plain: Tree,
    annotated: Tree,
    ty: Tree,
}

impl<'a> Annotator<'a> {
    pub fn new(rules: &'a Rules, types: &'a Types<'a>) -> Annotator<'a> {
        Annotator { rules, types }
    }

    pub fn node(&self, node: &Derivation) -> Result<Tree> {
        Ok(self.part(node)?.annotated)
    }

    fn part(&self, node: &Derivation) -> Result<Part> {
        let mut known = Known::default();
        // The other premises translate types.
        for premise in node.premises.iter().filter(|it| it.judgement.subject().is_some()) {
            known.parts.push(deep(|| self.part(premise))?);
        }
        let (plain, ty) = (node.result().clone(), self.types.translate(node)?.result().clone());
        let annotated = self.term(&plain, Some(&ty), &mut known)?.0;
        Ok(Part { plain, annotated, ty })
    }

    /// The annotated term, and its type if that is known.
    fn term(
        &self,
        term: &Tree,
        expected: Option<&Tree>,
        known: &mut Known,
    ) -> Result<(Tree, Option<Tree>)> {
        if let Some(part) = known.parts.iter().find(|part| part.plain.is_same(term)) {
            return Ok((part.annotated.clone(), Some(part.ty.clone())));
        }
        let annotated = match (term.parts(), expected.and_then(Tree::parts)) {
            // A λ can only be expected to be polymorphic in its answer.
            (Some(("abs", _)), Some(("forall", [answer, ty]))) => {
                let body = self.term(term, Some(ty), known)?.0;
                let form = self.rules.grammar.form("type-abs")?;
                Tree::form(form, [answer.clone(), body]).marked(Mark::Administrative)
            }
            (Some(("abs", [x, _, body])), Some(("arrow", [parameter, result]))) => {
                known.variables.push((x.clone(), parameter.clone()));
                let body = self.term(body, Some(result), known)?.0;
                known.variables.pop();
                term.with_children([x.clone(), parameter.clone(), body])
            }
            (Some(("app", [function, argument])), _) => {
                return self.application(term, function, argument, known);
            }
            (Some(_), _) => {
                let children = term.children().iter().map(|it| Ok(self.term(it, None, known)?.0));
                term.with_children(children.collect::<Result<Vec<_>>>()?)
            }
            (None, _) => {
                let bound = known.variables.iter().rfind(|(x, _)| x.head() == term.head());
                return Ok((term.clone(), bound.map(|(_, ty)| ty.clone())));
            }
        };
        Ok((annotated, None))
    }

    fn application(
        &self,
        whole: &Tree,
        function: &Tree,
        argument: &Tree,
        known: &mut Known,
    ) -> Result<(Tree, Option<Tree>)> {
        let (mut function, mut ty) = self.term(function, None, known)?;
        // Every answer type has one name, so a computation is used at the answer type in scope.
        if let Some(("forall", [answer, instance])) = ty.as_ref().and_then(Tree::parts) {
            function = self.rules.grammar.tree("type-app", [function, answer.clone()])?;
            ty = Some(instance.clone());
        }
        let (parameter, result) = match ty.as_ref().and_then(Tree::parts) {
            Some(("arrow", [parameter, result])) => (Some(parameter), Some(result.clone())),
            _ => (None, None),
        };
        let argument = self.term(argument, parameter, known)?.0;
        Ok((whole.with_children([function, argument]), result))
    }
}
