//! The rules do the inference. This adds why a type error may be the value restriction's doing.

use std::sync::LazyLock;

use super::CALCULUS;
use crate::base::Result;
use crate::calculi::Selection;
use crate::rules::{Derivation, IllTyped, Program, Rules, Typing, entries};
use crate::syntax::{Tree, binders_in, is_free, prose, sorts};

pub fn infer(rules: &Rules, program: &Program, policy: &str) -> Result<Typing> {
    let mut typing = rules.infer(program)?;
    // The second opinion below would not know the rules of an instructor's file.
    if let Typing::IllTyped(error) = &mut typing
        && policy != "naive"
        && rules.own.is_none()
    {
        static NAIVE: LazyLock<Result<Rules>> = LazyLock::new(|| {
            let typing = Some(CALCULUS.typing(Some("naive"))?);
            CALCULUS.load(Selection { typing, ..Selection::default() })
        });
        if let Ok(Typing::Derived(derivation)) =
            NAIVE.as_ref().map_err(Clone::clone)?.infer(program)
        {
            blame_restriction(rules, &derivation, policy, error);
        }
    }
    Ok(typing)
}

/// The program types if every `let` generalises, so some `let` that was held back is the cause.
fn blame_restriction(rules: &Rules, naive: &Derivation, policy: &str, error: &mut IllTyped) {
    let held_back = |node: &Derivation| {
        let Some(("let-in", [pattern, bound, _])) = node.judgement.subject()?.parts() else {
            return None;
        };
        let names = binders_in(pattern, *sorts::VARIABLE);
        let added = entries(node.premises.last()?.judgement.at(&[0])?).take(names.len());
        let is_polymorphic = |(_, scheme): &(&Tree, &Tree)| scheme.is("forall");
        let (name, scheme) = added.filter(is_polymorphic).last()?;
        rules.ranges_over("h", bound).then(|| (name.clone(), scheme.clone(), bound.clone()))
    };
    let end = |tree: &Tree| tree.span().map(|span| span.range().end);
    let culprit = error.culprit.as_ref().and_then(end);
    let mut suspects: Vec<_> = naive.nodes().filter_map(held_back).collect();
    suspects.retain(|(_, _, bound)| end(bound) < culprit);
    // The innermost failing term that uses a suspect names it; else the last one does.
    let mut failing = error.attempts.iter().filter_map(|attempt| attempt.goal.subject());
    let used_in = |term: &Tree| {
        suspects.iter().rev().find(|(name, ..)| name.as_var().is_some_and(|var| is_free(var, term)))
    };
    let Some((name, scheme, bound)) = failing.find_map(used_in).or(suspects.last()) else { return };
    let why = match policy {
        "nonexpansive" => prose![bound, " is expansive: evaluating it might create a reference"],
        "value" => prose![bound, " is neither a value nor a variable"],
        _ => prose!["a variable of its type takes part in the type of a ref"],
    };
    error.notes.push(
        prose!["the let of ", name, " was not generalised to ", scheme, ", because "].then(why),
    );
}
