//! What a nested pattern, or a destructor of the core, stands for in matches of one level.

use crate::base::{Error, Result};
use crate::calculi::build::Builder;
use crate::syntax::{Tree, binders_in, is_free, sorts};

/// `Π[n] t f` is `match t with (x1, …, xn) -> f x1 … xn`.
pub fn split(build: Builder, count: &Tree, tuple: &Tree, function: &Tree) -> Result<Tree> {
    const WIDEST: i64 = 1000;
    let misfit = || Error::unusable(format!("Π takes 2 to {WIDEST} components")).at(count.span());
    let count = count.as_int().filter(|it| (2..=WIDEST).contains(it)).ok_or_else(misfit)?;
    let (variables, body) = spread(build, count as usize, function)?;
    build.one_case(tuple.clone(), build.form("tuple-pattern", [Tree::list(variables)])?, body)
}

/// The first parameters of a function and its body, adding those that it does not spell out.
pub fn spread(build: Builder, count: usize, function: &Tree) -> Result<(Vec<Tree>, Tree)> {
    let (mut variables, mut body) = (Vec::<Tree>::new(), function.clone());
    let mut is_spelt = true;
    while variables.len() < count {
        let is_new = |x: &Tree| x.is_variable() && variables.iter().all(|it| it.head() != x.head());
        let (variable, rest) = match body.parts() {
            Some(("fun", [x, rest])) if is_spelt && is_new(x) => (x.clone(), rest.clone()),
            _ => {
                is_spelt = false;
                let x = build.variable("x", &variables);
                (x.clone(), build.form("app", [body.clone(), x])?)
            }
        };
        variables.push(variable);
        body = rest;
    }
    Ok((variables, body))
}

/// One definition for each variable of a `let` with a pattern, or of a `let rec` with `and`.
/// Each is a projection of the whole, so that it is generalised.
pub fn definitions(build: Builder, term: &Tree) -> Result<Option<Vec<[Tree; 2]>>> {
    match term.parts() {
        Some(("let-in", [pattern, bound, _])) if !matches_all(pattern) => {
            projections(build, pattern, bound).map(Some)
        }
        Some(("let-rec", [all, _])) if all.children().len() > 1 => {
            let column = |form, index: usize| {
                let parts = all.children().iter().map(|it| it.children()[index].clone());
                build.form(form, [Tree::list(parts)])
            };
            let (names, knot) = (column("tuple-pattern", 0)?, build.variable("r", &[]));
            let tuple = build.lets(projections(build, &names, &knot)?, column("tuple", 1)?)?;
            let definition = Tree::list([build.form("definition", [knot.clone(), tuple])?]);
            projections(build, &names, &build.form("let-rec", [definition, knot])?).map(Some)
        }
        _ => Ok(None),
    }
}

fn projections(build: Builder, pattern: &Tree, bound: &Tree) -> Result<Vec<[Tree; 2]>> {
    let variables = binders_in(pattern, *sorts::VARIABLE);
    if variables.len() > 1 && variables.iter().any(|&it| is_free(it, bound)) {
        let whole = build.variable("p", &[]);
        return Ok(
            [vec![[whole.clone(), bound.clone()]], projections(build, pattern, &whole)?].concat()
        );
    }
    if let (Some(("tuple-pattern", [names])), Some(("tuple", [parts]))) =
        (pattern.parts(), bound.parts())
        && names.children().len() == parts.children().len()
        && variables.len() > 1
        && names.children().iter().all(matches_all)
    {
        let pairs = names.children().iter().zip(parts.children());
        return Ok(pairs.map(|(name, part)| [name.clone(), part.clone()]).collect());
    }
    let project = |name, body| Ok([name, build.one_case(bound.clone(), pattern.clone(), body)?]);
    match variables.is_empty() {
        true => Ok(vec![project(build.form("wildcard", [])?, build.form("unit", [])?)?]),
        false => variables.into_iter().map(|it| project(Tree::name(it), Tree::name(it))).collect(),
    }
}

/// `K p -> u` is `K x -> match x with p -> u`.
pub fn flat_case(build: Builder, pattern: &Tree, body: &Tree) -> Result<[Tree; 2]> {
    let (variables, body) = open_later(build, arguments(pattern), body)?;
    Ok([with_arguments(pattern, variables), body])
}

/// A variable in place of each pattern, and a body that first matches it against that pattern.
pub fn open_later(build: Builder, patterns: &[Tree], body: &Tree) -> Result<(Vec<Tree>, Tree)> {
    let (mut variables, mut opened) = (Vec::new(), Vec::new());
    for pattern in patterns {
        let variable = match pattern.parts() {
            _ if pattern.is_variable() => pattern.clone(),
            Some(("typed-pattern", [inner, _])) if inner.is_variable() => inner.clone(),
            Some(("wildcard", _)) => build.variable("_x", &variables),
            _ => build.variable("p", &variables),
        };
        opened.extend((!matches_all(pattern)).then(|| (variable.clone(), pattern.clone())));
        variables.push(variable);
    }
    let around = |body, (variable, pattern)| build.one_case(variable, pattern, body);
    Ok((variables, opened.into_iter().rev().try_fold(body.clone(), around)?))
}

pub fn arguments(pattern: &Tree) -> &[Tree] {
    &pattern.children()[usize::from(pattern.is("construct-pattern"))..]
}

pub fn with_arguments(pattern: &Tree, new: Vec<Tree>) -> Tree {
    let kept = &pattern.children()[..pattern.children().len() - new.len()];
    pattern.with_children(kept.iter().cloned().chain(new))
}

pub fn matches_all(pattern: &Tree) -> bool {
    pattern.is_variable() || pattern.is("wildcard")
}
