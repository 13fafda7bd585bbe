//! The textbook scheme: each construct leaves its value in `%rax`.
//!
//! A function gets its argument in `%rdi` and its closure in `%rsi`, and saves both in its frame,
//! since any call may overwrite them. Its locals follow under `%rbp`. A closure is the address of the
//! code, then the free variables. The closure is also how a function refers to itself.

use std::fmt::Write;

use super::instruction::Instruction::{self, *};
use super::instruction::Operand::{self, Global, Immediate, Memory};
use super::instruction::Register::*;
use super::instruction::Target;
use super::ir::{Atom, AtomKind, Expr, ExprKind, Function, Origin, Printed, Program};
use crate::base::deep;
use crate::syntax::Name;

const RUNTIME: &str = include_str!("runtime.s");
const ARGUMENT: Operand = Memory(-8, Rbp);
const CLOSURE: Operand = Memory(-16, Rbp);

pub struct Line {
    pub instruction: Instruction,
    pub comment: String,
    pub origin: Origin,
}

pub struct Assembly {
    /// The program itself, then each `rec`.
    pub functions: Vec<Vec<Line>>,
    printed: Printed,
}

/// With `counts_calls`, every function spends one of `hence_calls`, so that `run` can stop a loop.
pub fn compile(program: &Program, counts_calls: bool) -> Assembly {
    let mut compiler = Compiler { functions: vec![], labels: 0, counts_calls };
    compiler.function("hence_program", None, &program.body, program.body.origin);
    Assembly { functions: compiler.functions, printed: program.printed }
}

impl Line {
    /// The instruction, indented unless it is a label.
    pub fn code(&self) -> String {
        let indent = if matches!(self.instruction, Label(_)) { "" } else { "  " };
        format!("{indent}{}", self.instruction)
    }
}

impl Assembly {
    /// A whole file for the GNU assembler, run-time support included.
    pub fn file(&self, max_calls: Option<usize>) -> String {
        let mut text = String::from("  .text\n");
        for function in &self.functions {
            for line in function {
                let _ = match line.comment.is_empty() {
                    true => writeln!(text, "{}", line.code()),
                    false => writeln!(text, "{:<34} # {}", line.code(), line.comment),
                };
            }
            text.push('\n');
        }
        let format = match self.printed {
            Printed::Integer => "%ld",
            Printed::Function => "<fun>",
        };
        let calls = max_calls.unwrap_or(0);
        let _ = writeln!(text, "  .data\nhence_format:\n  .string \"{format}\\n\"");
        let _ = writeln!(text, "  .align 8\nhence_calls:\n  .quad {calls}\n");
        text + RUNTIME
    }
}

struct Compiler {
    functions: Vec<Vec<Line>>,
    labels: usize,
    counts_calls: bool,
}

/// One function while it is compiled.
struct Frame {
    lines: Vec<Line>,
    /// The variables that are in the frame, innermost last.
    locals: Vec<(Name, Operand)>,
    /// The free variables, in the order in which the closure holds them.
    captured: Vec<Name>,
    words_in_use: i64,
    words: i64,
}

impl Frame {
    fn emit(&mut self, origin: Origin, instruction: Instruction, comment: impl Into<String>) {
        self.lines.push(Line { instruction, comment: comment.into(), origin });
    }

    /// Keeps `%rax` in a word of the frame until `release`.
    fn save(&mut self, origin: Origin, what: &str) -> Operand {
        self.words_in_use += 1;
        self.words = self.words.max(self.words_in_use);
        let place = Memory(-8 * self.words_in_use, Rbp);
        self.emit(origin, Mov(Rax.into(), place.clone()), what);
        place
    }

    fn release(&mut self) {
        self.words_in_use -= 1;
    }

    /// Loads a variable. One that is not in the frame is thereby found to be free.
    fn load(&mut self, origin: Origin, name: Name, to: Operand) {
        if let Some((_, place)) = self.locals.iter().rev().find(|(local, _)| *local == name) {
            return self.emit(origin, Mov(place.clone(), to), name.as_str());
        }
        let index = self.captured.iter().position(|&known| known == name).unwrap_or_else(|| {
            self.captured.push(name);
            self.captured.len() - 1
        });
        self.emit(origin, Mov(CLOSURE, Rsi.into()), "");
        self.emit(
            origin,
            Mov(Memory(8 * (index as i64 + 1), Rsi), to),
            format!("{name}, captured"),
        );
    }
}

impl Compiler {
    fn label(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!("{stem}_{}", self.labels)
    }

    /// Compiles a function, or the program if there is no `header`. Returns its free variables.
    fn function(
        &mut self,
        label: &str,
        header: Option<&Function>,
        body: &Expr,
        origin: Origin,
    ) -> Vec<Name> {
        let position = self.functions.len();
        self.functions.push(vec![]);
        let locals =
            header.map_or(vec![], |it| vec![(it.own_name, CLOSURE), (it.parameter, ARGUMENT)]);
        let words = locals.len() as i64;
        let mut frame =
            Frame { lines: vec![], locals, captured: vec![], words_in_use: words, words };
        deep(|| self.expr(body, true, &mut frame));

        // Only now is the size of the frame known.
        let body = std::mem::take(&mut frame.lines);
        frame.emit(origin, Label(label.into()), "");
        frame.emit(origin, Push(Rbp.into()), "");
        frame.emit(origin, Mov(Rsp.into(), Rbp.into()), "");
        if frame.words > 0 {
            // The System V ABI wants %rsp at a multiple of 16 at every call.
            let bytes = (frame.words + 1) / 2 * 16;
            frame.emit(origin, Sub(Immediate(bytes), Rsp.into()), "the frame");
        }
        if let Some(header) = header {
            frame.emit(origin, Cmp(Global("stack_limit".into()), Rsp.into()), "");
            frame.emit(origin, JumpIfBelow("stack_overflow".into()), "");
            if self.counts_calls {
                frame.emit(origin, Sub(Immediate(1), Global("hence_calls".into())), "");
                frame.emit(origin, JumpIfBelow("too_many_calls".into()), "");
            }
            frame.emit(origin, Mov(Rdi.into(), ARGUMENT), format!("argument {}", header.parameter));
            frame.emit(origin, Mov(Rsi.into(), CLOSURE), "closure");
        }
        frame.lines.extend(body);
        self.functions[position] = frame.lines;
        frame.captured
    }

    /// In tail position the code also leaves the function.
    fn expr(&mut self, expr: &Expr, is_tail: bool, frame: &mut Frame) {
        let origin = expr.origin;
        match &expr.kind {
            ExprKind::Atom(atom) => self.atom(atom, frame),
            ExprKind::Add(left, right) => {
                let left = self.operands(origin, left, right, "left operand", frame);
                frame.emit(origin, Add(left, Rax.into()), "");
            }
            ExprKind::Call(function, argument) => {
                let function = self.operands(origin, function, argument, "function", frame);
                frame.emit(origin, Mov(Rax.into(), Rdi.into()), "argument");
                frame.emit(origin, Mov(function, Rsi.into()), "closure");
                let code = Target::Indirect(Memory(0, Rsi));
                if is_tail {
                    frame.emit(origin, Leave, "");
                    return frame.emit(origin, Jump(code), "tail call");
                }
                frame.emit(origin, Call(code), "");
            }
            ExprKind::Let(name, value, body) => {
                deep(|| self.expr(value, false, frame));
                let place = frame.save(origin, &format!("local {name}"));
                frame.locals.push((*name, place));
                deep(|| self.expr(body, is_tail, frame));
                frame.locals.pop();
                return frame.release();
            }
            ExprKind::IfZero(test, zero, nonzero) => {
                let (otherwise, end) = (self.label(".Lelse"), format!(".Lend_{}", self.labels));
                self.atom(test, frame);
                frame.emit(origin, Test(Rax.into(), Rax.into()), "");
                frame.emit(origin, JumpIfNotZero(otherwise.clone()), "");
                deep(|| self.expr(zero, is_tail, frame));
                if !is_tail {
                    frame.emit(origin, Jump(Target::Label(end.clone())), "");
                }
                frame.emit(origin, Label(otherwise), "");
                deep(|| self.expr(nonzero, is_tail, frame));
                if !is_tail {
                    frame.emit(origin, Label(end), "");
                }
                return;
            }
        }
        if is_tail {
            frame.emit(origin, Leave, "");
            frame.emit(origin, Ret, "");
        }
    }

    /// Leaves `second` in `%rax`, and says where `first` is.
    fn operands(
        &mut self,
        origin: Origin,
        first: &Atom,
        second: &Atom,
        what: &str,
        frame: &mut Frame,
    ) -> Operand {
        self.atom(first, frame);
        // Only making a closure calls out, which could overwrite %rdx.
        if let AtomKind::Function(_) = second.kind {
            let place = frame.save(origin, what);
            self.atom(second, frame);
            frame.release();
            return place;
        }
        frame.emit(origin, Mov(Rax.into(), Rdx.into()), what);
        self.atom(second, frame);
        Rdx.into()
    }

    fn atom(&mut self, atom: &Atom, frame: &mut Frame) {
        let origin = atom.origin;
        match &atom.kind {
            AtomKind::Integer(value) => frame.emit(origin, Mov(Immediate(*value), Rax.into()), ""),
            AtomKind::Variable(name) => frame.load(origin, *name, Rax.into()),
            AtomKind::Function(function) => {
                // The prefix and the number keep any name of the user's from meaning anything else.
                let letters =
                    function.own_name.as_str().chars().filter(char::is_ascii_alphanumeric);
                let name: String = letters.take(20).collect();
                let label = self.label(format!("fun_{name}").trim_end_matches('_'));
                let captured = self.function(&label, Some(function), &function.body, origin);
                let bytes = 8 * (captured.len() as i64 + 1);
                frame.emit(origin, Mov(Immediate(bytes), Rdi.into()), "closure size");
                frame.emit(origin, Call(Target::Label("allocate".into())), "");
                frame.emit(origin, Lea(Global(label), Rcx.into()), "");
                frame.emit(origin, Mov(Rcx.into(), Memory(0, Rax)), "its code");
                for (index, name) in (1..).zip(captured) {
                    frame.load(origin, name, Rcx.into());
                    frame.emit(origin, Mov(Rcx.into(), Memory(8 * index, Rax)), "");
                }
            }
        }
    }
}
