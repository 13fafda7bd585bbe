//! The one code generator, for every language and both levels.
//!
//! A function gets its argument in `%rdi` and its closure in `%rsi`, and leaves its result in
//! `%rax`. Its locals are under `%rbp`. At `-O0` it makes its frame at once and puts every variable
//! there. At `-O1` variables stay in registers, and only a path that needs a frame makes one.

mod control;
mod frame;
mod values;

use super::assembly::{Assembly, Datum, Line};
use super::closures::{Code, Converted};
use super::instruction::Instruction::{self, *};
use super::instruction::Operand::{Global, Immediate};
use super::instruction::Register::{self, *};
use super::ir::{Expr, Kind, MAX_PARAMETERS, Origin, Variable};
use super::{Level, Options, runtime};
use crate::base::deep;
use frame::Frame;

/// Where the parameters arrive. Only a clause of a handler, or `-O1`, has more than one.
const PARAMETERS: [Register; MAX_PARAMETERS] = [Rdi, Rdx, R8, R9, R10];

pub fn generate(program: Converted, options: Options) -> Assembly {
    let assembly =
        Assembly { data: program.data, runtime: vec![runtime::CORE], ..Assembly::default() };
    let mut generator =
        Generator { assembly, labels: 0, is_textbook: true, frame: Frame::default() };
    for code in &program.codes {
        generator.is_textbook = options.level == Level::Textbook && !code.is_support;
        let lines = generator.function(code, options.max_calls.is_some());
        let Assembly { functions, support, .. } = &mut generator.assembly;
        if code.is_support { support } else { functions }.push(lines);
    }
    // The program itself counts as a call.
    let calls = options.max_calls.map(|calls| vec![calls.saturating_add(1).to_string()]);
    generator.assembly.data.extend(calls.map(|calls| ("calls_left".into(), Datum::Words(calls))));
    generator.assembly
}

struct Generator {
    assembly: Assembly,
    labels: usize,
    is_textbook: bool,
    frame: Frame,
}

impl Generator {
    fn label(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!(".L{stem}_{}", self.labels)
    }

    fn require(&mut self, part: &'static str) {
        if !self.assembly.runtime.contains(&part) {
            self.assembly.runtime.push(part);
        }
    }

    fn function(&mut self, code: &Code, counts_calls: bool) -> Vec<Line> {
        let at = code.origin;
        self.frame = Frame::new(&code.body);
        if counts_calls {
            self.frame.emit(at, Sub(Immediate(1), Global("calls_left".into())));
            self.frame.emit(at, JumpIfBelow("too_many_calls".into()));
        }
        if self.is_textbook {
            self.frame.open(at);
        }
        let received = code.parameters.iter().copied().zip(PARAMETERS);
        for (variable, register) in received.chain(code.closure.map(|closure| (closure, Rsi))) {
            self.bind(at, variable, register);
        }
        self.tail(&code.body);

        // Only now is the layout of the frame known.
        let (body, words) = std::mem::take(&mut self.frame).finish();
        let line = |instruction: Instruction, comment| Line { instruction, comment, origin: at };
        let held =
            (1..).zip(&code.captured).map(|(index, it)| format!("{}: {}", 8 * index, it.name));
        let closure = code.closure.iter().map(|_| "0: its code".to_string()).chain(held);
        let remarks = closure.map(|word| format!("closure +{word}"));
        let remarks = remarks.chain(words.iter().map(|word| format!("frame {word}")));
        let remarks = remarks.map(|remark| line(Remark, remark));
        [line(Label(code.label.clone()), String::new())]
            .into_iter()
            .chain(remarks)
            .chain(body)
            .collect()
    }

    /// At `-O0` a variable keeps its word until `unbind`, whether or not it is used again.
    fn bind(&mut self, at: Origin, variable: Variable, from: Register) {
        if !self.is_textbook {
            self.frame.keep_in_register(at, variable, from);
        } else if !variable.name.is_wildcard() {
            self.frame.retain(variable);
            self.frame.keep_in_frame(at, variable, from);
        }
    }

    fn unbind(&mut self, variable: Variable) {
        if self.is_textbook && !variable.name.is_wildcard() {
            self.frame.release(variable);
        }
    }

    /// Computes the value, and leaves the function with it.
    fn tail(&mut self, expr: &Expr) {
        self.expr(expr, true);
    }

    /// Computes the value, and says which register has it: always `%rax` at `-O0`.
    fn value(&mut self, expr: &Expr) -> Register {
        self.expr(expr, false)
    }

    fn result(&mut self, expr: &Expr, is_tail: bool) {
        let register = self.expr(expr, is_tail);
        self.frame.emit(expr.origin, Mov(register.into(), Rax.into()));
    }

    fn expr(&mut self, expr: &Expr, is_tail: bool) -> Register {
        deep(|| {
            let at = expr.origin;
            match &expr.kind {
                Kind::Let(variable, parts) => {
                    let register = self.value(&parts[0]);
                    self.bind(at, *variable, register);
                    let register = self.expr(&parts[1], is_tail);
                    self.unbind(*variable);
                    return register;
                }
                Kind::If(parts) => self.conditional(at, parts, is_tail),
                Kind::Try(exception, parts) => self.try_with(at, *exception, parts, is_tail),
                Kind::Call(_) | Kind::KnownCall { .. } | Kind::Runtime(..) => {
                    self.call(expr, is_tail)
                }
                _ => {
                    let register = self.primitive(expr);
                    if !is_tail {
                        return register;
                    }
                    self.frame.emit(at, Mov(register.into(), Rax.into()));
                    self.leave(at);
                }
            }
            Rax
        })
    }

    fn leave(&mut self, at: Origin) {
        self.frame.close(at);
        self.frame.emit(at, Ret);
    }
}
