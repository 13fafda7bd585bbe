//! `check`

use serde_json::json;

use super::json::Field;
use super::{Language, Report};
use crate::base::{Error, Source, counted};
use crate::render::Document;
use crate::syntax::{Printer, Prose, Spelling, prose};

/// A mistake, as far as the student is told of it.
pub struct Told {
    pub line: usize,
    pub kind: &'static str,
    pub message: Prose,
}

pub enum Outcome {
    /// With a sentence that says so.
    Right(String),
    /// Nothing is said of whether it is right.
    Readable,
    Wrong,
    Unreadable,
    /// Nothing was found wrong, but a line could not be checked.
    Undecided,
}

/// `marked` is the student's own work.
pub fn report(
    language: &Language,
    source: &Source,
    outcome: Outcome,
    told: &[Told],
    marked: Document,
) -> Report {
    let mut report = Report { document: marked, ..Report::default() };
    for Told { line, kind, message } in told {
        report.say(&prose![format!("line {line} ({kind}): ")].then(message.clone()));
    }
    let what = if told.is_empty() { "a mistake".into() } else { counted(told.len(), "mistake") };
    let has_mistakes = format!("{} has {what}", source.name());
    let (summary, failure) = match outcome {
        Outcome::Right(sentence) => (sentence, None),
        Outcome::Readable => ("it can be read; whether it is right was not checked".into(), None),
        Outcome::Wrong => (String::new(), Some(Error::no(has_mistakes))),
        Outcome::Undecided => {
            let message =
                format!("{} could not be checked within the limit on work", source.name());
            (String::new(), Some(Error::limit(message)))
        }
        Outcome::Unreadable => (String::new(), Some(Error::unusable(has_mistakes))),
    };
    if failure.is_none() {
        report.say(&prose![summary]);
        report.result = Some("ok".into());
    }
    let printer = Printer::new(&language.rules.grammar, Spelling::ASCII);
    let error = |it: &Told| json!({"line": it.line, "kind": it.kind, "message": it.message.message(&printer)});
    report.fields.push(("ok", Field::Plain(failure.is_none().into())));
    report.fields.push(("errors", Field::Plain(told.iter().map(error).collect())));
    report.failure = failure.map(|failure| match told.first() {
        Some(first) => {
            let message = first.message.message(&language.printer());
            match source.line(first.line) {
                Some(line) => failure.label(line, message).within(source),
                None => failure.note(message),
            }
        }
        None => failure,
    });
    report
}
