//! From what the parser read to a term and its definitions.

mod names;

pub use names::resolve;

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::base::{Error, Result, Source, enumerate};
use crate::rules::abbreviations::{Definitions, Terms};
use crate::rules::{Program, Rules};
use crate::syntax::{Parser, Tree, free_variables, sorts};

const PRELUDE: &str = include_str!("../prelude.lam");

/// What textbooks call some of the prelude's definitions.
const SYNONYMS: [(&str, &str); 13] = [
    ("plus", "add"),
    ("minus", "sub"),
    ("times", "mul"),
    ("mult", "mul"),
    ("exp", "pow"),
    ("scc", "succ"),
    ("prd", "pred"),
    ("iszro", "iszero"),
    ("isZero", "iszero"),
    ("tru", "true"),
    ("fls", "false"),
    ("equal", "eq"),
    ("omega", "Omega"),
];

pub fn prepare(rules: &Rules, program: Program) -> Result<Program> {
    let mut definitions = initial_definitions(rules)?;
    let written = read_definitions(rules, &mut definitions, &program.term)?.ok_or_else(|| {
        let last = program.term.nodes().filter(|it| it.is("top-level-let"));
        Error::unusable("there is no term after the definitions")
            .label(last.last().and_then(Tree::span), "expected a term after this")
    })?;
    let free = free_variables(&written);
    let warnings = match rules.reading.prelude {
        true => synonym_hints(&undefined(&definitions, &free)),
        false => prelude_hint(&undefined(&definitions, &free)).into_iter().collect(),
    };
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

/// The first use of each name that nothing defines, in the definitions and then among `free`.
fn undefined(definitions: &Definitions, free: &[Tree]) -> Vec<(&'static str, Tree)> {
    let in_bodies = definitions.iter().flat_map(|definition| free_variables(&definition.body));
    let mut seen = FxHashSet::default();
    let first_use = |used: Tree| {
        let var =
            used.as_var().filter(|&var| definitions.get(var).is_none() && seen.insert(var))?;
        Some((var.name.as_str(), used))
    };
    in_bodies.chain(free.iter().cloned()).filter_map(first_use).collect()
}

fn synonym_hints(undefined: &[(&str, Tree)]) -> Vec<Error> {
    let hint = |(name, used): &(&str, Tree)| {
        let (_, ours) = SYNONYMS.iter().find(|(theirs, _)| theirs == name)?;
        let warning = Error::no(format!("`{name}` is a free variable")).at(used.span());
        Some(warning.note(format!("the prelude calls it `{ours}`")))
    };
    undefined.iter().filter_map(hint).collect()
}

/// Points out the free variables that `--prelude` would define.
fn prelude_hint(undefined: &[(&str, Tree)]) -> Option<Error> {
    static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        PRELUDE.lines().filter_map(|line| line.strip_prefix("let ")?.split(' ').next()).collect()
    });
    let missed = || undefined.iter().filter(|(name, _)| NAMES.contains(name));
    let names: Vec<String> = missed().map(|(name, _)| format!("`{name}`")).collect();
    let place = missed().find_map(|(_, used)| used.span());
    let (are, them) = match names.len() {
        0 => return None,
        1 => ("is a free variable", "it"),
        _ => ("are free variables", "them"),
    };
    let warning = Error::no(format!("{} {are}", enumerate(&names, "and"))).at(place);
    Some(warning.note(format!("`--prelude` defines {them}")))
}
