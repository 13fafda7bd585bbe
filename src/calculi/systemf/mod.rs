//! System F, explicitly typed: stlc with `Λα. e` and `e [τ]`.

use super::{Calculus, Translation, Variant, cps, rule_file};
use crate::base::{Error, ErrorKind, Result};
use crate::rules::{Program, Rules, Typing};
use crate::syntax::{Tree, prose};

pub static CALCULUS: Calculus = Calculus {
    name: "systemf",
    extension: "sysf",
    title: "System F",
    syntax: rule_file!("systemf/syntax.rules"),
    typings: &[
        Variant {
            name: "explicit",
            title: "Typing",
            files: &[
                rule_file!("stlc/typing/simple.rules"),
                rule_file!("systemf/typing/tabs.rules"),
                rule_file!("systemf/typing/tapp.rules"),
            ],
        },
        Variant {
            name: "value-restriction",
            title: "Typing, with the value restriction",
            files: &[
                rule_file!("stlc/typing/simple.rules"),
                rule_file!("systemf/typing/tabs-value.rules"),
                rule_file!("systemf/typing/tapp.rules"),
            ],
        },
    ],
    strategies: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[
            rule_file!("systemf/steps/contexts.rules"),
            rule_file!("stlc/steps/cbv.rules"),
            rule_file!("systemf/steps/cbv.rules"),
        ],
    }],
    big_steps: &[Variant {
        name: "cbv",
        title: "call by value",
        files: &[rule_file!("stlc/big-steps/cbv.rules"), rule_file!("systemf/big-steps/cbv.rules")],
    }],
    translations: &[cps::by_value!(
        "cps/pairs.rules",
        "cps/types.rules",
        "systemf/translations/cps.rules",
        "cps/answer-fixed.rules"
    )],
    infer: Some(infer),
    translate: Some(translate),
    lower: Some(super::lower::simple),
    functions: &["abs", "type-abs"],
    ..Calculus::BARE
};

/// The translation under `--answer polymorphic`.
pub static POLYMORPHIC: Variant = cps::by_value!(
    "cps/pairs.rules",
    "cps/types.rules",
    "systemf/translations/cps.rules",
    "cps/answer-polymorphic.rules"
);

/// Only what reads the annotations asks for them, so that an untyped CPS term can still run.
fn require_annotations(program: &Program) -> Result<()> {
    let is_bare =
        |node: &&Tree| matches!(node.parts(), Some(("abs", [_, ty, _])) if ty.is_absent());
    let Some(bare) = program.term.nodes().find(is_bare) else { return Ok(()) };
    Err(Error::unusable("this parameter needs a type: systemf infers none")
        .at(bare.children()[0].span())
        .note("write it as in `\\x:int. x`, or choose `-l stlc`, where annotations are optional"))
}

fn infer(rules: &Rules, program: &Program, _system: &str) -> Result<Typing> {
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

fn translate(rules: &Rules, program: &Program, _name: &str) -> Result<Translation> {
    require_annotations(program)?;
    Translation::by_rules(rules, program).map_err(|error| match error.kind {
        ErrorKind::No => {
            error.note("CPS needs the value restriction: the body of Λ must be a value")
        }
        _ => error,
    })
}
