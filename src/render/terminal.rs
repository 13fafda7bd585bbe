//! Lines of styled text that know their width in columns.

use owo_colors::{AnsiColors, Style};
use unicode_width::UnicodeWidthStr;

use crate::syntax::Mark;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Plain,
    Heading,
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
            Ink::Heading => style.bold(),
            Ink::Faint => style.dimmed(),
            Ink::Rule => style.cyan(),
            Ink::Marked(Mark::Redex) => style.yellow().underline(),
            Ink::Marked(Mark::Substituted) => style.green(),
            Ink::Marked(Mark::Administrative) => style.blue(),
            Ink::Marked(Mark::Wrong) => style.red().bold(),
            Ink::Node(number) => style.color(NODE_COLOURS[number % NODE_COLOURS.len()]),
        }
    }
}

#[derive(Clone, Default)]
pub struct Row {
    runs: Vec<(Ink, String)>,
    pub width: usize,
}

impl Row {
    pub fn of(ink: Ink, text: &str) -> Row {
        Row::default().with(ink, text)
    }

    pub fn push(&mut self, ink: Ink, text: &str) {
        self.width += text.width();
        match self.runs.last_mut() {
            Some((last, run)) if *last == ink => run.push_str(text),
            _ => self.runs.push((ink, text.to_string())),
        }
    }

    pub fn with(mut self, ink: Ink, text: &str) -> Row {
        self.push(ink, text);
        self
    }

    pub fn then(mut self, other: &Row) -> Row {
        other.runs.iter().for_each(|(ink, text)| self.push(*ink, text));
        self
    }

    pub fn padded(self, width: usize) -> Row {
        let missing = width.saturating_sub(self.width);
        self.with(Ink::Plain, &" ".repeat(missing))
    }

    /// A row that points at the redex or the fault in this one, for output without colour.
    pub fn underline(&self) -> Option<Row> {
        let (mut row, mut column) = (Row::default(), 0);
        for (ink, text) in &self.runs {
            if matches!(ink, Ink::Marked(Mark::Redex | Mark::Wrong)) {
                row = row.padded(column).with(Ink::Plain, &"^".repeat(text.width()));
            }
            column += text.width();
        }
        (row.width > 0).then_some(row)
    }

    pub fn write(&self, colour: bool, out: &mut String) {
        for (ink, text) in &self.runs {
            match colour && *ink != Ink::Plain {
                true => out.push_str(&ink.style().style(text).to_string()),
                false => out.push_str(text),
            }
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
}
