//! Moodle's grading worksheet and Canvas's gradebook, filled in and otherwise left as they are.

use super::identity::Directory;
use super::marks::{Points, Status, Student};
use super::spreadsheet::{Spreadsheet, folded, inert};
use crate::base::{Error, Result};
use crate::course::check::Credit;

/// Moodle's titles are in the language of whoever downloads the worksheet.
const GRADE: &[&str] = &["Grade", "Note", "Bewertung", "Calificación"];
const MAXIMUM: &[&str] = &["Maximum Grade", "Note maximale", "Bestwertung", "Calificación máxima"];
const COMMENTS: &[&str] = &[
    "Feedback comments",
    "Feedback par commentaires",
    "Feedback als Kommentar",
    "Comentarios de retroalimentación",
];
const NAME: &[&str] = &["Full name", "Nom complet", "Vollständiger Name", "Nombre completo"];
const OTHER_IDS: &[&[&str]] =
    &[&["Email address", "Adresse de courriel"], &["ID number", "Numéro d'identification"]];

pub struct Gradebook {
    sheet: Spreadsheet,
    grade: usize,
    comments: Option<usize>,
    /// What each row's grade is out of, where the file says.
    maxima: Vec<Option<Points>>,
    /// By the platform's own number for the student.
    numbers: Directory,
    /// By any other id, and by name.
    others: Directory,
}

fn points(cell: &str) -> Option<Points> {
    cell.replace(',', ".").parse().ok().filter(|it| (0.01..1e9).contains(it)).map(Points::of)
}

/// The number in `Participant 123`, in any language.
fn numbered(cell: &str) -> Option<&str> {
    let number = cell.trim_start_matches(|c: char| !c.is_ascii_digit());
    Some(number).filter(|it| {
        !it.is_empty() && it.len() < cell.len() && it.bytes().all(|c| c.is_ascii_digit())
    })
}

impl Gradebook {
    /// `column` is the title of the column to fill, and `title` the sheet's.
    pub fn read(
        name: &str,
        bytes: &[u8],
        column: Option<&str>,
        title: Option<&str>,
    ) -> Result<Gradebook> {
        let sheet = Spreadsheet::read(name, bytes)?;
        let is_canvas = sheet.column(&["SIS Login ID", "SIS User ID"]).is_some()
            || sheet.column(&["ID"]) == Some(1);
        let identifier = sheet.column(&["Identifier", "Identifiant"]);
        let is_moodle = identifier.is_some()
            || !sheet.rows.is_empty() && sheet.rows.iter().all(|it| numbered(it.cell(0)).is_some());
        let grade = match (is_moodle, is_canvas) {
            (true, _) => sheet.column(column.as_ref().map_or(GRADE, std::slice::from_ref)),
            (_, true) => assignment(&sheet, column, title),
            _ => {
                return Err(Error::unusable(format!(
                    "{name} is neither Moodle's grading worksheet nor Canvas's gradebook"
                ))
                .note("`-f csv` writes marks for any other spreadsheet"));
            }
        };
        let grade = grade.ok_or_else(|| {
            Error::unusable(format!("which column of {name} takes the marks?"))
                .note(format!("name it with `--column`; the file has {}", sheet.titles()))
        })?;
        let (mut numbers, mut others) = (Directory::default(), Directory::default());
        let possible =
            sheet.rows.iter().find(|it| it.cell(1).is_empty() && points(it.cell(grade)).is_some());
        let (maximum, full_name) = (sheet.column(MAXIMUM), sheet.column(NAME));
        let other_ids: Vec<usize> =
            OTHER_IDS.iter().filter_map(|titles| sheet.column(titles)).collect();
        let names = if is_moodle { full_name } else { Some(0) };
        sheet.require_legible(names.as_slice())?;
        let mut maxima = Vec::new();
        for (at, row) in sheet.rows.iter().enumerate() {
            if is_moodle {
                let own = row.cell(identifier.unwrap_or(0));
                numbers.add(at, numbered(own).into_iter().chain([own]), "");
                let ids = other_ids.iter().map(|&it| row.cell(it));
                let logins = ids.clone().filter_map(|it| Some(it.split_once('@')?.0));
                others.add(at, ids.chain(logins), full_name.map_or("", |it| row.cell(it)));
                maxima.push(maximum.and_then(|it| points(row.cell(it))));
            } else {
                numbers.add(at, [row.cell(1)], "");
                others.add(at, [row.cell(2), row.cell(3)], row.cell(0));
                maxima.push(possible.and_then(|it| points(it.cell(grade))));
            }
        }
        let comments = sheet.column(COMMENTS).filter(|_| is_moodle);
        Ok(Gradebook { sheet, grade, comments, maxima, numbers, others })
    }

    /// The file with the marks in it, and what the instructor should know of them.
    pub fn fill(mut self, students: &[Student]) -> Result<(Vec<u8>, Vec<String>)> {
        let (mut warnings, mut filled) = (Vec::new(), vec![None; self.sheet.rows.len()]);
        for student in students {
            let left_out = |why: &str| format!("{} is left as it was: {why}", student.id);
            let (Some(at), Some(score), Status::Graded) =
                (self.row_of(student), student.score, student.status)
            else {
                warnings.push(match student.status {
                    Status::Graded => format!("the gradebook has no row for {}", student.id),
                    _ => left_out(&student.notices.join("; ")),
                });
                continue;
            };
            if let Some(other) = filled[at].replace(&student.id) {
                warnings.push(format!(
                    "{other} and {0} have the same row, which has the mark of {0}",
                    student.id
                ));
            }
            let maximum = self.maxima[at].unwrap_or(student.max);
            let scaled =
                format!("marks are scaled from {} to the gradebook's {maximum}", student.max);
            warnings
                .extend(Some(scaled).filter(|it| maximum != student.max && !warnings.contains(it)));
            warnings.extend(student.notices.iter().map(|it| format!("{}: {it}", student.id)));
            let share = Credit { earned: score.0 as usize, needed: student.max.0 as usize };
            self.sheet.rows[at].set(self.grade, maximum.share(share).to_string());
            if let Some(comments) = self.comments {
                let lines: Vec<String> = student.lines().iter().map(|it| as_html(it)).collect();
                self.sheet.rows[at].set(comments, inert(&lines.join("<br>")));
            }
        }
        Ok((self.sheet.to_csv()?, warnings))
    }

    fn row_of(&self, student: &Student) -> Option<usize> {
        let by_any = |id: &str| self.numbers.by_id(id).or_else(|| self.others.by_id(id));
        let by_name =
            || self.others.by_name(&student.name).or_else(|| self.others.by_name(&student.id));
        by_any(&student.id).or_else(by_name)
    }
}

/// Canvas calls an assignment's column `Title (123)`.
fn assignment(sheet: &Spreadsheet, column: Option<&str>, title: Option<&str>) -> Option<usize> {
    let titled = |(at, header): (usize, &String)| {
        let (title, number) = header.trim().strip_suffix(')')?.rsplit_once('(')?;
        number.parse::<u64>().is_ok().then(|| (at, folded(title)))
    };
    let all: Vec<(usize, String)> = sheet.header.iter().enumerate().filter_map(titled).collect();
    let only = |found: Vec<usize>| found.first().copied().filter(|_| found.len() == 1);
    let called = |name: &str| {
        only(all.iter().filter(|(_, it)| *it == folded(name)).map(|it| it.0).collect())
    };
    match column {
        Some(column) => sheet.column(&[column]).or_else(|| called(column)),
        None => title.and_then(called).or_else(|| only(all.iter().map(|it| it.0).collect())),
    }
}

/// Braces too, since PrairieLearn reads its pages as templates.
pub fn as_html(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '"' | '{' | '}' => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
