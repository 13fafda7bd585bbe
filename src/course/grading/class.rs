//! The marking of a class. Each question is solved once, however many students answer it.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use super::candidates::{self, Candidate};
use super::identity::Identity;
use super::marks::{Mark, Points, Remark, Status, Student};
use super::page::{Page, printable};
use super::submission::{Section, Submission};
use super::upload::Upload;
use crate::base::{Error, Result, counted, enumerate};
use crate::course::check::{Feedback, MistakeKind, Verdict};
use crate::course::in_parallel;
use crate::course::sheet::{Instance, Problem, Question, Sheet};
use crate::render::Block;

/// Of one answer. Nobody reads more.
const MOST_REMARKS: usize = 50;
const LONGEST_QUOTE: usize = 300;

pub struct Class<'a> {
    sheet: &'a Sheet,
    feedback: Feedback,
    pub candidates: Vec<Candidate>,
    /// Each question as it stands in the sheet, unless every paper has its own instance.
    common: Vec<Option<Arc<Problem>>>,
    /// For each paper that several students use, its own instances once they are solved.
    kept: BTreeMap<usize, Vec<OnceLock<Result<Arc<Problem>>>>>,
}

impl<'a> Class<'a> {
    /// With an `owner`, all the uploads are that one student's.
    pub fn new(
        sheet: &'a Sheet,
        uploads: Vec<Upload>,
        owner: Option<Identity>,
        feedback: Feedback,
    ) -> Result<Class<'a>> {
        let common = in_parallel(&sheet.questions, |it| common_problem(sheet, it))?;
        let mut candidates = candidates::among(sheet, uploads, owner);
        let mut users: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (at, candidate) in candidates.iter().enumerate() {
            candidate.paper.into_iter().for_each(|paper| users.entry(paper).or_default().push(at));
        }
        users.retain(|_, all| all.len() > 1);
        for (&paper, all) in users.iter().filter(|_| sheet.papers.len() > 1) {
            let notice = format!(
                "{} answer the paper of `{}`",
                counted(all.len(), "student"),
                sheet.papers[paper].id
            );
            all.iter().for_each(|&at| candidates[at].notices.push(notice.clone()));
        }
        let unsolved = |paper| (paper, sheet.questions.iter().map(|_| OnceLock::new()).collect());
        Ok(Class {
            sheet,
            feedback,
            candidates,
            common,
            kept: users.into_keys().map(unsolved).collect(),
        })
    }

    /// Question number `at` of a paper.
    pub fn problem(&self, at: usize, paper: Option<usize>) -> Result<Arc<Problem>> {
        let question = &self.sheet.questions[at];
        let own = paper.and_then(|paper| self.sheet.papers[paper].instances.get(&question.id));
        let solve =
            || self.sheet.problem(question, own.unwrap_or(&Instance::default())).map(Arc::new);
        match (&self.common[at], paper.and_then(|paper| self.kept.get(&paper))) {
            (Some(common), _) if own.is_none() => Ok(common.clone()),
            (_, Some(kept)) => kept[at].get_or_init(solve).clone(),
            _ => solve(),
        }
    }

    /// Each paper of a key, or the one that a sheet is.
    pub fn papers(&self) -> Vec<Option<usize>> {
        let count = self.sheet.papers.len();
        (0..count.max(1)).map(|at| (count > 0).then_some(at)).collect()
    }

    /// Finds a question with no solution now, and not when its student's turn comes.
    pub fn solve_all(&self) -> Result<()> {
        let solve = |&paper: &Option<usize>| {
            (0..self.common.len()).try_for_each(|at| self.problem(at, paper).map(drop))
        };
        in_parallel(&self.papers(), solve).map(drop)
    }

    /// The student's marks, and the page that explains them.
    pub fn mark(&self, candidate: &Candidate) -> Result<(Student, Page)> {
        let questions = &self.sheet.questions;
        let texts: Vec<(&Upload, Result<String>)> =
            candidate.uploads.iter().map(|it| (it, it.text())).collect();
        let readable =
            texts.iter().filter_map(|(upload, text)| Some((*upload, text.as_ref().ok()?)));
        let files: Vec<_> =
            readable.map(|(upload, text)| (upload, Submission::read(text, questions))).collect();
        let status = match candidate.paper {
            _ if files.is_empty() => Status::Unreadable,
            None if !self.sheet.papers.is_empty() => Status::NoPaper,
            _ => Status::Graded,
        };
        let mut notices =
            [candidate.notices.clone(), notices_on(&texts, &files, questions)].concat();
        if status == Status::NoPaper {
            notices.push(
                "the key has no paper for this student; a first line `id: …` names one".into(),
            );
        }
        let (mut marks, mut page) = (Vec::new(), Page::default());
        for (at, question) in questions.iter().enumerate() {
            let answer =
                files.iter().find_map(|(_, file)| Some((file, file.sections[at].as_ref()?)));
            let mut judged = None;
            if let Some((file, section)) = answer.filter(|_| status == Status::Graded) {
                let problem = self.problem(at, candidate.paper)?;
                // A fault of ours on one answer must not cost the class its marks.
                let verdict = catch_unwind(AssertUnwindSafe(|| judge(&problem, file, section)));
                let verdict = verdict.ok().flatten();
                notices.extend(verdict.is_none().then(|| {
                    format!("hence failed on the answer to `{}`: mark it by hand", question.id)
                }));
                judged = verdict.map(|verdict| (problem, self.feedback.filter(verdict)));
            }
            marks.push(self.mark_of(question, answer.is_some(), judged.as_ref()));
            page.answers.push(judged);
        }
        let paper = candidate.paper.map(|at| &self.sheet.papers[at]);
        let name =
            Some(&candidate.identity.name).filter(|it| !it.is_empty()).or(paper.map(|it| &it.name));
        let student = Student {
            id: candidate.identity.id.clone(),
            name: name.cloned().unwrap_or_default(),
            score: marks.iter().map(|it| it.score).sum(),
            max: marks.iter().map(|it| it.max).sum(),
            status,
            paper: paper.map(|it| it.id.clone()),
            files: candidate.uploads.iter().map(|it| it.path.clone()).collect(),
            notices,
            questions: marks,
        };
        Ok((student, page))
    }

    fn mark_of(
        &self,
        question: &Question,
        answered: bool,
        judged: Option<&(Arc<Problem>, Verdict)>,
    ) -> Mark {
        let max = Points::of(question.points);
        let score = judged.map_or(Points(0), |(_, verdict)| max.share(verdict.credit));
        let mut feedback: Vec<Remark> = Vec::new();
        if let Some((problem, verdict)) = judged {
            let printer = problem.job.language.printer();
            feedback.extend(verdict.mistakes.iter().take(MOST_REMARKS).map(|it| Remark {
                line: it.line,
                kind: it.kind.name(),
                message: it.message.message(&printer),
            }));
            feedback
                .dedup_by(|one, other| (one.line, &one.message) == (other.line, &other.message));
            feedback.shrink_to_fit();
        }
        let score = (self.feedback != Feedback::Syntax).then_some(score);
        Mark { id: question.id.clone(), score, max, answered, feedback }
    }
}

fn common_problem(sheet: &Sheet, question: &Question) -> Result<Option<Arc<Problem>>> {
    if question.varies() {
        let message =
            format!("only the exam's key says what each student was asked in `{}`", question.id);
        let error = Error::unusable(message)
            .note("in place of the sheet, name the key.toml that `hence exam` wrote");
        return Err(sheet.error(question.span, error));
    }
    let is_used = sheet.papers.is_empty()
        || sheet.papers.iter().any(|it| !it.instances.contains_key(&question.id));
    is_used.then(|| sheet.problem(question, &Instance::default()).map(Arc::new)).transpose()
}

/// The best of the ways to read the answer. One that cannot be read at all has its line quoted.
fn judge(problem: &Problem, file: &Submission, section: &Section) -> Option<Verdict> {
    let readings = file.readings(section, problem.question.kind);
    // The whole answer comes last, and wins a tie.
    let mut verdict =
        readings.iter().rev().map(|it| problem.mark(it)).reduce(Verdict::or_better)?;
    if let ([], [mistake]) = (&verdict.marked.blocks[..], &verdict.mistakes[..])
        && mistake.kind == MistakeKind::Syntax
        && let Some(line) = file.line(mistake.line).map(str::trim)
        && (1..=LONGEST_QUOTE).contains(&line.len())
    {
        verdict.marked.push(Block::Code(printable(line)));
    }
    Some(verdict)
}

/// What became of each file that is not simply the student's answers.
fn notices_on(
    texts: &[(&Upload, Result<String>)],
    files: &[(&Upload, Submission)],
    questions: &[Question],
) -> Vec<String> {
    let mut notices = files.first().map_or(vec![], |(_, first)| first.notices.clone());
    for (position, (upload, _)) in files.iter().enumerate().skip(1) {
        let is_source = |at: &usize| {
            files.iter().position(|(_, it)| it.sections[*at].is_some()) == Some(position)
        };
        let used: Vec<String> = (0..questions.len())
            .filter(is_source)
            .map(|at| format!("`{}`", questions[at].id))
            .collect();
        let counted = match used.is_empty() {
            true => "it does not count".into(),
            false => format!("it counts only for {}", enumerate(&used, "and")),
        };
        notices.push(format!("{} is a duplicate of {}: {counted}", upload.path, files[0].0.path));
    }
    let unreadable = texts.iter().filter_map(|(upload, text)| Some((upload, text.as_ref().err()?)));
    notices.extend(
        unreadable.map(|(upload, why)| format!("{} cannot be read: {}", upload.path, why.message)),
    );
    notices
}
