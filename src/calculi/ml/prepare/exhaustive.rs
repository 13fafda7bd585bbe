//! Finds a value that no case of a `match` covers, by splitting on one constructor at a time.

use super::declarations::Constructor;
use crate::base::{Error, deep};
use crate::rules::Rules;
use crate::syntax::{Head, Name, Printer, Spelling, Tree, sorts};

/// The search is exponential at worst. After this many splits it gives up, and says nothing.
const SPLITS: usize = 20_000;

/// Grading knows the warning by these words.
pub const MISSES_A_CASE: &str = "misses a case";

/// A warning if the node's own patterns miss a value.
pub fn warning(rules: &Rules, node: &Tree, families: &[Vec<Constructor>]) -> Option<Error> {
    let unguarded = |cases: &Tree| -> Vec<Vec<Tree>> {
        let cases = cases.children().iter().filter(|case| case.children().len() == 2);
        cases.map(|case| vec![case.children()[0].clone()]).collect()
    };
    let (what, rows, place) = match node.parts()? {
        ("match", [scrutinee, cases]) => ("this match", unguarded(cases), scrutinee),
        ("function", [cases]) => ("this function", unguarded(cases), cases.at(&[0, 0])?),
        ("fun" | "let-in", [pattern, ..]) if !pattern.is_variable() => {
            ("this pattern", vec![vec![pattern.clone()]], pattern)
        }
        _ => return None,
    };
    let any = Tree::form(rules.grammar.form("wildcard").ok()?, []);
    let missed = Search { rules, families, any, fuel: SPLITS }.missed(rows, 1)?.pop()?;
    let example = Printer::new(&rules.grammar, Spelling::ASCII).text(&missed);
    Some(Error::no(format!("{what} {MISSES_A_CASE}, such as `{example}`")).at(place.span()))
}

struct Search<'a> {
    rules: &'a Rules,
    families: &'a [Vec<Constructor>],
    any: Tree,
    fuel: usize,
}

/// The patterns directly under a constructor.
fn parts(pattern: &Tree) -> &[Tree] {
    match pattern.parts() {
        Some(("tuple-pattern", [all])) => all.children(),
        Some(("construct-pattern", both)) => &both[1..],
        _ => pattern.children(),
    }
}

fn with_parts(pattern: &Tree, parts: Vec<Tree>) -> Tree {
    match pattern.parts() {
        Some(("tuple-pattern", _)) => pattern.with_children([Tree::list(parts)]),
        Some(("construct-pattern", [name, _])) => {
            pattern.with_children([name.clone()].into_iter().chain(parts))
        }
        _ => pattern.with_children(parts),
    }
}

/// What tells a pattern's constructor from the others. `None` if the pattern matches anything.
fn key(pattern: &Tree) -> Option<(Head, usize)> {
    let head = match (pattern.parts(), pattern.head()) {
        (Some(("wildcard", _)), _) => return None,
        (_, Head::Name(var)) if var.sort == *sorts::VARIABLE => return None,
        (Some(("construct-pattern", [name, _])), _) => name.head(),
        (_, head) => head,
    };
    Some((head, parts(pattern).len()))
}

impl Search<'_> {
    /// `width` values that no row matches. Each row, and the answer, has its first column last.
    fn missed(&mut self, mut pending: Vec<Vec<Tree>>, width: usize) -> Option<Vec<Tree>> {
        self.fuel = self.fuel.checked_sub(1)?;
        if width == 0 || pending.is_empty() {
            return pending.is_empty().then(|| vec![self.any.clone(); width]);
        }
        let mut rows: Vec<(Tree, Vec<Tree>)> = Vec::new();
        while let Some(mut rest) = pending.pop() {
            let first = rest.pop()?;
            let inner = match first.parts() {
                Some(("either", sides)) => sides,
                Some(("alias" | "typed-pattern", both)) => &both[..1],
                _ => {
                    rows.push((first, rest));
                    continue;
                }
            };
            pending
                .extend(inner.iter().map(|side| [&rest[..], std::slice::from_ref(side)].concat()));
        }
        let present: Vec<&Tree> =
            rows.iter().map(|(first, _)| first).filter(|it| key(it).is_some()).collect();
        let all = present
            .last()
            .map_or(vec![self.any.clone()], |first| self.siblings(first, present.len()));
        if let Some(absent) =
            all.iter().find(|it| present.iter().all(|known| key(known) != key(it)))
        {
            let open =
                rows.iter().filter(|(first, _)| key(first).is_none()).map(|(_, rest)| rest.clone());
            let mut missed = deep(|| self.missed(open.collect(), width - 1))?;
            missed.push(absent.clone());
            return Some(missed);
        }
        all.iter().find_map(|constructor| {
            let (arity, any) = (parts(constructor).len(), self.any.clone());
            let opened = rows.iter().filter_map(|(first, rest)| {
                let parts = match key(first) {
                    None => vec![any.clone(); arity],
                    found if found == key(constructor) => {
                        parts(first).iter().rev().cloned().collect()
                    }
                    Some(_) => return None,
                };
                Some([&rest[..], &parts[..]].concat())
            });
            let mut missed = deep(|| self.missed(opened.collect(), width - 1 + arity))?;
            let inner = missed.split_off(width - 1).into_iter().rev().collect();
            missed.push(with_parts(constructor, inner));
            Some(missed)
        })
    }

    /// Every constructor of the pattern's type; of an endless type, more than `count` of them.
    fn siblings(&self, pattern: &Tree, count: usize) -> Vec<Tree> {
        let form = |name, children: Vec<Tree>| {
            Some(Tree::form(self.rules.grammar.form(name).ok()?, children))
        };
        let any = || self.any.clone();
        let all: Option<Vec<Tree>> = match (pattern.parts().map(|(name, _)| name), key(pattern)) {
            (Some("true-pattern" | "false-pattern"), _) => {
                ["true-pattern", "false-pattern"].map(|it| form(it, vec![])).into_iter().collect()
            }
            (Some("nil-pattern" | "cons-pattern"), _) => {
                [form("nil-pattern", vec![]), form("cons-pattern", vec![any(), any()])]
                    .into_iter()
                    .collect()
            }
            (Some("tuple-pattern" | "unit-pattern"), _) => Some(vec![pattern.clone()]),
            (_, Some((Head::Int(_), _))) => Some((0..=count as i64).map(Tree::int).collect()),
            (_, Some((Head::Text(_), _))) => Some(
                (0..=count).map(|it| Tree::leaf(Head::Text(Name::new(&"*".repeat(it))))).collect(),
            ),
            (_, key) => {
                let has_it = |family: &&Vec<Constructor>| {
                    family.iter().any(|it| Some(it.name.head()) == key.map(|it| it.0))
                };
                let example = |it: &Constructor| match it.arguments {
                    0 => Some(it.name.clone()),
                    _ => form("construct-pattern", vec![it.name.clone(), any()]),
                };
                self.families
                    .iter()
                    .rev()
                    .find(has_it)
                    .and_then(|family| family.iter().map(example).collect())
            }
        };
        all.unwrap_or_else(|| vec![any()])
    }
}
