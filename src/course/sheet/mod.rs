//! Exercise sheets and exam keys. A key is a sheet with a paper for each student.
//!
//! A [`Question`] is what the file says. With one [`Instance`] it makes a [`Problem`], which has a
//! wording and a solution, and marks answers.

mod doubts;
mod fields;
mod key;
mod languages;
mod problem;
mod question;
mod read;

use std::collections::BTreeMap;

pub use fields::with_choices;
pub use languages::RuleSet;
pub use problem::{Problem, has_form, paragraphs, term_of};
pub use question::{Feature, Generate, Instance, Kind, Options, Question, Test, Text};

use crate::base::{Error, ErrorKind, Source, Span};

/// The only version of the format so far.
const VERSION: usize = 1;

pub struct Sheet {
    pub title: Option<String>,
    pub course: Option<String>,
    pub date: Option<String>,
    pub duration: Option<String>,
    pub instructions: Option<String>,
    pub locale: Locale,
    pub questions: Vec<Question>,
    /// Empty unless this is a key.
    pub papers: Vec<Paper>,
    pub source: Source,
    /// Each file that a `rules` key names.
    rule_files: BTreeMap<String, Source>,
    languages: languages::Languages,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Locale {
    #[default]
    En,
    Fr,
}

impl Locale {
    pub fn say<'a>(self, english: &'a str, french: &'a str) -> &'a str {
        if self == Locale::Fr { french } else { english }
    }
}

/// What one student was asked.
#[derive(Clone, Default, serde::Serialize)]
pub struct Paper {
    pub id: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// By the question's id: the keys that replace the question's own.
    #[serde(rename = "question", skip_serializing_if = "BTreeMap::is_empty")]
    pub instances: BTreeMap<String, Instance>,
}

/// The first line of a file of answers, which says whose paper they answer.
pub fn id_line(id: &str) -> String {
    format!("id: {id}")
}

impl Sheet {
    /// A fault of the sheet, at this place in it.
    pub fn error(&self, span: impl Into<Option<Span>>, error: Error) -> Error {
        as_fault_of_sheet(&error).at(span).within(&self.source)
    }

    /// Moves an error about the contents of `text` to where the sheet has them.
    fn blame(&self, question: &Question, text: &Text, error: Error) -> Error {
        let is_elsewhere =
            |source: &Source| self.rule_files.values().any(|it| it.name() == source.name());
        if error.source.as_ref().is_some_and(is_elsewhere) {
            return error;
        }
        let place = text.span.unwrap_or(question.span);
        let written = self.source.text().get(place.range()).unwrap_or_default();
        let is_about_text = error.source.as_ref().is_some_and(|it| it.text() == text.text);
        let start = written.find(&text.text).filter(|_| is_about_text && !error.labels.is_empty());
        let moved = match start.map(|start| place.range().start + start) {
            None => as_fault_of_sheet(&error).at(place),
            Some(start) => error.labels.iter().fold(as_fault_of_sheet(&error), |moved, label| {
                let range = label.span.range();
                moved.label(Span::new(start + range.start, start + range.end), &label.text)
            }),
        };
        moved.note(format!("in question `{}`", question.id)).within(&self.source)
    }
}

/// The same words with no place. Advice about options is for the command line, and is dropped.
fn as_fault_of_sheet(error: &Error) -> Error {
    let kind = if error.kind == ErrorKind::Internal { error.kind } else { ErrorKind::Unusable };
    let notes = error.notes.iter().filter(|note| !note.contains("`--max-steps"));
    notes.fold(Error::new(kind, &error.message), Error::note)
}
