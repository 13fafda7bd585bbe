//! How the passes see a program: its constructors, and its sum types, each with its constructors in
//! the order of their declaration.

use crate::base::Result;
use crate::calculi::build::Builder;
use crate::rules::{Program, Rules, entries};
use crate::syntax::{Head, Name, Sort, Tree, Var};

/// The forms that are values, whatever their parts are.
pub const VALUES: [&str; 9] =
    ["fun", "function", "true", "false", "unit", "nil", "cons", "tuple", "construct"];

/// The constructor of `C` or `K t`, as a term or a pattern, and its argument.
pub fn constructor(tree: &Tree) -> Option<(&Tree, Option<&Tree>)> {
    match tree.parts() {
        Some(("construct" | "construct-pattern", [name, argument])) => Some((name, Some(argument))),
        _ => tree.as_var().filter(|var| var.sort.0 == "constructor").map(|_| (tree, None)),
    }
}

/// Whether a handler with this pattern is the one for the exception.
pub fn handles(pattern: &Tree, exception: &Tree) -> bool {
    constructor(pattern).is_none_or(|(name, _)| name.head() == exception.head())
}

pub struct Family {
    /// `bool`, `list`, `tree`: the ι of Λι.
    pub name: Tree,
    /// One pattern for each constructor: `true`, `_ :: _`, `C`, `K _`.
    pub patterns: Vec<Tree>,
}

pub struct Families(Vec<Family>);

/// What tells a constructor from the others, the same for a term and for its pattern.
pub fn tag(tree: &Tree) -> Option<&'static str> {
    match constructor(tree) {
        Some((name, _)) => Some(name.as_var()?.name.as_str()),
        None => Some(tree.parts()?.0.trim_end_matches("-pattern")),
    }
}

impl Families {
    pub fn of(rules: &Rules, program: &Program) -> Result<Families> {
        let build = Builder { rules, origin: &Tree::absent() };
        let (leaf, any) = (|name| build.form(name, []), build.form("wildcard", [])?);
        let list = Tree::name(Var { sort: Sort::new("tyname"), name: Name::new("list") });
        let cons = build.form("cons-pattern", [any.clone(), any.clone()])?;
        let booleans = vec![leaf("true-pattern")?, leaf("false-pattern")?];
        let mut all = vec![
            Family { name: leaf("unit-type")?, patterns: vec![leaf("unit-pattern")?] },
            Family { name: leaf("bool")?, patterns: booleans },
            Family { name: list, patterns: vec![leaf("nil-pattern")?, cons] },
        ];
        let mut declared: Vec<_> = program.contexts.iter().take(1).flat_map(entries).collect();
        declared.reverse();
        // A program's own `option` or `list` is another type than ours.
        for group in [rules.constants.iter().map(|(name, ty)| (name, ty)).collect(), declared] {
            let first = all.len();
            for (name, scheme) in group.into_iter().filter(|it| constructor(it.0).is_some()) {
                let (result, has_argument) = result_of(scheme);
                let pattern = match has_argument {
                    true => build.form("construct-pattern", [name.without_spans(), any.clone()])?,
                    false => name.without_spans(),
                };
                match all[first..].iter_mut().find(|it| it.name.head() == result.head()) {
                    Some(family) => family.patterns.push(pattern),
                    None => all.push(Family { name: result.clone(), patterns: vec![pattern] }),
                }
            }
        }
        Ok(Families(all))
    }

    /// The family of the constructor at the root of this term or pattern, and its place there.
    pub fn with(&self, tree: &Tree) -> Option<(&Family, usize)> {
        let wanted = tag(tree)?;
        self.0.iter().rev().find_map(|family| {
            Some((family, family.patterns.iter().position(|it| tag(it) == Some(wanted))?))
        })
    }

    pub fn named(&self, name: Head) -> Option<&Family> {
        self.0.iter().rev().find(|family| family.name.head() == name)
    }
}

/// The name of the type that a constructor builds, and whether it takes an argument.
fn result_of(mut scheme: &Tree) -> (&Tree, bool) {
    let mut has_argument = false;
    while let Some(("forall" | "arrow" | "applied", [_, last])) = scheme.parts() {
        has_argument |= scheme.is("arrow");
        scheme = last;
    }
    (scheme, has_argument)
}
