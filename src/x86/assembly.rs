//! A compiled program, and its text for the GNU assembler.

use std::fmt::Write;

use super::instruction::Instruction;
use super::ir::{Origin, tag};
use crate::syntax::Name;

pub struct Line {
    pub instruction: Instruction,
    pub comment: String,
    pub origin: Origin,
}

impl Line {
    /// The instruction, indented unless it is a label.
    pub fn code(&self) -> String {
        match self.instruction {
            Instruction::Label(_) | Instruction::Remark => self.instruction.to_string(),
            _ => format!("  {}", self.instruction),
        }
    }
}

/// What is in memory before the program starts.
pub(super) enum Datum {
    Text(Name),
    /// Each is a number or a label.
    Words(Vec<String>),
}

#[derive(Default)]
pub struct Assembly {
    /// The program itself, then each of its functions.
    pub functions: Vec<Vec<Line>>,
    /// The printers, and what the program uses of the library.
    pub(super) support: Vec<Vec<Line>>,
    pub(super) data: Vec<(String, Datum)>,
    pub(super) runtime: Vec<&'static str>,
}

impl Assembly {
    /// A whole file, run-time support included.
    pub fn file(&self) -> String {
        let mut text = String::from("  .text\n");
        for function in self.functions.iter().chain(&self.support) {
            for line in function {
                let _ = match (line.code(), &line.comment) {
                    (code, comment) if comment.is_empty() => writeln!(text, "{code}"),
                    (code, comment) if code.is_empty() => writeln!(text, "  # {comment}"),
                    (code, comment) => writeln!(text, "{code:<38} # {comment}"),
                };
            }
            text.push('\n');
        }
        text.push_str("  .data\n  .align 8\n");
        for (label, datum) in &self.data {
            let _ = match datum {
                Datum::Words(words) => writeln!(text, "{label}:\n  .quad {}", words.join(", ")),
                Datum::Text(string) => writeln!(
                    text,
                    "{label}:\n  .quad {}, {}\n  .ascii \"{}\"\n  .align 8",
                    tag::STRING,
                    string.as_str().len(),
                    escaped(string.as_str())
                ),
            };
        }
        self.runtime.iter().fold(text, |text, part| text + "\n" + part)
    }
}

fn escaped(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    text.bytes().map(escape).collect()
}
