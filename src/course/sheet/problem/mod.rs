//! One question as one student meets it: solved once, and then shared by every answer to it.

mod assembly;
mod blanks;
mod features;
mod inhabit;
mod readings;
mod results;
mod steps;
mod subject;
mod term;
mod translation;
mod tree;
mod types;
mod value;
mod wording;
mod written;

pub use inhabit::term_of;
pub use wording::paragraphs;
pub use written::has_form;

use super::{Instance, Kind, Question, Sheet, Text};
use crate::base::{Error, Result, Source, counted, limits};
use crate::course::check::{Answer, Credit, Mistake, MistakeKind, Verdict};
use crate::render::{Block, Document};
use crate::report::{self, Job, Language};
use crate::rules::{Derivation, Outcome, Program, Trace, TraceOptions, Typing};
use crate::syntax::{Prose, Tree, prose};

/// An answer may have this many lines, or that many for each node or step of the solution.
const LINES: usize = 2_000;
const LINES_PER_PART: usize = 50;

pub struct Problem {
    /// With the instance's keys in it.
    pub question: Question,
    /// The term that is asked about. A `term` or `assembly` question has only the language.
    pub job: Job,
    task: Task,
    /// The language with names of one letter. Only a wrong answer loads it.
    terse: std::sync::OnceLock<Option<Language>>,
}

enum Task {
    Tree(tree::Task),
    Type(types::Task),
    Steps(Box<steps::Task>),
    Value(value::Task),
    Translation(translation::Task),
    Term(term::Task),
    Assembly(assembly::Task),
}

/// What solving a question needs, and the way to blame the sheet when it cannot be solved.
struct Setting<'a> {
    sheet: &'a Sheet,
    question: &'a Question,
}

impl Setting<'_> {
    fn fault(&self, text: &Text, error: Error) -> Error {
        self.sheet.blame(self.question, text, error)
    }

    fn lacks(&self, keys: &str) -> Error {
        let message = format!("question `{}` needs {keys}", self.question.id);
        self.sheet.error(self.question.span, Error::unusable(message))
    }
}

impl Sheet {
    /// The instance's keys replace the question's. It is an error if there is no solution.
    pub fn problem(&self, question: &Question, instance: &Instance) -> Result<Problem> {
        let instance = instance.over(&question.instance);
        let question = Question { instance, generate: None, pick: vec![], ..question.clone() };
        let setting = Setting { sheet: self, question: &question };
        let (job, task) = match (question.kind, &question.instance.term) {
            (Kind::Term | Kind::Assembly, _) => {
                let (source, program) = (Source::new("", ""), Program::closed(Tree::absent()));
                let job = Job { language: self.language(&question)?, source, program };
                let task = match question.kind {
                    Kind::Term => Task::Term(term::Task::new(&job, &setting)?),
                    _ => Task::Assembly(assembly::Task::new(&setting)?),
                };
                (job, task)
            }
            (_, None) => return Err(setting.lacks("`term`, `pick` or `generate`")),
            (_, Some(term)) => solve(&setting, term).map_err(|error| setting.fault(term, error))?,
        };
        let problem = Problem { question, job, task, terse: Default::default() };
        problem.check_own_texts(self)?;
        Ok(problem)
    }

    /// The language with the rules that an answer may use. A trace that takes any redex allows more
    /// than the strategy that our own solution follows.
    pub fn allowed(&self, problem: &Problem) -> Result<Language> {
        match (&problem.task, problem.question.kind) {
            (Task::Steps(task), Kind::Trace) => {
                let Language { calculus, selection, .. } = task.checker.language;
                self.languages.get(calculus, selection)
            }
            _ => Ok(problem.job.language.clone()),
        }
    }
}

fn solve(setting: &Setting, term: &Text) -> Result<(Job, Task)> {
    let Setting { sheet, question } = setting;
    let source = Source::new(&question.id, &term.text);
    if matches!(question.kind, Kind::Trace | Kind::Machine) {
        return steps::Task::new(sheet, question, source)
            .map(|(job, task)| (job, Task::Steps(Box::new(task))));
    }
    let job = sheet.language(question)?.read(source)?;
    let task = match question.kind {
        Kind::Derivation => Task::Tree(tree::Task::typing(&job, question)?),
        Kind::BigStep => Task::Tree(tree::Task::evaluation(&job, question)?),
        Kind::Type => Task::Type(types::Task::new(&job)?),
        Kind::Value => Task::Value(value::Task::new(&job, question)?),
        _ => Task::Translation(translation::Task::new(&job, sheet)?),
    };
    Ok((job, task))
}

fn trace_options(question: &Question) -> TraceOptions {
    let max_steps = question.options.max_steps.unwrap_or(usize::MAX).min(limits::PRINTED_STEPS);
    TraceOptions { max_steps: Some(max_steps), ..TraceOptions::default() }
}

/// A trace that is stuck or raises has an end that a student can reach. Any other is refused.
fn must_end(trace: &Trace, job: &Job) -> Result<()> {
    match trace.outcome {
        Outcome::Loop | Outcome::Limit => Err(no_solution(&trace.summary, job)),
        _ => Ok(()),
    }
}

fn no_solution(why: &Prose, job: &Job) -> Error {
    let why = why.message(&job.language.printer());
    Error::unusable(format!("this question has no solution: {why}")).within(&job.source)
}

/// The verdict on an answer that is one phrase, which is shown back to the student.
fn verdict(mistakes: Vec<Mistake>, earned: usize, needed: usize, shown: Block) -> Verdict {
    Verdict {
        mistakes,
        credit: Credit { earned, needed },
        marked: Document { blocks: vec![shown] },
    }
}

impl Problem {
    pub fn derivation(&self) -> Option<&Derivation> {
        match &self.task {
            Task::Tree(task) => Some(&task.derivation),
            Task::Type(task) => task.derivation.as_ref(),
            _ => None,
        }
    }

    pub fn trace(&self) -> Option<&Trace> {
        if let Task::Steps(task) = &self.task { Some(&task.solution.trace) } else { None }
    }

    /// The nodes or the steps of the solution.
    fn parts(&self) -> usize {
        let steps = || self.trace().map_or(0, |it| it.steps.len());
        self.derivation().map_or_else(steps, |it| it.nodes().count())
    }

    pub fn mark(&self, answer: &Answer) -> Verdict {
        let refused =
            |why: String| Verdict::refused(answer.first_line(), MistakeKind::Syntax, prose![why]);
        match answer.lines.iter().filter(|line| !line.is_blank()).count() {
            0 => return refused("there is no answer".into()),
            lines if lines > LINES && lines > LINES_PER_PART * self.parts() => {
                return refused(format!(
                    "an answer of {} is too long to mark",
                    counted(lines, "line")
                ));
            }
            _ => {}
        }
        self.mark_kindly(answer)
    }

    fn mark_literally(&self, answer: &Answer) -> Verdict {
        let job = &self.job;
        let marked = match &self.task {
            Task::Tree(task) => Ok(task.mark(job, answer)),
            Task::Type(task) => task.mark(job, answer),
            Task::Steps(task) => Ok(task.mark(&self.question, answer)),
            Task::Value(task) => task.mark(job, answer),
            Task::Translation(task) => task.mark(answer),
            Task::Term(task) => task.mark(job, answer),
            Task::Assembly(task) => task.mark(answer),
        };
        marked.unwrap_or_else(Verdict::from)
    }

    /// The solution as a student would type it.
    pub fn solution_text(&self) -> Result<String> {
        let language = &self.job.language;
        let text = match &self.task {
            Task::Tree(task) => self.outline(task.proof(language))?,
            Task::Type(task) => match self.job.infer(&self.job.program)? {
                Typing::IllTyped(why) if why.lacks_principal_type => {
                    return Err(no_solution(
                        &prose!["the term has types, but no principal one"],
                        &self.job,
                    ));
                }
                _ => task.text(language),
            },
            Task::Steps(task) => task.text(language),
            Task::Value(task) => task.text.clone(),
            Task::Translation(task) => task.text.clone(),
            Task::Term(_) | Task::Assembly(_) => self.own_solution()?,
        };
        Ok(format!("{}\n", text.trim_end()))
    }

    pub fn solution_document(&self) -> Result<Document> {
        let job = &self.job;
        let block = match &self.task {
            Task::Type(_) => return Ok(report::typing::report(job)?.document),
            Task::Steps(_) => return steps::document(job, &self.question),
            Task::Translation(_) => return Ok(report::translate::report(job)?.document),
            Task::Tree(task) => Block::Proof(task.proof(&job.language)),
            Task::Value(task) => task.block(),
            Task::Term(_) => term::block(&job.language, &self.own_solution()?),
            Task::Assembly(_) => Block::Code(self.own_solution()?),
        };
        Ok(Document { blocks: vec![block] })
    }

    fn own_solution(&self) -> Result<String> {
        let given =
            self.question.instance.solution.as_ref().map(|it| it.text.trim_matches('\n').into());
        let found = || {
            let Task::Term(task) = &self.task else { return None };
            let term = inhabit::term_of(task.ty.as_ref()?, &self.job.language)?;
            self.mark(&Answer::new(&term, 1)).mistakes.is_empty().then_some(term)
        };
        given.or_else(found).ok_or_else(|| {
            Error::unusable(format!("question `{}` has no `solution`", self.question.id))
                .note("hence can mark an answer to it, but has found none")
        })
    }

    /// The instructor's `solution` must be right, and `given` must be wrong only by its blanks.
    fn check_own_texts(&self, sheet: &Sheet) -> Result<()> {
        let Instance { solution, given, .. } = &self.question.instance;
        for (key, text) in [("solution", solution), ("given", given)] {
            let Some(text) = text else { continue };
            let mistakes = self.mark(&Answer::new(&text.text, 1)).mistakes;
            let is_blank = |it: &Mistake| key == "given" && it.kind == MistakeKind::Hole;
            let complaint = match mistakes.iter().find(|it| !is_blank(it)) {
                Some(it) => {
                    let why = it.message.message(&self.job.language.printer());
                    format!("`{key}` is wrong at its line {}: {why}", it.line)
                }
                None if key == "given" && mistakes.is_empty() => {
                    "`given` has no `?` to fill in".into()
                }
                None => continue,
            };
            return Err(sheet.blame(&self.question, text, Error::unusable(complaint)));
        }
        Ok(())
    }
}
