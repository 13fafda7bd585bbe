//! The x86-64 instructions that we emit, and their AT&T syntax.

use std::fmt;

use super::ir::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Rax,
    Rcx,
    Rdx,
    Rsi,
    Rdi,
    R8,
    R9,
    R10,
    Rbp,
    Rsp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    Immediate(i64),
    /// `offset(%base)`
    Memory(i64, Register),
    /// `label(%rip)`
    Global(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Label(String),
    /// The address that is stored there.
    Indirect(Operand),
}

/// Operands are in AT&T order: the source, then the destination.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instruction {
    Label(String),
    /// A line that is only its comment.
    Remark,
    Mov(Operand, Operand),
    Lea(Operand, Operand),
    Add(Operand, Operand),
    Sub(Operand, Operand),
    Imul(Operand, Operand),
    Cmp(Operand, Operand),
    Test(Operand, Operand),
    /// Sets `%al` to 1 or 0.
    Set(Comparison),
    /// Widens `%al` to `%rax`.
    Widen,
    Push(Operand),
    Jump(Target),
    JumpIf(Comparison, String),
    JumpIfBelow(String),
    Call(Target),
    Leave,
    Ret,
}

/// Only `movabsq` takes an immediate of more than 32 bits.
pub fn is_small(value: i64) -> bool {
    i32::try_from(value).is_ok()
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand::Register(register)
    }
}

impl fmt::Display for Register {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "%{}", format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Operand::Register(register) => register.fmt(out),
            Operand::Immediate(value) => write!(out, "${value}"),
            Operand::Memory(0, base) => write!(out, "({base})"),
            Operand::Memory(offset, base) => write!(out, "{offset}({base})"),
            Operand::Global(label) => write!(out, "{label}(%rip)"),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Target::Label(label) => label.fmt(out),
            Target::Indirect(operand) => write!(out, "*{operand}"),
        }
    }
}

fn suffix(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "e",
        Comparison::Unequal => "ne",
        Comparison::Less => "l",
        Comparison::AtMost => "le",
        Comparison::Greater => "g",
        Comparison::AtLeast => "ge",
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Instruction::Label(label) => write!(out, "{label}:"),
            Instruction::Remark => Ok(()),
            Instruction::Mov(from @ Operand::Immediate(value), to) if !is_small(*value) => {
                write!(out, "movabsq {from}, {to}")
            }
            Instruction::Mov(from, to) => write!(out, "movq {from}, {to}"),
            Instruction::Lea(from, to) => write!(out, "leaq {from}, {to}"),
            Instruction::Add(from, to) => write!(out, "addq {from}, {to}"),
            Instruction::Sub(from, to) => write!(out, "subq {from}, {to}"),
            Instruction::Imul(from, to) => write!(out, "imulq {from}, {to}"),
            Instruction::Cmp(from, to) => write!(out, "cmpq {from}, {to}"),
            Instruction::Test(from, to) => write!(out, "testq {from}, {to}"),
            Instruction::Set(comparison) => write!(out, "set{} %al", suffix(*comparison)),
            Instruction::Widen => out.write_str("movzbq %al, %rax"),
            Instruction::Push(operand) => write!(out, "pushq {operand}"),
            Instruction::Jump(target) => write!(out, "jmp {target}"),
            Instruction::JumpIf(comparison, label) => {
                write!(out, "j{} {label}", suffix(*comparison))
            }
            Instruction::JumpIfBelow(label) => write!(out, "jb {label}"),
            Instruction::Call(target) => write!(out, "call {target}"),
            Instruction::Leave => out.write_str("leave"),
            Instruction::Ret => out.write_str("ret"),
        }
    }
}
