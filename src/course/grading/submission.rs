//! One student's file, cut at its headings.

use std::ops::Range;

use super::headings::{self, Heading, Style};
use super::outline::headings_in;
use super::spreadsheet::folded;
use crate::base::enumerate;
use crate::course::check::Answer;
use crate::course::check::habits::has_turnstile;
use crate::course::sheet::{Kind, Question};

const MOST_NOTICES: usize = 10;

pub struct Submission<'a> {
    /// What the line `id: …` above the first heading says.
    pub id: Option<&'a str>,
    /// For each question.
    pub sections: Vec<Option<Section<'a>>>,
    pub notices: Vec<String>,
    lines: Vec<&'a str>,
}

pub struct Section<'a> {
    /// The positions of the lines under the heading.
    body: Range<usize>,
    /// What follows the id in the heading.
    rest: &'a str,
}

impl<'a> Submission<'a> {
    pub fn read(text: &'a str, questions: &[Question]) -> Submission<'a> {
        let lines: Vec<&str> = text.lines().collect();
        let found = headings_in(&lines, questions);
        let top = &lines[..found.first().map_or(lines.len(), |(at, _)| *at)];
        let id = top.iter().find_map(|line| field(line, &ID_FIELDS));
        let sections = questions.iter().map(|_| None).collect();
        let mut submission = Submission { id, sections, notices: vec![], lines };
        let ends = found.iter().skip(1).map(|(at, _)| *at).chain([submission.lines.len()]);
        for (&(at, heading), end) in found.iter().zip(ends) {
            submission.add(at, heading, end, &questions[heading.question]);
        }
        if found.is_empty() {
            submission.without_headings(questions);
        } else {
            submission.report_strays(&found, questions);
        }
        submission.notices.truncate(MOST_NOTICES);
        submission
    }

    fn add(&mut self, at: usize, heading: Heading<'a>, end: usize, question: &Question) {
        let (number, id) = (at + 1, &question.id);
        if heading.style == Style::Misspelt {
            self.notices.push(format!("line {number}: this heading is taken to be `# {id}`"));
        }
        let section = Section { body: at + 1..end, rest: heading.rest };
        if self.is_blank(&section.body) && section.rest.is_empty() {
            return;
        }
        if let Some(earlier) = self.sections[heading.question].replace(section) {
            let first = earlier.body.start;
            let notice = format!(
                "lines {first} and {number}: `# {id}` is repeated, and the later answer counts"
            );
            self.notices.push(notice);
        }
    }

    /// With one question there is nothing to tell apart.
    fn without_headings(&mut self, questions: &[Question]) {
        let is_field =
            |line: &&str| field(line, &ID_FIELDS).or(field(line, &["name", "nom"])).is_some();
        // Only what comes before an answer is left out, so a field cannot be all that is said.
        let last = self.lines.iter().rposition(|it| !it.trim().is_empty()).unwrap_or(0);
        let start = self.lines[..last].iter().rposition(is_field).map_or(0, |at| at + 1);
        let is_form = self.lines.get(last).is_some_and(|it| is_field(it) && !it.contains(" :"));
        let body = if is_form { last + 1 } else { start }..self.lines.len();
        match questions {
            _ if self.is_blank(&body) => self.notices.push("the file has no answer in it".into()),
            [_] => self.sections[0] = Some(Section { body, rest: "" }),
            _ => self.notices.push(format!(
                "no line is a heading that names a question: put each answer under one such as `# {}`",
                questions[0].id
            )),
        }
    }

    /// A `#` line is a title above the first heading and a comment in assembly, unless a question
    /// is left without a heading.
    fn report_strays(&mut self, found: &[(usize, Heading)], questions: &[Question]) {
        let is_missing = |at: &usize| {
            found.iter().all(|(_, it)| it.question != *at) && self.sections[*at].is_none()
        };
        let missing: Vec<String> = (0..questions.len())
            .filter(is_missing)
            .map(|at| format!("`# {}`", questions[at].id))
            .collect();
        let hint = match missing.is_empty() {
            true => String::new(),
            false => format!("; there is no {}", enumerate(&missing, "or")),
        };
        for (at, line) in self.lines.iter().enumerate() {
            let Some(text) = headings::after_hashes(line).filter(|it| !it.is_empty()) else {
                continue;
            };
            let is_reported = match found[..found.partition_point(|(start, _)| *start <= at)].last()
            {
                Some((start, _)) if *start == at => false,
                Some((_, it)) => questions[it.question].kind != Kind::Assembly,
                None => !missing.is_empty() && text.split_whitespace().count() == 1,
            };
            if is_reported && self.notices.len() < MOST_NOTICES {
                let text: String = text.chars().take(40).collect();
                self.notices.push(format!("line {}: `# {text}` names no question{hint}", at + 1));
            }
        }
    }

    /// The first is 1.
    pub fn line(&self, number: usize) -> Option<&'a str> {
        self.lines.get(number.checked_sub(1)?).copied()
    }

    fn is_blank(&self, body: &Range<usize>) -> bool {
        let says_nothing = |line: &str| {
            line.is_empty() || line == "--" || line.starts_with("-- ") || line.starts_with("```")
        };
        self.lines[body.clone()].iter().all(|line| says_nothing(line.trim()))
    }

    /// The ways to read an answer, the whole of it last. A `#` line that names no question may be
    /// a comment or the heading of something else, and a row of dashes a bar or an ornament.
    pub fn readings(&self, section: &Section, kind: Kind) -> Vec<Answer> {
        if self.is_blank(&section.body) {
            return vec![Answer::new(section.rest, section.body.start)];
        }
        let (body, first) = (&self.lines[section.body.clone()], section.body.start);
        let is_stray = |at: usize| headings::after_hashes(body[at]).is_some();
        let is_gap = |at: usize| body.get(at).is_none_or(|line| line.trim().is_empty());
        let starts_other = |&at: &usize| match kind {
            _ if is_ruled(body[at]) => is_gap(at - 1) && is_gap(at + 1),
            Kind::Assembly => body[at].starts_with('#') && is_gap(at - 1),
            _ => is_stray(at),
        };
        let said = (0..body.len())
            .find(|&at| !is_stray(at) && !self.is_blank(&(first + at..first + at + 1)));
        let cut = (said.unwrap_or(0) + 1..body.len()).find(starts_other);
        let answer = |part: Range<usize>| {
            let kept = |at: usize| if is_stray(at) { "" } else { body[at] };
            Answer::new(
                &part.clone().map(kept).collect::<Vec<_>>().join("\n"),
                first + part.start + 1,
            )
        };
        let starts = is_ruled(body[0]).then_some(1).into_iter().chain([0]);
        let parts =
            starts.flat_map(|start| cut.into_iter().chain([body.len()]).map(move |end| start..end));
        let begun = (!section.rest.is_empty()).then(|| self.begun_in_heading(section));
        begun.into_iter().chain(parts.map(answer)).collect()
    }

    /// What follows the id as the answer's first line, left of all the others.
    fn begun_in_heading(&self, section: &Section) -> Answer {
        let body = self.lines[section.body.clone()].iter();
        let kept = body.map(|it| if headings::after_hashes(it).is_some() { "" } else { it });
        let lines: Vec<&str> = std::iter::once(section.rest).chain(kept).collect();
        Answer::new(&lines.join("\n"), section.body.start)
    }
}

fn is_ruled(line: &str) -> bool {
    line.trim().len() > 2 && line.trim().chars().all(|c| "-=*_—".contains(c))
}

const ID_FIELDS: [&str; 3] = ["id", "studentid", "identifiant"];

/// The value of a line such as `id: ada`. In `id : 'a -> 'a`, it is a variable that has a type.
fn field<'a>(line: &'a str, names: &[&str]) -> Option<&'a str> {
    let is_formula = has_turnstile(line) || line.contains("->") || line.contains('→');
    let (name, value) = line.split_once(':').filter(|_| !is_formula)?;
    Some(value.trim()).filter(|it| !it.is_empty() && names.contains(&folded(name).as_str()))
}
