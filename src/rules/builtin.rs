//! The closed table of what a rule can ask of Rust: computed forms and side conditions.
//! A form gets one of these meanings with `computes NAME`; its children are the arguments.

use super::Rules;
use super::sets::SetCondition;
use crate::base::deep;
use crate::syntax::{Mark, Meaning, Name, Prose, Renaming, Substitution, Tree};
use crate::syntax::{Sort, Var};
use crate::syntax::{alpha_equal, is_free, prose};

/// A form that stands for its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Computation {
    /// `e[x ← v]`
    Substitution,
    /// `«e»` is `e`, marked for the reader.
    Highlight,
    /// `‹e›` is `e`, marked as what a translation added.
    Administrative,
    /// `s[ℓ ← v]`: a store with the value of one entry changed.
    Update,
}

impl Computation {
    pub fn named(name: Name) -> Option<Computation> {
        match name.as_str() {
            "substitution" => Some(Computation::Substitution),
            "administrative" => Some(Computation::Administrative),
            "update" => Some(Computation::Update),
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
            (Computation::Administrative, [tree]) => Some(tree.marked(Mark::Administrative)),
            (Computation::Update, [table, key, value]) => {
                update(table, key, &value.marked(Mark::Substituted))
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
    /// `ℓ ∉ dom(s)`: the first of `ℓ1`, `ℓ2`, … that the store does not have.
    Allocate,
    /// Always holds. A trace shows it beside the step.
    Remark,
    /// `E ∈ S`, `E ∉ S` and `S ∖ R ⊆ S'`, on sets of names.
    Set(SetCondition),
}

impl Condition {
    pub fn named(name: Name) -> Option<Condition> {
        match name.as_str() {
            "lookup" => Some(Condition::Lookup),
            "fresh" => Some(Condition::Fresh),
            "arithmetic" => Some(Condition::Arithmetic),
            "allocate" => Some(Condition::Allocate),
            "remark" => Some(Condition::Remark),
            "member" => Some(Condition::Set(SetCondition::Member)),
            "absent" => Some(Condition::Set(SetCondition::Absent)),
            "subset" => Some(Condition::Set(SetCondition::Subset)),
            "differ" => Some(Condition::Differ),
            _ => None,
        }
    }

    /// The condition that this judgement is, if it is one.
    pub fn of(judgement: &Tree) -> Option<Condition> {
        let Meaning::Builtin(name) = judgement.as_form()?.meaning else { return None };
        Condition::named(name)
    }

    /// The position of the argument that the condition computes from the others.
    pub fn output(self) -> Option<usize> {
        match self {
            Condition::Lookup => Some(1),
            Condition::Arithmetic => Some(0),
            _ => None,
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
            (Condition::Allocate, [location, store]) => match lookup(location, store) {
                Ok(_) => Err(prose![location, " is in use already"]),
                Err(_) => Ok(None),
            },
            (Condition::Remark, _) => Ok(None),
            (Condition::Set(condition), _) => condition.run(arguments).map(|()| None),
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
        matches!(
            Condition::of(condition),
            Some(Condition::Lookup | Condition::Fresh | Condition::Remark)
        )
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

fn update(table: &Tree, key: &Tree, value: &Tree) -> Option<Tree> {
    let [rest, entry, _] = table.children() else { return None };
    Some(match entry.head() == key.head() {
        true => table.with_child(2, value.clone()),
        false => table.with_child(0, deep(|| update(rest, key, value))?),
    })
}

/// The location after the last one of the store.
pub fn next_location(store: &Tree, sort: Sort) -> Tree {
    let count = std::iter::successors(Some(store), |store| store.children().first()).count();
    let nth = |number| Tree::name(Var { sort, name: Name::new(&format!("ℓ{number}")) });
    let is_taken = |location: &Tree| {
        location.as_var().is_some_and(|var| store.mentions(var.name))
            && lookup(location, store).is_ok()
    };
    (count..).map(nth).find(|location| !is_taken(location)).unwrap_or_else(Tree::absent)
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
