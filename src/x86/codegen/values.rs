//! Operands, arithmetic and blocks: the code that neither jumps nor calls.

use super::Generator;
use crate::x86::instruction::Instruction::*;
use crate::x86::instruction::Operand::{self, Global, Immediate, Memory};
use crate::x86::instruction::Register::{self, *};
use crate::x86::instruction::{Target, is_small};
use crate::x86::ir::{Expr, Kind, Operator, Origin, Variable};

/// An operand that has been evaluated, or that needs no evaluation.
pub(super) enum Value<'a> {
    /// A constant or a variable, to be read when it is needed.
    Waiting(&'a Expr),
    Saved(Variable),
    /// The last operand, which is still where it was computed.
    Fresh(Register),
}

impl Value<'_> {
    pub fn variable(&self) -> Option<Variable> {
        match self {
            Value::Waiting(expr) => expr.variable(),
            Value::Saved(variable) => Some(*variable),
            Value::Fresh(_) => None,
        }
    }
}

fn is_atom(expr: &Expr) -> bool {
    expr.children().is_empty()
        && !matches!(expr.kind, Kind::KnownCall { .. } | Kind::Runtime(..) | Kind::Block(_))
}

impl Generator {
    /// Evaluates operands from left to right. `role` names them in comments.
    pub(super) fn operands<'a>(
        &mut self,
        at: Origin,
        all: &'a [Expr],
        role: &str,
    ) -> Vec<Value<'a>> {
        let is_textbook = self.is_textbook;
        let waits = |expr: &Expr| {
            !is_textbook && is_atom(expr) && !matches!(expr.kind, Kind::Captured { .. })
        };
        self.evaluate(at, all, role, waits, true)
    }

    fn evaluate<'a>(
        &mut self,
        at: Origin,
        all: &'a [Expr],
        role: &str,
        waits: impl Fn(&Expr) -> bool,
        may_leave_last: bool,
    ) -> Vec<Value<'a>> {
        let last = all.iter().rposition(|expr| !waits(expr)).filter(|_| may_leave_last);
        let last_compound = all.iter().rposition(|expr| !is_atom(expr));
        let mut evaluate = |(index, expr): (usize, &'a Expr)| {
            if waits(expr) {
                return Value::Waiting(expr);
            }
            let register = self.value(expr);
            if last == Some(index) {
                return Value::Fresh(register);
            }
            let saved = Variable::fresh(role);
            self.frame.retain(saved);
            match self.is_textbook && last_compound > Some(index) {
                true => self.frame.keep_in_frame(at, saved, register),
                false => self.frame.keep_in_register(at, saved, register),
            }
            Value::Saved(saved)
        };
        all.iter().enumerate().map(&mut evaluate).collect()
    }

    /// Uses up a value. `Global` stands for the address of its label.
    pub(super) fn place(&mut self, value: &Value) -> Operand {
        match value {
            Value::Waiting(Expr { kind: Kind::Integer(value), .. }) => Immediate(*value),
            Value::Waiting(Expr { kind: Kind::Address(label), .. }) => Global(label.clone()),
            Value::Fresh(register) => (*register).into(),
            _ => self.frame.read(value.variable().expect("any other atom is a variable")),
        }
    }

    pub(super) fn load(&mut self, at: Origin, place: Operand, to: Register, comment: &str) {
        let instruction = if let Global(_) = place { Lea } else { Mov };
        self.frame.explain(at, instruction(place, to.into()), comment);
    }

    /// The place itself if it is a register, or else a copy in `spare`.
    fn in_register(&mut self, at: Origin, place: Operand, spare: Register, what: &str) -> Register {
        if let Operand::Register(register) = place {
            return register;
        }
        self.load(at, place, spare, what);
        spare
    }

    /// The place itself if an instruction can read it, or else a copy in `%rcx`.
    fn readable(&mut self, at: Origin, place: Operand) -> Operand {
        match place {
            Immediate(value) if is_small(value) => place,
            Memory(..) => place,
            _ => self.in_register(at, place, Rcx, "").into(),
        }
    }

    fn atom(&mut self, expr: &Expr, spare: Register) -> Register {
        let (at, place) = (expr.origin, self.place(&Value::Waiting(expr)));
        let name = expr.variable().map_or("", |variable| variable.name.as_str());
        let register = self.in_register(at, place, spare, name);
        let Kind::Captured { index, name, .. } = expr.kind else { return register };
        self.load(at, field(register, index), spare, &format!("{name}, captured"));
        spare
    }

    pub(super) fn primitive(&mut self, expr: &Expr) -> Register {
        let at = expr.origin;
        match &expr.kind {
            Kind::Binary(Operator::Compare(comparison), operands) => {
                self.compare(at, operands);
                self.frame.emit(at, Set(*comparison));
                self.frame.emit(at, Widen);
            }
            Kind::Binary(operator, operands) => return self.arithmetic(at, *operator, operands),
            Kind::Block(words) => self.block(at, words),
            Kind::Field(index, block) => {
                let block = self.value(block);
                self.load(at, field(block, *index), Rax, "");
            }
            Kind::SetField(index, operands) => {
                let [block, value] = self.two_places(at, operands, "block");
                let value = self.in_register(at, value, Rcx, "");
                let block = self.in_register(at, block, if value == Rax { Rcx } else { Rax }, "");
                self.frame.emit(at, Mov(value.into(), field(block, *index)));
                self.load(at, Immediate(0), Rax, "()");
            }
            _ => return self.atom(expr, Rax),
        }
        Rax
    }

    fn two_places(&mut self, at: Origin, operands: &[Expr; 2], role: &str) -> [Operand; 2] {
        let values = self.operands(at, operands, role);
        [self.place(&values[0]), self.place(&values[1])]
    }

    fn arithmetic(&mut self, at: Origin, operator: Operator, operands: &[Expr; 2]) -> Register {
        let [mut left, mut right] = self.two_places(at, operands, "left operand");
        if right == Rax.into() {
            if operator == Operator::Subtract {
                self.load(at, right, Rcx, "right operand");
                right = Rcx.into();
            } else {
                std::mem::swap(&mut left, &mut right);
            }
        }
        let right = self.readable(at, right);
        let target = match left {
            Operand::Register(register) if !self.is_textbook && self.frame.is_spare(register) => {
                register
            }
            _ => Rax,
        };
        self.load(at, left, target, "");
        let instruction = match operator {
            Operator::Subtract => Sub,
            Operator::Multiply => Imul,
            _ => Add,
        };
        self.frame.emit(at, instruction(right, target.into()));
        target
    }

    /// Sets the flags.
    pub(super) fn compare(&mut self, at: Origin, operands: &[Expr; 2]) {
        // Even at -O0, testing for a constant needs no second register.
        let (left, right) = match operands[1].kind {
            Kind::Integer(value) if operands[1].origin == at => {
                (self.value(&operands[0]).into(), Immediate(value))
            }
            _ => self.two_places(at, operands, "left operand").into(),
        };
        let right = self.readable(at, right);
        let left = self.in_register(at, left, if right == Rax.into() { Rcx } else { Rax }, "");
        let is_zero = right == Immediate(0);
        self.frame.emit(
            at,
            if is_zero { Test(left.into(), left.into()) } else { Cmp(right, left.into()) },
        );
    }

    fn block(&mut self, at: Origin, words: &[Expr]) {
        let values = self.evaluate(at, words, "field", is_atom, false);
        let is_closure =
            matches!(words[0].kind, Kind::Address(ref label) if label.starts_with("fun_"));
        let what = if is_closure { "size of the closure" } else { "size of the block" };
        self.load(at, Immediate(8 * words.len() as i64), Rax, what);
        self.frame.emit(at, Call(Target::Label("allocate".into())));
        for (index, value) in values.iter().enumerate() {
            let from = match value {
                Value::Waiting(Expr { kind: Kind::Integer(value), .. }) if is_small(*value) => {
                    Immediate(*value)
                }
                Value::Waiting(atom) => self.atom(atom, Rcx).into(),
                _ => {
                    let place = self.place(value);
                    self.in_register(at, place, Rcx, "").into()
                }
            };
            let origin = if let Value::Waiting(atom) = value { atom.origin } else { at };
            self.frame.emit(origin, Mov(from, field(Rax, index)));
        }
    }
}

fn field(block: Register, index: usize) -> Operand {
    Memory(8 * index as i64, block)
}
