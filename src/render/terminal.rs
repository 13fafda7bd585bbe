//! Lines of styled text that know their width in columns.

use std::ops::Range;

use owo_colors::{AnsiColors, Style};

use super::layout::display_width;
use crate::syntax::Mark;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Strong,
    Faint,
    Rule,
    Marked(Mark),
    /// The colour of the derivation node with this number.
    Node(usize),
}

const NODE_COLOURS: [AnsiColors; 5] = [
    AnsiColors::Blue,
    AnsiColors::Magenta,
    AnsiColors::Green,
    AnsiColors::Yellow,
    AnsiColors::Cyan,
];

impl Ink {
    fn style(self) -> Style {
        let style = Style::new();
        match self {
            Ink::Plain => style,
            Ink::Strong => style.bold(),
            Ink::Faint => style.dimmed(),
            Ink::Rule => style.cyan(),
            Ink::Marked(Mark::Redex) => style.yellow().underline(),
            Ink::Marked(Mark::Substituted) => style.green(),
            Ink::Marked(Mark::Administrative) => style.bright_blue(),
            Ink::Marked(Mark::Wrong) => style.red().bold(),
            Ink::Node(number) => style.color(NODE_COLOURS[number % NODE_COLOURS.len()]),
        }
    }
}

#[derive(Clone, Default)]
pub struct InkedLine {
    text: String,
    /// The stretches of the text that are not plain.
    inked: Vec<(Ink, Range<usize>)>,
    pub width: usize,
}

impl InkedLine {
    pub fn with_capacity(bytes: usize) -> InkedLine {
        InkedLine { text: String::with_capacity(bytes), ..InkedLine::default() }
    }

    pub fn push(&mut self, ink: Ink, text: &str) {
        self.push_with(ink, |out| out.push_str(text));
    }

    /// Adds what `write` appends to the text.
    pub fn push_with(&mut self, ink: Ink, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        // A control character in a user's string must not reach the terminal as a command.
        if self.text[start..].contains(char::is_control) {
            let printable = self.text.split_off(start).replace(char::is_control, "?");
            self.text.push_str(&printable);
        }
        self.width += display_width(&self.text[start..]);
        match self.inked.last_mut() {
            _ if ink == Ink::Plain || start == self.text.len() => {}
            Some((last, run)) if *last == ink && run.end == start => run.end = self.text.len(),
            _ => self.inked.push((ink, start..self.text.len())),
        }
    }

    /// The whole text, in stretches of one ink.
    fn runs(&self) -> impl Iterator<Item = (Ink, &str)> {
        let (mut done, end) = (0, self.text.len());
        let inked = self.inked.iter().cloned().chain([(Ink::Plain, end..end)]);
        inked.flat_map(move |(ink, run)| {
            let before = std::mem::replace(&mut done, run.end)..run.start;
            [(Ink::Plain, &self.text[before]), (ink, &self.text[run])]
        })
    }

    pub fn append(&mut self, other: &InkedLine) {
        other.runs().for_each(|(ink, text)| self.push(ink, text));
    }

    pub fn pad(&mut self, width: usize) {
        const SPACES: &str = "                                ";
        while self.width < width {
            let count = (width - self.width).min(SPACES.len());
            self.text.push_str(&SPACES[..count]);
            self.width += count;
        }
    }

    /// For output without colour: `^` under a redex or a fault, and `~` under what is administrative.
    pub fn underline(&self) -> Option<InkedLine> {
        if self.inked.is_empty() {
            return None;
        }
        let (mut line, mut column) = (InkedLine::default(), 0);
        for (ink, text) in self.runs() {
            let sign = match ink {
                Ink::Marked(Mark::Redex | Mark::Wrong) => Some(("^", text)),
                Ink::Marked(Mark::Administrative) => Some(("~", text.trim_end())),
                _ => None,
            };
            if let Some((sign, marked)) = sign {
                line.pad(column);
                line.push(Ink::Plain, &sign.repeat(display_width(marked)));
            }
            column += display_width(text);
        }
        (line.width > 0).then_some(line)
    }

    pub fn write(&self, colour: bool, out: &mut String) {
        match colour {
            false => out.push_str(&self.text),
            true => out.extend(self.runs().map(|(ink, text)| ink.style().style(text).to_string())),
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
}
