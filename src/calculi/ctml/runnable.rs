//! The term that runs. A `raise` belongs to the `try` that is written around it, so both must
//! become `throw` and `catch` before any step moves one of them.

use rustc_hash::FxHashSet;

use super::view::{constructor, handles};
use crate::base::{Result, deep, limits};
use crate::calculi::build::Builder;
use crate::rules::Rules;
use crate::syntax::{Sort, Tree, Var, bound_in, free_variables, rename_bound};

/// A prepared term without `try`. A `raise` remains only where nothing handles it.
pub fn runnable(rules: &Rules, term: &Tree) -> Result<Tree> {
    without_try(rules, &apart(term), &mut vec![])
}

struct Handler {
    pattern: Tree,
    /// The μ-variable of the `catch` that replaces the `try`.
    exit: Tree,
    body: Tree,
}

fn without_try(rules: &Rules, term: &Tree, handlers: &mut Vec<Handler>) -> Result<Tree> {
    let build = Builder { rules, origin: term };
    if let Some(("try-with", [body, cases])) = term.parts()
        && let Some([pattern, handler]) = cases.at(&[0]).map(Tree::children)
    {
        let handler = deep(|| without_try(rules, handler, handlers))?;
        let outer = handlers.iter().flat_map(|it| [it.exit.clone(), it.body.clone()]);
        let exit = build.name(Sort::new("muvar"), "ρ", &outer.collect::<Vec<_>>());
        handlers.push(Handler { pattern: pattern.clone(), exit: exit.clone(), body: handler });
        let body = deep(|| without_try(rules, body, handlers))?;
        handlers.pop();
        return build.form("catch", [exit, body]);
    }
    let term = term.try_map_children(|_, child| without_try(rules, child, handlers))?;
    if term.size() > limits::NODES {
        return Err(limits::too_large("the program without its exceptions", limits::NODES));
    }
    match term.parts() {
        Some(("raise-exception", [raised])) => Ok(throw(build, raised, handlers)?.unwrap_or(term)),
        Some(("let-in", [pattern, ..])) if pattern.is("wildcard") => {
            let bodies: Vec<Tree> = handlers.iter().map(|it| it.body.clone()).collect();
            Ok(term.with_child(0, build.variable("_x", &bodies)))
        }
        _ => Ok(term),
    }
}

fn throw(build: Builder, raised: &Tree, handlers: &[Handler]) -> Result<Option<Tree>> {
    let Some((name, argument)) = constructor(raised) else { return Ok(None) };
    let Some(handler) = handlers.iter().rev().find(|it| handles(&it.pattern, name)) else {
        return Ok(None);
    };
    let mut thrown = handler.body.clone();
    if let Some((parameter, argument)) = handler.pattern.at(&[1]).zip(argument) {
        let function = build.form("fun", [parameter.clone(), thrown])?;
        thrown = build.form("app", [function, argument.clone()])?;
    }
    build.form("throw", [handler.exit.clone(), thrown]).map(Some)
}

/// Renames each binder that could capture a variable of a term that is moved under it:
/// a handler, or the context that `catch` captures, whose variables are free in the program.
pub fn apart(term: &Tree) -> Tree {
    rename(term, &free(term).collect())
}

fn free(tree: &Tree) -> impl Iterator<Item = Var> + use<> {
    free_variables(tree).into_iter().filter_map(|it| it.as_var())
}

fn rename(term: &Tree, moved: &FxHashSet<Var>) -> Tree {
    let mut term = term.clone();
    for index in 0..term.children().len() {
        for old in bound_in(&term, index).into_iter().filter(|it| moved.contains(it)) {
            let is_taken = |name| term.mentions(name) || moved.contains(&old.renamed(name));
            term = rename_bound(&term, old, old.name.fresh(is_taken));
        }
    }
    term.map_children(|index, child| match (term.parts(), index) {
        (Some(("try-with", [_, cases])), 0) => {
            rename(child, &moved.iter().copied().chain(free(cases)).collect())
        }
        _ => rename(child, moved),
    })
}
