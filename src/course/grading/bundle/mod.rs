//! An autograder: the sheet, a binary, and the scripts that the platform starts.

use std::io::{Cursor, Write};

use clap::ValueEnum;
use serde_json::json;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::Class;
use super::gradebook::as_html;
use super::page::Renderer;
use super::results::Platform;
use crate::base::{Error, Result};
use crate::course::check::Feedback;
use crate::course::sheet::Sheet;

pub const STATIC_BUILD: &str = "RUSTFLAGS='-C target-feature=+crt-static' cargo build --release \
    --no-default-features --target x86_64-unknown-linux-gnu";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Linking {
    Static,
    Dynamic,
}

/// None unless the file is a program for Linux on x86-64.
pub fn linking(binary: &[u8]) -> Option<Linking> {
    const X86_64: usize = 62;
    const INTERPRETER: usize = 3;
    let field = |at: usize, size: usize| {
        let bytes = binary.get(at..at.checked_add(size)?)?;
        Some(bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)))
    };
    if !binary.starts_with(b"\x7fELF\x02\x01") || field(18, 2)? != X86_64 {
        return None;
    }
    let (table, size, count) = (field(32, 8)?, field(54, 2)?, field(56, 2)?);
    let kinds: Option<Vec<usize>> =
        (0..count).map(|it| field(table.checked_add(it * size)?, 4)).collect();
    Some(if kinds?.contains(&INTERPRETER) { Linking::Dynamic } else { Linking::Static })
}

pub struct Bundle<'a> {
    pub sheet: &'a Sheet,
    pub platform: Platform,
    pub feedback: Feedback,
    pub binary: Vec<u8>,
}

impl Bundle<'_> {
    /// `renderer` writes the questions as text, for a platform that shows them.
    pub fn zip(self, renderer: &Renderer) -> Result<Vec<u8>> {
        let class = Class::new(self.sheet, vec![], None, self.feedback)?;
        class.solve_all()?;
        let key = self.sheet.key(&self.sheet.papers)?;
        let level = self.feedback.to_possible_value().map(|it| it.get_name().to_string());
        let script = |text: &str| {
            text.replace("@FEEDBACK@", level.as_deref().unwrap_or_default()).into_bytes()
        };
        let mut files = match self.platform {
            Platform::Gradescope => vec![
                ("setup.sh", script(include_str!("setup.sh"))),
                ("run_autograder", script(include_str!("run_autograder"))),
                ("sheet.toml", key.into_bytes()),
            ],
            Platform::PrairieLearn if self.feedback == Feedback::Syntax => {
                return Err(Error::unusable(
                    "PrairieLearn cannot keep a mark that it does not show",
                )
                .note(
                    "choose `--feedback none`, and turn off real-time grading in the assessment",
                ));
            }
            Platform::PrairieLearn => vec![
                ("info.json", self.info(&key)),
                ("question.html", include_bytes!("question.html").to_vec()),
                ("server.py", include_bytes!("server.py").to_vec()),
                ("papers.json", self.papers(&class, renderer)?),
                ("tests/run.sh", script(include_str!("run.sh"))),
                ("tests/sheet.toml", key.into_bytes()),
            ],
        };
        files.push((
            if self.platform == Platform::Gradescope { "hence" } else { "tests/hence" },
            self.binary,
        ));
        zipped(&files)
            .map_err(|error| Error::internal(format!("the archive cannot be made: {error}")))
    }

    fn info(&self, key: &str) -> Vec<u8> {
        let title = self.sheet.title.as_deref().unwrap_or("Sheet");
        let info = json!({
            "uuid": uuid(self.sheet.title.as_deref().unwrap_or(key)),
            "title": title,
            "topic": "Programming languages",
            "type": "v3",
            "singleVariant": true,
            "gradingMethod": "External",
            "externalGradingOptions": {
                "enabled": true,
                "image": "debian:stable-slim",
                "entrypoint": ["/bin/sh", "/grade/tests/run.sh"],
            },
        });
        format!("{info:#}\n").into_bytes()
    }

    /// For each paper, its questions and the file to fill in, as HTML.
    fn papers(&self, class: &Class, renderer: &Renderer) -> Result<Vec<u8>> {
        let mut papers = Vec::new();
        for paper in class.papers() {
            let (mut questions, mut answers) = (String::new(), String::new());
            for (at, question) in self.sheet.questions.iter().enumerate() {
                let problem = class.problem(at, paper)?;
                let grammar = &problem.job.language.rules.grammar;
                let wording = renderer.part(problem.wording(self.sheet.locale).blocks, grammar)?;
                let given = problem
                    .question
                    .instance
                    .given
                    .as_ref()
                    .map_or("", |it| it.text.trim_matches('\n'));
                questions += &format!("# {}\n\n{wording}\n", question.id);
                answers += &format!("# {}\n{given}\n\n", question.id);
            }
            papers.push(json!({ "questions": as_html(&questions), "answers": as_html(&answers) }));
        }
        Ok(format!("{:#}\n", json!(papers)).into_bytes())
    }
}

/// The same for the same text, so that a bundle can be made again without becoming a new question.
fn uuid(text: &str) -> String {
    let fnv = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(1 << 88 | 0x13b);
    let hex = format!(
        "{:032x}",
        text.bytes().chain([0; 16]).fold(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d, fnv)
    );
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[13..16], &hex[17..20], &hex[20..])
}

fn zipped(files: &[(&str, Vec<u8>)]) -> zip::result::ZipResult<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        let is_program = bytes.starts_with(b"#!") || bytes.starts_with(b"\x7fELF");
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(zip::DateTime::default())
            .unix_permissions(if is_program { 0o755 } else { 0o644 });
        writer.start_file(name, options)?;
        writer.write_all(bytes)?;
    }
    Ok(writer.finish()?.into_inner())
}
