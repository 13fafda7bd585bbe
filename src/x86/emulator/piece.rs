//! Cuts the text of a file into statements and operands.

use crate::base::{Error, Span};

/// A piece of the file, which knows where it is.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl<'a> Piece<'a> {
    pub fn span(self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error::unusable(message).at(self.span())
    }

    /// `text[from..to]`, trimmed.
    pub fn part(self, from: usize, to: usize) -> Piece<'a> {
        let text = self.text[from..to].trim_start();
        Piece { start: self.start + to - text.len(), text: text.trim_end() }
    }

    pub fn after(self, from: usize) -> Piece<'a> {
        self.part(from, self.text.len())
    }

    /// The first word, and the rest.
    pub fn word(self) -> (Piece<'a>, Piece<'a>) {
        let end = self.text.find(char::is_whitespace).unwrap_or(self.text.len());
        (self.part(0, end), self.after(end))
    }

    /// Splits at each comma that is outside quotes and parentheses.
    pub fn operands(self) -> Vec<Piece<'a>> {
        let (mut pieces, mut start) = (vec![], 0);
        let (mut in_brackets, mut in_string, mut is_escaped) = (false, false, false);
        for (at, c) in self.text.char_indices() {
            match c {
                _ if is_escaped => is_escaped = false,
                '\\' => is_escaped = in_string,
                '"' => in_string = !in_string,
                '(' | ')' if !in_string => in_brackets = c == '(',
                ',' if !in_string && !in_brackets => {
                    pieces.push(self.part(start, at));
                    start = at + 1;
                }
                _ => {}
            }
        }
        pieces.extend((!self.text.is_empty()).then(|| self.after(start)));
        pieces
    }
}

/// What stands between the line ends, the semicolons and the comments.
pub fn statements(text: &str) -> Vec<Piece<'_>> {
    let (file, mut pieces) = (Piece { text, start: 0 }, vec![]);
    let (mut start, mut at, mut in_string) = (0, 0, false);
    while at < text.len() {
        let after = |closer: &str| {
            text[at + 1..].find(closer).map_or(text.len(), |it| at + 1 + it + closer.len())
        };
        let next = match text.as_bytes()[at..] {
            [b'\n', ..] => at + 1,
            [b';', ..] if !in_string => at + 1,
            [b'#', ..] | [b'/', b'/', ..] if !in_string => after("\n"),
            [b'/', b'*', ..] if !in_string => after("*/"),
            [b'\\', b'\\' | b'"', ..] => {
                at += 2;
                continue;
            }
            _ => {
                in_string ^= text.as_bytes()[at] == b'"';
                at += 1;
                continue;
            }
        };
        pieces.push(file.part(start, at));
        (start, at, in_string) = (next, next, false);
    }
    pieces.push(file.after(start));
    pieces
}
