//! What an instructor should know before handing out the papers.

use super::Exam;
use crate::base::{Error, Result, counted, some_of};
use crate::course::sheet::Question;
use crate::render::Options;
use crate::syntax::Grammar;

const SHOWN: usize = 5;

impl Exam<'_> {
    pub fn warnings(&self, options: &Options) -> Result<Vec<Error>> {
        let unsolved = self.unsolved().map(|question| {
            let error = Error::unusable(format!("question `{}` has no `solution`", question.id))
                .note("answers will be marked, but nothing shows that one can get full marks");
            self.sheet.error(question.span, error)
        });
        let others = self.missing_letters(options)?.into_iter().chain(self.coincidences());
        Ok(unsolved.chain(self.sheet.doubts()).chain(others).collect())
    }

    /// Says whose name the fonts cannot set.
    fn missing_letters(&self, options: &Options) -> Result<Option<Error>> {
        let grammar = Grammar::plain()?;
        let students = self.scripts.iter().map(|it| &it.student);
        let spoilt = students.filter(|it| !options.can_set(&it.name, &grammar));
        let names: Vec<String> = spoilt.map(|it| format!("`{}`", it.name)).collect();
        Ok((!names.is_empty()).then(|| {
            Error::unusable(format!("the papers' fonts lack letters of {}", some_of(&names, SHOWN)))
                .note("spell such a name in Latin letters in the roster; its paper also has the id")
        }))
    }

    pub(super) fn unsolved(&self) -> impl Iterator<Item = &Question> {
        let is_unsolved =
            |index: usize| self.scripts.iter().any(|it| it.items[index].solution.is_none());
        self.sheet
            .questions
            .iter()
            .enumerate()
            .filter(move |(index, _)| is_unsolved(*index))
            .map(|(_, it)| it)
    }

    /// Says who has the same paper as someone else.
    fn coincidences(&self) -> Option<Error> {
        let shared: Vec<&Vec<usize>> = self.twins.iter().filter(|it| it.len() > 1).collect();
        shared.first()?;
        if !self.sheet.questions.iter().any(Question::varies) {
            return Some(
                Error::unusable("every student has the same paper")
                    .note("a question varies if it has `generate`, `pick` or `holes`"),
            );
        }
        let message = format!(
            "there {} only {} for {}",
            if self.twins.len() == 1 { "is" } else { "are" },
            counted(self.twins.len(), "different paper"),
            counted(self.scripts.len(), "student")
        );
        let note = |group: &&Vec<usize>| {
            let id = |&index: &usize| self.scripts[index].student.id.clone();
            let ids: Vec<String> = group.iter().map(id).collect();
            format!("{} have the same", some_of(&ids, 2 * SHOWN))
        };
        let more = (shared.len() > SHOWN)
            .then(|| format!("so have {}", counted(shared.len() - SHOWN, "other group")));
        let notes = shared.iter().take(SHOWN).map(note).chain(more);
        Some(notes.fold(Error::unusable(message), Error::note).note(
            "widen a range, or add a question or a variant; another seed may do if few coincide",
        ))
    }
}
