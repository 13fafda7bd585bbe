//! A class's marks, as a table, CSV or JSON, and its most common mistakes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::marks::{Points, Status, Student};
use super::page::printable;
use super::spreadsheet::{Spreadsheet, inert};
use crate::base::{Error, Result, counted, enumerate};
use crate::course::sheet::Sheet;
use crate::render::{Block, Document, Table};
use crate::syntax::{Prose, prose};

/// The kinds of mistake that the table shows for one question.
const KINDS_SHOWN: usize = 3;

#[derive(Serialize)]
pub struct Summary<'a> {
    version: usize,
    students: &'a [Student],
    questions: Vec<Tally<'a>>,
    /// The papers of the key that nobody answered.
    missing: Vec<&'a str>,
}

/// One question, over the students who were graded.
#[derive(Serialize)]
struct Tally<'a> {
    id: &'a str,
    mean: Option<Points>,
    max: Points,
    unanswered: usize,
    mistakes: Vec<Common<'a>>,
}

#[derive(Serialize)]
struct Common<'a> {
    kind: &'a str,
    students: usize,
    /// The message of this kind that the most students had.
    example: &'a str,
}

impl<'a> Summary<'a> {
    pub fn new(sheet: &'a Sheet, students: &'a [Student]) -> Summary<'a> {
        let graded: Vec<&Student> =
            students.iter().filter(|it| it.status == Status::Graded).collect();
        let answered: BTreeSet<&str> =
            students.iter().filter_map(|it| it.paper.as_deref()).collect();
        let papers = sheet.papers.iter().map(|paper| paper.id.as_str());
        Summary {
            version: 1,
            students,
            questions: (0..sheet.questions.len()).map(|at| Tally::of(sheet, at, &graded)).collect(),
            missing: papers.filter(|id| !answered.contains(id)).collect(),
        }
    }

    pub fn json(&self) -> Result<Vec<u8>> {
        let mut json =
            serde_json::to_vec_pretty(self).map_err(|it| Error::internal(it.to_string()))?;
        json.push(b'\n');
        Ok(json)
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let ids = self.questions.iter().map(|it| it.id);
        let header =
            ["id", "name", "score", "max"].into_iter().chain(ids).chain(["status", "notices"]);
        let row = |student: &Student| {
            let own = [
                inert(&student.id),
                inert(&student.name),
                cell(student.score),
                student.max.to_string(),
            ];
            let scores = student.questions.iter().map(|it| cell(it.score));
            let notes = [student.status.name().to_string(), inert(&student.notices.join("; "))];
            own.into_iter().chain(scores).chain(notes).collect()
        };
        Spreadsheet::new(header.map(String::from).collect(), self.students.iter().map(row)).to_csv()
    }

    /// A line for each student: the id and the score.
    pub fn scores(&self) -> String {
        self.students
            .iter()
            .map(|it| format!("{} {}\n", printable(&it.id), Points::out_of(it.score, it.max)))
            .collect()
    }

    pub fn document(&self) -> Document {
        let mut document = Document { blocks: vec![Block::Table(self.marks())] };
        let notices = self.students.iter().flat_map(|student| {
            student
                .notices
                .iter()
                .map(|it| Block::Paragraph(prose![printable(&format!("{}: {it}.", student.id))]))
        });
        let nothing = (!self.missing.is_empty()).then(|| {
            Block::Paragraph(prose![format!(
                "Nothing came from {}.",
                enumerate(&self.missing, "or")
            )])
        });
        let notices: Vec<Block> = notices.chain(nothing).collect();
        if !notices.is_empty() {
            document.heading("Notices");
            document.blocks.extend(notices);
        }
        document.heading("By question");
        let header = ["question", "mean", "most common mistakes"].map(String::from).into();
        document.push(Block::Table(Table {
            header,
            rows: self.questions.iter().flat_map(Tally::rows).collect(),
        }));
        document
    }

    fn marks(&self) -> Table {
        let has_names = self.students.iter().any(|it| !it.name.is_empty());
        let titles = ["student"].into_iter().chain(has_names.then_some("name"));
        let header = titles.chain(self.questions.iter().map(|it| it.id)).chain(["total"]);
        let row = |student: &Student| {
            let is_graded = student.status == Status::Graded;
            let scores = student.questions.iter().map(|it| {
                if is_graded && it.answered {
                    it.score.map_or("?".into(), |it| it.to_string())
                } else {
                    "-".into()
                }
            });
            let total = if is_graded {
                Points::out_of(student.score, student.max)
            } else {
                student.status.name().into()
            };
            let who = [printable(&student.id)]
                .into_iter()
                .chain(has_names.then(|| printable(&student.name)));
            who.chain(scores).chain([total]).map(|it| prose![it]).collect()
        };
        Table {
            header: header.map(String::from).collect(),
            rows: self.students.iter().map(row).collect(),
        }
    }
}

fn cell(score: Option<Points>) -> String {
    score.map_or(String::new(), |it| it.to_string())
}

impl<'a> Tally<'a> {
    fn of(sheet: &'a Sheet, at: usize, graded: &[&'a Student]) -> Tally<'a> {
        let marks = || graded.iter().map(|student| &student.questions[at]);
        let mut kinds: BTreeMap<&str, (usize, BTreeMap<&str, usize>)> = BTreeMap::new();
        for mark in marks() {
            let own: BTreeSet<&str> = mark.feedback.iter().map(|it| it.kind).collect();
            own.into_iter().for_each(|kind| kinds.entry(kind).or_default().0 += 1);
            for remark in &mark.feedback {
                *kinds.entry(remark.kind).or_default().1.entry(&remark.message).or_default() += 1;
            }
        }
        let common =
            |(kind, (students, messages)): (&'a str, (usize, BTreeMap<&'a str, usize>))| {
                let example = messages
                    .into_iter()
                    .min_by_key(|(_, count)| Reverse(*count))
                    .map_or("", |it| it.0);
                Common { kind, students, example }
            };
        let mut mistakes: Vec<Common> = kinds.into_iter().map(common).collect();
        mistakes.sort_by_key(|it| Reverse(it.students));
        let (total, count) =
            (marks().map(|it| it.score).sum::<Option<Points>>(), graded.len() as u64);
        Tally {
            id: &sheet.questions[at].id,
            mean: total.and_then(|total| (total.0 + count / 2).checked_div(count)).map(Points),
            max: Points::of(sheet.questions[at].points),
            unanswered: marks().filter(|it| !it.answered).count(),
            mistakes,
        }
    }

    fn rows(&self) -> Vec<Vec<Prose>> {
        let common = |it: &Common| {
            format!("{}, {}: {}", it.kind, counted(it.students, "student"), it.example)
        };
        let mut lines: Vec<String> = self.mistakes.iter().take(KINDS_SHOWN).map(common).collect();
        lines.extend(
            (self.unanswered > 0)
                .then(|| format!("no answer, {}", counted(self.unanswered, "student"))),
        );
        lines.resize(lines.len().max(1), String::new());
        let mut lead = Some([self.id.to_string(), Points::out_of(self.mean, self.max)]);
        let row = |line| {
            lead.take().unwrap_or_default().into_iter().chain([line]).map(|it| prose![it]).collect()
        };
        lines.into_iter().map(row).collect()
    }
}
