//! One instruction, from its text to what the processor executes.

use super::assembler::Image;
use super::piece::Piece;
use crate::base::{Result, Span, counted};

/// By their numbers in the processor, with the names of their lower 4, 2 and 1 bytes.
pub const REGISTERS: [[&str; 4]; 16] = [
    ["rax", "eax", "ax", "al"],
    ["rcx", "ecx", "cx", "cl"],
    ["rdx", "edx", "dx", "dl"],
    ["rbx", "ebx", "bx", "bl"],
    ["rsp", "esp", "sp", "spl"],
    ["rbp", "ebp", "bp", "bpl"],
    ["rsi", "esi", "si", "sil"],
    ["rdi", "edi", "di", "dil"],
    ["r8", "r8d", "r8w", "r8b"],
    ["r9", "r9d", "r9w", "r9b"],
    ["r10", "r10d", "r10w", "r10b"],
    ["r11", "r11d", "r11w", "r11b"],
    ["r12", "r12d", "r12w", "r12b"],
    ["r13", "r13d", "r13w", "r13b"],
    ["r14", "r14d", "r14w", "r14b"],
    ["r15", "r15d", "r15w", "r15b"],
];
pub const RAX: usize = 0;
pub const RCX: usize = 1;
pub const RDX: usize = 2;
pub const RSP: usize = 4;
pub const RBP: usize = 5;
pub const RSI: usize = 6;
pub const RDI: usize = 7;

#[derive(Clone, Copy)]
pub enum Operand {
    Register { number: usize, size: usize },
    Immediate(u64),
    Memory(Address),
}

/// `offset(base, index, scale)`
#[derive(Clone, Copy)]
pub struct Address {
    pub offset: u64,
    pub base: Option<usize>,
    pub index: Option<(usize, u64)>,
}

/// A test of the flags, and whether it is negated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Condition(pub Test, pub bool);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Always,
    Equal,
    Less,
    LessOrEqual,
    Below,
    BelowOrEqual,
    Sign,
    Overflow,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Adc,
    Sub,
    Sbb,
    Imul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Sar,
    Rol,
    Ror,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Mov(Condition),
    /// `movz…` and `movs…`, from this many bytes.
    Widen {
        from: usize,
        is_signed: bool,
    },
    Lea,
    Compute(Arithmetic),
    /// `cmp` and `test`, which only set the flags.
    Flags(Arithmetic),
    /// `inc` and `dec`
    Count(Arithmetic),
    Neg,
    Not,
    Xchg,
    /// `bt`
    TestBit,
    /// `cltq`
    WidenEax,
    /// `cqto` and `cltd`: fills `%rdx` with the sign of so many bytes of `%rax`.
    SpreadSign(usize),
    /// `mul`, and `imul` with one operand: the product goes to `%rdx` and `%rax`.
    Multiply {
        is_signed: bool,
    },
    Divide {
        is_signed: bool,
    },
    Loop,
    Set(Condition),
    Push,
    Pop,
    Jump(Condition),
    Call,
    Ret,
    Leave,
    /// `rep movsb`
    CopyBytes,
    Nop,
}

pub struct Decoded {
    pub operation: Operation,
    /// In bytes.
    pub size: usize,
    pub operands: Vec<Operand>,
    pub span: Span,
}

fn condition(name: &str) -> Option<Condition> {
    let (name, is_negated) = name.strip_prefix('n').map_or((name, false), |rest| (rest, true));
    let (test, is_opposite) = match name {
        "e" | "z" => (Test::Equal, false),
        "l" | "ge" => (Test::Less, name == "ge"),
        "le" | "g" => (Test::LessOrEqual, name == "g"),
        "b" | "c" | "ae" => (Test::Below, name == "ae"),
        "be" | "a" => (Test::BelowOrEqual, name == "a"),
        "s" => (Test::Sign, false),
        "o" => (Test::Overflow, false),
        _ => return None,
    };
    Some(Condition(test, is_negated != is_opposite))
}

/// The operation of a mnemonic without its size, and how many operands it takes.
fn operation(name: &str) -> Option<(Operation, usize)> {
    use {Arithmetic::*, Operation::*};
    let always = Condition(Test::Always, false);
    let after = |prefix| condition(name.strip_prefix(prefix)?);
    Some(match name {
        "mov" | "movabs" => (Mov(always), 2),
        "movzb" | "movsb" => (Widen { from: 1, is_signed: name == "movsb" }, 2),
        "movzw" | "movsw" => (Widen { from: 2, is_signed: name == "movsw" }, 2),
        "movsl" => (Widen { from: 4, is_signed: true }, 2),
        "lea" => (Lea, 2),
        "add" => (Compute(Add), 2),
        "adc" => (Compute(Adc), 2),
        "sub" => (Compute(Sub), 2),
        "sbb" => (Compute(Sbb), 2),
        "imul" => (Compute(Imul), 2),
        "and" => (Compute(And), 2),
        "or" => (Compute(Or), 2),
        "xor" => (Compute(Xor), 2),
        "shl" | "sal" => (Compute(Shl), 2),
        "shr" => (Compute(Shr), 2),
        "sar" => (Compute(Sar), 2),
        "rol" => (Compute(Rol), 2),
        "ror" => (Compute(Ror), 2),
        "xchg" => (Xchg, 2),
        "bt" => (TestBit, 2),
        "cmp" => (Flags(Sub), 2),
        "test" => (Flags(And), 2),
        "inc" => (Count(Add), 1),
        "dec" => (Count(Sub), 1),
        "neg" => (Neg, 1),
        "not" => (Not, 1),
        "cltq" | "cdqe" => (WidenEax, 0),
        "cltd" | "cdq" => (SpreadSign(4), 0),
        "cqto" | "cqo" => (SpreadSign(8), 0),
        "mul" => (Multiply { is_signed: false }, 1),
        "div" | "idiv" => (Divide { is_signed: name == "idiv" }, 1),
        "loop" => (Loop, 1),
        "push" => (Push, 1),
        "pop" => (Pop, 1),
        "jmp" => (Jump(always), 1),
        "call" => (Call, 1),
        "ret" => (Ret, 0),
        "leave" => (Leave, 0),
        "nop" | "endbr64" => (Nop, 0),
        _ => {
            let (jump, set) = (after("j").map(Jump), after("set").map(Set));
            return jump.or(set).map(|it| (it, 1)).or(after("cmov").map(|it| (Mov(it), 2)));
        }
    })
}

pub fn decode(statement: Piece, image: &Image) -> Result<Decoded> {
    let ((mnemonic, rest), span) = (statement.word(), statement.span());
    if (mnemonic.text, rest.text) == ("rep", "movsb") {
        return Ok(Decoded { operation: Operation::CopyBytes, size: 1, operands: vec![], span });
    }
    let name = mnemonic.text.to_ascii_lowercase();
    let with_suffix = |(suffix, size)| Some((operation(name.strip_suffix(suffix)?)?, Some(size)));
    let suffixes = [('q', 8), ('l', 4), ('w', 2), ('b', 1)];
    let known =
        operation(&name).map(|it| (it, None)).or(suffixes.into_iter().find_map(with_suffix));
    let unknown = || mnemonic.error(format!("the emulator does not know the instruction `{name}`"));
    let ((operation, count), stated) = known.ok_or_else(unknown)?;

    let is_jump = matches!(operation, Operation::Jump(_) | Operation::Loop | Operation::Call);
    let read = |piece: &Piece| match piece.text.starts_with('*') {
        true if is_jump => operand(piece.after(1), image),
        false if is_jump && !piece.text.contains('%') => {
            image.evaluate(*piece).map(Operand::Immediate)
        }
        _ => operand(*piece, image),
    };
    let mut operands = rest.operands().iter().map(read).collect::<Result<Vec<_>>>()?;
    if is_shift(operation) && operands.len() == 1 {
        operands.insert(0, Operand::Immediate(1));
    }
    let operation = match (operation, operands.len()) {
        (Operation::Compute(Arithmetic::Imul), 1) => Operation::Multiply { is_signed: true },
        (Operation::Compute(Arithmetic::Imul), 3) => operation,
        (_, given) if given == count => operation,
        _ => return Err(statement.error(format!("`{name}` takes {}", counted(count, "operand")))),
    };
    let size = size(operation, stated, &operands).map_err(|problem| statement.error(problem))?;
    Ok(Decoded { operation, size, operands, span })
}

fn is_shift(operation: Operation) -> bool {
    use Arithmetic::*;
    matches!(operation, Operation::Compute(Shl | Shr | Sar | Rol | Ror))
}

/// The size of the operands, or why the real assembler would refuse them.
fn size(
    operation: Operation,
    stated: Option<usize>,
    operands: &[Operand],
) -> Result<usize, &'static str> {
    use {Operand::*, Operation::*};
    let is_large = |value: u64| i32::try_from(value as i64).is_err();
    let is_cmov = matches!(operation, Mov(Condition(test, _)) if test != Test::Always);
    let needs_register =
        is_cmov || matches!(operation, Lea | Widen { .. } | Compute(Arithmetic::Imul) | TestBit);
    let skipped = usize::from(is_shift(operation) || matches!(operation, Widen { .. }));
    let of_register =
        |it: &Operand| if let Register { size, .. } = it { Some(*size) } else { None };
    let stated = if let Set(_) = operation { Some(1) } else { stated };
    let mut sizes = stated.into_iter().chain(operands.iter().skip(skipped).filter_map(of_register));
    let size = sizes.next().unwrap_or(8);
    match (operation, operands) {
        _ if sizes.any(|other| other != size) => Err("the operands have different sizes"),
        (Push | Pop | Jump(_) | Call, _) if size != 8 => Err("the operand must have 64 bits"),
        (Multiply { .. } | Divide { .. }, _) if size < 4 => {
            Err("the emulator multiplies and divides only 32 or 64 bits")
        }
        (Widen { from, .. }, [Register { size, .. }, _]) if *size != from => {
            Err("the first operand does not have the size that the instruction says")
        }
        (_, [Register { number: RCX, size: 1 }, Register { .. } | Memory(_)])
            if is_shift(operation) =>
        {
            Ok(size)
        }
        (_, [Register { .. } | Memory(_), _]) if is_shift(operation) => {
            Err("the count must be a constant or `%cl`")
        }
        (_, [Immediate(_), _]) if is_cmov || matches!(operation, Xchg | Widen { .. }) => {
            Err("the first operand cannot be a constant")
        }
        (_, [Memory(_), Memory(_)]) => Err("an instruction cannot have two operands in memory"),
        (Lea, [Register { .. } | Immediate(_), _]) => Err("the first operand must be an address"),
        (_, [.., Memory(_)]) if needs_register => Err("the last operand must be a register"),
        (Jump(_) | Loop | Call, _) | (Mov(_), [_, Register { .. }]) => Ok(size),
        (_, [Immediate(value), ..]) if size == 8 && is_large(*value) => {
            Err("only a move to a register takes a constant of more than 32 bits")
        }
        (Push, _) => Ok(size),
        (_, [.., Immediate(_)]) => Err("the last operand cannot be a constant"),
        _ => Ok(size),
    }
}

fn register(piece: Piece) -> Result<(usize, usize)> {
    let name = piece.text.strip_prefix('%').unwrap_or_default().to_ascii_lowercase();
    let find = |(number, names): (usize, &[&str; 4])| {
        Some((number, 8 >> names.iter().position(|known| *known == name)?))
    };
    let found = REGISTERS.iter().enumerate().find_map(find);
    found.ok_or_else(|| piece.error(format!("expected a register, found `{}`", piece.text)))
}

fn operand(piece: Piece, image: &Image) -> Result<Operand> {
    if piece.text.starts_with('%') {
        return register(piece).map(|(number, size)| Operand::Register { number, size });
    }
    if piece.text.starts_with('$') {
        return image.evaluate(piece.after(1)).map(Operand::Immediate);
    }
    let Some(open) = piece.text.find('(') else {
        return Ok(Operand::Memory(Address {
            offset: image.evaluate(piece)?,
            base: None,
            index: None,
        }));
    };
    if !piece.text.ends_with(')') {
        return Err(piece.error("expected `)` at the end of this address"));
    }
    let offset = if open == 0 { 0 } else { image.evaluate(piece.part(0, open))? };
    let parts = piece.part(open + 1, piece.text.len() - 1).operands();
    let number = |part: Option<&Piece>| {
        let part = part.filter(|it| !it.text.is_empty() && it.text != "%rip");
        part.map(|part| register(*part).map(|(number, _)| number)).transpose()
    };
    let scale = parts.get(2).map_or(Ok(1), |scale| image.evaluate(*scale))?;
    if parts.len() > 3 || ![1, 2, 4, 8].contains(&scale) {
        return Err(
            piece.error("an address is `offset(base, index, scale)`, with a scale of 1, 2, 4 or 8")
        );
    }
    let index = number(parts.get(1))?.map(|index| (index, scale));
    Ok(Operand::Memory(Address { offset, base: number(parts.first())?, index }))
}
