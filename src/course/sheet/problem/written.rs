//! An answer that is one phrase or one program, as text.

use crate::base::{Error, ErrorKind, Result, Source};
use crate::course::check::habits::without_title;
use crate::course::check::{Answer, Line, Mistake, MistakeKind};
use crate::render::Block;
use crate::report::{Job, Language};
use crate::syntax::{Prose, Tree, prose};

pub struct Written {
    pub text: String,
    /// The number in the student's file of each line of the text.
    numbers: Vec<usize>,
}

impl Written {
    pub fn of(answer: &Answer) -> Written {
        let lines: Vec<&Line> = answer.lines.iter().filter(|line| !line.is_blank()).collect();
        let text = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
        Written { text, numbers: lines.iter().map(|line| line.number).collect() }
    }

    /// Another text, all of it on this one's first line.
    pub fn with_text(&self, text: String) -> Written {
        Written { text, numbers: vec![self.line_at(0)] }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        let breaks = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        self.numbers.get(breaks).copied().unwrap_or(1)
    }

    /// About the answer as a whole.
    pub fn mistake(&self, kind: MistakeKind, message: Prose) -> Mistake {
        Mistake::new(self.line_at(0), kind, message)
    }

    /// An error about a text that has this one at the offset `start`.
    pub fn located(&self, error: &Error, start: usize) -> Mistake {
        let offset = error.labels.first().map_or(0, |label| label.span.range().start);
        let kind = match error.kind {
            ErrorKind::Unusable => MistakeKind::Syntax,
            _ => MistakeKind::Mismatch,
        };
        Mistake::new(self.line_at(offset.saturating_sub(start)), kind, prose![&*error.message])
    }

    pub fn block(&self) -> Block {
        Block::Code(self.text.clone())
    }
}

pub fn read(language: &Language, text: &str) -> Result<Job> {
    language.clone().read(Source::new("", text))
}

/// Without the name of a rule, or the punctuation of a sentence.
pub fn without_ending(text: &str) -> &str {
    let is_rule = |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || c == '-');
    let text = text.rsplit_once(" by ").filter(|(_, name)| is_rule(name)).map_or(text, |it| it.0);
    text.trim_end_matches(['.', ';', ' '])
}

/// Without the words before it, as in "The result is 3" or "Result: 3".
pub fn without_opening(text: &str) -> &str {
    let text = without_title(text);
    let is_opening = |words: &str| {
        ["The ", "Its ", "It ", "This ", "the ", "it "]
            .iter()
            .any(|first| format!("{words} ").starts_with(first))
            && words.chars().all(|c| c.is_alphabetic() || c == ' ')
    };
    let rest = text.trim_start().split_once(" is ").filter(|(words, _)| is_opening(words));
    rest.map_or(text, |(_, rest)| rest)
}

/// The text in lower case, without a subject such as "the term" or "it is".
fn predicate(text: &str) -> String {
    #[rustfmt::skip]
    const LEADS: [&str; 14] = [
        "the", "this", "it", "term", "program", "expression", "evaluation", "answer", "result", "is",
        "gets", "has", "there", "an",
    ];
    let text =
        without_title(text).trim_start_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    let words = text.split_whitespace().skip_while(|word| LEADS.contains(word));
    words.collect::<Vec<_>>().join(" ")
}

/// Whether the text starts with one of these phrases, after its subject. A reason may follow,
/// but no second guess.
pub fn starts_by_saying(text: &str, phrases: &[&str]) -> bool {
    let is_end = |rest: &str| {
        !rest.starts_with(char::is_alphanumeric)
            && !rest.trim_start_matches([' ', ',', '(']).starts_with("or ")
    };
    let said = predicate(text);
    phrases.iter().any(|phrase| said.strip_prefix(phrase).is_some_and(is_end))
}

/// Whether the language's grammar has one of these forms.
pub fn has_form(language: &Language, names: &[&str]) -> bool {
    let alternatives = language.rules.productions().flat_map(|(_, alternatives, _)| alternatives);
    alternatives.filter_map(Tree::parts).any(|(name, _)| names.contains(&name))
}

/// The definitions or the context that a program begins with, and the term after them.
pub fn split_program(text: &str) -> (&str, &str) {
    let code = text.trim_end().trim_end_matches(";;");
    let end = |mark: &&str| Some(code.rfind(mark)? + mark.len());
    code.split_at([";;", "|-", "⊢"].iter().filter_map(end).max().unwrap_or(0))
}
