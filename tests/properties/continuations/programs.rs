//! Closed programs, well typed by construction, whose names are those that the translations add.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

const NAMES: [&str; 12] = ["k", "k", "h", "x", "x1", "x2", "k'", "y", "f", "d", "handler", "outer"];
const TYPE_VARIABLES: [&str; 3] = ["'o", "'a", "'o'"];

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Stlc,
    SystemF,
    Exn,
    /// `control` with neither control operators nor a store.
    Pure,
    Jumps,
    Control,
}

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    Function(Box<Type>, Box<Type>),
    Cell,
    Continuation(Box<Type>),
}

impl Type {
    fn text(&self) -> String {
        match self {
            Type::Function(from, to) => format!("({} -> {})", from.text(), to.text()),
            Type::Bool => "bool".into(),
            _ => "int".into(),
        }
    }
}

pub struct Programs {
    random: ChaCha8Rng,
    dialect: Dialect,
    scope: Vec<(&'static str, Type)>,
}

impl Programs {
    pub fn new(dialect: Dialect) -> Programs {
        Programs { random: ChaCha8Rng::seed_from_u64(dialect as u64), dialect, scope: vec![] }
    }

    /// A program that gives an integer, or raises one.
    pub fn next(&mut self) -> String {
        self.term(&Type::Int, 3)
    }

    /// A pure λ-term, which need not have a type.
    pub fn untyped(&mut self, depth: usize) -> String {
        match self.below(5) {
            _ if depth == 0 && !self.scope.is_empty() => {
                let at = self.below(self.scope.len());
                self.scope[at].0.into()
            }
            0..=2 if depth > 0 => {
                format!("({} {})", self.untyped(depth - 1), self.untyped(depth / 2))
            }
            _ => {
                let (x, body) = self.under(Type::Int, |it| it.untyped(depth.saturating_sub(1)));
                format!("(\\{x}. {body})")
            }
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn under(
        &mut self,
        ty: Type,
        body: impl FnOnce(&mut Self) -> String,
    ) -> (&'static str, String) {
        let name = NAMES[self.below(NAMES.len())];
        self.scope.push((name, ty));
        let body = body(self);
        self.scope.pop();
        (name, body)
    }

    fn variable(&mut self, fits: impl Fn(&Type) -> bool) -> Option<(&'static str, Type)> {
        let is_hidden = |at: usize| self.scope[at + 1..].iter().any(|it| it.0 == self.scope[at].0);
        let places = (0..self.scope.len()).filter(|&at| !is_hidden(at) && fits(&self.scope[at].1));
        let places: Vec<usize> = places.collect();
        let chosen = self.below(places.len().max(1));
        places.get(chosen).map(|&at| self.scope[at].clone())
    }

    fn any_type(&mut self) -> Type {
        match self.below(5) {
            0 => Type::Function(Type::Int.into(), Type::Int.into()),
            1 if self.dialect != Dialect::Exn => Type::Bool,
            2 if self.dialect == Dialect::Control => Type::Cell,
            _ => Type::Int,
        }
    }

    fn leaf(&mut self, ty: &Type, depth: usize) -> String {
        match (self.variable(|it| it == ty), ty) {
            (Some((name, _)), _) => name.into(),
            (_, Type::Function(from, to)) => {
                let (x, body) = self.under((**from).clone(), |it| it.term(to, depth));
                match self.dialect {
                    Dialect::SystemF => format!("(\\{x}:{}. {body})", from.text()),
                    _ => format!("(\\{x}. {body})"),
                }
            }
            (_, Type::Bool) => ["true", "false"][self.below(2)].into(),
            (_, Type::Cell) => format!("(ref {})", self.below(9)),
            _ => self.below(9).to_string(),
        }
    }

    fn term(&mut self, ty: &Type, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty, 0) };
        let (other, has_let) = (self.any_type(), self.dialect != Dialect::Exn);
        match self.below(9) {
            0 | 1 => {
                let function = Type::Function(other.clone().into(), ty.clone().into());
                format!("({} {})", self.term(&function, depth), self.term(&other, depth))
            }
            2 | 3 if *ty == Type::Int => {
                format!("({} + {})", self.term(ty, depth), self.term(ty, depth))
            }
            4 if has_let => {
                let value = self.term(&other, depth);
                let (x, body) = self.under(other, |it| it.term(ty, depth));
                format!("(let {x} = {value} in {body})")
            }
            5 if has_let => {
                let test = self.term(&Type::Bool, depth);
                format!("(if {test} then {} else {})", self.term(ty, depth), self.term(ty, depth))
            }
            2 | 3 => self.leaf(ty, depth),
            _ => self.speciality(ty, &other, depth),
        }
    }

    /// A form that only this dialect has.
    fn speciality(&mut self, ty: &Type, other: &Type, depth: usize) -> String {
        match (self.dialect, self.below(6)) {
            (Dialect::SystemF, 0..=3) => {
                let (a, b) = (TYPE_VARIABLES[self.below(3)], TYPE_VARIABLES[self.below(3)]);
                let (ty, argument) = (ty.text(), self.term(ty, depth));
                format!("((/\\{a}. \\k:{a}. (/\\{b}. \\x:{b}. k) [int] 0) [{ty}] {argument})")
            }
            (Dialect::Stlc | Dialect::SystemF, choice) => {
                let (kept, dropped) = (self.term(ty, depth), self.term(other, depth));
                match choice % 2 {
                    0 => format!("(fst ({kept}, {dropped}))"),
                    _ => format!("(snd ({dropped}, {kept}))"),
                }
            }
            (Dialect::Exn, 0 | 1) | (Dialect::Control, 0) => {
                format!("(raise {})", self.term(&Type::Int, depth))
            }
            (Dialect::Exn, _) | (Dialect::Control, 1) => {
                let body = self.term(ty, depth);
                let (x, handler) = self.under(Type::Int, |it| it.term(ty, depth));
                format!("(try {body} with {x} -> {handler})")
            }
            (Dialect::Control, 2) => {
                let (cell, value) = (self.term(&Type::Cell, 0), self.term(&Type::Int, depth));
                format!("({cell} := {value}; {})", self.term(ty, depth))
            }
            (Dialect::Control, 3) if *ty == Type::Int => {
                format!("(!{})", self.term(&Type::Cell, depth))
            }
            (Dialect::Control | Dialect::Jumps, _) => self.jump(ty, depth),
            (Dialect::Pure, _) => self.leaf(ty, depth),
        }
    }

    fn jump(&mut self, ty: &Type, depth: usize) -> String {
        let escape = Type::Function(ty.clone().into(), Type::Int.into());
        match (self.variable(|it| matches!(it, Type::Continuation(_))), self.below(4)) {
            (Some((k, Type::Continuation(wanted))), 0..=2) => {
                format!("(throw {k} {})", self.term(&wanted, depth))
            }
            (_, 0) => {
                let (k, body) = self.under(escape, |it| it.term(ty, depth));
                format!("(call/cc (\\{k}. {body}))")
            }
            (_, 1) => {
                let (k, body) = self.under(escape, |it| it.term(ty, depth));
                format!("(C (\\{k}. 1 + {k} {body}))")
            }
            _ => {
                let (k, body) =
                    self.under(Type::Continuation(ty.clone().into()), |it| it.term(ty, depth));
                format!("(callcc {k} in {body})")
            }
        }
    }
}
