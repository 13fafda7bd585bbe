//! What an answer uses that its question refuses, such as recursion in the proof of a type.

use std::ops::Range;

use crate::base::Error;
use crate::calculi::ml::MISSES_A_CASE;
use crate::course::sheet::Feature;
use crate::report::Job;
use crate::syntax::{Tree, Var, binders_in, is_free, sorts};

/// By their declared names, so that an instructor's own count too.
pub const RECURSIVE_FORMS: &[&str] = &["fix", "letrec", "let-rec", "rec"];

/// The first such thing in the answer, which is `place` in the job's source. `theorem` is the type
/// that it proves, if it is a proof.
pub fn first_refused(
    job: &Job,
    place: Range<usize>,
    theorem: Option<&Tree>,
    refused: &[Feature],
) -> Option<Error> {
    let answer = if theorem.is_some() { "a proof of a type" } else { "the answer" };
    let is_in_answer = |error: &Error| {
        error.labels.first().is_none_or(|label| place.contains(&label.span.range().start))
    };
    let refusal =
        |what: &str, tree: &Tree| Error::no(format!("{answer} may not use {what}")).at(tree.span());
    // Preparing a program takes its declarations away.
    let written = job.language.rules.read(&job.source).ok()?.term;
    let declarations = written.nodes().filter(|it| declared_name(it).is_some());
    let is_in_theorem = |var: Var| theorem.is_some_and(|it| it.mentions(var.name));
    let shadowing = declarations.filter(|it| declared_name(it).is_some_and(is_in_theorem));
    let shadowing =
        shadowing.map(|it| refusal("a new type under a name that the question uses", it));
    let nodes = job.program.term.nodes().chain(written.nodes().filter(|it| is_declaration(it)));
    let used = nodes.filter_map(|node| Some((feature(node)?, node)));
    let used = used.filter(|((needs, _), _)| refused.contains(needs));
    let misses_case =
        |it: &&Error| it.message.contains(MISSES_A_CASE) && refused.contains(&Feature::Exceptions);
    let partial = job.program.warnings.iter().filter(misses_case).map(|warning| {
        Error::no(format!("{answer} may not fail, and {}", warning.message))
            .at(warning.labels.first().map(|label| label.span))
    });
    shadowing
        .chain(used.map(|((_, what), node)| refusal(what, node)))
        .chain(partial)
        .find(is_in_answer)
}

fn is_declaration(tree: &Tree) -> bool {
    matches!(tree.parts(), Some(("declare-types" | "declare-exception", _)))
}

fn declared_name(declaration: &Tree) -> Option<Var> {
    let ("variants" | "abbreviation", [head, _]) = declaration.parts()? else { return None };
    head.children().last().unwrap_or(head).as_var()
}

/// In `exn` and `eff` the type says what a term may raise, so raising proves nothing false.
fn feature(node: &Tree) -> Option<(Feature, &'static str)> {
    const RECURSION: (Feature, &str) = (Feature::Recursion, "recursion");
    const REFERENCES: (Feature, &str) = (Feature::References, "references");
    const EXCEPTIONS: (Feature, &str) = (Feature::Exceptions, "exceptions");
    match node.parts()? {
        ("let-rec", [definitions, _]) => {
            let names = binders_in(definitions, *sorts::VARIABLE);
            let mut bodies = definitions.children().iter().filter_map(|it| it.children().last());
            bodies.any(|body| names.iter().any(|&name| is_free(name, body))).then_some(RECURSION)
        }
        ("rec", [name, parameter, body]) => {
            let is_called = |var: Var| parameter.as_var() != Some(var) && is_free(var, body);
            name.as_var().is_some_and(is_called).then_some(RECURSION)
        }
        _ if RECURSIVE_FORMS.contains(&node.as_form()?.declared_name()) => Some(RECURSION),
        ("ref" | "deref" | "assign", _) => Some(REFERENCES),
        ("try-with" | "raise-exception" | "declare-exception", _) => Some(EXCEPTIONS),
        ("declare-types", [all]) => {
            let names: Vec<Var> = all.children().iter().filter_map(declared_name).collect();
            let mut bodies = all.children().iter().filter_map(|it| it.children().last());
            let recurs = bodies
                .any(|body| body.nodes().filter_map(Tree::as_var).any(|it| names.contains(&it)));
            recurs.then_some((Feature::RecursiveTypes, "a recursive type"))
        }
        ("primitive", [name]) => match name.as_var()?.name.as_str() {
            "fix" => Some(RECURSION),
            "ref" => Some(REFERENCES),
            "raise" | "failwith" => Some(EXCEPTIONS),
            "List.hd" | "List.nth" => {
                Some((Feature::Exceptions, "a function that can raise an exception"))
            }
            _ => None,
        },
        _ => None,
    }
}
