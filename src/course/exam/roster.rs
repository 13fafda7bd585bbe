//! The students of an exam, from a list that a spreadsheet or a platform has saved.

use std::collections::BTreeMap;

use crate::base::{Error, Result, Source, Span, enumerate};
use crate::course::grading::spreadsheet::{Row, Spreadsheet};

/// In order of preference. Case, accents and spaces do not count.
#[rustfmt::skip]
const ID_COLUMNS: &[&str] = &[
    "id", "identifier", "identifiant", "student id", "id number", "student number",
    "numéro d'identification", "numéro étudiant", "numéro d'étudiant", "sid", "uid", "username",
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

    /// One harmless component of a path, on any system.
    pub fn folder(&self) -> String {
        let last = self.id.chars().count().saturating_sub(1);
        let plain = |(index, c): (usize, char)| match c {
            '.' if index != 0 && index != last => c,
            '-' if index != 0 => c,
            _ if c.is_alphanumeric() || "@+_".contains(c) => c,
            _ => '_',
        };
        let folder: String = self.id.chars().enumerate().map(plain).collect();
        if TAKEN.contains(&folder.to_lowercase().as_str()) { format!("_{folder}") } else { folder }
    }
}

pub fn read(name: &str, bytes: &[u8]) -> Result<Vec<Student>> {
    let table = Spreadsheet::read_from_header(name, bytes, ID_COLUMNS)?;
    let source = Source::decode(name, bytes)?;
    let id_column = id_column(&table).ok_or_else(|| {
        let found: Vec<String> = table.header.iter().map(|it| format!("`{}`", it.trim())).collect();
        Error::unusable(format!("{name} has no column `id`"))
            .note(format!("its first line has {}", enumerate(&found, "and")))
            .note("a roster starts with a line such as `id,name`")
    })?;
    let name_columns = match (table.column(GIVEN_NAME_COLUMNS), table.column(FAMILY_NAME_COLUMNS)) {
        (Some(given), Some(family)) => vec![given, family],
        _ => table.column(NAME_COLUMNS).into_iter().collect(),
    };
    let (mut students, mut folders) = (Vec::new(), BTreeMap::new());
    // A list that was pasted from Markdown ends with its fence.
    for row in table.rows.iter().filter(|row| row.cell(0) != "```") {
        let words = name_columns.iter().flat_map(|&column| row.cell(column).split_whitespace());
        let student =
            Student { id: id(row.cell(id_column)), name: words.collect::<Vec<_>>().join(" ") };
        let fault =
            |message: String| Error::unusable(message).at(line(&source, row)).within(&source);
        if student.id.is_empty() {
            // Canvas puts rows of its own under the header.
            if student.name.is_empty() && row.cell(0).is_empty()
                || student.name == "Points Possible"
            {
                continue;
            }
            return Err(fault("this student has no id".into()));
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
            return Err(fault(message).label(line(&source, first), "the other"));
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

/// Moodle's worksheet says `Participant 123` where its downloads say `123`.
fn id(cell: &str) -> String {
    let number = cell.strip_prefix("Participant").map(str::trim);
    number.filter(|it| it.parse::<u64>().is_ok()).unwrap_or(cell).into()
}

fn line(source: &Source, row: &Row) -> Span {
    source.line(row.line).unwrap_or(source.whole())
}
