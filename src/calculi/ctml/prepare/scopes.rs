//! Names are bound statically, those of exceptions too. This checks each use against its binder.

use rustc_hash::FxHashMap;

use crate::base::{Error, Result, deep};
use crate::calculi::ctml::view::{constructor, handles};
use crate::rules::{Program, entries};
use crate::syntax::{Name, Sort, Tree, Var, bound_in, sorts};

/// The sorts of the binders of each name, the innermost last.
type Binders = FxHashMap<Name, Vec<Sort>>;

/// λ- and μ-variables share their names, so each use must be of its nearest binder's kind.
pub fn check_names(program: &Program) -> Result<()> {
    let mut binders = Binders::default();
    let given = program.contexts.iter().flat_map(entries).filter_map(|(name, _)| name.as_var());
    given.for_each(|var| binders.entry(var.name).or_default().push(var.sort));
    names(&program.term, &mut binders)
}

fn names(tree: &Tree, binders: &mut Binders) -> Result<()> {
    let kind = |sort: Sort| match sort.0.as_str() {
        "muvar" => Some("a μ-variable"),
        _ => (sort == *sorts::VARIABLE).then_some("a λ-variable"),
    };
    if let Some(Var { sort, name }) = tree.as_var()
        && let Some(&nearest) = binders.get(&name).and_then(|all| all.last())
        && let Some((bound, used)) = kind(nearest).zip(kind(sort)).filter(|_| nearest != sort)
    {
        return Err(Error::no(format!("`{name}` is bound as {bound}, and used here as {used}"))
            .at(tree.span())
            .note("a name that `catch` binds can only follow `throw`, and no other name can"));
    }
    for (index, child) in tree.children().iter().enumerate() {
        let declared = tree.as_form().map(|form| &form.children[index]);
        if declared.is_some_and(|it| it.binds.is_some() && !it.is_list || it.sort.0 == "pattern") {
            continue;
        }
        let bound = bound_in(tree, index);
        bound.iter().for_each(|var| binders.entry(var.name).or_default().push(var.sort));
        deep(|| names(child, binders))?;
        for var in bound {
            binders.entry(var.name).or_default().pop();
        }
    }
    Ok(())
}

/// Each `raise` must agree with its handler. Returns a warning for each that has none.
pub fn check_exceptions(term: &Tree) -> Result<Vec<Error>> {
    let mut warnings = Vec::new();
    exceptions(term, &mut vec![], &mut warnings)?;
    Ok(warnings)
}

fn exceptions(term: &Tree, handlers: &mut Vec<Tree>, warnings: &mut Vec<Error>) -> Result<()> {
    match term.parts() {
        Some(("try-with", [body, cases])) => {
            handlers.extend(cases.at(&[0, 0]).cloned());
            deep(|| exceptions(body, handlers, warnings))?;
            handlers.pop();
            return deep(|| exceptions(cases, handlers, warnings));
        }
        Some(("raise-exception", [raised])) => warnings.extend(check_raise(raised, handlers)?),
        _ => {}
    }
    term.children().iter().try_for_each(|child| deep(|| exceptions(child, handlers, warnings)))
}

fn check_raise(raised: &Tree, handlers: &[Tree]) -> Result<Option<Error>> {
    let Some((name, argument)) = constructor(raised) else {
        return Err(Error::unusable("`raise` takes an exception by its name: `C` or `(K t)`")
            .at(raised.span())
            .note("in ctml an exception is not a value"));
    };
    let spelt = name.as_var().map_or("", |var| var.name.as_str());
    let Some(handler) = handlers.iter().rev().find(|pattern| handles(pattern, name)) else {
        let message = format!("no `try` around this handles `{spelt}`, so nothing can catch it");
        return Ok(Some(Error::no(message).at(name.span())));
    };
    match constructor(handler) {
        Some((_, expected)) if expected.is_some() != argument.is_some() => {
            let (has, takes) = if argument.is_some() { ("an", "none") } else { ("no", "one") };
            Err(Error::no(format!(
                "`{spelt}` has {has} argument here, but its handler takes {takes}"
            ))
            .at(raised.span())
            .label(handler.span(), "the handler"))
        }
        _ => Ok(None),
    }
}
