//! The last word of a line, which may be a rule's name.

use crate::course::check::Line;
use crate::course::check::habits::words;

#[derive(Clone, Copy)]
pub struct LastWord<'a> {
    /// Up to the last space.
    pub before: &'a str,
    pub word: &'a str,
    /// The word without its brackets.
    pub name: &'a str,
}

impl<'a> LastWord<'a> {
    /// There is none in a line that ends in a string.
    pub fn of(line: &'a Line) -> Option<LastWord<'a>> {
        let (before, word) = line.text.rsplit_once(' ').filter(|it| !it.1.contains('"'))?;
        Some(LastWord { before, word, name: word.trim_matches(['(', ')', '[', ']']) })
    }

    pub fn is_bracketed(&self) -> bool {
        self.word.starts_with(['(', '[']) && self.word.len() == self.name.len() + 2
    }

    /// Whether it is bare, and at least two spaces after other text.
    pub fn is_set_off(&self) -> bool {
        self.word == self.name && self.before.ends_with(' ') && !self.before.trim().is_empty()
    }

    pub fn is_repeated(&self) -> bool {
        words(self.before).any(|it| it == self.name)
    }
}
