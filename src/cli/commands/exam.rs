mod folder;

use std::path::{Path, PathBuf};
use std::slice;

use clap::Args;

use super::grade::read_sheet;
use crate::base::{Error, Result};
use crate::cli::output::{Format, Output, write_file};
use crate::cli::{diagnostics, input, streams};
use crate::course::exam::{self, Edition, Script, Student, roster};
use crate::course::in_parallel;
use crate::render::pdf::{self, Pages};
use crate::render::{self, Extent, Options};
use crate::syntax::{Grammar, Printer, Spelling};
use folder::Folder;

const MOST_STUDENTS: i64 = 10_000;

#[derive(Args)]
#[command(after_help = "`-o` names a folder, and `-f` is pdf (the default), typst or latex.

Examples:
  hence exam --init sheet.toml
  hence exam sheet.toml -o draft
  hence exam sheet.toml --seed 7 --students roster.csv -o exam")]
pub struct Exam {
    /// The sheet of questions
    #[arg(value_name = "SHEET", required_unless_present = "init")]
    sheet: Option<PathBuf>,
    /// The papers depend on this number, the sheet and each student's id. Keep it secret
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// A CSV file with the columns id and name, or an export of Moodle or Canvas
    #[arg(long, value_name = "ROSTER")]
    students: Option<PathBuf>,
    /// Make this many papers, with the ids 1 to N
    #[arg(long, value_name = "N", conflicts_with = "students", value_parser = clap::value_parser!(u32).range(1..=MOST_STUDENTS))]
    count: Option<u32>,
    /// Replace an exam that is in the folder already, key and all
    #[arg(long)]
    force: bool,
    /// Write a commented sheet to start from, to SHEET or else to standard output
    #[arg(long, conflicts_with_all = ["students", "count", "seed"])]
    init: bool,
}

/// Makes each student's files.
struct Printshop<'a> {
    exam: &'a exam::Exam<'a>,
    folder: &'a Folder,
    options: Options,
    format: Format,
}

impl Exam {
    pub fn run(&self, output: &Output) -> Result<()> {
        let (Some(sheet), false) = (&self.sheet, self.init) else { return self.initialise(output) };
        let sheet = read_sheet(sheet)?;
        let students = self.students()?;
        let format = format(output)?;
        let path =
            output.path.as_deref().filter(|path| *path != Path::new("-")).ok_or_else(|| {
                Error::unusable("`exam` needs a folder to write to")
                    .note("name it, as in `-o exam`")
            })?;
        if path.extension().is_some_and(|it| ["pdf", "typ", "tex"].iter().any(|known| it == *known))
        {
            return Err(Error::unusable("`exam` writes a folder, not one file")
                .note("name it, as in `-o exam`, and choose the format with `-f`"));
        }
        let folder = Folder::open(path, self.force)?;
        let exam = exam::Exam::set(&sheet, self.seed, &students)?;

        let markup =
            if format == Format::Latex { render::Format::Latex } else { render::Format::Typst };
        let options = output.options(markup, Extent::Body)?;
        let warnings = exam.warnings(&options)?;
        Printshop { exam: &exam, folder: &folder, options, format }.print(output)?;
        folder.write(folder::KEY, exam.key()?.as_bytes())?;
        let leftovers = folder.commit()?;

        let fallback = (output.format.is_none() && format != Format::Pdf).then(|| {
            Error::unusable("this hence was built without Typst, so the papers are .typ files")
                .note("`typst compile` makes a PDF of each, and `-f latex` writes LaTeX instead")
        });
        for warning in warnings.iter().chain(&leftovers).chain(&fallback) {
            diagnostics::warn(warning, output);
        }
        report(&exam, output)
    }

    fn students(&self) -> Result<Vec<Student>> {
        match (&self.students, self.count) {
            (Some(path), _) => {
                input::read_bytes(path).and_then(|(name, it)| roster::read(&name, &it))
            }
            (None, Some(count)) => Ok((1..=count as usize).map(Student::numbered).collect()),
            (None, None) => Ok(vec![Student::default()]),
        }
    }

    fn initialise(&self, output: &Output) -> Result<()> {
        match self.sheet.as_ref().or(output.path.as_ref()).filter(|it| *it != Path::new("-")) {
            None => output.write(exam::STARTER.as_bytes()),
            Some(path) if path.is_file() && !self.force => {
                Err(Error::unusable(format!("{} exists already", path.display()))
                    .note("name another file, or replace this one with `--force`"))
            }
            Some(path) => write_file(path, exam::STARTER.as_bytes(), false),
        }
    }
}

fn format(output: &Output) -> Result<Format> {
    match output.format {
        None => Ok(if pdf::IS_BUILT_IN { Format::Pdf } else { Format::Typst }),
        Some(format @ (Format::Pdf | Format::Typst | Format::Latex)) => Ok(format),
        Some(_) => Err(Error::unusable("papers come as pdf, typst or latex")
            .note("answers.txt has each student's questions as plain text")),
    }
}

/// To standard output: `-o` has named the folder.
fn report(exam: &exam::Exam, output: &Output) -> Result<()> {
    if output.is_quiet() {
        return Ok(());
    }
    let grammar = Grammar::plain()?;
    let spelling = if output.is_ascii() { Spelling::ASCII } else { Spelling::Unicode };
    let options = output.options(render::Format::Text, Extent::Body)?;
    let text = render::render(&exam.spread(), Printer::new(&grammar, spelling), &[], &options)?;
    streams::print(text.as_bytes())
}

impl Printshop<'_> {
    fn print(&self, output: &Output) -> Result<()> {
        let scripts = &self.exam.scripts;
        let template = "{wide_bar} {pos}/{len} papers, {eta} left";
        let bar = streams::progress(template, scripts.len(), output.is_quiet());
        let pages = in_parallel(scripts, |script| self.script(script).inspect(|_| bar.inc(1)));
        let merged = pages.and_then(|pages| match self.format {
            _ if scripts[0].student.id.is_empty() => Ok(None),
            Format::Pdf => Pages::bind(&pages.into_iter().flatten().collect::<Vec<_>>()).map(Some),
            _ => Ok(Some(self.exam.document(scripts, Edition::Paper, &self.options)?.into_bytes())),
        });
        bar.finish_and_clear();
        merged?.map_or(Ok(()), |bytes| self.folder.write(self.named("papers"), &bytes))
    }

    /// Returns the pages of the paper, if it is a PDF.
    fn script(&self, script: &Script) -> Result<Option<Pages>> {
        let own = PathBuf::from(script.student.folder());
        self.folder
            .write(own.join("answers.txt"), script.answers(self.exam.sheet.locale).as_bytes())?;
        self.folder
            .write(own.join("solution.txt"), script.solution(self.exam.sheet.locale).as_bytes())?;
        let document = |edition, stem| {
            let text = self.exam.document(slice::from_ref(script), edition, &self.options)?;
            let pages = (self.format == Format::Pdf).then(|| Pages::of(&text)).transpose()?;
            let bytes = pages
                .as_ref()
                .map_or(Ok(text.into_bytes()), |it| Pages::bind(slice::from_ref(it)))?;
            self.folder.write(own.join(self.named(stem)), &bytes).map(|()| pages)
        };
        document(Edition::Solution, "solution")?;
        document(Edition::Paper, "paper")
    }

    fn named(&self, stem: &str) -> String {
        match self.format {
            Format::Pdf => format!("{stem}.pdf"),
            Format::Latex => format!("{stem}.tex"),
            _ => format!("{stem}.typ"),
        }
    }
}
