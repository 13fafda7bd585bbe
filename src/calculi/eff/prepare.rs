//! What happens between the parser and the rules: handlers are checked, and the sugar is removed.
//!
//! `translations/core.rules` says the same as equations. This pass keeps each term's place in the
//! source, so that an error in sugared text still has a caret.

use crate::base::{Error, Result, deep};
use crate::rules::{Program, Rules};
use crate::syntax::{Grammar, Name, Tree, Var, is_free, sorts};

pub fn prepare(rules: &Rules, program: Program) -> Result<Program> {
    program.term.nodes().try_for_each(check_handler)?;
    // `translate --to core` needs the sugar, to show it going.
    if rules.grammar.form("without-sugar").is_ok() {
        return Ok(program);
    }
    Ok(Program { term: desugar(&rules.grammar, &program.term)?, ..program })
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
            && let Some(var) = x.as_var().filter(|var| var.name != "_" && k.as_var() == Some(*var))
        {
            return Err(Error::unusable(format!("this clause binds `{}` twice", var.name))
                .label(k.span(), "give the continuation another name"));
        }
    }
    Ok(())
}

fn variable(name: Name) -> Var {
    Var { sort: *sorts::VARIABLE, name }
}

fn desugar(grammar: &Grammar, sugared: &Tree) -> Result<Tree> {
    let children = sugared.children().iter().map(|child| deep(|| desugar(grammar, child)));
    let tree = sugared.with_children(children.collect::<Result<Vec<_>>>()?);
    let placed = |new: Tree| sugared.span().into_iter().fold(new, Tree::with_span);
    let form = |name, children: &[&Tree]| {
        Ok(placed(Tree::form(grammar.form(name)?, children.iter().copied().cloned())))
    };
    let unused = || Tree::name(variable(Name::new("_")));
    let is_application = |tree: &Tree| tree.as_form().is_some_and(|form| form.is("app"));
    match tree.parts() {
        Some(("curried-rec", [f, x, body])) => form("rec", &[f, x, body]),
        Some(("next-parameter" | "last-parameter", [x, body])) => {
            form("rec", &[&unused(), x, body])
        }
        Some(("app", [partial, last])) if is_application(&sugared.children()[0]) => {
            let g = Tree::name(variable(Name::new("g").fresh(|it| is_free(variable(it), last))));
            let used = partial.span().into_iter().fold(g.clone(), Tree::with_span);
            form("let", &[&g, partial, &form("app", &[&used, last])?])
        }
        Some(("raise-effect", [effect, a])) => {
            form("do", &[&unused(), effect, a, &placed(Tree::int(0))])
        }
        Some(("catcher", [effect, x, body])) => form("clause", &[effect, x, &unused(), body]),
        Some(("try-effects", [body, clauses])) => form("handle", &[body, clauses]),
        _ => Ok(tree),
    }
}
