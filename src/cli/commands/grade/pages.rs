//! Feedback pages, in a format and in their files.

use std::collections::BTreeSet;

use crate::base::{Error, Result};
use crate::cli::output::{Format, Output};
use crate::course::grading::page::{Page, Renderer};
use crate::course::grading::{Student, file_name, summary::Summary};
use crate::render::pdf::{self, Target};
use crate::render::{self, Extent};

pub struct Pages {
    format: Format,
    renderer: Renderer,
}

impl Pages {
    /// `is_shown` if they go where the command's output does, and not into files of their own.
    pub fn new(format: Format, output: &Output, is_shown: bool) -> Result<Pages> {
        let rendered = match format {
            Format::Text | Format::Json | Format::Csv => render::Format::Text,
            Format::Outline => render::Format::Outline,
            Format::Html => render::Format::Html,
            Format::Latex => render::Format::Latex,
            Format::Typst | Format::Pdf => render::Format::Typst,
            _ => {
                return Err(Error::unusable(
                    "`grade` writes text, CSV, JSON, HTML, LaTeX, Typst or PDF",
                ));
            }
        };
        if format == Format::Pdf && is_shown && output.is_terminal() {
            return Err(
                Error::unusable("a terminal cannot show a PDF").note("name a file with `-o`")
            );
        }
        let mut options = output.options(rendered, Extent::Document)?;
        if !is_shown {
            (options.colour, options.width) = (false, options.width.map(|_| 100));
        }
        Ok(Pages { format, renderer: Renderer::new(options, output.is_ascii())? })
    }

    pub fn student(&self, title: Option<&str>, student: &Student, page: Page) -> Result<Vec<u8>> {
        match self.format {
            Format::Json => Ok(format!("{:#}\n", serde_json::json!(student)).into_bytes()),
            _ => self.finished(self.renderer.page(title, student, page)?),
        }
    }

    pub fn class(&self, summary: &Summary) -> Result<Vec<u8>> {
        match self.format {
            Format::Json => summary.json(),
            Format::Csv => summary.csv(),
            _ => self.finished(self.renderer.document(&summary.document())?),
        }
    }

    fn finished(&self, text: String) -> Result<Vec<u8>> {
        if self.format == Format::Pdf {
            pdf::typeset(&text, Target::Pdf)
        } else {
            Ok(text.into_bytes())
        }
    }
}

/// A name for each id that stays in its folder, and is no other's even where case is ignored.
pub fn file_names<'a>(ids: impl Iterator<Item = &'a str>, extension: &str) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let name = |id: &str| {
        let stem = file_name(&id.chars().take(50).collect::<String>(), " ");
        let stem = if stem.starts_with(char::is_alphanumeric) { stem } else { format!("_{stem}") };
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        let free = std::iter::once(stem.clone())
            .chain(numbered)
            .find(|it| taken.insert(it.to_lowercase()));
        format!("{}.{extension}", free.unwrap_or_default())
    };
    ids.map(name).collect()
}
