//! `grade`: sheets, each kind of question, submissions and classes.

mod answers;
mod class;
mod habits;
mod kinds;
mod sheets;
mod submissions;

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Ran, hence_in};

/// Two questions whose answers are short: `int` for 2 points, and `3` for 1.
pub const SHEET: &str = r#"
title = "Quiz"
[[question]]
id = "first"
kind = "type"
term = "1 + 2"
points = 2
[[question]]
id = "second"
kind = "value"
term = "1 + 2"
"#;
pub const RIGHT: &str = "# first\nint\n# second\n3\n";
/// It earns 2 points.
pub const PARTLY: &str = "# first\nint\n# second\n4\n";

pub struct Folder(TempDir);

impl Folder {
    pub fn with_sheet(sheet: &str) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("sheet.toml", sheet);
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap_or_else(|_| panic!("no {name}"))
    }

    pub fn run(&self, command: &str) -> Ran {
        hence_in(self.path(), &command.split_whitespace().collect::<Vec<_>>())
    }

    /// The students in the JSON of `hence grade sheet.toml ARGUMENTS`.
    #[track_caller]
    pub fn students(&self, arguments: &str) -> Vec<Value> {
        let ran = self.run(&format!("grade sheet.toml {arguments} -f json"));
        assert_eq!(ran.code, 0, "{}", ran.err);
        serde_json::from_str::<Value>(&ran.out).unwrap()["students"].as_array().unwrap().clone()
    }

    /// Each text as the submission of one student, in order.
    #[track_caller]
    pub fn each<T: AsRef<[u8]>>(&self, texts: impl IntoIterator<Item = T>) -> Vec<Value> {
        for (number, text) in texts.into_iter().enumerate() {
            self.write(&format!("class/{number}.txt"), text);
        }
        self.students("class")
    }
}

/// `ada=3 bob=2`
pub fn scores(students: &[Value]) -> String {
    let score = |it: &Value| format!("{}={}", it["id"].as_str().unwrap(), it["score"]);
    students.iter().map(score).collect::<Vec<_>>().join(" ")
}

pub fn zipped<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(vec![]));
    for (name, contents) in files {
        let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
        writer.start_file(name, options).unwrap();
        writer.write_all(contents.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[track_caller]
pub fn assert_has(whole: impl ToString, part: &str) {
    let whole = whole.to_string();
    assert!(whole.contains(part), "`{part}` is not in\n{whole}");
}
