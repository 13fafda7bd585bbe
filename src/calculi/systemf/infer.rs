//! The rules do the typing. This adds advice on annotations and on the value restriction.

use crate::base::{Error, Result};
use crate::rules::{Program, Rules, Typing};
use crate::syntax::{Tree, prose};

/// Only what reads the annotations asks for them, so that an untyped CPS term can still run.
pub fn require_annotations(program: &Program) -> Result<()> {
    let is_bare =
        |node: &&Tree| matches!(node.parts(), Some(("abs", [_, ty, _])) if ty.is_absent());
    let Some(bare) = program.term.nodes().find(is_bare) else { return Ok(()) };
    Err(Error::unusable("this parameter needs a type: systemf infers none")
        .at(bare.children()[0].span())
        .note("write it as in `\\x:int. x`, or choose `-l stlc`, where annotations are optional"))
}

pub fn infer(rules: &Rules, program: &Program, _system: &str) -> Result<Typing> {
    require_annotations(program)?;
    let mut typing = rules.infer(program)?;
    // Only the value restriction leaves a Λ without a rule.
    if let Typing::IllTyped(error) = &mut typing
        && error.attempts.first().is_some_and(|attempt| attempt.rule.is_none())
        && let Some(("type-abs", [_, body])) = error.culprit.as_ref().and_then(Tree::parts)
    {
        error.notes.push(prose![
            "under the value restriction the body of Λ is a value, and ",
            body,
            " is not"
        ]);
    }
    Ok(typing)
}
