//! Random well-typed programs that end, as text. They are built from a type, without our rules.

use std::fmt;

use super::support::Dice;

#[derive(Clone, PartialEq)]
pub enum Type {
    Base(&'static str),
    Arrow(Box<Type>, Box<Type>),
    Product(Box<Type>, Box<Type>),
}

const INT: Type = Type::Base("int");
const BOOL: Type = Type::Base("bool");
const BOTTOM: Type = Type::Base("bot");

/// Among them are the names that translations and renamings invent.
const NAMES: [&str; 7] = ["x", "y", "k", "x1", "x2", "x'", "r"];
const NUMBERS: [i64; 8] = [0, 0, 1, 2, -1, 7, 1 << 32, i64::MAX];

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Base(name) => write!(out, "{name}"),
            Type::Arrow(from, to) => write!(out, "({from} -> {to})"),
            Type::Product(left, right) => write!(out, "({left} * {right})"),
        }
    }
}

fn arrow(from: &Type, to: &Type) -> Type {
    Type::Arrow(Box::new(from.clone()), Box::new(to.clone()))
}

fn product(left: &Type, right: &Type) -> Type {
    Type::Product(Box::new(left.clone()), Box::new(right.clone()))
}

#[derive(Clone, Default)]
struct Scope(Vec<(&'static str, Type)>);

impl Scope {
    fn with(&self, name: &'static str, ty: &Type) -> Scope {
        let others = self.0.iter().filter(|(other, _)| *other != name).cloned();
        Scope(others.chain([(name, ty.clone())]).collect())
    }

    fn pick(&self, dice: &mut Dice, ty: &Type) -> Option<String> {
        let names: Vec<&str> = self.0.iter().filter(|it| it.1 == *ty).map(|it| it.0).collect();
        (!names.is_empty() && dice.below(6) > 0).then(|| dice.pick(&names).to_string())
    }
}

fn stlc_type(dice: &mut Dice) -> Type {
    let (function, unit) = (arrow(&INT, &INT), Type::Base("unit"));
    let larger = [arrow(&function, &INT), product(&INT, &BOOL), product(&function, &unit)];
    let larger = dice.pick(&larger);
    dice.pick(&[INT, INT, BOOL, function, larger])
}

/// A closed term of stlc that never divides by zero, and a type that it has.
pub fn stlc(dice: &mut Dice, depth: usize) -> (String, Type) {
    let ty = stlc_type(dice);
    (stlc_term(dice, &Scope::default(), &ty, depth), ty)
}

fn stlc_term(dice: &mut Dice, scope: &Scope, ty: &Type, depth: usize) -> String {
    let (x, other, below) = (dice.pick(&NAMES), stlc_type(dice), depth.saturating_sub(1));
    let choice = if depth == 0 { 7 } else { dice.below(8) };
    let variable = scope.pick(dice, ty).filter(|_| choice == 7);
    let (number, truth) = (dice.pick(&NUMBERS), dice.pick(&["true", "false"]));
    let (operator, division) = (dice.pick(&["+", "-", "*"]), dice.pick(&["/ 3", "mod (-2)"]));
    let comparison = dice.pick(&["=", "<>", "<", "<=", ">", ">="]);
    let mut part = |scope: &Scope, ty: &Type| format!("({})", stlc_term(dice, scope, ty, below));
    variable.unwrap_or_else(|| match (choice, ty) {
        (0 | 1, _) => format!("{} {}", part(scope, &arrow(&other, ty)), part(scope, &other)),
        (2, _) => {
            format!("let {x} = {} in {}", part(scope, &other), part(&scope.with(x, &other), ty))
        }
        (3, _) => {
            format!("if {} then {} else {}", part(scope, &BOOL), part(scope, ty), part(scope, ty))
        }
        (4, _) if truth == "true" => format!("fst {}", part(scope, &product(ty, &other))),
        (4, _) => format!("snd {}", part(scope, &product(&other, ty))),
        (5, &INT) if number == 0 => format!("{} {division}", part(scope, &INT)),
        (5 | 6, &INT) => format!("{} {operator} {}", part(scope, &INT), part(scope, &INT)),
        (5 | 6, &BOOL) => format!("{} {comparison} {}", part(scope, &INT), part(scope, &INT)),
        (_, &INT) => number.to_string(),
        (_, &BOOL) => truth.to_string(),
        (_, Type::Base(_)) => "()".to_string(),
        (_, Type::Product(left, right)) => {
            format!("({}, {})", part(scope, left), part(scope, right))
        }
        (_, Type::Arrow(from, to)) => {
            let annotation = if truth == "true" { format!(":{from}") } else { String::new() };
            format!("\\{x}{annotation}. {}", part(&scope.with(x, from), to))
        }
    })
}

/// What the terms of [`lambdamu`] may use, so that every type has a term.
pub const LAMBDAMU_CONTEXT: &str = "p : P, q : Q, absurd : bot";

/// A term of λμ without free μ-variables, and a type that it has.
pub fn lambdamu(dice: &mut Dice, depth: usize) -> (String, Type) {
    let ty = lambdamu_type(dice);
    (lambdamu_term(dice, &Scope::default(), &Scope::default(), &ty, depth), ty)
}

fn lambdamu_type(dice: &mut Dice) -> Type {
    let (p, q) = (Type::Base("P"), Type::Base("Q"));
    dice.pick(&[arrow(&p, &q), arrow(&p, &BOTTOM), p, q])
}

fn lambdamu_term(dice: &mut Dice, scope: &Scope, named: &Scope, ty: &Type, depth: usize) -> String {
    let (x, a, other) = (dice.pick(&NAMES), dice.pick(&["a", "b", "a'"]), lambdamu_type(dice));
    let choice = if depth == 0 { 5 } else { dice.below(5) };
    let variable = scope.pick(dice, ty).filter(|_| choice == 5);
    let target = (!named.0.is_empty() && choice > 0 && depth > 0).then(|| dice.pick(&named.0));
    let mut part = |scope: &Scope, named: &Scope, ty: &Type| {
        format!("({})", lambdamu_term(dice, scope, named, ty, depth.saturating_sub(1)))
    };
    variable.unwrap_or_else(|| match (choice, ty, target) {
        (_, &BOTTOM, Some((b, its))) => format!("[{b}] {}", part(scope, named, &its)),
        (0 | 1, ..) => {
            format!("{} {}", part(scope, named, &arrow(&other, ty)), part(scope, named, &other))
        }
        (2 | 3, ..) => format!("mu {a}. {}", part(scope, &named.with(a, ty), &BOTTOM)),
        (_, Type::Arrow(from, to), _) => {
            format!("\\{x}. {}", part(&scope.with(x, from), named, to))
        }
        (_, &BOTTOM, _) => "absurd".to_string(),
        _ => ty.to_string().to_lowercase(),
    })
}

/// A closed program of eff, without effects, that gives an integer.
pub fn eff(dice: &mut Dice, depth: usize) -> String {
    eff_computation(dice, &Scope::default(), &INT, depth)
}

fn eff_computation(dice: &mut Dice, scope: &Scope, ty: &Type, depth: usize) -> String {
    let function = arrow(&INT, &INT);
    let other = dice.pick(&[INT, INT, arrow(&function, &INT), arrow(&INT, &function), function]);
    let (x, below, rounds) = (dice.pick(&NAMES), depth.saturating_sub(1), dice.below(4));
    let atom = |dice: &mut Dice, ty: &Type| eff_atom(dice, scope, ty, below);
    let part = |dice: &mut Dice, scope: &Scope, ty: &Type| {
        format!("({})", eff_computation(dice, scope, ty, below))
    };
    match (if depth == 0 { 7 + dice.below(2) } else { dice.below(7) }, ty) {
        (0 | 1, _) => format!("{} {}", atom(dice, &arrow(&other, ty)), atom(dice, &other)),
        (2..=4, _) => {
            let bound = part(dice, scope, &other);
            format!("let {x} = {bound} in {}", part(dice, &scope.with(x, &other), ty))
        }
        (5, _) => {
            let (test, zero) = (atom(dice, &INT), part(dice, scope, ty));
            format!("ifz {test} then {zero} else {}", part(dice, scope, ty))
        }
        // The only recursion counts down to zero.
        (6, _) => {
            let inner = scope.with("n", &INT);
            let (base, step) = (part(dice, &inner, ty), part(dice, &inner.with(x, ty), ty));
            let again = format!("let m = add n -1 in let {x} = f m in {step}");
            format!("(rec f n = ifz n then {base} else {again}) {rounds}")
        }
        (7, &INT) => format!("add {} {}", atom(dice, &INT), atom(dice, &INT)),
        _ => atom(dice, ty),
    }
}

fn eff_atom(dice: &mut Dice, scope: &Scope, ty: &Type, depth: usize) -> String {
    scope.pick(dice, ty).unwrap_or_else(|| match ty {
        Type::Arrow(from, to) => {
            // The function's own name hides a variable too, but calling it might never end.
            let (f, x) = (dice.pick(&["_", "_", "k", "x"]), dice.pick(&NAMES));
            let inner = scope.with(f, &BOTTOM).with(x, from);
            format!("(rec {f} {x} = {})", eff_computation(dice, &inner, to, depth))
        }
        _ => format!("({})", dice.pick(&NUMBERS)),
    })
}
