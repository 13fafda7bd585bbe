//! What may be a slip in a sheet, though the sheet can be used.

use super::{Instance, Kind, Question, Sheet};
use crate::base::{Error, Source, Span};
use crate::course::code_page::garbled_word;
use crate::rules::entries;
use crate::syntax::{Tree, free_variables};

impl Sheet {
    pub fn doubts(&self) -> Vec<Error> {
        let mut doubts = Vec::from_iter(self.garbling());
        for question in
            self.questions.iter().filter(|it| matches!(it.kind, Kind::Type | Kind::Value))
        {
            doubts.extend(
                question.variants().iter().filter_map(|it| self.unbound_name(question, it)),
            );
        }
        doubts
    }

    /// The file seems to have been saved in a code page that we cannot read.
    fn garbling(&self) -> Option<Error> {
        let text = self.source.text();
        let word =
            text.lines().filter(|it| !it.trim_start().starts_with('#')).find_map(garbled_word)?;
        let place = text.find(word).map(|start| Span::new(start, start + word.len()));
        Some(
            self.error(
                place,
                Error::unusable("this looks garbled").note("save the sheet in UTF-8"),
            ),
        )
    }

    /// A misspelt name would make `stuck` or `untypable` the only right answer.
    fn unbound_name(&self, question: &Question, instance: &Instance) -> Option<Error> {
        let text = instance.term.as_ref().or(question.instance.term.as_ref())?;
        let job = self.language(question).ok()?.read(Source::new(&question.id, &text.text)).ok()?;
        let is_unbound = |name: &Tree| {
            let mut assumed = job.program.contexts.iter().flat_map(entries);
            name.is_variable()
                && job.language.rules.constant(name).is_none()
                && assumed.all(|(known, _)| known.head() != name.head())
        };
        let name = free_variables(&job.program.term).into_iter().find(is_unbound)?;
        let answer = self.problem(question, instance).ok()?.solution_text().ok()?;
        let answer = ["stuck", "untypable"].into_iter().find(|it| *it == answer.trim())?;
        let message =
            format!("`{}` is not defined, and the answer is `{answer}`", job.language.ascii(&name));
        Some(self.blame(
            question,
            text,
            Error::unusable(message).at(name.span()).within(&job.source),
        ))
    }
}
