//! Which words of a trace are names in its terms, and so are neither remarks nor rules.

use rustc_hash::FxHashSet;

use super::arrows;
use super::prose::starts_step;
use super::reading::Reader;
use crate::course::check::Line;
use crate::course::check::habits::{remarks, words};
use crate::course::check::phrases::joined;
use crate::render::Relation;

/// Each short arrow that may end the first term costs a parse.
const MOST_ARROWS: usize = 8;
const LONGEST_CUT: usize = 2_000;

pub struct Names<'a> {
    pub reader: &'a Reader<'a>,
    /// The words of the first term, and those that any line binds.
    written: FxHashSet<String>,
}

impl<'a> Names<'a> {
    pub fn of(lines: &[Line], reader: &'a Reader<'a>) -> Names<'a> {
        let start = joined(&lines[..lines.iter().position(starts_step).unwrap_or(lines.len())]);
        let ends_term = |(count, (at, arrow)): &(usize, (usize, arrows::Arrow))| {
            let is_tried = *count < MOST_ARROWS && *at < LONGEST_CUT;
            arrow.relation != Relation::Equal
                && (!arrow.is_doubtful || is_tried && reader.can_parse(&start[..*at]))
        };
        let end = arrows::within(&start).enumerate().find(ends_term).map(|(_, (at, _))| at);
        let bound = lines.iter().flat_map(|line| remarks::bound_names(&line.text));
        let all: FxHashSet<&str> =
            words(&start[..end.unwrap_or(start.len())]).chain(bound).collect();
        Names { reader, written: all.into_iter().map(String::from).collect() }
    }

    pub fn has(&self, word: &str) -> bool {
        self.written.contains(word) || self.reader.is_given(word)
    }

    /// Whether the text is a term, made of names alone.
    pub fn is_variable(&self, text: &str) -> bool {
        words(text).all(|word| self.has(word)) && self.reader.can_parse(text)
    }

    /// Whether the word is too long for a slip of the pen, and yet no term here can have it.
    pub fn is_strange(&self, word: &str) -> bool {
        !self.has(word) && self.reader.phrases.is_strange(word)
    }
}
