//! The few functions of the C library that emulated code may call.

use super::arithmetic::signed;
use super::decode::RAX;
use super::function::ARGUMENT_REGISTERS;
use super::processor::Processor;
use crate::base::{Error, Result};
use crate::x86::Exit;

const FUNCTIONS: [&str; 8] =
    ["malloc", "free", "exit", "putchar", "puts", "printf", "sprintf", "dup2"];
const FIRST_ADDRESS: u64 = 0x30_0000;
const OUTPUT_BYTES: usize = 64 << 20;

/// What a call leaves in the registers that it need not keep, so that relying on them fails here
/// as it may on a real machine.
pub const CLOBBERED: u64 = 0xdead_dead_dead_dead;

pub fn address(name: &str) -> Option<u64> {
    FUNCTIONS.iter().position(|known| *known == name).map(|index| FIRST_ADDRESS + index as u64)
}

pub fn function_at(address: u64) -> Option<&'static str> {
    FUNCTIONS.get(usize::try_from(address.checked_sub(FIRST_ADDRESS)?).ok()?).copied()
}

#[derive(Default)]
pub struct Streams {
    printed: Vec<u8>,
    /// `dup2` has sent the output to standard error.
    is_complaining: bool,
}

impl Streams {
    fn exited(&self, code: i32) -> Exit {
        let text = String::from_utf8_lossy(&self.printed).into_owned();
        let (output, complaint) =
            if self.is_complaining { (String::new(), text) } else { (text, String::new()) };
        Exit { code, output, complaint }
    }

    pub fn returned(&self, result: i64) -> Exit {
        let exit = self.exited(0);
        if self.printed.is_empty() { Exit { output: result.to_string(), ..exit } } else { exit }
    }
}

impl Processor<'_> {
    pub fn call_library(&mut self, function: &str) -> Result<()> {
        let arguments = ARGUMENT_REGISTERS.map(|(_, register)| self.registers[register]);
        let mut printed = vec![];
        let mut result = None;
        match function {
            "malloc" => result = Some(self.memory.allocate(arguments[0])),
            "exit" => self.exit = Some(self.streams.exited(i32::from(arguments[0] as u8))),
            "dup2" => self.streams.is_complaining = true,
            "putchar" => printed.push(arguments[0] as u8),
            "puts" => printed = [self.string(arguments[0], None)?, vec![b'\n']].concat(),
            "printf" => printed = self.format(arguments[0], &arguments[1..])?,
            "sprintf" => {
                let text = self.format(arguments[1], &arguments[2..])?;
                for (offset, &byte) in (0..).zip(text.iter().chain(&[0])) {
                    self.memory.write(arguments[0].wrapping_add(offset), 1, byte.into())?;
                }
                result = Some(text.len() as u64);
            }
            _ => {}
        }
        ARGUMENT_REGISTERS
            .into_iter()
            .map(|(_, register)| register)
            .chain([10, 11])
            .for_each(|register| self.registers[register] = CLOBBERED);
        self.registers[RAX] = result.unwrap_or(printed.len() as u64);
        self.streams.printed.append(&mut printed);
        match self.streams.printed.len() > OUTPUT_BYTES {
            true => Err(Error::limit("the output is larger than the limit of 64 MiB")),
            false => Ok(()),
        }
    }

    fn string(&mut self, address: u64, most: Option<u64>) -> Result<Vec<u8>> {
        let bytes =
            (0..most.unwrap_or(u64::MAX)).map(|at| self.memory.read(address.wrapping_add(at), 1));
        let bytes = bytes.take_while(|byte| !matches!(byte, Ok(0))).map(|byte| Ok(byte? as u8));
        let bytes = bytes.collect::<Result<Vec<u8>>>()?;
        self.work += bytes.len();
        Ok(bytes)
    }

    fn format(&mut self, format: u64, arguments: &[u64]) -> Result<Vec<u8>> {
        let unknown = || {
            Error::unusable("the emulator's `printf` cannot follow this format")
                .note("it knows %d, %ld, %c, %s, %.*s and %%, with arguments in registers")
        };
        let mut arguments = arguments.iter().copied();
        let mut argument = || arguments.next().ok_or_else(unknown);
        let (mut format, mut text) = (self.string(format, None)?.into_iter(), vec![]);
        while let Some(byte) = format.next() {
            if byte != b'%' {
                text.push(byte);
                continue;
            }
            let (mut size, mut most) = (4, None);
            let piece = loop {
                match format.next() {
                    Some(b'l') => size = 8,
                    Some(b'.') if format.next() == Some(b'*') => most = Some(argument()?),
                    Some(b'd' | b'i') => break signed(argument()?, size).to_string().into_bytes(),
                    Some(b'c') => break vec![argument()? as u8],
                    Some(b's') => break self.string(argument()?, most)?,
                    Some(b'%') => break vec![b'%'],
                    _ => return Err(unknown()),
                }
            };
            text.extend(piece);
        }
        Ok(text)
    }
}
