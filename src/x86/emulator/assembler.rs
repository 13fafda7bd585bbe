//! Reads a file of AT&T assembly: its labels, its data, and where its instructions are.

use rustc_hash::FxHashMap;

use super::decode::{Decoded, decode};
use super::library;
use super::memory::{CODE, DATA};
use super::piece::{Piece, statements};
use crate::base::{Error, Result};

/// The most bytes that the directives of one file may reserve.
const DATA_BYTES: usize = 64 << 20;

/// An instruction's address is `CODE` plus its position.
#[derive(Default)]
pub struct Image<'a> {
    pub instructions: Vec<Decoded>,
    pub data: Vec<u8>,
    symbols: FxHashMap<&'a str, u64>,
    /// Each definition of `1:`, `2:`, …: where it is in the file, and its address.
    local_labels: FxHashMap<&'a str, Vec<(usize, u64)>>,
    /// The first label of each address that has one.
    pub labels: FxHashMap<u64, &'a str>,
}

pub fn assemble(text: &str) -> Result<Image<'_>> {
    let mut reader = Reader::default();
    statements(text).into_iter().try_for_each(|it| reader.statement(it))?;
    let Reader { mut image, instructions, numbers, .. } = reader;
    for (offset, size, expression) in numbers {
        let bytes = image.evaluate(expression)?.to_le_bytes();
        image.data[offset..offset + size].copy_from_slice(&bytes[..size]);
    }
    if instructions.is_empty() {
        return Err(Error::unusable("this file has no instruction"));
    }
    image.instructions =
        instructions.iter().map(|it| decode(*it, &image)).collect::<Result<_>>()?;
    Ok(image)
}

impl Image<'_> {
    /// The position of the instruction at a label.
    pub fn code(&self, label: &str) -> Option<usize> {
        self.position(*self.symbols.get(label)?)
    }

    pub fn position(&self, address: u64) -> Option<usize> {
        usize::try_from(address.checked_sub(CODE)?).ok().filter(|&it| it < self.instructions.len())
    }

    /// Numbers and labels, added and subtracted.
    pub fn evaluate(&self, mut expression: Piece) -> Result<u64> {
        let mut sum = 0u64;
        loop {
            let is_negative = expression.text.starts_with('-');
            let rest = expression.after(usize::from(expression.text.starts_with(['+', '-'])));
            let end = rest.text.find(['+', '-']).unwrap_or(rest.text.len());
            let term = self.term(rest.part(0, end))?;
            sum = if is_negative { sum.wrapping_sub(term) } else { sum.wrapping_add(term) };
            expression = rest.after(end);
            if expression.text.is_empty() {
                return Ok(sum);
            }
        }
    }

    fn term(&self, term: Piece) -> Result<u64> {
        let name = term.text.trim_end_matches("@PLT").trim_end_matches("@plt");
        let in_base = |digits, base| u64::from_str_radix(digits, base).ok();
        let number = match name.as_bytes() {
            [b'0', b'x' | b'X', ..] => in_base(&name[2..], 16),
            [b'0', b'b' | b'B', ..] => in_base(&name[2..], 2),
            [b'0', ..] => in_base(name, 8),
            [b'\'', character, b'\''] => Some(u64::from(*character)),
            _ => in_base(name, 10),
        };
        let local = |suffix| {
            let definitions = self.local_labels.get(name.strip_suffix(suffix)?)?;
            let next = definitions.partition_point(|(place, _)| *place < term.start);
            Some(definitions.get(next.checked_sub(usize::from(suffix == 'b'))?)?.1)
        };
        let known = number.or_else(|| self.symbols.get(name).copied());
        let known = known.or_else(|| local('f')).or_else(|| local('b'));
        known.or_else(|| library::address(name)).ok_or_else(|| match name {
            "" => term.error("expected a number or a label"),
            _ => term.error(format!("`{name}` is neither a number nor a label of this file")),
        })
    }
}

#[derive(Default)]
struct Reader<'a> {
    image: Image<'a>,
    is_in_data: bool,
    instructions: Vec<Piece<'a>>,
    /// The data that waits for the labels: an offset, a size, and what goes there.
    numbers: Vec<(usize, usize, Piece<'a>)>,
}

impl<'a> Reader<'a> {
    fn statement(&mut self, mut statement: Piece<'a>) -> Result<()> {
        let is_name = |c: char| c.is_alphanumeric() || "_.$".contains(c);
        while let Some((name, _)) = statement.text.split_once(':')
            && !name.is_empty()
            && name.chars().all(is_name)
        {
            self.label(statement.part(0, name.len()))?;
            statement = statement.after(name.len() + 1);
        }
        match statement.text.chars().next() {
            None => Ok(()),
            Some('.') => self.directive(statement),
            Some(_) if self.is_in_data => {
                Err(statement.error("an instruction belongs under `.text`"))
            }
            Some(_) => {
                self.instructions.push(statement);
                Ok(())
            }
        }
    }

    fn label(&mut self, name: Piece<'a>) -> Result<()> {
        let address = match self.is_in_data {
            true => DATA + self.image.data.len() as u64,
            false => CODE + self.instructions.len() as u64,
        };
        if name.text.bytes().all(|byte| byte.is_ascii_digit()) {
            self.image.local_labels.entry(name.text).or_default().push((name.start, address));
        } else if self.image.symbols.insert(name.text, address).is_some() {
            return Err(name.error(format!("the label `{}` is defined twice", name.text)));
        } else {
            self.image.labels.entry(address).or_insert(name.text);
        }
        Ok(())
    }

    fn directive(&mut self, statement: Piece<'a>) -> Result<()> {
        let (name, rest) = statement.word();
        let arguments = rest.operands();
        let length = self.image.data.len();
        match (name.text, &arguments[..]) {
            (
                ".globl" | ".global" | ".local" | ".extern" | ".type" | ".size" | ".file"
                | ".ident",
                _,
            ) => {}
            (".text" | ".data" | ".bss", _) => self.is_in_data = name.text != ".text",
            (".section", _) => self.is_in_data = !rest.text.starts_with(".text"),
            (".set" | ".equ", [symbol, value]) => {
                let value = self.image.evaluate(*value)?;
                self.image.symbols.insert(symbol.text, value);
            }
            (".align" | ".balign" | ".p2align", _) if !self.is_in_data => {}
            (".align" | ".balign" | ".p2align", [amount, ..]) => {
                let amount = self.image.evaluate(*amount)?;
                let bytes = if name.text == ".p2align" {
                    1 << amount.min(12)
                } else {
                    amount.clamp(1, 4096)
                };
                self.reserve(length.next_multiple_of(bytes as usize) - length, statement)?;
            }
            (".zero" | ".space" | ".skip", [bytes]) => {
                self.reserve(self.image.evaluate(*bytes)? as usize, statement)?
            }
            (".comm" | ".lcomm", [symbol, bytes, ..]) => {
                let was_in_data = std::mem::replace(&mut self.is_in_data, true);
                self.label(*symbol)?;
                self.reserve(self.image.evaluate(*bytes)? as usize, statement)?;
                self.is_in_data = was_in_data;
            }
            (".quad" | ".long" | ".int" | ".word" | ".short" | ".byte", _) => {
                let size = match name.text {
                    ".quad" => 8,
                    ".word" | ".short" => 2,
                    ".byte" => 1,
                    _ => 4,
                };
                self.reserve(size * arguments.len(), statement)?;
                let places = (length..).step_by(size).zip(arguments);
                self.numbers.extend(places.map(|(offset, value)| (offset, size, value)));
            }
            (".string" | ".asciz" | ".ascii", [string]) => {
                let bytes =
                    unquote(string.text).ok_or_else(|| string.error("expected a string"))?;
                self.reserve(bytes.len() + usize::from(name.text != ".ascii"), statement)?;
                self.image.data[length..length + bytes.len()].copy_from_slice(&bytes);
            }
            _ if name.text.starts_with(".cfi_") => {}
            _ => return Err(statement.error("the emulator does not know this directive")),
        }
        Ok(())
    }

    fn reserve(&mut self, bytes: usize, statement: Piece) -> Result<()> {
        if !self.is_in_data {
            return Err(statement.error("data belongs under `.data`"));
        }
        if bytes > DATA_BYTES - self.image.data.len() {
            return Err(
                Error::limit("the data is larger than the limit of 64 MiB").at(statement.span())
            );
        }
        self.image.data.resize(self.image.data.len() + bytes, 0);
        Ok(())
    }
}

fn unquote(string: &str) -> Option<Vec<u8>> {
    let mut rest = string.strip_prefix('"')?.strip_suffix('"')?.bytes().peekable();
    let is_octal = |byte: &u8| (b'0'..=b'7').contains(byte);
    let mut bytes = vec![];
    while let Some(byte) = rest.next() {
        bytes.push(match (byte, rest.peek().is_some_and(is_octal)) {
            (b'\\', true) => std::iter::from_fn(|| rest.next_if(is_octal))
                .take(3)
                .fold(0u8, |value, digit| value.wrapping_mul(8) + (digit - b'0')),
            (b'\\', false) => match rest.next()? {
                b'n' => b'\n',
                b't' => b'\t',
                b'r' => b'\r',
                other => other,
            },
            _ => byte,
        });
    }
    Some(bytes)
}
