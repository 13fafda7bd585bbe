mod files;
mod pages;

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::base::{Error, Result, counted};
use crate::cli::output::{Format, Output, write_file};
use crate::cli::{diagnostics, input, streams};
use crate::course::check::Feedback;
use crate::course::grading::gradebook::Gradebook;
use crate::course::grading::page::printable;
use crate::course::grading::results::Platform;
use crate::course::grading::summary::Summary;
use crate::course::grading::{Class, Identity, Points, Student, Upload};
use crate::course::in_parallel;
use crate::course::sheet::Sheet;
use pages::Pages;

const EXAMPLES: &str = "Examples:
  hence grade sheet.toml ada.txt
  hence grade exam/key.toml submissions.zip -o marks.csv --feedback-dir feedback
  hence grade sheet.toml moodle.zip --gradebook worksheet.csv -o filled.csv";

#[derive(Clone, Copy, ValueEnum)]
enum PageFormat {
    Text,
    Json,
    Html,
    Pdf,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Grade {
    /// The sheet, or the key that `exam` wrote
    sheet: PathBuf,
    /// Files, folders or zips of answers; with none, the sheet itself is checked
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How much students are told; syntax also hides the marks
    #[arg(long, value_name = "LEVEL", default_value = "full")]
    feedback: Feedback,
    /// Write each student's feedback to a file in this folder
    #[arg(long, value_name = "DIR", requires = "paths")]
    feedback_dir: Option<PathBuf>,
    /// The format of those files
    #[arg(long, value_name = "FORMAT", default_value = "text", requires = "feedback_dir")]
    feedback_format: PageFormat,
    /// Print this grading worksheet of Moodle's or gradebook of Canvas's, filled in
    #[arg(long, value_name = "FILE", requires = "paths", conflicts_with = "platform")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column for the marks, if it has several
    #[arg(long, value_name = "TITLE", requires = "gradebook")]
    column: Option<String>,
    /// Take all the files as one student's, and print this platform's results.json
    #[arg(long, requires = "paths")]
    platform: Option<Platform>,
    /// The platform's file that says who the student is
    #[arg(long, value_name = "FILE", requires = "platform")]
    metadata: Option<PathBuf>,
}

/// A sheet or a key. The rule files that it names are found from its own folder.
pub fn read_sheet(path: &Path) -> Result<Sheet> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let sheet = Sheet::read(&input::read(path)?, &mut |name| input::read(&folder.join(name)));
    sheet.map_err(|error| match path.extension().is_some_and(|it| it == "toml") {
        false => error.note("the first file is the sheet, or the key.toml of an exam"),
        true => error,
    })
}

impl Grade {
    pub fn run(&self, output: &Output) -> Result<()> {
        let sheet = read_sheet(&self.sheet)?;
        sheet.doubts().iter().for_each(|it| diagnostics::warn(it, output));
        if self.paths.is_empty() {
            return output.write(check(&sheet, output)?.as_bytes());
        }
        let (format, gradebook) = (output.format()?, self.gradebook(&sheet)?);
        let pages = Pages::new(format, output, true)?;
        let level = self.platform.map_or(self.feedback, |it| it.marking_level(self.feedback));
        let class = Class::new(&sheet, self.uploads(output)?, self.owner(&sheet)?, level)?;
        let students = self.mark(&class, &sheet, output)?;
        let bytes = match (gradebook, self.platform, &class.candidates[..]) {
            (Some(gradebook), ..) => {
                let (filled, warnings) = gradebook.fill(&students)?;
                warnings.iter().for_each(|it| diagnostics::warn(&Error::no(printable(it)), output));
                filled
            }
            (_, Some(platform), [_]) => platform.results(&students[0], self.feedback),
            _ if output.is_quiet() => Summary::new(&sheet, &students).scores().into_bytes(),
            (.., [only]) if !matches!(format, Format::Json | Format::Csv) => {
                let (student, page) = class.mark(only)?;
                pages.student(sheet.title.as_deref(), &student, page)?
            }
            _ => pages.class(&Summary::new(&sheet, &students))?,
        };
        output.write(&bytes)
    }

    fn gradebook(&self, sheet: &Sheet) -> Result<Option<Gradebook>> {
        let Some(path) = &self.gradebook else { return Ok(None) };
        if self.feedback == Feedback::Syntax {
            return Err(Error::unusable(
                "`--feedback syntax` gives no marks to put in a gradebook",
            ));
        }
        let (name, bytes) = input::read_bytes(path)?;
        Gradebook::read(&name, &bytes, self.column.as_deref(), sheet.title.as_deref()).map(Some)
    }

    fn owner(&self, sheet: &Sheet) -> Result<Option<Identity>> {
        let owner = |platform: Platform| match &self.metadata {
            Some(path) => platform.student(&input::read(path)?, sheet),
            None => Ok(Identity::default()),
        };
        self.platform.map(owner).transpose()
    }

    fn uploads(&self, output: &Output) -> Result<Vec<Upload>> {
        let others = [&self.gradebook, &self.feedback_dir, &output.path].into_iter().flatten();
        // `exam` leaves all the papers in one file beside the key.
        let printed = ["pdf", "typ", "tex", "html", "txt"]
            .map(|it| self.sheet.with_file_name(format!("papers.{it}")));
        let mut finder =
            files::Finder::new(others.chain([&self.sheet]).chain(&printed).map(PathBuf::as_path));
        self.paths.iter().try_for_each(|path| finder.add(path))?;
        if finder.uploads.is_empty() && self.platform.is_none() {
            return Err(Error::unusable(format!(
                "{} has no file to grade",
                self.paths[0].display()
            )));
        }
        Ok(finder.uploads)
    }

    /// Each page is written as soon as it is made, so that only the marks are kept.
    fn mark(&self, class: &Class, sheet: &Sheet, output: &Output) -> Result<Vec<Student>> {
        let (format, extension) = match self.feedback_format {
            PageFormat::Text => (Format::Text, "txt"),
            PageFormat::Json => (Format::Json, "json"),
            PageFormat::Html => (Format::Html, "html"),
            PageFormat::Pdf => (Format::Pdf, "pdf"),
        };
        let pages = Pages::new(format, output, false)?;
        let names =
            pages::file_names(class.candidates.iter().map(|it| it.identity.id.as_str()), extension);
        if let Some(folder) = &self.feedback_dir {
            self.make_folder(folder)?;
        }
        let bar =
            streams::progress("marking {wide_bar} {pos}/{len}", names.len(), output.is_quiet());
        let mark = |&(candidate, name): &(_, &String)| {
            let (student, page) = class.mark(candidate)?;
            if let Some(folder) = &self.feedback_dir {
                write_file(
                    &folder.join(name),
                    &pages.student(sheet.title.as_deref(), &student, page)?,
                    false,
                )?;
            }
            bar.inc(1);
            Ok(student)
        };
        let students = in_parallel(&class.candidates.iter().zip(&names).collect::<Vec<_>>(), mark);
        bar.finish_and_clear();
        students
    }

    /// Feedback for `ada` must not replace the `ada.txt` that she handed in.
    fn make_folder(&self, folder: &Path) -> Result<()> {
        let unusable =
            |why: &str| Error::unusable(format!("cannot write to {}: {why}", folder.display()));
        fs::create_dir_all(folder).map_err(|error| unusable(&error.to_string()))?;
        let holder = |path: &PathBuf| {
            let path = fs::canonicalize(path)
                .ok()
                .filter(|it| it.extension().is_none_or(|it| it != "zip"))?;
            Some(if path.is_dir() { path } else { path.parent()?.to_path_buf() })
        };
        let real = fs::canonicalize(folder).ok();
        match self.paths.iter().any(|path| holder(path) == real) {
            true => {
                Err(unusable("the submissions are there")
                    .note("give the feedback a folder of its own"))
            }
            false => Ok(()),
        }
    }
}

/// Solves every question that the file states.
fn check(sheet: &Sheet, output: &Output) -> Result<String> {
    if sheet.papers.is_empty() {
        for question in sheet.questions.iter().filter(|it| it.generate.is_none()) {
            for instance in &question.variants() {
                if let Err(doubt) = sheet.problem(question, instance)?.solution_text() {
                    diagnostics::warn(&sheet.error(question.span, doubt), output);
                }
            }
        }
    } else {
        Class::new(sheet, vec![], None, Feedback::None)?.solve_all()?;
    }
    let points: Points = sheet.questions.iter().map(|it| Points::of(it.points)).sum();
    let (name, questions) = (sheet.source.name(), counted(sheet.questions.len(), "question"));
    Ok(format!("{name} is sound: {questions}, out of {points}\n"))
}
