//! One line of a drawn tree, cut into bars and runs of text.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::course::check::Line;
use crate::course::check::derivation::labels;
use crate::course::check::derivation::sketch::{Label, Sketch};
use crate::course::check::habits::brackets;

/// Text with no two spaces in a row.
#[derive(Clone)]
pub struct Chunk {
    pub row: usize,
    pub line: Line,
    pub columns: Range<usize>,
}

pub struct Bar {
    pub row: usize,
    pub columns: Range<usize>,
    pub label: Option<Label>,
}

const SHORTEST_BAR: usize = 3;

fn is_stroke(character: char) -> bool {
    matches!(character, '-' | '─' | '━' | '_' | '‾' | '⎯' | '=' | '═')
}

/// The bytes of each bar and each chunk, and which of the two it is.
fn pieces(text: &str) -> Vec<(Range<usize>, bool)> {
    let (mut found, mut at, mut chunk) = (Vec::<(Range<usize>, bool)>::new(), 0, None);
    while let Some(character) = text[at..].chars().next() {
        let rest = &text[at..];
        let strokes = rest.len() - rest.trim_start_matches(is_stroke).len();
        let is_bar = rest[..strokes].chars().count() >= SHORTEST_BAR
            && !rest[strokes..].starts_with('>')
            && !(character == '_' && text[..at].ends_with(char::is_alphanumeric));
        let length = match character {
            '"' => string_length(rest),
            _ => strokes.max(character.len_utf8()),
        };
        if is_bar || rest.starts_with("  ") {
            chunk = None;
        }
        if is_bar {
            found.push((at..at + length, true));
        } else if character != ' ' {
            let index = *chunk.get_or_insert(found.len());
            found.resize(index + 1, (at..at, false));
            found[index].0.end = at + length;
        }
        at += length;
    }
    found
}

/// Of the string that the text starts with, or 1 if it is never closed.
fn string_length(text: &str) -> usize {
    let after = brackets::characters(text).skip(1).find(|it| !it.2);
    after.map_or(if text.len() > 1 && text.ends_with('"') { text.len() } else { 1 }, |it| it.0)
}

pub fn has_bar(line: &Line) -> bool {
    let may_have = ["---", "___", "==="].iter().any(|it| line.text.contains(it))
        || line.text.contains(['─', '━', '‾', '⎯', '═']);
    may_have && pieces(&line.text).iter().any(|(_, is_bar)| *is_bar)
}

impl Sketch<'_> {
    pub(super) fn cut_row(&self, row: usize, line: &Line) -> (Vec<Bar>, Vec<Chunk>) {
        let (mut bars, mut chunks) = (Vec::<Bar>::new(), Vec::<Chunk>::new());
        let (mut byte, mut column, mut follows_bar) = (0, 0, false);
        let label = |name: &str| Label { line: line.number, name: name.to_string() };
        for (bytes, is_bar) in pieces(&line.text) {
            let (gap, text) = (bytes.start - byte, &line.text[bytes.clone()]);
            let columns = column + gap..column + gap + text.width();
            (byte, column) = (bytes.end, columns.end);
            if is_bar {
                bars.push(Bar { row, columns, label: None });
                follows_bar = true;
            } else if let Some(bar) = bars.last_mut().filter(|_| follows_bar)
                && (gap < 2 || bar.label.is_none() && self.is_label(text) || self.is_remark(text))
            {
                let name = labels::name_in(self.rules, text).map(label);
                bar.label = bar.label.take().or(name);
            } else if !text.chars().all(|c| "^~ ".contains(c)) {
                let line = Line { number: line.number, text: text.to_string() };
                chunks.push(Chunk { row, line, columns });
                follows_bar = false;
            }
        }
        for bar in bars.iter_mut().filter(|bar| bar.label.is_none()) {
            let Some(left) =
                chunks.partition_point(|it| it.columns.end <= bar.columns.start).checked_sub(1)
            else {
                continue;
            };
            bar.label = self.rule_alone(&chunks[left].line.text).map(label);
            if bar.label.is_some() {
                chunks.remove(left);
            }
        }
        (bars, chunks)
    }

    /// The name of a rule that is all of the text, but for brackets.
    pub(super) fn rule_alone<'t>(&self, text: &'t str) -> Option<&'t str> {
        let name = text.trim_matches(['(', ')', '[', ']']);
        (!name.contains(' ') && labels::is_rule(self.rules, name)).then_some(name)
    }

    fn is_label(&self, text: &str) -> bool {
        labels::name_in(self.rules, text).is_some() && !self.is_whole(text)
    }

    /// A side condition beside its bar, as in `(x : a ∈ Γ)` or `if x ∉ fv(e)`.
    fn is_remark(&self, text: &str) -> bool {
        let inside = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let inside = inside.or_else(|| {
            ["if ", "since ", "as ", "si ", "car "].iter().find_map(|it| text.strip_prefix(it))
        });
        inside.is_some_and(|it| it.contains(['∈', '∉']) && !it.contains('⊢'))
    }
}
