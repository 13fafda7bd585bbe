//! The lines of one answer, numbered as in the student's file.

use crate::base::Source;

#[derive(Clone, Default)]
pub struct Answer {
    pub lines: Vec<Line>,
}

#[derive(Clone)]
pub struct Line {
    /// From 1.
    pub number: usize,
    pub text: String,
}

impl Answer {
    /// `text` starts on line `first_line` of its file.
    pub fn new(text: &str, first_line: usize) -> Answer {
        let line = |(number, text): (usize, &str)| Line { number, text: text.into() };
        Answer { lines: (first_line..).zip(text.lines()).map(line).collect() }
    }

    pub fn of(source: &Source) -> Answer {
        Answer::new(source.text(), 1)
    }
}
