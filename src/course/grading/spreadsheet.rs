//! CSV as spreadsheets save it: any encoding, and commas, semicolons or tabs.

use std::cmp::Reverse;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::base::{Error, Result, Source, Span, encoding_of, enumerate};
use crate::course::code_page::is_garbled_name;

const MARK: &[u8] = "\u{feff}".as_bytes();
/// A registrar's list may have a title, a date and the like on this many lines above its header.
const MOST_TITLE_ROWS: usize = 20;

pub struct Spreadsheet {
    pub header: Vec<String>,
    /// Without the blank ones.
    pub rows: Vec<Row>,
    delimiter: u8,
    /// Without a byte-order mark, Excel takes UTF-8 for an older encoding.
    needs_mark: bool,
    source: Source,
    /// Nothing in the file says what its encoding is.
    is_guessed: bool,
}

pub struct Row {
    /// From 1.
    pub line: usize,
    pub cells: Vec<String>,
}

/// A name as it is compared: its letters and digits, in lower case and without accents.
pub fn folded(text: &str) -> String {
    let letters = text.nfkd().filter(|&c| c.is_alphanumeric() && !is_combining_mark(c));
    letters.flat_map(char::to_lowercase).collect()
}

/// Text that no spreadsheet will take for a formula.
pub fn inert(text: &str) -> String {
    let starts_formula =
        text.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', '＝', '＋', '－', '＠']);
    format!("{}{text}", if starts_formula { "'" } else { "" })
}

impl Spreadsheet {
    pub fn new(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> Spreadsheet {
        let rows = (2..).zip(rows).map(|(line, cells)| Row { line, cells }).collect();
        let source = Source::new("", "");
        Spreadsheet { header, rows, delimiter: b',', needs_mark: false, source, is_guessed: false }
    }

    pub fn read(name: &str, bytes: &[u8]) -> Result<Spreadsheet> {
        Spreadsheet::read_from_header(name, bytes, &[])
    }

    /// The header is the widest of the first rows that have one of these titles, or else the first
    /// row. What is above it is dropped.
    pub fn read_from_header(name: &str, bytes: &[u8], titles: &[&str]) -> Result<Spreadsheet> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Error::unusable(format!("{name} is a workbook, not a CSV file"))
                .note("save it as CSV"));
        }
        let source = Source::decode(name, bytes)?;
        // Excel lets a first line such as `sep=;` name the delimiter.
        let (skipped, text) = match source.text().split_once('\n') {
            Some((first, rest)) if first.len() == 5 && first.starts_with("sep=") => (1, rest),
            _ => (0, source.text()),
        };
        let records = |delimiter| {
            let mut builder = csv::ReaderBuilder::new();
            builder.delimiter(delimiter).has_headers(false).flexible(true);
            let records = builder.from_reader(text.as_bytes()).into_records().flatten();
            records.filter(|record| record.iter().any(|cell| !cell.trim().is_empty()))
        };
        let titles: Vec<String> = titles.iter().map(|it| folded(it)).collect();
        let header = |delimiter| {
            let rank = |(above, record): (usize, csv::StringRecord)| {
                let has_title = record.iter().any(|cell| titles.contains(&folded(cell)));
                let filled = record.iter().filter(|cell| !cell.trim().is_empty()).count();
                let width = if has_title { filled } else { record.len() };
                (has_title || above == 0).then_some((has_title, width, Reverse(above)))
            };
            records(delimiter).take(MOST_TITLE_ROWS + 1).enumerate().filter_map(rank).max()
        };
        // Of several that split the header alike, the last is taken.
        let delimiter = b"\t;,".iter().copied().max_by_key(|&it| header(it)).unwrap_or(b',');
        let above = header(delimiter).map_or(0, |(_, _, Reverse(above))| above);
        let mut rows = records(delimiter).skip(above).map(|record| Row {
            line: skipped + record.position().map_or(0, |it| it.line() as usize),
            cells: record.iter().map(String::from).collect(),
        });
        let header = rows.next().ok_or_else(|| Error::unusable(format!("{name} is empty")))?;
        let needs_mark = bytes.starts_with(MARK) || str::from_utf8(bytes).is_err();
        let (rows, is_guessed) = (rows.collect(), encoding_of(bytes) == encoding_rs::WINDOWS_1252);
        Ok(Spreadsheet { header: header.cells, rows, delimiter, needs_mark, source, is_guessed })
    }

    /// Any bytes can be read as Windows-1252, so only the names show that a file is in another code page.
    pub fn require_legible(&self, columns: &[usize]) -> Result<()> {
        let mut cells =
            self.rows.iter().flat_map(|row| columns.iter().map(move |&it| (row, row.cell(it))));
        match cells.find(|(_, cell)| self.is_guessed && is_garbled_name(cell)) {
            None => Ok(()),
            Some((row, cell)) => {
                let message =
                    format!("`{cell}` is garbled: the file is neither UTF-8 nor Windows-1252");
                Err(self.fault(row, message).note("save it as \"CSV UTF-8\""))
            }
        }
    }

    pub fn fault(&self, row: &Row, message: String) -> Error {
        Error::unusable(message).at(self.place(row)).within(&self.source)
    }

    pub fn place(&self, row: &Row) -> Option<Span> {
        self.source.line(row.line)
    }

    /// The header, for a message.
    pub fn titles(&self) -> String {
        let quoted: Vec<String> = self.header.iter().map(|it| format!("`{}`", it.trim())).collect();
        enumerate(&quoted, "and")
    }

    /// The column with the first of these titles that one has.
    pub fn column(&self, titles: &[&str]) -> Option<usize> {
        let position = |title: &&str| self.header.iter().position(|it| folded(it) == folded(title));
        titles.iter().find_map(position)
    }

    /// In UTF-8, with the delimiter that it was read with.
    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let start = if self.needs_mark { MARK.to_vec() } else { vec![] };
        let mut builder = csv::WriterBuilder::new();
        let mut writer = builder.delimiter(self.delimiter).flexible(true).from_writer(start);
        let mut records = std::iter::once(&self.header).chain(self.rows.iter().map(|it| &it.cells));
        let written = records.try_for_each(|record| writer.write_record(record)).ok();
        written
            .and(writer.into_inner().ok())
            .ok_or_else(|| Error::internal("CSV cannot be written"))
    }
}

impl Row {
    /// Without the spaces around it, and empty if the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    pub fn set(&mut self, column: usize, text: String) {
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells[column] = text;
    }
}
