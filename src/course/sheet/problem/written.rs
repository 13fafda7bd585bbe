//! An answer that is one phrase or one program, as text.

use crate::base::{Error, ErrorKind, Result, Source};
use crate::course::check::habits::reads_as_variable;
use crate::course::check::habits::remarks::{BY, places_of_by};
use crate::course::check::trace::is_rule;
use crate::course::check::{Answer, Line, Mistake, MistakeKind};
use crate::render::Block;
use crate::report::{Job, Language};
use crate::rules::Rules;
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
pub fn without_ending<'t>(text: &'t str, rules: &Rules) -> &'t str {
    let cites = |&(at, by): &(usize, &str)| {
        let name = text[at + by.len()..].trim();
        // A variable is more often called `par` than `by`.
        let is_name = by == BY[0]
            && !reads_as_variable(name)
            && name.chars().all(|c| c.is_alphanumeric() || c == '-');
        !name.is_empty() && text[..at].ends_with(' ') && (is_name || is_rule(rules, name))
    };
    let end = places_of_by(text).into_iter().next().filter(cites).map_or(text.len(), |it| it.0);
    text[..end].trim_end_matches(['.', ';', ' '])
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
