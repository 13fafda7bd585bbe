//! From a sheet to a paper for each student, with its solution and a key.

mod draw;
mod french;
mod glossary;
mod guide;
mod printing;
pub mod roster;
mod rule_sheet;
mod spread;
mod texts;
mod warnings;

pub use printing::Edition;
pub use roster::Student;

use crate::base::{Error, Result};
use crate::course::check::Answer;
use crate::course::in_parallel;
use crate::course::sheet::{Instance, Paper, Problem, Question, Sheet};
use crate::report::Language;
use crate::syntax::{Name, Tree};
use draw::{Drawn, Urn};

/// What `--init` writes.
pub const STARTER: &str = include_str!("../../../templates/exam/sheet.toml");

pub struct Exam<'s> {
    pub sheet: &'s Sheet,
    pub scripts: Vec<Script>,
    /// Each group of students who have the same paper.
    twins: Vec<Vec<usize>>,
}

/// One student's paper.
pub struct Script {
    pub student: Student,
    items: Vec<Item>,
}

struct Item {
    drawn: Drawn,
    problem: Problem,
    /// With the rules that an answer may use.
    allowed: Language,
    /// There is none if the sheet gives none and hence cannot invent one.
    solution: Option<String>,
}

impl<'s> Exam<'s> {
    /// Fails unless every solution gets full marks.
    pub fn set(sheet: &'s Sheet, seed: u64, students: &[Student]) -> Result<Exam<'s>> {
        if !sheet.papers.is_empty() {
            return Err(Error::unusable(format!("{} is the key of an exam", sheet.source.name()))
                .note("give `exam` the sheet, and `grade` the key"));
        }
        let urn = Urn::new(sheet, seed)?;
        let papers = urn.papers(students)?;
        let mut twins: Vec<Vec<usize>> = Vec::new();
        for (index, paper) in papers.iter().enumerate() {
            match twins.iter_mut().find(|group| urn.are_alike(&papers[group[0]], paper)) {
                Some(group) => group.push(index),
                None => twins.push(vec![index]),
            }
        }
        let pairs: Vec<_> = students.iter().zip(&papers).collect();
        let scripts = in_parallel(&pairs, |(student, paper)| {
            let items = sheet.questions.iter().zip(*paper);
            let items = items.map(|(question, drawn)| Item::solve(sheet, question, drawn.clone()));
            Ok(Script { student: (*student).clone(), items: items.collect::<Result<_>>()? })
        })?;
        Ok(Exam { sheet, scripts, twins })
    }

    pub fn key(&self) -> Result<String> {
        let paper = |script: &Script| {
            let items =
                script.items.iter().zip(&self.sheet.questions).filter(|(_, it)| it.varies());
            let instance =
                |(item, it): (&Item, &Question)| (it.id.clone(), item.drawn.instance.clone());
            let Student { id, name } = script.student.clone();
            let id = if id.is_empty() { "all".into() } else { id };
            Paper { id, name, instances: items.map(instance).collect() }
        };
        self.sheet.key(&self.scripts.iter().map(paper).collect::<Vec<_>>())
    }
}

impl Item {
    fn solve(sheet: &Sheet, question: &Question, mut drawn: Drawn) -> Result<Item> {
        let mut problem = sheet.problem(question, &drawn.instance)?;
        if let Some(derivation) = problem.derivation().filter(|_| question.holes > 0) {
            let filler = |_| (Tree::absent(), Name::new("?"));
            let proof = drawn.blanks.apply(derivation, &problem.job.language.rules, &filler);
            let given = Some(problem.outline(proof)?.into());
            drawn.instance = Instance { given, ..drawn.instance };
            problem = sheet.problem(question, &drawn.instance)?;
        }
        let allowed = sheet.allowed(&problem)?;
        let solution = match problem.solution_text() {
            Err(_) if !question.kind.has_term() => {
                return Ok(Item { drawn, problem, allowed, solution: None });
            }
            solution => solution?,
        };
        let verdict = problem.mark(&Answer::new(&solution, 1));
        if verdict.mistakes.is_empty() && verdict.credit.earned == verdict.credit.needed {
            return Ok(Item { drawn, problem, allowed, solution: Some(solution) });
        }
        let message = format!("the solution of question `{}` does not get full marks", question.id);
        let error =
            Error::internal(message).note(format!("the term is {}", problem.job.source.text()));
        let printer = problem.job.language.printer();
        let reasons = verdict.mistakes.iter().map(|it| it.message.message(&printer));
        Err(sheet.error(question.span, reasons.fold(error, Error::note)))
    }
}
