//! What each instruction does to the registers, the flags and the memory.

use super::assembler::Image;
use super::decode::{Address, Arithmetic, Condition, Decoded, Operand, Operation, Test};
use super::decode::{RAX, RBP, RCX, RDI, RDX, RSI, RSP};
use super::library::{self, Streams};
use super::memory::{CODE, HEAP, Memory, STACK};
use crate::base::{Error, Result};
use crate::x86::Exit;

/// Where the first function returns to.
pub const OUTSIDE: u64 = CODE - 1;

#[derive(Clone, Copy, Default)]
struct Flags {
    zero: bool,
    sign: bool,
    carry: bool,
    overflow: bool,
}

pub struct Processor<'a> {
    pub image: &'a Image<'a>,
    pub registers: [u64; 16],
    flags: Flags,
    pub memory: Memory,
    /// The position of the next instruction.
    pub next: usize,
    pub streams: Streams,
    pub exit: Option<Exit>,
    /// Instructions so far, and bytes that one of them copied or printed.
    pub work: usize,
    /// How often the address of a function has been stored in the heap.
    pub closures: usize,
    /// The address that the last instruction wrote to.
    pub written: Option<u64>,
}

fn truncate(value: u64, size: usize) -> u64 {
    value & (u64::MAX >> (64 - 8 * size))
}

pub fn signed(value: u64, size: usize) -> i64 {
    (value << (64 - 8 * size)) as i64 >> (64 - 8 * size)
}

impl<'a> Processor<'a> {
    pub fn new(image: &'a Image<'a>) -> Processor<'a> {
        let mut processor = Processor {
            image,
            registers: [0; 16],
            flags: Flags::default(),
            memory: Memory::new(&image.data),
            next: image.code("main").unwrap_or(0),
            streams: Streams::default(),
            exit: None,
            work: 0,
            closures: 0,
            written: None,
        };
        processor.registers[RSP] = STACK.end;
        processor.push(OUTSIDE).expect("the stack is empty");
        processor
    }

    pub fn step(&mut self) -> Result<()> {
        let instruction = &self.image.instructions[self.next];
        (self.next, self.work, self.written) = (self.next + 1, self.work + 1, None);
        self.execute(instruction)?;
        if self.exit.is_none() && self.next == self.image.instructions.len() {
            return Err(
                Error::no("the code runs past its last instruction").note("is a `ret` missing?")
            );
        }
        Ok(())
    }

    fn execute(&mut self, &Decoded { operation, size, ref operands, .. }: &Decoded) -> Result<()> {
        use Operation::*;
        match (operation, &operands[..]) {
            (Mov(condition), &[from, to]) => {
                let value = self.read(if self.holds(condition) { from } else { to }, size)?;
                self.write(to, size, value)?;
            }
            (Widen { from: bytes, is_signed }, &[from, to]) => {
                let value = self.read(from, bytes)?;
                self.write(to, size, if is_signed { signed(value, bytes) as u64 } else { value })?;
            }
            (Lea, &[Operand::Memory(address), to]) => {
                self.write(to, size, self.address(address))?
            }
            (Compute(how) | Flags(how), &[right, left, ref product @ ..]) => {
                let value =
                    self.compute(how, self.read(left, size)?, self.read(right, size)?, size);
                if let Compute(_) = operation {
                    self.write(*product.first().unwrap_or(&left), size, value)?;
                }
            }
            (Count(how), &[place]) => {
                let carry = self.flags.carry;
                let value = self.compute(how, self.read(place, size)?, 1, size);
                self.flags.carry = carry;
                self.write(place, size, value)?;
            }
            (Neg, &[place]) => {
                let value = self.compute(Arithmetic::Sub, 0, self.read(place, size)?, size);
                self.write(place, size, value)?;
            }
            (Not, &[place]) => self.write(place, size, !self.read(place, size)?)?,
            (Cqto, _) => self.registers[RDX] = (self.registers[RAX] as i64 >> 63) as u64,
            (Idiv, &[divisor]) => self.divide(self.read(divisor, 8)? as i64)?,
            (Set(condition), &[place]) => self.write(place, 1, self.holds(condition).into())?,
            (Push, &[from]) => self.push(self.read(from, 8)?)?,
            (Pop, &[to]) => self.pop().and_then(|value| self.write(to, 8, value))?,
            (Jump(condition), &[to]) if self.holds(condition) => self.jump(self.read(to, 8)?)?,
            (Call, &[to]) => {
                let target = self.read(to, 8)?;
                self.push(CODE + self.next as u64)?;
                self.jump(target)?;
            }
            (Ret, _) => self.pop().and_then(|address| self.jump(address))?,
            (Leave, _) => {
                self.registers[RSP] = self.registers[RBP];
                self.registers[RBP] = self.pop()?;
            }
            (CopyBytes, _) => self.copy_bytes()?,
            _ => {}
        }
        Ok(())
    }

    fn address(&self, Address { offset, base, index }: Address) -> u64 {
        let index = index.map_or(0, |(index, scale)| self.registers[index].wrapping_mul(scale));
        offset.wrapping_add(base.map_or(0, |base| self.registers[base])).wrapping_add(index)
    }

    fn read(&self, operand: Operand, size: usize) -> Result<u64> {
        match operand {
            Operand::Register { number, .. } => Ok(truncate(self.registers[number], size)),
            Operand::Immediate(value) => Ok(truncate(value, size)),
            Operand::Memory(address) => self.memory.read(self.address(address), size),
        }
    }

    fn write(&mut self, operand: Operand, size: usize, value: u64) -> Result<()> {
        match operand {
            Operand::Register { number, .. } => {
                // Writing 32 bits clears the rest of a register; writing fewer does not.
                let old = self.registers[number];
                let kept = if size < 4 { old - truncate(old, size) } else { 0 };
                self.registers[number] = kept | truncate(value, size);
            }
            Operand::Memory(place) => {
                let address = self.address(place);
                self.memory.write(address, size, value)?;
                self.written = Some(address);
                // Frames, and copies of frames, also hold addresses of code.
                let is_first_word = place.offset == 0 && place.index.is_none();
                let is_in_heap = (HEAP..STACK.start).contains(&address);
                let is_code =
                    self.image.position(value).is_some() && self.image.labels.contains_key(&value);
                self.closures += usize::from(is_first_word && is_in_heap && is_code);
            }
            Operand::Immediate(_) => {}
        }
        Ok(())
    }

    fn compute(&mut self, how: Arithmetic, left: u64, right: u64, size: usize) -> u64 {
        let (a, b) = (i128::from(signed(left, size)), i128::from(signed(right, size)));
        let count = right as u32 & if size == 8 { 63 } else { 31 };
        let shifted_out = (a << 1 >> count) & 1 == 1;
        let (exact, carry) = match how {
            Arithmetic::Shl | Arithmetic::Shr | Arithmetic::Sar if count == 0 => return left,
            Arithmetic::Add => (a + b, truncate(left.wrapping_add(right), size) < left),
            Arithmetic::Sub => (a - b, left < right),
            Arithmetic::Imul => (a * b, a * b != signed((a * b) as u64, size).into()),
            Arithmetic::And => (a & b, false),
            Arithmetic::Or => (a | b, false),
            Arithmetic::Xor => (a ^ b, false),
            Arithmetic::Shl => (a << count, (a << count >> (8 * size)) & 1 == 1),
            Arithmetic::Shr => ((left >> count).into(), shifted_out),
            Arithmetic::Sar => (a >> count, shifted_out),
        };
        let value = signed(exact as u64, size);
        self.flags =
            Flags { zero: value == 0, sign: value < 0, carry, overflow: exact != value.into() };
        value as u64
    }

    fn holds(&self, Condition(test, is_negated): Condition) -> bool {
        let Flags { zero, sign, carry, overflow } = self.flags;
        let holds = match test {
            Test::Always => true,
            Test::Equal => zero,
            Test::Less => sign != overflow,
            Test::LessOrEqual => zero || sign != overflow,
            Test::Below => carry,
            Test::BelowOrEqual => carry || zero,
            Test::Sign => sign,
            Test::Overflow => overflow,
        };
        holds != is_negated
    }

    fn divide(&mut self, divisor: i64) -> Result<()> {
        let dividend =
            (u128::from(self.registers[RDX]) << 64 | u128::from(self.registers[RAX])) as i128;
        if divisor == 0 {
            return Err(Error::no("this divides by zero"));
        }
        let quotient = dividend.checked_div(divisor.into()).and_then(|it| i64::try_from(it).ok());
        let too_large =
            || Error::no("the quotient does not fit in 64 bits").note("is a `cqto` missing?");
        self.registers[RAX] = quotient.ok_or_else(too_large)? as u64;
        self.registers[RDX] = (dividend % i128::from(divisor)) as u64;
        Ok(())
    }

    fn copy_bytes(&mut self) -> Result<()> {
        while self.registers[RCX] > 0 {
            self.memory.write(self.registers[RDI], 1, self.memory.read(self.registers[RSI], 1)?)?;
            self.registers[RDI] += 1;
            self.registers[RSI] += 1;
            self.registers[RCX] -= 1;
            self.work += 1;
        }
        Ok(())
    }

    fn push(&mut self, value: u64) -> Result<()> {
        self.registers[RSP] = self.registers[RSP].wrapping_sub(8);
        self.memory.write(self.registers[RSP], 8, value)
    }

    fn pop(&mut self) -> Result<u64> {
        let value = self.memory.read(self.registers[RSP], 8)?;
        self.registers[RSP] += 8;
        Ok(value)
    }

    fn jump(&mut self, mut address: u64) -> Result<()> {
        while let Some(function) = library::function_at(address) {
            self.call_library(function)?;
            if self.exit.is_some() {
                return Ok(());
            }
            address = self.pop()?;
        }
        if address == OUTSIDE {
            self.exit = Some(self.streams.returned(self.registers[RAX] as i64));
            return Ok(());
        }
        let wild = || Error::no(format!("a wild jump: there is no instruction at {address:#x}"));
        self.next = self.image.position(address).ok_or_else(wild)?;
        Ok(())
    }
}
