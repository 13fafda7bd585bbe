//! The mistakes that a question can be made to invite.

use super::trial::{Bench, Trial};
use crate::base::deep;
use crate::course::sheet::{Kind, has_form};
use crate::rules::{Derivation, Role, about};
use crate::syntax::{Capture, Substitution, Tree, Var, bound_in};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trap {
    /// A step that must rename a binder.
    Capture,
    /// A binder that hides another of its name.
    Shadowing,
    /// A definition that is used at two types.
    PolymorphicLet,
    /// A handler that calls its continuation twice.
    ResumeTwice,
}

impl Trap {
    pub const NAMED: [(&str, Trap); 4] = [
        ("capture", Trap::Capture),
        ("shadowing", Trap::Shadowing),
        ("polymorphic-let", Trap::PolymorphicLet),
        ("resume-twice", Trap::ResumeTwice),
    ];

    pub fn name(self) -> &'static str {
        Trap::NAMED.iter().find(|(_, trap)| *trap == self).map_or("", |(name, _)| name)
    }

    /// Why no term of this question can have the trap, where that is plain.
    pub fn obstacle(self, bench: &Bench) -> Option<&'static str> {
        let has = |forms: &[&str]| has_form(&bench.typed, forms);
        match self {
            Trap::Capture if !matches!(bench.kind, Kind::Trace | Kind::Value | Kind::BigStep) => {
                Some("is for questions that substitute: trace, value and big-step")
            }
            Trap::Capture
                if !bench.language.calculus.functions.is_empty()
                    && bench.language.calculus.own.is_none() =>
            {
                Some("needs a free variable or a step under λ, as in lambda and lambdamu")
            }
            Trap::PolymorphicLet
                if !has(&["let", "let-in"]) || !bench.typed.rules.has(Role::Type) =>
            {
                Some("needs a language with types and `let`")
            }
            Trap::ResumeTwice if !has(&["clause"]) => Some("needs effect handlers, as in eff"),
            _ => None,
        }
    }

    pub fn is_in(self, trial: &Trial, bench: &Bench) -> bool {
        match self {
            Trap::Capture => trial.renames,
            Trap::Shadowing => shadows(&trial.term, &mut vec![]),
            Trap::PolymorphicLet => match bench.typing(&trial.term) {
                Some(derivation) => has_polymorphic_use(&derivation),
                None => bench.typing(&without_lets(&trial.term)).is_some(),
            },
            Trap::ResumeTwice => trial.term.nodes().any(|node| match node.parts() {
                Some(("clause", [_, _, resume, body])) => {
                    body.nodes().filter(|it| it.head() == resume.head()).count() >= 2
                }
                _ => false,
            }),
        }
    }
}

fn shadows(tree: &Tree, scope: &mut Vec<Var>) -> bool {
    tree.children().iter().enumerate().any(|(index, child)| {
        let (outer, binders) = (scope.len(), bound_in(tree, index));
        let hides = binders.iter().any(|it| !it.name.is_wildcard() && scope.contains(it));
        scope.extend(binders);
        let found = hides || deep(|| shadows(child, scope));
        scope.truncate(outer);
        found
    })
}

/// The name, the definition and the body of a plain `let`.
fn as_let(term: &Tree) -> Option<(Var, &Tree, &Tree)> {
    let ("let" | "let-in", [name, definition, body]) = term.parts()? else { return None };
    Some((name.as_var()?, definition, body))
}

fn has_polymorphic_use(derivation: &Derivation) -> bool {
    derivation.nodes().any(|node| {
        let Some((name, ..)) = about(&node.judgement).and_then(as_let) else { return false };
        let is_use = |it: &&Derivation| {
            // In System F a use comes with its type argument.
            let head = about(&it.judgement).map(|term| match term.parts() {
                Some(("type-app", [head, _])) => (head, true),
                _ => (term, !matches!(it.result().parts(), Some(("forall", _)))),
            });
            head.is_some_and(|(head, is_instance)| is_instance && head.as_var() == Some(name))
        };
        let uses = node.premises.last().into_iter().flat_map(Derivation::nodes).filter(is_use);
        // Types that differ only in their variables' names would have unified.
        let types: Vec<&Tree> = uses.map(Derivation::result).collect();
        types.windows(2).any(|two| two[0].shape() != two[1].shape())
    })
}

fn without_lets(term: &Tree) -> Tree {
    let term = term.map_children(|_, child| without_lets(child));
    match as_let(&term) {
        Some((name, definition, body)) => {
            Substitution::new(name, definition, Capture::default()).apply(body).unmarked()
        }
        None => term,
    }
}
