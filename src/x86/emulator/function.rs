//! One hand-written function, called as C would call it.

use super::assembler::{self, Image};
use super::decode::{RAX, RBP, RCX, RDI, RDX, RSI};
use super::library::CLOBBERED;
use super::processor::Processor;
use crate::base::{Error, Result, counted};

pub const ARGUMENT_REGISTERS: [(&str, usize); 6] =
    [("%rdi", RDI), ("%rsi", RSI), ("%rdx", RDX), ("%rcx", RCX), ("%r8", 8), ("%r9", 9)];
const PRESERVED: [(&str, usize); 6] =
    [("%rbx", 3), ("%rbp", RBP), ("%r12", 12), ("%r13", 13), ("%r14", 14), ("%r15", 15)];

pub struct Function<'a> {
    image: Image<'a>,
    entry: usize,
}

impl<'a> Function<'a> {
    /// It starts at `label`, or else at the first global label, or else at the first instruction.
    pub fn assemble(text: &'a str, label: Option<&str>) -> Result<Function<'a>> {
        let image = assembler::assemble(text)?;
        let words = || text.split_whitespace();
        let globals =
            words().zip(words().skip(1)).filter(|(it, _)| matches!(*it, ".globl" | ".global"));
        let mut labels = label.into_iter().chain(globals.map(|(_, name)| name));
        Ok(Function { entry: labels.find_map(|it| image.code(it)).unwrap_or(0), image })
    }

    /// What it leaves in `%rax`.
    pub fn call(&self, arguments: &[i64], max_instructions: usize) -> Result<i64> {
        let mut processor = Processor::new(&self.image);
        processor.next = self.entry;
        // No register but an argument holds a value that the function can count on.
        let unknown = |register: usize| CLOBBERED ^ register as u64;
        let others =
            ARGUMENT_REGISTERS.iter().chain(&PRESERVED).map(|it| it.1).chain([RAX, 10, 11]);
        others.for_each(|register| processor.registers[register] = unknown(register));
        for (&(_, register), &argument) in ARGUMENT_REGISTERS.iter().zip(arguments) {
            processor.registers[register] = argument as u64;
        }
        while processor.exit.is_none() {
            if processor.work >= max_instructions {
                let most = counted(max_instructions, "instruction");
                return Err(Error::limit(format!("the function does not return within {most}")));
            }
            let span = self.image.instructions[processor.next].span;
            processor.step().map_err(|error| error.at(span))?;
        }
        match PRESERVED.iter().find(|(_, it)| processor.registers[*it] != unknown(*it)) {
            Some((name, _)) => Err(Error::no(format!("{name} is not restored before the return"))),
            None => Ok(processor.registers[RAX] as i64),
        }
    }
}
