//! Lines of styled text that know their width in columns.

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
    runs: Vec<(Ink, String)>,
    pub width: usize,
}

impl InkedLine {
    pub fn push(&mut self, ink: Ink, text: &str) {
        if text.is_empty() {
            return;
        }
        self.width += display_width(text);
        match self.runs.last_mut() {
            Some((last, run)) if *last == ink => run.push_str(text),
            _ => self.runs.push((ink, text.to_string())),
        }
    }

    pub fn append(&mut self, other: &InkedLine) {
        other.runs.iter().for_each(|(ink, text)| self.push(*ink, text));
    }

    pub fn pad(&mut self, width: usize) {
        self.push(Ink::Plain, &" ".repeat(width.saturating_sub(self.width)));
    }

    /// For output without colour: `^` under a redex or a fault, and `~` under what is administrative.
    pub fn underline(&self) -> Option<InkedLine> {
        let (mut line, mut column) = (InkedLine::default(), 0);
        for (ink, text) in &self.runs {
            let sign = match ink {
                Ink::Marked(Mark::Redex | Mark::Wrong) => Some(("^", text.as_str())),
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
