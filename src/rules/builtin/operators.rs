//! What the operators compute. Integers have 64 bits and wrap.

use std::cmp::Ordering;

use super::tables::lookup;
use crate::base::{deep, limits};
use crate::rules::Rules;
use crate::syntax::{Head, Name, Prose, Tree, prose};

pub fn apply(
    rules: &Rules,
    left: &Tree,
    operator: &Tree,
    right: &Tree,
    store: Option<&Tree>,
) -> Result<Tree, Prose> {
    let undefined = || prose![operator, " is not defined on ", left, " and ", right];
    let (name, _) = operator.parts().ok_or_else(undefined)?;
    let holds = match (name, left.head(), right.head()) {
        ("plus", Head::Int(a), Head::Int(b)) => return Ok(Tree::int(a.wrapping_add(b))),
        ("minus", Head::Int(a), Head::Int(b)) => return Ok(Tree::int(a.wrapping_sub(b))),
        ("times", Head::Int(a), Head::Int(b)) => return Ok(Tree::int(a.wrapping_mul(b))),
        ("divide" | "modulo", Head::Int(_), Head::Int(0)) => {
            return Err(prose!["it divides by zero"]);
        }
        ("divide", Head::Int(a), Head::Int(b)) => return Ok(Tree::int(a.wrapping_div(b))),
        ("modulo", Head::Int(a), Head::Int(b)) => return Ok(Tree::int(a.wrapping_rem(b))),
        ("concatenate", Head::Text(a), Head::Text(b)) => {
            if a.as_str().len() + b.as_str().len() > limits::NODES {
                return Err(prose!["the string would be longer than a million characters"]);
            }
            return Ok(text(&format!("{a}{b}")));
        }
        ("append", ..) => return append(left, right).ok_or_else(undefined),
        ("equal" | "identical", ..) => Ordering::is_eq,
        ("unequal" | "distinct", ..) => Ordering::is_ne,
        ("less", ..) => Ordering::is_lt,
        ("at-most", ..) => Ordering::is_le,
        ("greater", ..) => Ordering::is_gt,
        ("at-least", ..) => Ordering::is_ge,
        _ => return Err(undefined()),
    };
    let order = Comparison::new(name, store).compare(left, right).map_err(|_| undefined())?;
    rules.grammar.tree(if holds(order) { "true" } else { "false" }, []).map_err(|_| undefined())
}

pub fn meets_function(left: &Tree, operator: &Tree, right: &Tree, store: &Tree) -> bool {
    let name = operator.parts().map_or("", |(name, _)| name);
    Comparison::new(name, Some(store)).compare(left, right) == Err(Unordered::Function)
}

/// Whether the result hangs on the order of two constructors whose declarations are unknown.
pub fn is_guess(left: &Tree, operator: &Tree, right: &Tree, store: Option<&Tree>) -> bool {
    let name = operator.parts().map_or("", |(name, _)| name);
    let mut comparison = Comparison::new(name, store);
    ["less", "at-most", "greater", "at-least"].contains(&name)
        && comparison.compare(left, right).is_ok()
        && comparison.has_guessed
}

pub fn call(function: &Tree, argument: &Tree) -> Option<Tree> {
    match (function.as_var()?.name.as_str(), argument.head()) {
        ("string_of_int", Head::Int(value)) => Some(text(&value.to_string())),
        ("String.length", Head::Text(text)) => Some(Tree::int(text.as_str().len() as i64)),
        _ => None,
    }
}

fn text(text: &str) -> Tree {
    Tree::leaf(Head::Text(Name::new(text)))
}

fn append(left: &Tree, right: &Tree) -> Option<Tree> {
    match left.parts()? {
        ("nil", _) => Some(right.clone()),
        ("cons", [_, tail]) => Some(left.with_child(1, deep(|| append(tail, right))?)),
        _ => None,
    }
}

#[derive(PartialEq)]
enum Unordered {
    Function,
    /// The values have different types, or a reference leads back to itself.
    Undefined,
}

struct Comparison<'a> {
    /// Without a store, references are compared by identity.
    store: Option<&'a Tree>,
    fuel: usize,
    /// Two constructors whose declarations are unknown have decided it, by their names.
    has_guessed: bool,
}

impl<'a> Comparison<'a> {
    fn new(operator: &str, store: Option<&'a Tree>) -> Comparison<'a> {
        let is_identity = matches!(operator, "identical" | "distinct");
        let store = store.filter(|_| !is_identity);
        Comparison { store, fuel: limits::PROOF_DEPTH, has_guessed: false }
    }

    fn compare(&mut self, left: &Tree, right: &Tree) -> Result<Ordering, Unordered> {
        let ((kind, rank), (other_kind, other_rank)) = (classify(left)?, classify(right)?);
        if kind != other_kind {
            return Err(Unordered::Undefined);
        }
        match (left.head(), right.head(), self.store) {
            _ if rank != other_rank => Ok(rank.cmp(&other_rank)),
            (Head::Int(a), Head::Int(b), _) => Ok(a.cmp(&b)),
            (Head::Text(a), Head::Text(b), _) => Ok(a.as_str().cmp(b.as_str())),
            (.., Some(store)) if kind == "location" => {
                self.fuel = self.fuel.checked_sub(1).ok_or(Unordered::Undefined)?;
                let cells = lookup(left, store).zip(lookup(right, store));
                let (left, right) = cells.ok_or(Unordered::Undefined)?;
                deep(|| self.compare(left, right))
            }
            (Head::Name(a), Head::Name(b), _) if a == b => Ok(Ordering::Equal),
            (Head::Name(a), Head::Name(b), _) => {
                self.has_guessed = kind == "constructor" && left.rank().or(right.rank()).is_none();
                Ok((left.rank(), a.name.as_str()).cmp(&(right.rank(), b.name.as_str())))
            }
            _ if left.children().len() != right.children().len() => Err(Unordered::Undefined),
            _ => {
                let pairs = left.children().iter().zip(right.children());
                let mut orders = pairs.map(|(a, b)| deep(|| self.compare(a, b)));
                orders.find(|order| *order != Ok(Ordering::Equal)).unwrap_or(Ok(Ordering::Equal))
            }
        }
    }
}

/// The kind of a value, and its rank in that kind: as in OCaml, what has no argument comes first.
fn classify(value: &Tree) -> Result<(&'static str, u8), Unordered> {
    Ok(match value.head() {
        Head::Int(_) => ("number", 0),
        Head::Text(_) => ("string", 0),
        Head::List => ("components", 0),
        Head::Name(var) if var.sort.0 != "var" => (var.sort.0.as_str(), 0),
        Head::Form(form) => match form.name.as_str() {
            "false" => ("boolean", 0),
            "true" => ("boolean", 1),
            "nil" => ("list", 0),
            "cons" => ("list", 1),
            "construct" => ("constructor", 1),
            kind @ ("unit" | "tuple") => (kind, 0),
            _ => return Err(Unordered::Function),
        },
        _ => return Err(Unordered::Undefined),
    })
}
