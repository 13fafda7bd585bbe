//! The students of an exam, from a list that a spreadsheet or a platform has saved.

use std::collections::BTreeMap;

use crate::base::{Error, Result};
use crate::course::grading::spreadsheet::Spreadsheet;
use crate::course::grading::{file_name, participant};

/// In order of preference. Case, accents and spaces do not count.
#[rustfmt::skip]
const ID_COLUMNS: &[&str] = &[
    "id", "identifier", "identifiant", "student id", "id number", "student number",
    "numéro d'identification", "numéro étudiant", "numéro d'étudiant", "n° étudiant",
    "no étudiant", "code étudiant", "matricule", "student no", "sid", "uid", "username",
    "login", "email", "email address", "adresse de courriel", "courriel",
];
const GIVEN_NAME_COLUMNS: &[&str] = &["first name", "given name", "prénom"];
const FAMILY_NAME_COLUMNS: &[&str] =
    &["last name", "surname", "family name", "nom de famille", "nom", "name"];
const NAME_COLUMNS: &[&str] =
    &["name", "full name", "student name", "nom complet", "student", "nom", "étudiant"];

/// The files beside the students' folders.
const TAKEN: [&str; 4] = ["key.toml", "papers.pdf", "papers.typ", "papers.tex"];
const LONGEST_ID: usize = 100;

#[derive(Clone, Default)]
pub struct Student {
    /// Empty for the one paper of an exam without a roster.
    pub id: String,
    pub name: String,
}

impl Student {
    pub fn numbered(number: usize) -> Student {
        Student { id: number.to_string(), name: String::new() }
    }

    /// Empty for the one paper of an exam without a roster, which needs no folder.
    pub fn folder(&self) -> String {
        if self.id.is_empty() {
            return String::new();
        }
        let folder = file_name(&self.id, "+");
        if TAKEN.contains(&folder.to_lowercase().as_str()) { format!("_{folder}") } else { folder }
    }
}

pub fn read(name: &str, bytes: &[u8]) -> Result<Vec<Student>> {
    let table = Spreadsheet::read_from_header(name, bytes, ID_COLUMNS)?;
    let id_column = id_column(&table).ok_or_else(|| {
        Error::unusable(format!("{name} has no column `id`"))
            .note(format!("its first line has {}", table.titles()))
            .note("a roster starts with a line such as `id,name`; `--count N` needs no roster")
    })?;
    let name_columns = match (table.column(GIVEN_NAME_COLUMNS), table.column(FAMILY_NAME_COLUMNS)) {
        (Some(given), Some(family)) => vec![given, family],
        _ => table.column(NAME_COLUMNS).into_iter().collect(),
    };
    table.require_legible(&[&[id_column], &name_columns[..]].concat())?;
    let (mut students, mut folders) = (Vec::new(), BTreeMap::new());
    // A list that was pasted from Markdown ends with its fence.
    for row in table.rows.iter().filter(|row| row.cell(0) != "```") {
        let words = name_columns.iter().flat_map(|&column| row.cell(column).split_whitespace());
        let id = participant(row.cell(id_column)).unwrap_or(row.cell(id_column));
        let student = Student { id: id.into(), name: words.collect::<Vec<_>>().join(" ") };
        let fault = |message: String| table.fault(row, message);
        if student.id.is_empty() {
            // Canvas puts rows of its own under the header.
            if student.name.is_empty() && row.cell(0).is_empty()
                || student.name == "Points Possible"
            {
                continue;
            }
            let title = table.header[id_column].trim();
            return Err(fault(format!("this student has no id in the column `{title}`"))
                .note("fill it in, or give the title `id` to a column that is complete"));
        }
        // Canvas lists the account with which a teacher tries the course.
        if student.name == "Student, Test" {
            continue;
        }
        if is_rounded(&student.id) {
            return Err(fault(format!("a spreadsheet has rounded the id `{}`", student.id))
                .note("export the list again, or format the column as text before saving it"));
        }
        if student.id.len() > LONGEST_ID || student.id.contains(char::is_control) {
            return Err(fault(format!("an id is one line of at most {LONGEST_ID} bytes")));
        }
        // Some systems take `Ada` and `ada` for one folder.
        if let Some((first, id)) =
            folders.insert(student.folder().to_lowercase(), (row, student.id.clone()))
        {
            let message = match id == student.id {
                true => format!("two students have the id `{id}`"),
                false => format!("the ids `{id}` and `{}` would share a folder", student.id),
            };
            return Err(fault(message).label(table.place(first), "the other"));
        }
        students.push(student);
    }
    match students.is_empty() {
        true => Err(Error::unusable(format!("{name} lists no student"))),
        false => Ok(students),
    }
}

/// Moodle exports a column of id numbers even where nobody has one.
fn id_column(table: &Spreadsheet) -> Option<usize> {
    let columns = || ID_COLUMNS.iter().filter_map(|title| table.column(&[title]));
    let is_filled = |&column: &usize| table.rows.iter().any(|row| !row.cell(column).is_empty());
    columns().find(is_filled).or(columns().next())
}

/// As in `2.1E+11`.
fn is_rounded(id: &str) -> bool {
    id.to_uppercase().contains("E+") && id.replace(',', ".").parse::<f64>().is_ok()
}
