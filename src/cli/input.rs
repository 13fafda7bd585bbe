//! Where the program comes from, and which language it is in.

use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::output::Output;
use crate::base::{Error, Result, Source, limits};
use crate::calculi::{Calculus, Selection, Variant};
use crate::report::{Job, Language};
use crate::rules::abbreviations::Reading;
use crate::rules::amend::Purpose;

#[derive(Args)]
pub struct LanguageChoice {
    /// The language; by default that of the file's extension, or else ml
    #[arg(short, long, value_name = "LANGUAGE")]
    lang: Option<String>,
    /// A rule file that extends a language or defines a new one
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// A rule file is read only once.
    #[arg(skip)]
    calculus: OnceCell<Result<&'static Calculus>>,
    /// In systemf, allow Λ only over a value
    #[arg(long)]
    value_restriction: bool,
    /// In ml, when `let` generalises: nonexpansive, value, naive, monomorphic, applicative or sml90
    #[arg(long, alias = "generalize", value_name = "POLICY", conflicts_with = "value_restriction")]
    generalise: Option<String>,
    /// In lambda, define I, K, S, Y, true, pair, succ, add and the other usual combinators
    #[arg(long)]
    prelude: bool,
    /// In lambda, read every letter as a variable, as in λxy.xy
    #[arg(long)]
    short_names: bool,
}

#[derive(Args)]
pub struct Input {
    /// The program's file, or - for standard input
    #[arg(value_name = "FILE", conflicts_with = "expression")]
    file: Option<PathBuf>,
    /// The program itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    #[command(flatten)]
    language: LanguageChoice,
}

impl LanguageChoice {
    fn type_system(&self) -> Option<&str> {
        self.generalise.as_deref().or(self.value_restriction.then_some("value-restriction"))
    }

    pub fn reading(&self) -> Reading {
        Reading { prelude: self.prelude, short_names: self.short_names, ..Reading::default() }
    }

    /// None for an untyped language, unless an option asks for a type system.
    pub fn typing_if_any(&self, calculus: &Calculus) -> Result<Option<&'static Variant>> {
        let is_wanted = self.type_system().is_some() || !calculus.typings.is_empty();
        is_wanted.then(|| calculus.typing(self.type_system())).transpose()
    }

    pub fn calculus(&self, file: Option<&Path>) -> Result<&'static Calculus> {
        let load = || calculus(self.lang.as_deref(), self.rules.as_deref(), file);
        self.calculus.get_or_init(load).clone()
    }
}

/// The language of a rule file, or else of this name, or else of the file's extension, or else ml.
pub fn calculus(
    name: Option<&str>,
    rules: Option<&Path>,
    file: Option<&Path>,
) -> Result<&'static Calculus> {
    if let Some(path) = rules {
        return Calculus::from_rules(&read(path)?, name);
    }
    let by_extension = || Calculus::name_for_extension(file?.extension()?.to_str()?);
    Calculus::named(name.or_else(by_extension).unwrap_or("ml"))
}

/// What to do with a file that is no program, by its extension.
fn other_use(file: &Path) -> Option<&'static str> {
    Some(match file.extension()?.to_ascii_lowercase().to_str()? {
        "toml" => "if this is a sheet, it is for `hence exam` and `hence grade`",
        "rules" => "if this is a rule file, give it with `--rules`",
        "mly" | "y" => "if this is a grammar, it is for `hence grammar`",
        "typ" | "tex" | "md" => "if this is a handout, it is for `hence handout`",
        "lc" => "if this is a proof for Elsa, it is for `hence check`",
        _ => return None,
    })
}

impl Input {
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub fn calculus(&self) -> Result<&'static Calculus> {
        self.language.calculus(self.file.as_deref())
    }

    /// The same, but a rule file may have rules that no search could run. Call it before any other.
    pub fn calculus_for_checking(&self) -> Result<&'static Calculus> {
        let LanguageChoice { rules: Some(path), lang, calculus, .. } = &self.language else {
            return self.calculus();
        };
        let load = || Calculus::from_rules_for(&read(path)?, lang.as_deref(), Purpose::Check);
        calculus.get_or_init(load).clone()
    }

    /// Whether an option or the file's extension says which language it is in.
    pub fn names_language(&self) -> bool {
        let extension = self.file().and_then(|file| file.extension()?.to_str());
        self.language.lang.is_some()
            || self.language.rules.is_some()
            || extension.and_then(Calculus::name_for_extension).is_some()
    }

    pub fn reading(&self) -> Reading {
        self.language.reading()
    }

    pub fn typing(&self) -> Result<&'static Variant> {
        self.calculus()?.typing(self.language.type_system())
    }

    pub fn typing_if_any(&self) -> Result<Option<&'static Variant>> {
        self.language.typing_if_any(self.calculus()?)
    }

    pub fn source(&self) -> Result<Source> {
        given_text(self.expression.as_deref(), self.file(), "program")
    }

    /// Loads the selected rules, and reads the program with them.
    pub fn job(&self, selection: Selection, output: &Output) -> Result<Job> {
        let source = self.source()?;
        let reading = Reading { stays_folded: selection.reading.stays_folded, ..self.reading() };
        let selection = Selection { reading, ..selection };
        let job = Language::load(self.calculus()?, selection, output.is_ascii())?.read(source);
        let job = job.map_err(|error| {
            self.file().and_then(other_use).into_iter().fold(error, Error::note)
        })?;
        for warning in &job.program.warnings {
            super::diagnostics::warn(&warning.clone().within(&job.source), output);
        }
        Ok(job)
    }
}

/// The text of `-e`, or of the file, or of a pipe. `what` is what it should be.
pub fn given_text(expression: Option<&str>, file: Option<&Path>, what: &str) -> Result<Source> {
    match (expression, file) {
        (Some(text), _) => Source::decode("<expression>", text.as_bytes()),
        (None, Some(path)) => read(path),
        (None, None) if !io::stdin().is_terminal() => read(Path::new("-")),
        (None, None) => Err(Error::unusable(format!("there is no {what} to read"))
            .note("give a file, `-e TEXT`, or `-` for standard input")),
    }
}

/// A text file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Source> {
    let (name, bytes) = read_bytes(path)?;
    Source::decode(&name, &bytes)
}

/// The name by which messages call the file, and its contents.
pub fn read_bytes(path: &Path) -> Result<(String, Vec<u8>)> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    // One byte too many is enough to tell that the limit is passed.
    let mut fill =
        |reader: &mut dyn Read| reader.take(limits::INPUT_BYTES as u64 + 1).read_to_end(&mut bytes);
    let outcome = match is_stdin {
        true => fill(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| fill(&mut file)),
    };
    outcome.map_err(|error| {
        let error = Error::unusable(format!("cannot read {name}: {error}"));
        if name.contains([' ', '(', 'λ']) {
            error.note("to give the program itself, put `-e` before it")
        } else {
            error
        }
    })?;
    Ok((name, bytes))
}
