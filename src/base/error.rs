//! Errors as data. Only `cli` turns them into text.

use super::{Source, Span};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, which decides the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The answer is no: ill-typed, stuck, shown to loop.
    No,
    /// The input cannot be used: usage, syntax, file.
    Unusable,
    Limit,
    /// We caught ourselves in a mistake, and print nothing rather than something wrong.
    Internal,
}

impl ErrorKind {
    pub fn exit_code(self) -> u8 {
        match self {
            ErrorKind::No => 1,
            ErrorKind::Unusable => 2,
            ErrorKind::Limit => 3,
            ErrorKind::Internal => 70,
        }
    }
}

/// A remark under a piece of the source.
#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: ErrorKind,
    pub message: String,
    /// The first label is the place of the error.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub source: Option<Source>,
}

/// Boxed, so that a `Result` stays small in deep recursion.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Details { kind, message, labels: vec![], notes: vec![], source: None }))
    }

    pub fn no(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::No, message)
    }

    pub fn unusable(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Unusable, message)
    }

    pub fn limit(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Limit, message)
    }

    pub fn internal(message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Internal, message).note("this is a fault in hence; please report it")
    }

    pub fn at(self, span: impl Into<Option<Span>>) -> Error {
        self.label(span, "")
    }

    pub fn label(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Error {
        if let Some(span) = span.into() {
            self.0.labels.push(Label { span, text: text.into() });
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Error {
        self.0.notes.push(note.into());
        self
    }

    /// Says which text the labels point into, unless that is known already.
    pub fn within(mut self, source: &Source) -> Error {
        self.0.source.get_or_insert_with(|| source.clone());
        self
    }
}

impl std::ops::Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}
