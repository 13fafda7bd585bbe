//! The `results.json` of an autograder, and what its platform says of the student.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::identity::Identity;
use super::marks::{Mark, Status, Student};
use super::page::printable;
use crate::base::{Error, Result, Source};
use crate::course::check::Feedback;
use crate::course::sheet::Sheet;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Platform {
    Gradescope,
    #[value(name = "prairielearn")]
    PrairieLearn,
}

/// All the feedback together. Escaping doubles it at most, and PrairieLearn reads only 1 MiB.
const FEEDBACK_BYTES: usize = 400_000;

impl Platform {
    /// From Gradescope's `submission_metadata.json` or PrairieLearn's `data.json`.
    pub fn student(self, metadata: &Source, sheet: &Sheet) -> Result<Identity> {
        let data: Value = serde_json::from_str(metadata.text()).map_err(|error| {
            Error::unusable(format!("{} is not JSON: {error}", metadata.name()))
        })?;
        let text = |value: &Value| {
            value.as_str().map(String::from).or(value.as_u64().map(|it| it.to_string()))
        };
        if self == Platform::PrairieLearn {
            // The bundle's server.py shows the student the same paper.
            let seed = text(&data["variant_seed"]).and_then(|it| it.parse::<usize>().ok());
            let paper =
                seed.and_then(|seed| sheet.papers.get(seed.checked_rem(sheet.papers.len())?));
            return Ok(Identity::named(paper.map_or("student", |it| &it.id)));
        }
        let user = &data["users"][0];
        let email = text(&user["email"]);
        let login =
            email.as_ref().and_then(|it| it.split_once('@')).map(|(login, _)| login.to_string());
        let id = email.or(text(&user["id"])).unwrap_or("student".into());
        let aliases = text(&user["sid"]).into_iter().chain(login).collect();
        Ok(Identity { aliases, ..Identity::vouched(&id, &text(&user["name"]).unwrap_or_default()) })
    }

    /// The level to mark at. Gradescope keeps marks that it does not show yet.
    pub fn marking_level(self, feedback: Feedback) -> Feedback {
        match (self, feedback) {
            (Platform::Gradescope, Feedback::Syntax) => Feedback::Locate,
            _ => feedback,
        }
    }

    pub fn results(self, student: &Student, feedback: Feedback) -> Vec<u8> {
        let results = match self {
            Platform::Gradescope => gradescope(student, feedback),
            Platform::PrairieLearn => prairielearn(student),
        };
        format!("{results:#}\n").into_bytes()
    }
}

/// One of the texts of the student's results.
fn text(lines: &[String], student: &Student) -> String {
    let text = lines.iter().map(|it| printable(it)).collect::<Vec<_>>().join("\n");
    text[..text.floor_char_boundary(FEEDBACK_BYTES / (student.questions.len() + 1))].to_string()
}

/// The notices, and what is unanswered or cannot be read.
fn form(student: &Student) -> Vec<String> {
    let of_question = |mark: &Mark| {
        let unreadable = mark.feedback.iter().filter(|it| it.kind == "syntax");
        let lines = unreadable.map(|it| format!("{}, line {}: {}", mark.id, it.line, it.message));
        lines
            .chain((!mark.answered).then(|| format!("{}: there is no answer", mark.id)))
            .collect::<Vec<_>>()
    };
    let lines: Vec<String> = student
        .notices
        .iter()
        .cloned()
        .chain(student.questions.iter().flat_map(of_question))
        .collect();
    if lines.is_empty() { vec!["Every answer can be read.".into()] } else { lines }
}

fn gradescope(student: &Student, feedback: Feedback) -> Value {
    let is_hidden = feedback == Feedback::Syntax;
    let test = |mark: &Mark| {
        json!({
            "name": mark.id,
            "score": mark.score,
            "max_score": mark.max,
            "status": if mark.score == Some(mark.max) { "passed" } else { "failed" },
            "output": text(&mark.lines(), student),
            "output_format": "text",
            "visibility": if is_hidden { "after_published" } else { "visible" },
        })
    };
    json!({
        "score": student.score,
        "output": text(&if is_hidden { form(student) } else { student.notices.clone() }, student),
        "output_format": "text",
        "tests": student.questions.iter().map(test).collect::<Vec<_>>(),
    })
}

/// A file in which nothing can be marked costs the student no attempt.
fn prairielearn(student: &Student) -> Value {
    let is_gradable =
        student.status == Status::Graded && student.questions.iter().any(|it| it.answered);
    let Some(score) = student.score.filter(|_| is_gradable) else {
        let errors = text(&form(student), student);
        return json!({ "gradable": false, "format_errors": errors.lines().collect::<Vec<_>>() });
    };
    let test = |mark: &Mark| {
        let message = if mark.score == Some(mark.max) { "right" } else { "not right" };
        let output = text(&mark.lines(), student);
        json!({ "name": mark.id, "points": mark.score, "max_points": mark.max, "message": message, "output": output })
    };
    json!({
        "gradable": true,
        "score": score.0 as f64 / student.max.0.max(1) as f64,
        "output": text(&student.notices, student),
        "tests": student.questions.iter().map(test).collect::<Vec<_>>(),
    })
}
