//! The call-by-name CPS translation, which puts both kinds of variable into one name space.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Result;
use crate::calculi::Translation;
use crate::rules::{Program, Rules};
use crate::syntax::{Name, Tree, Var, sorts};

pub fn translate(rules: &Rules, program: &Program, _target: &str) -> Result<Translation> {
    let term = &program.term;
    let names: Vec<Var> = term.nodes().filter_map(Tree::as_var).collect();
    let is_variable = |var: &&Var| var.sort == *sorts::VARIABLE;
    let variables: FxHashSet<Name> = names.iter().filter(is_variable).map(|it| it.name).collect();
    let mut taken: FxHashSet<Name> = names.iter().map(|it| it.name).collect();
    let mut renamed = FxHashMap::default();
    for var in names.iter().filter(|it| it.sort.0 == "muvar" && variables.contains(&it.name)) {
        let fresh = || var.name.fresh(|name| taken.contains(&name));
        let name = *renamed.entry(var.name).or_insert_with(fresh);
        taken.insert(name);
    }
    Translation::by_rules(rules, &Program::closed(merged(rules, term, &renamed)?))
}

fn merged(rules: &Rules, term: &Tree, renamed: &FxHashMap<Name, Name>) -> Result<Tree> {
    if let Some(Var { name, .. }) = term.as_var().filter(|var| var.sort.0 == "muvar") {
        let name = *renamed.get(&name).unwrap_or(&name);
        return Ok(Tree::variable(name));
    }
    let term = term.try_map_children(|_, child| merged(rules, child, renamed))?;
    let form = match term.parts() {
        Some(("mu", _)) => "mu-variable",
        Some(("named", _)) => "named-variable",
        _ => return Ok(term),
    };
    Ok(rules.grammar.tree(form, term.children().to_vec())?.placed_like(&term))
}
