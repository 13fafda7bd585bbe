//! Where a report goes, and in which format.

use std::cell::RefCell;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, ValueEnum};

use crate::base::{Error, Result};
use crate::render::{self, Extent, Options};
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
    Html,
    Svg,
    Pdf,
}

const EXTENSIONS: [(&str, Format); 4] =
    [("txt", Format::Text), ("tex", Format::Latex), ("typ", Format::Typst), ("json", Format::Json)];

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
    /// The width of text, in columns; by default the terminal's
    #[arg(long, value_name = "N", global = true, value_parser = clap::value_parser!(u32).range(20..=1_000_000))]
    width: Option<u32>,
    /// Write \ and |- rather than λ and ⊢
    #[arg(long, global = true)]
    ascii: bool,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", global = true)]
    color: ColorChoice,
    #[arg(skip)]
    capture: Option<(render::Format, RefCell<Captured>)>,
}

/// What a command printed, kept for a handout.
#[derive(Default)]
pub struct Captured {
    pub typeset: String,
    pub verbatim: Vec<u8>,
    pub warnings: Vec<Error>,
}

impl Output {
    pub fn is_ascii(&self) -> bool {
        self.ascii
    }

    /// Whether the result is all that will be printed.
    pub fn is_quiet(&self) -> bool {
        self.quiet && self.format().ok() != Some(Format::Json)
    }

    pub fn width(&self) -> usize {
        let terminal = || {
            terminal_size::terminal_size_of(io::stdout())
                .filter(|_| self.path.is_none() && self.capture.is_none())
        };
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

    fn format(&self) -> Result<Format> {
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
        if let Some((
            format @ (render::Format::Latex | render::Format::Typst | render::Format::Html),
            captured,
        )) = &self.capture
            && !self.quiet
            && self.format.is_none()
        {
            if !report.document.blocks.is_empty() {
                captured.borrow_mut().typeset +=
                    &self.embedded(&report, language, *format, Extent::Body)?;
            }
            return report.failure.map_or(Ok(()), Err);
        }
        let format = match self.format()? {
            Format::Text => Some(render::Format::Text),
            Format::Outline => Some(render::Format::Outline),
            Format::Latex => Some(render::Format::Latex),
            Format::Typst => Some(render::Format::Typst),
            Format::Json => None,
            Format::Html | Format::Svg | Format::Pdf => Some(render::Format::Html),
        };
        let text = match format {
            None => report.json(language),
            Some(_) if self.quiet => Ok(report.result.iter().map(|it| format!("{it}\n")).collect()),
            Some(format) => {
                render::render(&report.document, language.printer(), &self.options(format))
            }
        };
        match (text, report.failure) {
            (Ok(text), None) => self.write(text.as_bytes()),
            (Ok(text), Some(failure)) if !text.is_empty() => {
                self.write(text.as_bytes()).and(Err(failure))
            }
            // That the program is ill-typed matters more than that its tree is too large to print.
            (_, Some(error)) | (Err(error), None) => Err(error),
        }
    }

    /// The report as a part of someone else's document, whatever `-f` and `-o` say.
    pub fn embedded(
        &self,
        report: &Report,
        language: &Language,
        format: render::Format,
        extent: Extent,
    ) -> Result<String> {
        let options = Options {
            colour: false,
            extent,
            width: self.width.unwrap_or(80) as usize,
            ..self.options(format)
        };
        render::render(&report.document, language.printer(), &options)
    }

    /// What must come, once, before any [`Extent::Body`] in this format.
    pub fn preamble(&self, format: render::Format) -> Result<String> {
        render::preamble(&self.options(format))
    }

    pub fn capture(&mut self, format: render::Format) {
        self.capture = Some((format, RefCell::default()));
    }

    pub fn into_captured(self) -> Captured {
        self.capture.map(|(_, captured)| captured.into_inner()).unwrap_or_default()
    }

    pub fn keeps_warning(&self, warning: &Error) -> bool {
        self.capture
            .as_ref()
            .inspect(|(_, captured)| captured.borrow_mut().warnings.push(warning.clone()))
            .is_some()
    }

    pub fn inherit(&mut self, outer: &Output) {
        self.width = self.width.or(outer.width);
        self.ascii |= outer.ascii;
    }

    pub fn verbatim(&self, text: &str, format: render::Format) -> Result<String> {
        self.alone(
            render::Block::Code(text.into()),
            crate::syntax::Printer::new(
                &crate::syntax::GrammarBuilder::new("core")?.finish(),
                crate::syntax::Spelling::Unicode,
            ),
            format,
        )
    }

    pub fn inline(
        &self,
        tree: &crate::syntax::Tree,
        language: &Language,
        format: render::Format,
    ) -> Result<String> {
        self.alone(
            render::Block::Paragraph(crate::syntax::prose![tree]),
            language.printer(),
            format,
        )
    }

    fn alone(
        &self,
        block: render::Block,
        printer: crate::syntax::Printer,
        format: render::Format,
    ) -> Result<String> {
        render::render(
            &render::Document { blocks: vec![block] },
            printer,
            &Options { extent: Extent::Body, ..self.options(format) },
        )
    }

    fn options(&self, format: render::Format) -> Options {
        Options {
            format,
            width: self.width(),
            colour: self.is_coloured(self.path.is_none() && io::stdout().is_terminal()),
            extent: if self.standalone || self.path.is_some() {
                Extent::Document
            } else {
                Extent::Fragment
            },
        }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        if let Some((_, captured)) = &self.capture {
            captured.borrow_mut().verbatim.extend(bytes);
            return Ok(());
        }
        if let Some(path) = self.path.as_deref().filter(|path| *path != Path::new("-")) {
            return write_file(path, bytes, false);
        }
        let mut stdout = io::stdout().lock();
        match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::unusable(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }
}

/// Writes beside the file and then renames, so that the file is whole or as it was.
pub fn write_file(path: &Path, bytes: &[u8], is_executable: bool) -> Result<()> {
    let write = || {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf());
        // A device or a pipe must be written to, not replaced.
        if fs::metadata(&target).is_ok_and(|metadata| !metadata.is_file()) {
            return fs::write(&target, bytes);
        }
        let folder =
            target.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable {
            0o777
        } else {
            0o666
        }));
        let mut file = builder.tempfile_in(folder)?;
        file.write_all(bytes)?;
        file.persist(&target).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| Error::unusable(format!("cannot write {}: {error}", path.display())))
}
