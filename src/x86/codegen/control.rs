//! Conditionals, calls and `try`.

use super::values::Value;
use super::{Generator, PARAMETERS};
use crate::x86::instruction::Instruction::*;
use crate::x86::instruction::Operand::{self, Global, Memory};
use crate::x86::instruction::Register::{self, *};
use crate::x86::instruction::Target;
use crate::x86::ir::{Comparison, Expr, Kind, Operator, Origin, Routine, Variable};
use crate::x86::runtime;

fn makes_calls(expr: &Expr) -> bool {
    expr.nodes().any(|it| {
        matches!(
            it.kind,
            Kind::Call(_) | Kind::KnownCall { .. } | Kind::Runtime(..) | Kind::Try(..)
        )
    })
}

impl Generator {
    /// Branches that meet again must agree on where everything is. So the frame is made before
    /// they part, and if either makes a call, the variables are saved before they part too.
    pub(super) fn conditional(&mut self, at: Origin, [test, yes, no]: &[Expr; 3], is_tail: bool) {
        let loses_registers = !is_tail && (makes_calls(yes) || makes_calls(no));
        if loses_registers {
            self.frame.save_registers(at, &[]);
        } else if !is_tail {
            self.frame.open(at);
        }
        let holds = self.test(at, test);
        let (otherwise, end) = (self.label("else"), format!(".Lend_{}", self.labels));
        self.frame.emit(at, JumpIf(holds.negated(), otherwise.clone()));
        let before = self.frame.places.clone();
        self.result(yes, is_tail);
        if !is_tail {
            self.frame.emit(at, Jump(Target::Label(end.clone())));
        }
        self.frame.emit(at, Label(otherwise));
        self.frame.places = before.clone();
        self.result(no, is_tail);
        self.frame.places = before;
        if !is_tail {
            self.frame.emit(at, Label(end));
        }
        if loses_registers {
            self.frame.forget_registers();
        }
    }

    /// Sets the flags, and returns the condition on them that means "not 0".
    fn test(&mut self, at: Origin, test: &Expr) -> Comparison {
        match &test.kind {
            Kind::Binary(Operator::Compare(how), operands)
                if !self.is_textbook || test.origin == at =>
            {
                self.compare(test.origin, operands);
                *how
            }
            _ => {
                let register = self.value(test);
                self.frame.emit(at, Test(register.into(), register.into()));
                Comparison::Unequal
            }
        }
    }

    pub(super) fn call(&mut self, call: &Expr, is_tail: bool) {
        let at = call.origin;
        let with_closure = || [Rsi].into_iter().chain(PARAMETERS).collect();
        let (target, registers): (Target, Vec<Register>) = match &call.kind {
            Kind::KnownCall { label, has_closure, .. } => {
                let registers = if *has_closure { with_closure() } else { PARAMETERS.into() };
                (Target::Label(label.clone()), registers)
            }
            Kind::Runtime(routine, _) => {
                let (label, part) = routine.definition();
                self.require(part);
                (Target::Label(label.into()), vec![Rdi, Rsi, Rdx])
            }
            _ => (Target::Indirect(Memory(0, Rsi)), with_closure()),
        };
        let is_runtime = matches!(call.kind, Kind::Runtime(..));
        let role = if registers[0] == Rsi { "function" } else { "operand" };
        let values = self.operands(at, call.children(), role);
        // What never returns needs nothing kept for it.
        let returns = !matches!(call.kind, Kind::Runtime(Routine::Raise | Routine::Fail, _));
        if !is_tail && returns {
            let imminent: Vec<Variable> = values.iter().filter_map(Value::variable).collect();
            self.frame.save_registers(at, &imminent);
        }
        let moves = values.iter().map(|value| self.place(value)).zip(registers).collect();
        self.move_together(at, moves, is_runtime);
        if !returns {
            self.frame.emit(at, Jump(target));
        } else if is_tail {
            self.frame.close(at);
            self.frame.explain(at, Jump(target), "tail call");
        } else {
            self.frame.emit(at, Call(target));
            self.frame.forget_registers();
        }
    }

    /// Makes all the moves as if at once: none overwrites what another has yet to read.
    fn move_together(&mut self, at: Origin, mut moves: Vec<(Operand, Register)>, is_runtime: bool) {
        moves.retain(|(from, to)| *from != (*to).into());
        while let Some(&(_, first)) = moves.first() {
            let is_read = |to: Register| moves.iter().any(|(from, _)| *from == to.into());
            if let Some(ready) = moves.iter().rposition(|(_, to)| !is_read(*to)) {
                let (from, to) = moves.remove(ready);
                self.load(
                    at,
                    from,
                    to,
                    if to == Rsi && !is_runtime { "closure" } else { "argument" },
                );
            } else {
                self.load(at, first.into(), Rcx, "");
                let waiting = moves.iter_mut().filter(|(from, _)| *from == first.into());
                waiting.for_each(|(from, _)| *from = Rcx.into());
            }
        }
    }

    /// `exceptions.s` describes the four words.
    pub(super) fn try_with(
        &mut self,
        at: Origin,
        exception: Variable,
        [body, handler]: &[Expr; 2],
        is_tail: bool,
    ) {
        self.require(runtime::EXCEPTIONS);
        let (caught, end) = (self.label("with"), format!(".Lend_{}", self.labels));
        let (record, innermost) = (Variable::fresh("try"), Global("innermost_try".into()));
        self.frame.save_registers(at, &[]);
        self.frame.forget_registers();
        self.frame.retain(record);
        let offset = self.frame.reserve(at, record, 4);
        let word = |index: i64| Memory(offset + 8 * index, Rbp);
        self.frame.explain(at, Mov(innermost.clone(), Rcx.into()), "the try around this one");
        self.frame.emit(at, Mov(Rcx.into(), word(0)));
        self.load(at, Global(caught.clone()), Rcx, "the handler");
        for (index, register) in (1..).zip([Rcx, Rbp, Rsp]) {
            self.frame.emit(at, Mov(register.into(), word(index)));
        }
        self.frame.emit(at, Lea(word(0), Rcx.into()));
        self.frame.explain(at, Mov(Rcx.into(), innermost.clone()), "enter the try");

        let before = self.frame.places.clone();
        self.result(body, false);
        self.frame.emit(at, Mov(word(0), Rcx.into()));
        self.frame.explain(at, Mov(Rcx.into(), innermost), "leave the try");
        self.frame.release(record);
        match is_tail {
            true => self.leave(at),
            false => self.frame.emit(at, Jump(Target::Label(end.clone()))),
        }
        self.frame.emit(at, Label(caught));
        self.frame.places = before.clone();
        self.bind(at, exception, Rax);
        self.result(handler, is_tail);
        self.unbind(exception);
        self.frame.places = before;
        if !is_tail {
            self.frame.emit(at, Label(end));
        }
    }
}
