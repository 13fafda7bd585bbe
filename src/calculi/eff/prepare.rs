//! What happens between the parser and the rules: handlers are checked, and the sugar is removed.
//!
//! `translations/core.rules` says the same as equations. This pass keeps each term's place in the
//! source, so that an error in sugared text still has a caret.

use crate::base::{Error, Result};
use crate::calculi::build::Builder;
use crate::rules::{Program, Rules};
use crate::syntax::{Name, Tree, Var, is_free, sorts};

pub fn prepare(rules: &Rules, program: Program) -> Result<Program> {
    program.term.nodes().try_for_each(check_handler)?;
    // `translate --to core` needs the sugar, to show it going.
    if rules.grammar.form("without-sugar").is_ok() {
        return Ok(program);
    }
    Ok(Program { term: desugar(rules, &program.term)?, ..program })
}

/// With two clauses for one effect the rules would allow two results. With `E x x`, typing would
/// take `x` for the continuation and reduction for the value.
fn check_handler(tree: &Tree) -> Result<()> {
    let Some(("handle" | "try-effects", [_, clauses])) = tree.parts() else { return Ok(()) };
    let mut seen = rustc_hash::FxHashMap::default();
    for clause in clauses.children() {
        let effect = &clause.children()[0];
        if let Some(var) = effect.as_var()
            && let Some(earlier) = seen.insert(var, effect)
        {
            return Err(Error::unusable(format!("this handler has two clauses for {}", var.name))
                .at(effect.span())
                .label(earlier.span(), "the first"));
        }
        if let [_, x, k, _] = clause.children()
            && let Some(var) =
                x.as_var().filter(|var| !var.name.is_wildcard() && k.as_var() == Some(*var))
        {
            return Err(Error::unusable(format!("this clause binds `{}` twice", var.name))
                .label(k.span(), "give the continuation another name"));
        }
    }
    Ok(())
}

fn desugar(rules: &Rules, sugared: &Tree) -> Result<Tree> {
    let tree = sugared.try_map_children(|_, child| desugar(rules, child))?;
    let build = Builder { rules, origin: sugared };
    let form = |name, children: &[&Tree]| build.form(name, children.iter().copied().cloned());
    let unused = || Tree::variable(Name::wildcard());
    match tree.parts() {
        Some(("curried-rec", [f, x, body])) => form("rec", &[f, x, body]),
        Some(("next-parameter" | "last-parameter", [x, body])) => {
            form("rec", &[&unused(), x, body])
        }
        Some(("app", [partial, last])) if sugared.children()[0].is("app") => {
            let is_taken = |name| is_free(Var { sort: *sorts::VARIABLE, name }, last);
            let g = Tree::variable(Name::new("g").fresh(is_taken));
            form("let", &[&g, partial, &form("app", &[&g.clone().placed_like(partial), last])?])
        }
        Some(("raise-effect", [effect, a])) => {
            form("do", &[&unused(), effect, a, &Tree::int(0).placed_like(sugared)])
        }
        Some(("catcher", [effect, x, body])) => form("clause", &[effect, x, &unused(), body]),
        Some(("try-effects", [body, clauses])) => form("handle", &[body, clauses]),
        _ => Ok(tree),
    }
}
