//! The x86-64 instructions that we emit, and their AT&T syntax.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Rax,
    Rcx,
    Rdx,
    Rsi,
    Rdi,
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
    Mov(Operand, Operand),
    Lea(Operand, Operand),
    Add(Operand, Operand),
    Sub(Operand, Operand),
    Cmp(Operand, Operand),
    Test(Operand, Operand),
    Push(Operand),
    Jump(Target),
    JumpIfNotZero(String),
    JumpIfBelow(String),
    Call(Target),
    Leave,
    Ret,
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

impl fmt::Display for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Instruction::Label(label) => write!(out, "{label}:"),
            Instruction::Mov(from @ Operand::Immediate(value), to)
                if i32::try_from(*value).is_err() =>
            {
                write!(out, "movabsq {from}, {to}")
            }
            Instruction::Mov(from, to) => write!(out, "movq {from}, {to}"),
            Instruction::Lea(from, to) => write!(out, "leaq {from}, {to}"),
            Instruction::Add(from, to) => write!(out, "addq {from}, {to}"),
            Instruction::Sub(from, to) => write!(out, "subq {from}, {to}"),
            Instruction::Cmp(from, to) => write!(out, "cmpq {from}, {to}"),
            Instruction::Test(from, to) => write!(out, "testq {from}, {to}"),
            Instruction::Push(operand) => write!(out, "pushq {operand}"),
            Instruction::Jump(target) => write!(out, "jmp {target}"),
            Instruction::JumpIfNotZero(label) => write!(out, "jnz {label}"),
            Instruction::JumpIfBelow(label) => write!(out, "jb {label}"),
            Instruction::Call(target) => write!(out, "call {target}"),
            Instruction::Leave => out.write_str("leave"),
            Instruction::Ret => out.write_str("ret"),
        }
    }
}
