//! Lecture notes with marked blocks: finds the marks, and puts results in their place.
//! Runs no command and touches no file.

mod latex;
mod markdown;
pub mod mdbook;
mod saved;
mod typst;

use std::ops::Range;

pub use saved::SavedAs;

use crate::base::{Error, Result, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Typst,
    Latex,
    Markdown,
}

/// A document as its author wrote it. Unlike a [`Source`] it is not normalised, because all that
/// is outside the marks must come out as it went in. Ranges count its bytes.
pub struct Handout {
    pub name: String,
    pub text: String,
    pub markup: Markup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A command, and the program to run it on.
    Block,
    /// A language, and a term to set in the line.
    Term,
}

/// A part of a handout that asks to be replaced.
pub struct Mark {
    pub kind: Kind,
    whole: Range<usize>,
    /// A block's command, or a term's language.
    head: Range<usize>,
    pub program: String,
    /// Where the program is. In a Markdown quotation or list, its lines are not adjacent.
    pieces: Vec<Range<usize>>,
    setting: Setting,
}

/// What surrounds a mark, where that changes how its result must be written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    Text,
    /// Where Typst expects an expression, as in `#figure(…)`.
    Code,
    /// In a Markdown table, where `|` ends the cell.
    Cell,
}

/// What takes the place of a mark.
pub enum Filling {
    /// In the handout's own markup; for Markdown, in HTML.
    Typeset(String),
    /// Monospaced text, for Markdown.
    Plain(String),
    /// Room to write in.
    Space { lines: u16 },
}

/// The marks of a handout, in order.
pub struct Marks {
    pub all: Vec<Mark>,
    /// Where LaTeX's `\begin{document}` is.
    document: Option<usize>,
}

/// A handout with its marks replaced.
pub struct Expansion {
    pub text: String,
    /// Each range of the handout that was replaced, with the range of `text` that replaced it.
    edits: Vec<(Range<usize>, Range<usize>)>,
}

/// The height of a line of handwriting.
const LINE_EMS: u32 = 2;

impl Markup {
    pub fn for_extension(extension: &str) -> Option<Markup> {
        match extension.to_ascii_lowercase().as_str() {
            "typ" => Some(Markup::Typst),
            "tex" | "ltx" => Some(Markup::Latex),
            "md" | "markdown" => Some(Markup::Markdown),
            _ => None,
        }
    }
}

impl Mark {
    fn new(kind: Kind, text: &str, [whole, head, program]: [Range<usize>; 3]) -> Mark {
        let (head, pieces) = (trimmed(text, head), vec![program.clone()]);
        let program = text[program].trim_end().to_string();
        Mark { kind, whole, head, program, pieces, setting: Setting::Text }
    }

    /// The inline form of Typst and Markdown, `hence:LANGUAGE TERM` between backticks.
    fn term_in(text: &str, whole: Range<usize>) -> Option<Mark> {
        let inside = trimmed(text, between_backticks(text, &whole));
        let rest = text[inside.clone()].strip_prefix("hence:")?;
        let language = rest.split(char::is_whitespace).next()?;
        let is_name = !language.is_empty() && language.chars().all(|c| c.is_ascii_alphanumeric());
        let start = inside.end - rest.len();
        let head = start..start + language.len();
        let term = trimmed(text, head.end..inside.end);
        is_name.then(|| Mark::new(Kind::Term, text, [whole, head, term]))
    }
}

impl Handout {
    pub fn marks(&self) -> Result<Marks> {
        match self.markup {
            Markup::Typst => Ok(Marks { all: typst::marks(self)?, document: None }),
            Markup::Latex => latex::marks(self),
            Markup::Markdown => Ok(Marks { all: markdown::marks(self)?, document: None }),
        }
    }

    /// A block's command, or a term's language.
    pub fn head(&self, mark: &Mark) -> &str {
        &self.text[mark.head.clone()]
    }

    /// Puts a filling in the place of each mark, and once, before those that are typeset, the
    /// definitions that they need.
    pub fn expand(&self, marks: &Marks, fillings: &[Filling], preamble: &str) -> Expansion {
        let write = |(mark, filling): (&Mark, &Filling)| {
            let written = match self.markup {
                Markup::Typst => typst::write(&self.text, mark, filling),
                Markup::Latex => latex::write(mark, filling),
                Markup::Markdown => markdown::write(&self.text, mark, filling),
            };
            (mark.whole.clone(), written)
        };
        let mut edits: Vec<_> = marks.all.iter().zip(fillings).map(write).collect();
        if fillings.iter().any(|filling| matches!(filling, Filling::Typeset(_))) {
            let (at, preamble) = match self.markup {
                Markup::Typst => (0, preamble.to_string()),
                Markup::Latex => latex::preamble(marks, preamble),
                // At the end, a style sheet disturbs neither the title nor the front matter.
                Markup::Markdown => (self.text.len(), format!("\n\n{preamble}")),
            };
            edits.push((at..at, preamble));
            edits.sort_by_key(|(range, _)| (range.start, range.end));
        }
        self.apply(edits)
    }

    fn apply(&self, edits: Vec<(Range<usize>, String)>) -> Expansion {
        let (mut expansion, mut copied) = (Expansion { text: String::new(), edits: vec![] }, 0);
        let line_end = self.line_end();
        for (range, replacement) in edits {
            expansion.text += &self.text[copied..range.start];
            let start = expansion.text.len();
            expansion.text += &replacement.replace('\n', line_end);
            copied = range.end;
            expansion.edits.push((range, start..expansion.text.len()));
        }
        expansion.text += &self.text[copied..];
        expansion
    }

    /// That of the first line, which the lines that we add follow.
    fn line_end(&self) -> &'static str {
        let from_first = self.text.find(['\r', '\n']).map_or("", |at| &self.text[at..]);
        ["\r\n", "\r"].into_iter().find(|end| from_first.starts_with(end)).unwrap_or("\n")
    }

    /// Points an error at a part of the handout.
    pub fn error_at(&self, error: Error, range: Range<usize>) -> Error {
        let span = Span::new(self.normalised(0..range.start), self.normalised(0..range.end));
        error.at(span).within(&Source::new(&self.name, &self.text))
    }

    /// Turns an error of a mark's command into one that names the handout's line.
    pub fn blame(&self, mark: &Mark, error: &Error) -> Error {
        let mut moved =
            error.notes.iter().fold(Error::new(error.kind, &error.message), Error::note);
        let source = Source::new(&self.name, &self.text);
        match error.source.as_ref().filter(|_| !error.labels.is_empty()) {
            None => self.error_at(moved, mark.head.clone()),
            Some(program) if program.text() == Source::new("", &mark.program).text() => {
                for label in &error.labels {
                    let Range { start, end } = label.span.range();
                    let span = Span::new(self.place_of(mark, start), self.place_of(mark, end));
                    moved = moved.label(span, &label.text);
                }
                moved.within(&source)
            }
            Some(_) => {
                let before = &source.text()[..self.normalised(0..mark.head.start)];
                let line = 1 + before.matches('\n').count();
                error.clone().note(format!("in the block at {}:{line}", self.name))
            }
        }
    }

    /// From an offset in the [`Source`] of a mark's program to one in that of the handout.
    fn place_of(&self, mark: &Mark, mut offset: usize) -> usize {
        let mut pieces = mark.pieces.iter().peekable();
        while let Some(piece) = pieces.next() {
            let length = self.normalised(piece.clone());
            if offset < length || pieces.peek().is_none() {
                return self.normalised(0..piece.start) + offset.min(length);
            }
            offset -= length;
        }
        self.normalised(0..mark.head.end)
    }

    /// The length that this part has in a [`Source`].
    fn normalised(&self, range: Range<usize>) -> usize {
        let part = self.text.get(range.clone()).unwrap_or_default();
        // Of `\r\n`, it is the `\n` that remains.
        let splits_line_end = part.ends_with('\r') && self.text[range.end..].starts_with('\n');
        Source::new("", part).text().len() - usize::from(splits_line_end)
    }

    fn unclosed(&self, opening: Range<usize>, closer: &str) -> Error {
        let error = Error::unusable("this block is never closed");
        self.error_at(error.note(format!("end it with {closer}")), opening)
    }
}

impl Expansion {
    /// The part of the handout that a part of the expansion came from.
    pub fn origin(&self, range: Range<usize>) -> Range<usize> {
        match self.edits.iter().rfind(|(_, new)| new.start <= range.start) {
            Some((old, new)) if range.start < new.end => old.clone(),
            _ => self.offset_of(range.start)..self.offset_of(range.end),
        }
    }

    fn offset_of(&self, offset: usize) -> usize {
        let last = self.edits.iter().rfind(|(_, new)| new.start <= offset);
        last.map_or(offset, |(old, new)| old.end + offset.saturating_sub(new.end))
    }
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start().len();
    start..start + text[range].trim().len()
}

fn between_backticks(text: &str, whole: &Range<usize>) -> Range<usize> {
    let start = whole.end - text[whole.clone()].trim_start_matches('`').len();
    start..start + text[start..whole.end].trim_end_matches('`').len()
}

/// Where the line that holds `from` ends, before its line break.
fn end_of_line(text: &str, from: usize) -> usize {
    text[from..].find(['\r', '\n']).map_or(text.len(), |length| from + length)
}

/// The command of a block whose opening fence ends at `from`, if it is one of ours.
fn command_after_fence(text: &str, from: usize) -> Option<Range<usize>> {
    let end = end_of_line(text, from);
    let command = text[from..end].strip_prefix("hence")?;
    let is_ours = command.is_empty() || command.starts_with(char::is_whitespace);
    is_ours.then(|| end - command.len()..end)
}
