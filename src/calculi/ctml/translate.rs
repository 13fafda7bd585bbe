//! Each translation goes on from the one before: the core, the λμ-calculus, and CPS.
//! The equations do the work. This tells them what only declarations and types know.

use super::CALCULUS;
use super::runnable::apart;
use super::view::{Families, constructor};
use crate::base::{Error, Result};
use crate::calculi::build::Builder;
use crate::calculi::{Selection, Translated, Translation, lambdamu};
use crate::rules::{Derivation, Program, Rules, Typing};
use crate::syntax::{Printer, Spelling, Tree, alpha_equal, prose};

pub fn translate(rules: &Rules, program: &Program, target: &str) -> Result<Translation> {
    let families = Families::of(rules, program)?;
    let term = with_types(rules, &families, &apart(&program.term))?;
    let no_handlers = Builder { rules, origin: &term }.form("no-handlers", [])?;
    let core = equations(rules, "core", [term.clone(), no_handlers])?;
    if target == "core" {
        let output = Translated::Term(core.result().clone());
        return Ok(Translation { stages: vec![core], output });
    }
    refuse_primitives(program)?;
    let embedded = equations(rules, "embed", [with_places(rules, &families, core.result())?])?;
    let last = match target {
        "lambdamu" => {
            Translation { stages: vec![], output: Translated::Term(embedded.result().clone()) }
        }
        _ => lambdamu::translate::translate(
            rules,
            &Program::closed(embedded.result().clone()),
            target,
        )?,
    };
    let sugar = (!alpha_equal(core.result(), &term)).then_some(core);
    let stages = sugar.into_iter().chain([embedded]).chain(last.stages).collect();
    Ok(Translation { stages, output: last.output })
}

fn equations<const N: usize>(
    rules: &Rules,
    function: &str,
    given: [Tree; N],
) -> Result<Derivation> {
    rules.derive(&rules.goal_named(function, given)?)?.map_err(|goal| {
        let term = &goal.children()[0];
        // Only the name of an exception still has its place in the source.
        let place = term.nodes().find_map(Tree::span);
        match term.is("raise-exception") {
            true => Error::no("the λμ-calculus has no exception that nothing handles").at(place),
            false => Error::no("the translation has no equation for this term").at(place),
        }
    })
}

/// Gives each `match` the name of its type, or the length of its tuple.
fn with_types(rules: &Rules, families: &Families, term: &Tree) -> Result<Tree> {
    let term = term.try_map_children(|_, child| with_types(rules, families, child))?;
    let build = Builder { rules, origin: &term };
    let (Some(("match", [scrutinee, cases])), Some(pattern)) = (term.parts(), term.at(&[1, 0, 0]))
    else {
        return Ok(term);
    };
    match families.with(pattern) {
        Some((family, _)) => {
            build.form("match-sum", [family.name.clone(), scrutinee.clone(), cases.clone()])
        }
        None => {
            let length = Tree::int(pattern.children()[0].children().len() as i64);
            build.form("match-tuple", [length, scrutinee.clone(), cases.children()[0].clone()])
        }
    }
}

/// Gives each declared constructor its place among those of its type.
fn with_places(rules: &Rules, families: &Families, term: &Tree) -> Result<Tree> {
    if term.is("raise-exception") {
        return Ok(term.clone());
    }
    let Some((name, argument)) = constructor(term) else {
        return term.try_map_children(|_, child| with_places(rules, families, child));
    };
    let unbound = || Error::no("this constructor is unbound").at(name.span());
    let (family, index) = families.with(term).ok_or_else(unbound)?;
    let inner = term.try_map_children(|at, child| match argument.filter(|_| at == 1) {
        Some(argument) => with_places(rules, families, argument),
        None => Ok(child.clone()),
    })?;
    let [place, count] = [index + 1, family.patterns.len()].map(|it| Tree::int(it as i64));
    Builder { rules, origin: term }.form("injection", [place, count, inner])
}

/// The λμ-calculus has no integers, and can force only what it knows how to take apart.
fn refuse_primitives(program: &Program) -> Result<()> {
    let is_arithmetic = |node: &&Tree| node.as_int().is_some() || node.is("binary");
    if let Some(node) = program.term.nodes().find(is_arithmetic) {
        return Err(Error::no("the λμ-calculus has no integers")
            .at(node.span())
            .note("declare a type for them, such as `type nat = Z | S of nat`"));
    }
    let Some(first) = program.term.nodes().find(|node| node.is("sequence")) else {
        return Ok(());
    };
    let typing = Some(CALCULUS.typing(None)?);
    let rules = CALCULUS.load(Selection { typing, ..Selection::default() })?;
    let (culprit, why) = match rules.infer(program)? {
        Typing::IllTyped(error) => {
            (first.span(), prose!["the program has no type: "].then(error.message))
        }
        Typing::Derived(typing) => {
            let forced = typing.nodes().filter(|it| it.rule == "Seq").map(|it| &it.premises[0]);
            let mut forced = forced.map(|it| (it.judgement.subject(), it.result()));
            let Some((term, ty)) = forced.find(|(_, ty)| !ty.is("unit-type")) else {
                return Ok(());
            };
            (term.and_then(Tree::span), prose!["this has type ", ty])
        }
    };
    Err(Error::no("the λμ-calculus can express `t; u` only where `t` has type unit")
        .at(culprit)
        .note(why.message(&Printer::new(&rules.grammar, Spelling::ASCII))))
}
