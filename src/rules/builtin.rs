//! The closed table of what a rule can ask of Rust: computed forms and side conditions.
//! A form gets one of these meanings with `computes NAME`; its children are the arguments.

use super::Rules;
use crate::syntax::{Mark, Meaning, Name, Prose, Renaming, Substitution, Tree};
use crate::syntax::{alpha_equal, is_free, prose};

/// A form that stands for its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Computation {
    /// `e[x ← v]`
    Substitution,
    /// `«e»` is `e`, marked for the reader.
    Highlight,
}

impl Computation {
    pub fn named(name: Name) -> Option<Computation> {
        match name.as_str() {
            "substitution" => Some(Computation::Substitution),
            "highlight" => Some(Computation::Highlight),
            _ => None,
        }
    }

    /// `None` if the arguments are not what the computation takes.
    pub fn run(
        self,
        rules: &Rules,
        arguments: &[Tree],
        renamed: &mut Vec<Renaming>,
    ) -> Option<Tree> {
        match (self, arguments) {
            (Computation::Substitution, [body, variable, replacement]) => {
                let mut substitution =
                    Substitution::new(variable.as_var()?, replacement, rules.capture);
                let result = substitution.apply(body);
                renamed.append(&mut substitution.renamings);
                Some(result)
            }
            (Computation::Highlight, [tree]) => Some(tree.marked(Mark::Substituted)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// `x : τ ∈ Γ`, where a later `x` hides an earlier one. It serves any form of three children:
    /// the rest, a key and a value.
    Lookup,
    /// `x ∉ fv(e, …)`. The prover invents `x` if the rule has not met it yet.
    Fresh,
    /// `n = n1 + n2`, for every operator.
    Arithmetic,
    /// `a ≠ b`
    Differ,
}

impl Condition {
    pub fn named(name: Name) -> Option<Condition> {
        match name.as_str() {
            "lookup" => Some(Condition::Lookup),
            "fresh" => Some(Condition::Fresh),
            "arithmetic" => Some(Condition::Arithmetic),
            "differ" => Some(Condition::Differ),
            _ => None,
        }
    }

    /// The position of the argument that the condition computes from the others.
    pub fn output(self) -> Option<usize> {
        match self {
            Condition::Lookup => Some(1),
            Condition::Arithmetic => Some(0),
            Condition::Fresh | Condition::Differ => None,
        }
    }

    /// The value of the `output`, or why the condition fails.
    pub fn run(self, rules: &Rules, arguments: &[Tree]) -> Result<Option<Tree>, Prose> {
        match (self, arguments) {
            (Condition::Lookup, [key, _, table]) => lookup(key, table).map(Some),
            (Condition::Fresh, [name, among]) => match name.as_var() {
                Some(var) if is_free(var, among) => Err(prose![name, " is free in ", among]),
                _ => Ok(None),
            },
            (Condition::Arithmetic, [_, left, operator, right]) => {
                arithmetic(rules, left, operator, right).map(Some)
            }
            (Condition::Differ, [left, right]) => match alpha_equal(left, right) {
                true => Err(prose![left, " is not different from ", right]),
                false => Ok(None),
            },
            _ => Err(prose!["this side condition has the wrong number of parts"]),
        }
    }
}

impl Rules {
    /// Whether a reader sees this condition hold at a glance, so that a drawn tree leaves it out.
    pub fn is_evident(&self, condition: &Tree) -> bool {
        let Some(Meaning::Builtin(name)) = condition.as_form().map(|form| form.meaning) else {
            return false;
        };
        matches!(Condition::named(name), Some(Condition::Lookup | Condition::Fresh))
    }
}

fn lookup(key: &Tree, mut table: &Tree) -> Result<Tree, Prose> {
    while let [rest, entry, value] = table.children() {
        if entry.head() == key.head() {
            return Ok(value.clone());
        }
        table = rest;
    }
    Err(prose![key, " is unbound"])
}

/// Integers have 64 bits and wrap.
fn arithmetic(rules: &Rules, left: &Tree, operator: &Tree, right: &Tree) -> Result<Tree, Prose> {
    let undefined = || prose![operator, " is not defined on ", left, " and ", right];
    let (Some(a), Some((name, _)), Some(b)) = (left.as_int(), operator.parts(), right.as_int())
    else {
        return Err(undefined());
    };
    let truth = match name {
        "plus" => return Ok(Tree::int(a.wrapping_add(b))),
        "minus" => return Ok(Tree::int(a.wrapping_sub(b))),
        "times" => return Ok(Tree::int(a.wrapping_mul(b))),
        "divide" | "modulo" if b == 0 => return Err(prose!["it divides by zero"]),
        "divide" => return Ok(Tree::int(a.wrapping_div(b))),
        "modulo" => return Ok(Tree::int(a.wrapping_rem(b))),
        "equal" => a == b,
        "unequal" => a != b,
        "less" => a < b,
        "at-most" => a <= b,
        "greater" => a > b,
        "at-least" => a >= b,
        _ => return Err(undefined()),
    };
    let form = rules.grammar.form(if truth { "true" } else { "false" }).map_err(|_| undefined())?;
    Ok(Tree::form(form, []))
}
