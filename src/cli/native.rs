//! Running compiled code: in the emulator, or assembled with `cc`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;
use tempfile::TempDir;

use super::input::{self, Input};
use super::output::Output;
use crate::base::{Error, Result, Source, counted, limits};
use crate::calculi::{Calculus, Selection};
use crate::report::{Job, Language, compile};
use crate::x86::{self, Exit, Level, emulator};

#[derive(Args)]
pub struct Optimisation {
    /// 0 (the default) is the textbook scheme; 1 uses known calls, registers and immediates
    #[arg(short = 'O', value_name = "LEVEL", value_parser = ["0", "1"])]
    level: Option<String>,
}

impl Optimisation {
    pub fn level(&self) -> Level {
        if self.level.as_deref() == Some("1") { Level::Optimised } else { Level::Textbook }
    }
}

/// The program, ready to be typed and compiled.
pub fn typed_job(input: &Input, output: &Output) -> Result<Job> {
    compile::require_compiler(input.calculus()?)?;
    if input.typing()?.name == "naive" {
        return Err(Error::unusable(
            "`--generalise naive` is unsound, and compiled code relies on types",
        )
        .note("`hence step` shows what such a program does"));
    }
    input.job(Selection { typing: Some(input.typing()?), ..Selection::default() }, output)
}

#[derive(Args)]
pub struct NativeOptions {
    #[command(flatten)]
    optimisation: Optimisation,
    /// In the emulator, show the registers, the stack and the heap after each instruction
    #[arg(long)]
    trace: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Processor,
    Emulator,
}

impl NativeOptions {
    /// For an engine that compiles nothing.
    pub fn refuse_if_given(&self) -> Result<()> {
        if self.trace {
            return Err(needs_emulator("`--trace`"));
        }
        match self.optimisation.level {
            Some(_) => Err(Error::unusable("`-O` needs `--engine native` or `--engine emulator`")),
            None => Ok(()),
        }
    }

    /// `max_steps` turns the usual limit into the one that the user asks for.
    pub fn run(
        &self,
        target: Target,
        input: &Input,
        max_steps: impl Fn(usize) -> Option<usize>,
        output: &Output,
    ) -> Result<()> {
        let emulate = |source: &Source| {
            let usual = if self.trace { limits::PRINTED_STEPS } else { limits::RUN_STEPS };
            let options =
                emulator::Options { max_instructions: max_steps(usual), traces: self.trace };
            emulator::run(source, options).map(compile::emulated)
        };
        match (target, assembly_file(input)) {
            (Target::Processor, Some(_)) => return Err(needs_emulator("a file of assembly")),
            (Target::Processor, None) if self.trace => return Err(needs_emulator("`--trace`")),
            (Target::Emulator, Some(path)) => {
                // A report is printed in some language, though this one has no term.
                let language = Language::load(
                    Calculus::named("eff")?,
                    Selection::default(),
                    output.is_ascii(),
                )?;
                return output.report(emulate(&input::read(path)?)?, &language);
            }
            _ => {}
        }
        let job = typed_job(input, output)?;
        let max_calls = max_steps(limits::NATIVE_CALLS).filter(|_| target == Target::Processor);
        let options = x86::Options { level: self.optimisation.level(), max_calls };
        let assembly = compile::assembler_file(&job, options)?;
        let report = match target {
            Target::Processor => compile::ran(Executable::link(&assembly)?.run(max_calls)),
            Target::Emulator => emulate(&Source::new("<compiled>", &assembly))?,
        };
        output.report(report, &job.language)
    }
}

fn needs_emulator(what: &str) -> Error {
    Error::unusable(format!("{what} needs `--engine emulator`"))
}

const ELSEWHERE: &str = "`hence run --engine emulator` runs the same code on any machine";

/// A linked program, in a folder that goes away with it.
pub struct Executable {
    path: PathBuf,
    _folder: TempDir,
}

impl Executable {
    pub fn link(assembly: &str) -> Result<Executable> {
        if !cfg!(all(target_arch = "x86_64", target_os = "linux")) {
            return Err(Error::unusable("native code needs Linux on x86-64").note(ELSEWHERE));
        }
        let no_room = |error| Error::unusable(format!("cannot write a temporary file: {error}"));
        let folder = tempfile::tempdir().map_err(no_room)?;
        let (source, path) = (folder.path().join("program.s"), folder.path().join("program"));
        fs::write(&source, assembly).map_err(no_room)?;
        let linked =
            Command::new("cc").arg(&source).arg("-o").arg(&path).output().map_err(|error| {
                Error::unusable(format!("cannot run `cc`: {error}"))
                    .note("native code needs a C compiler")
                    .note(ELSEWHERE)
            })?;
        if !linked.status.success() {
            let complaint = String::from_utf8_lossy(&linked.stderr).trim().to_string();
            return Err(Error::unusable("`cc` could not assemble the program").note(complaint));
        }
        Ok(Executable { path, _folder: folder })
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        fs::read(&self.path)
            .map_err(|error| Error::unusable(format!("`cc` left no program: {error}")))
    }

    /// `max_calls` is the limit that the program was compiled with.
    fn run(&self, max_calls: Option<usize>) -> Result<Exit> {
        let ran = Command::new(&self.path).stdin(Stdio::null()).output();
        let ran = ran.map_err(|error| {
            Error::unusable(format!("cannot run the program: {error}")).note(ELSEWHERE)
        })?;
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (output, complaint) = (text(&ran.stdout), text(&ran.stderr));
        match (ran.status.code(), max_calls) {
            (Some(x86::EXIT_LIMIT), Some(calls)) if complaint == "too many calls\n" => {
                Err(x86::limit_of(&counted(calls, "call")))
            }
            (Some(code), _) => Ok(Exit { code, output, complaint }),
            (None, _) => {
                Err(Error::internal(format!("the native program ended with {}", ran.status)))
            }
        }
    }
}

/// The input, if it is a file of hand-written assembly.
pub fn assembly_file(input: &Input) -> Option<&Path> {
    input.file().filter(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("s")))
}
