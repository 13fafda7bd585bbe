//! Where a report goes, and in which format.

mod capture;
mod file;
mod fitting;

pub use capture::Captured;
pub use file::write_file;

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, ValueEnum};

use super::streams;
use crate::base::{Error, Result};
use crate::render::pdf::{self, Target};
use crate::render::{self, Excerpt, Extent, Options};
use crate::report::{Language, Report};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Trees with bars
    Text,
    /// The conclusion first, and its premises indented under it
    Outline,
    Latex,
    Typst,
    Json,
    /// One page, whose trees fold
    Html,
    Svg,
    Pdf,
    /// For grade
    Csv,
    /// For graph: Graphviz's language
    Dot,
    /// For step: a proof that Elsa can check
    Elsa,
}

/// The longest Typst source that we typeset. More would take minutes and gigabytes.
const TYPESET_BYTES: usize = 2 << 20;

const EXTENSIONS: [(&str, Format); 10] = [
    ("txt", Format::Text),
    ("tex", Format::Latex),
    ("typ", Format::Typst),
    ("json", Format::Json),
    ("html", Format::Html),
    ("svg", Format::Svg),
    ("pdf", Format::Pdf),
    ("csv", Format::Csv),
    ("dot", Format::Dot),
    ("lc", Format::Elsa),
];

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The format; by default that of the output file's extension, or else text
    #[arg(short, long, global = true)]
    pub format: Option<Format>,
    /// Write a whole document to this file
    #[arg(short = 'o', long = "output", value_name = "FILE", global = true)]
    pub path: Option<PathBuf>,
    /// Print only the result, in ASCII, on one line
    #[arg(short, long, global = true)]
    quiet: bool,
    /// Print a whole LaTeX or Typst document, not a fragment
    #[arg(long, global = true)]
    standalone: bool,
    /// The width in columns, or in half ems if typeset; by default the terminal's or the paper's
    #[arg(long, value_name = "N", global = true, value_parser = clap::value_parser!(u32).range(20..=1_000_000))]
    width: Option<u32>,
    /// Write \ and |- rather than λ and ⊢
    #[arg(long, global = true)]
    ascii: bool,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", global = true)]
    color: ColorChoice,
    #[command(flatten)]
    fitting: fitting::Fitting,
    #[arg(skip)]
    capture: Option<(render::Format, RefCell<Captured>)>,
}

impl Output {
    pub fn is_ascii(&self) -> bool {
        self.ascii
    }

    /// Whether the result is all that will be printed.
    pub fn is_quiet(&self) -> bool {
        self.quiet && !self.is_json()
    }

    pub fn depth(&self) -> Option<usize> {
        self.fitting.depth()
    }

    pub fn is_json(&self) -> bool {
        self.format().ok() == Some(Format::Json)
    }

    pub fn width(&self) -> usize {
        let terminal =
            || terminal_size::terminal_size_of(io::stdout()).filter(|_| self.is_terminal());
        self.width.or_else(|| terminal().map(|(width, _)| width.0.max(20).into())).unwrap_or(80)
            as usize
    }

    pub fn is_coloured(&self, is_terminal: bool) -> bool {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        match self.color {
            _ if self.capture.is_some() => false,
            ColorChoice::Auto => is_terminal && !is_set("NO_COLOR") && !is_dumb,
            choice => choice == ColorChoice::Always,
        }
    }

    pub fn format(&self) -> Result<Format> {
        let extension = self.path.as_deref().and_then(Path::extension);
        let (None, Some(extension)) = (self.format, extension) else {
            return Ok(self.format.unwrap_or(Format::Text));
        };
        let known = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        known.map(|(_, format)| *format).ok_or_else(|| {
            let known = crate::base::enumerate(&EXTENSIONS.map(|(it, _)| format!(".{it}")), "or");
            Error::unusable(format!("no format has the extension .{}", extension.display()))
                .note(format!("use {known}, or name the format with `-f`"))
        })
    }

    /// Shows the report, then fails if it does.
    pub fn report(&self, report: Report, language: &Language) -> Result<()> {
        report.warnings.iter().for_each(|warning| super::diagnostics::warn(warning, self));
        let shown = match &self.capture {
            Some((format, captured))
                if !format.is_plain() && !self.quiet && self.format.is_none() =>
            {
                let typeset = self.rendered(&report, language, *format, Extent::Body);
                typeset.map(|text| captured.borrow_mut().typeset += &text).map(|()| vec![])
            }
            _ => self.bytes(&report, language),
        };
        match (shown, report.failure) {
            (Ok(bytes), None) => self.write(&bytes),
            (Ok(bytes), Some(failure)) if !bytes.is_empty() => self.write(&bytes).and(Err(failure)),
            // That the program is ill-typed matters more than that its tree is too large to print.
            (_, Some(error)) | (Err(error), None) => Err(error),
        }
    }

    fn bytes(&self, report: &Report, language: &Language) -> Result<Vec<u8>> {
        let rendered = |format, extent| self.rendered(report, language, format, extent);
        let typeset = |extent, target| {
            let source = rendered(render::Format::Typst, extent)?;
            if source.len() > TYPESET_BYTES {
                return Err(Error::limit(
                    "the document is too long to typeset: it would have hundreds of pages",
                )
                .note("shorten it with `--steps` or `--depth`, or write a .typ or .tex file"));
            }
            pdf::typeset(&source, target)
        };
        let extent = if self.standalone || self.path.is_some() {
            Extent::Document
        } else {
            Extent::Fragment
        };
        let text = match self.format()? {
            Format::Json => report.json(language)?,
            Format::Csv => return Err(Error::unusable("only `grade` writes CSV")),
            Format::Dot => return Err(Error::unusable("only `graph` writes dot")),
            Format::Elsa => return Err(Error::unusable("only `step` writes Elsa's format")),
            _ if self.quiet => report.result.iter().map(|result| format!("{result}\n")).collect(),
            _ if report.document.blocks.is_empty() => String::new(),
            Format::Text => rendered(render::Format::Text, extent)?,
            Format::Outline => rendered(render::Format::Outline, extent)?,
            Format::Latex => rendered(render::Format::Latex, extent)?,
            Format::Typst => rendered(render::Format::Typst, extent)?,
            Format::Html => rendered(render::Format::Html, Extent::Document)?,
            Format::Svg => return typeset(Extent::Picture, Target::Svg),
            Format::Pdf if self.is_terminal() => {
                return Err(Error::unusable("a terminal cannot show a PDF")
                    .note("name a file, as in `-o sheet.pdf`"));
            }
            Format::Pdf => return typeset(Extent::Document, Target::Pdf),
        };
        Ok(text.into_bytes())
    }

    fn rendered(
        &self,
        report: &Report,
        language: &Language,
        format: render::Format,
        extent: Extent,
    ) -> Result<String> {
        if report.document.blocks.is_empty() {
            return Ok(String::new());
        }
        let rules: Vec<_> = language.rules.judgements.iter().flat_map(|it| &it.rules).collect();
        let options =
            Options { excerpt: self.fitting.excerpt(&rules)?, ..self.options(format, extent)? };
        render::render(&report.document, language.printer(), &rules, &options)
    }

    pub fn is_terminal(&self) -> bool {
        self.path.is_none() && self.capture.is_none() && streams::output_is_terminal()
    }

    pub fn options(&self, format: render::Format, extent: Extent) -> Result<Options> {
        Ok(Options {
            format,
            width: if format.is_plain() {
                Some(self.width())
            } else {
                self.width.map(|width| width as usize)
            },
            colour: self.is_coloured(self.is_terminal()),
            extent,
            abbreviate: self.fitting.abbreviate.unwrap_or_default(),
            excerpt: Excerpt::default(),
            paper: self.fitting.paper,
            latex_package: self.fitting.latex_package.unwrap_or_default(),
            templates: self.fitting.templates()?,
        })
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        if let Some((_, captured)) = &self.capture {
            captured.borrow_mut().verbatim.extend(bytes);
            return Ok(());
        }
        if let Some(path) = self.path.as_deref().filter(|path| *path != Path::new("-")) {
            return write_file(path, bytes, false);
        }
        streams::print(bytes)
    }
}
