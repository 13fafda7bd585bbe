//! From what the parser read to a term and its definitions.

use std::sync::LazyLock;

use super::names::resolve;
use crate::base::{Error, Result, Source, enumerate};
use crate::rules::abbreviations::{Definitions, Terms};
use crate::rules::{Program, Rules};
use crate::syntax::{Parser, Tree, free_variables, sorts};

const PRELUDE: &str = include_str!("prelude.lam");

pub fn prepare(rules: &Rules, program: Program) -> Result<Program> {
    let mut definitions = initial_definitions(rules)?;
    let written = read_definitions(rules, &mut definitions, &program.term)?.ok_or_else(|| {
        let last =
            program.term.nodes().filter(|it| matches!(it.parts(), Some(("top-level-let", _))));
        Error::unusable("there is no term after the definitions")
            .label(last.last().and_then(Tree::span), "expected a term after this")
    })?;
    let free = free_variables(&written);
    let warnings = prelude_hint(rules, &definitions, &free).into_iter().collect();
    let is_defined = |used: &Tree| used.as_var().is_some_and(|var| definitions.get(var).is_some());
    let is_folded = free.iter().any(is_defined)
        || definitions.has_numerals() && written.nodes().any(|it| it.as_int().is_some());
    let term = match is_folded && !rules.reading.stays_folded {
        true => definitions.unfold(&written)?,
        false => written.clone(),
    };
    Ok(Program { term, folded: is_folded.then_some(written), definitions, warnings, ..program })
}

/// What is defined before a program's own definitions: numerals, and the prelude if it is wanted.
pub fn initial_definitions(rules: &Rules) -> Result<Definitions> {
    let mut definitions = match rules.has_integers() {
        true => Definitions::default(),
        false => Definitions::with_numerals(Terms::of(&rules.grammar)?),
    };
    if rules.reading.prelude {
        let source = Source::new("<prelude>", PRELUDE);
        let parsed = Parser::new(&rules.grammar, PRELUDE, source.whole())?.whole(*sorts::PROGRAM);
        let prelude = parsed.map_err(|error| error.within(&source))?.without_spans();
        let mut rest = &prelude;
        while let Some(("top-level-let", [name, body, later])) = rest.parts() {
            definitions.define(name, body.clone())?;
            rest = later;
        }
    }
    Ok(definitions)
}

/// Adds the top-level definitions of a parsed program. Returns the folded term after them, if any.
pub fn read_definitions(
    rules: &Rules,
    definitions: &mut Definitions,
    mut program: &Tree,
) -> Result<Option<Tree>> {
    while let Some(("top-level-let", [name, body, rest])) = program.parts() {
        definitions.define(name, resolve(rules, definitions, body)?)?;
        program = rest;
    }
    (!program.is_absent()).then(|| resolve(rules, definitions, program)).transpose()
}

/// Points out the free variables that `--prelude` would define.
fn prelude_hint(rules: &Rules, definitions: &Definitions, free: &[Tree]) -> Option<Error> {
    static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        PRELUDE.lines().filter_map(|line| line.strip_prefix("let ")?.split(' ').next()).collect()
    });
    if rules.reading.prelude {
        return None;
    }
    let in_bodies = definitions.iter().flat_map(|definition| free_variables(&definition.body));
    let (mut names, mut place) = (Vec::new(), None);
    for used in in_bodies.chain(free.iter().cloned()) {
        let var = used.as_var()?;
        let quoted = format!("`{}`", var.name);
        let is_missed = definitions.get(var).is_none() && NAMES.contains(&var.name.as_str());
        if is_missed && !names.contains(&quoted) {
            names.push(quoted);
            place = place.or(used.span());
        }
    }
    let (are, them) = match names.len() {
        0 => return None,
        1 => ("is a free variable", "it"),
        _ => ("are free variables", "them"),
    };
    let warning = Error::no(format!("{} {are}", enumerate(&names, "and"))).at(place);
    Some(warning.note(format!("`--prelude` defines {them}")))
}
