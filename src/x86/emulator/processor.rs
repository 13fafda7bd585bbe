//! What each instruction does to the registers, the flags and the memory.

use super::arithmetic::{Flags, divide, signed, truncate};
use super::assembler::Image;
use super::decode::{Address, Arithmetic, Decoded, Operand, Operation};
use super::decode::{RAX, RBP, RCX, RDI, RDX, RSI, RSP};
use super::library::{self, Streams};
use super::memory::{CODE, HEAP, Memory, STACK};
use crate::base::{Error, Result};
use crate::x86::Exit;

/// Where the first function returns to.
pub const OUTSIDE: u64 = CODE - 1;
/// After so many bytes `rep movsb` starts again, so that the limit on work can stop it.
const COPIED_AT_ONCE: u64 = 1 << 16;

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
                let value = self.read(if self.flags.holds(condition) { from } else { to }, size)?;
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
                let (a, b) = (self.read(left, size)?, self.read(right, size)?);
                let value = self.flags.compute(how, a, b, size);
                if let Compute(_) = operation {
                    self.write(*product.first().unwrap_or(&left), size, value)?;
                }
            }
            (Count(how), &[place]) => {
                let carry = self.flags.carry;
                let value = self.flags.compute(how, self.read(place, size)?, 1, size);
                self.flags.carry = carry;
                self.write(place, size, value)?;
            }
            (Neg, &[place]) => {
                let value = self.flags.compute(Arithmetic::Sub, 0, self.read(place, size)?, size);
                self.write(place, size, value)?;
            }
            (Not, &[place]) => self.write(place, size, !self.read(place, size)?)?,
            (Xchg, &[one, other]) => {
                // The address in memory may depend on the register, which so changes last.
                let (first, last) =
                    if let Operand::Memory(_) = one { (one, other) } else { (other, one) };
                let (old, new) = (self.read(first, size)?, self.read(last, size)?);
                self.write(first, size, new)?;
                self.write(last, size, old)?;
            }
            (TestBit, &[bit, of]) => {
                let bit = self.read(bit, size)? % (8 * size as u64);
                self.flags.carry = self.read(of, size)? >> bit & 1 == 1;
            }
            (WidenEax, _) => self.registers[RAX] = signed(self.registers[RAX], 4) as u64,
            (SpreadSign(size), _) => {
                self.registers[RDX] =
                    truncate((signed(self.registers[RAX], size) >> 63) as u64, size)
            }
            (Multiply { is_signed }, &[factor]) => {
                self.multiply(self.read(factor, size)?, size, is_signed)
            }
            (Divide { is_signed }, &[divisor]) => {
                self.divide(self.read(divisor, size)?, size, is_signed)?
            }
            (Loop, &[to]) => {
                self.registers[RCX] = self.registers[RCX].wrapping_sub(1);
                if self.registers[RCX] != 0 {
                    self.jump(self.read(to, 8)?)?;
                }
            }
            (Set(condition), &[place]) => {
                self.write(place, 1, self.flags.holds(condition).into())?
            }
            (Push, &[from]) => self.push(self.read(from, 8)?)?,
            (Pop, &[to]) => self.pop().and_then(|value| self.write(to, 8, value))?,
            (Jump(condition), &[to]) if self.flags.holds(condition) => {
                self.jump(self.read(to, 8)?)?
            }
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

    fn multiply(&mut self, factor: u64, size: usize, is_signed: bool) {
        [self.registers[RAX], self.registers[RDX]] =
            self.flags.multiply(truncate(self.registers[RAX], size), factor, size, is_signed);
    }

    fn divide(&mut self, divisor: u64, size: usize, is_signed: bool) -> Result<()> {
        let dividend = [RAX, RDX].map(|it| truncate(self.registers[it], size));
        [self.registers[RAX], self.registers[RDX]] = divide(dividend, divisor, size, is_signed)?;
        Ok(())
    }

    fn copy_bytes(&mut self) -> Result<()> {
        for _ in 0..self.registers[RCX].min(COPIED_AT_ONCE) {
            self.memory.write(self.registers[RDI], 1, self.memory.read(self.registers[RSI], 1)?)?;
            self.registers[RDI] += 1;
            self.registers[RSI] += 1;
            self.registers[RCX] -= 1;
            self.work += 1;
        }
        self.next -= usize::from(self.registers[RCX] > 0);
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
