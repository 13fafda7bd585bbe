//! Random ctml programs of a given type, as text. They all terminate.

use super::super::core::support::Dice;

pub const DECLARATIONS: &str = "type t = A | B of bool | D;; ";

#[derive(Clone, PartialEq)]
pub enum Type {
    Bool,
    Unit,
    Int,
    Declared,
    Pair(Box<Type>, Box<Type>),
    Arrow(Box<Type>, Box<Type>),
}

impl Type {
    pub fn text(&self) -> String {
        match self {
            Type::Bool => "bool".into(),
            Type::Unit => "unit".into(),
            Type::Int => "int".into(),
            Type::Declared => "t".into(),
            Type::Pair(a, b) => format!("({} * {})", a.text(), b.text()),
            Type::Arrow(a, b) => format!("({} -> {})", a.text(), b.text()),
        }
    }
}

/// Few names, so that binders often hide each other and tempt a substitution to capture.
const VARIABLES: [&str; 3] = ["x", "y", "k"];
const EXITS: [&str; 2] = ["a", "d"];
const EXCEPTIONS: [&str; 2] = ["K", "L"];

pub struct Generator {
    dice: Dice,
    /// Whether to use what the λμ-calculus lacks: integers, and `;` at any type.
    has_primitives: bool,
    scope: Vec<(&'static str, Type)>,
}

impl Generator {
    pub fn new(dice: Dice, has_primitives: bool) -> Generator {
        Generator { dice, has_primitives, scope: vec![] }
    }

    pub fn ty(&mut self, depth: usize) -> Type {
        match self.dice.below(if depth == 0 { 4 } else { 6 }) {
            0 => Type::Unit,
            1 => Type::Declared,
            2 if self.has_primitives => Type::Int,
            2 | 3 => Type::Bool,
            4 => Type::Pair(self.ty(depth - 1).into(), self.ty(depth - 1).into()),
            _ => Type::Arrow(self.ty(depth - 1).into(), self.ty(depth - 1).into()),
        }
    }

    fn under(&mut self, bound: &[(&'static str, &Type)], ty: &Type, depth: usize) -> String {
        self.scope.extend(bound.iter().map(|&(name, ty)| (name, ty.clone())));
        let term = self.term(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        term
    }

    /// One of these names, if it is in scope, with its type.
    fn visible(&mut self, names: &[&'static str]) -> Option<(&'static str, Type)> {
        let name = self.dice.pick(names);
        self.scope.iter().rev().find(|(known, _)| *known == name).cloned()
    }

    pub fn term(&mut self, ty: &Type, depth: usize) -> String {
        let variable = self.visible(&VARIABLES).filter(|(_, known)| known == ty);
        match variable {
            Some((name, _)) if depth == 0 || self.dice.below(2) == 0 => name.into(),
            _ if depth == 0 => self.value(ty, 0),
            _ => format!("({})", self.compound(ty, depth - 1)),
        }
    }

    fn value(&mut self, ty: &Type, depth: usize) -> String {
        match ty {
            Type::Bool => self.dice.pick(&["true", "false"]).into(),
            Type::Unit => "()".into(),
            Type::Int => self.dice.below(5).to_string(),
            Type::Declared if self.dice.below(2) == 0 => self.dice.pick(&["A", "D"]).into(),
            Type::Declared => format!("(B {})", self.term(&Type::Bool, depth)),
            Type::Pair(a, b) => format!("({}, {})", self.term(a, depth), self.term(b, depth)),
            Type::Arrow(a, b) => {
                let x = self.dice.pick(&VARIABLES);
                format!("(fun {x} -> {})", self.under(&[(x, a)], b, depth))
            }
        }
    }

    fn compound(&mut self, ty: &Type, depth: usize) -> String {
        let (x, other) = (self.dice.pick(&VARIABLES), self.ty(1));
        let choice = self.dice.below(14);
        let jump = self.visible(if choice.is_multiple_of(2) { &EXITS } else { &EXCEPTIONS });
        match (choice, jump) {
            (0 | 2 | 4 | 6, Some((a, saved))) => {
                format!("throw {a} in {}", self.term(&saved, depth))
            }
            (1 | 3 | 5, Some((k, carried))) => {
                format!("raise ({k} {})", self.term(&carried, depth))
            }
            (0 | 2, _) => {
                let a = self.dice.pick(&EXITS);
                format!("catch {a} in {}", self.under(&[(a, ty)], ty, depth))
            }
            (1 | 3, _) => {
                let k = self.dice.pick(&EXCEPTIONS);
                let body = self.under(&[(k, &other)], ty, depth);
                format!("try {body} with {k} {x} -> {}", self.under(&[(x, &other)], ty, depth))
            }
            (4 | 7, _) => {
                let function = Type::Arrow(other.clone().into(), ty.clone().into());
                format!("{} {}", self.term(&function, depth), self.term(&other, depth))
            }
            (5 | 8, _) => {
                let (keyword, x) = self.dice.pick(&[("let", x), ("let rec", "f")]);
                let bound = self.term(&other, depth);
                let body = self.under(&[(x, &other)], ty, depth);
                let body = if x == "f" { format!("(fun z -> {body}) f") } else { body };
                format!("{keyword} {x} = {bound} in {body}")
            }
            (6 | 9, _) => {
                let [test, a, b] = [&Type::Bool, ty, ty].map(|it| self.term(it, depth));
                format!("if {test} then {a} else {b}")
            }
            (10, _) => {
                let pair = self.term(&Type::Pair(other.clone().into(), ty.clone().into()), depth);
                let body = self.under(&[("x", &other), ("y", ty)], ty, depth);
                format!("match {pair} with (x, y) -> {body}")
            }
            (11, _) => {
                let (sum, default) = (self.term(&Type::Declared, depth), self.term(ty, depth));
                let body = self.under(&[(x, &Type::Bool)], ty, depth);
                format!("match {sum} with B {x} -> {body} | _ -> {default}")
            }
            (12, _) => {
                let forced = if self.has_primitives { other } else { Type::Unit };
                let first = self.term(&forced, depth);
                format!("({first} : {}); {}", forced.text(), self.term(ty, depth))
            }
            _ if *ty == Type::Int => format!("{} - {}", self.term(ty, depth), self.term(ty, depth)),
            _ => self.value(ty, depth),
        }
    }
}
