//! Runs a handout's blocks as commands, and keeps what they would have printed.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::error::ErrorKind as Usage;
use clap::{Arg, CommandFactory, FromArgMatches, Parser, ValueHint};

use super::files::Files;
use crate::base::{Error, ErrorKind, Result, Source};
use crate::calculi::{Calculus, Selection};
use crate::cli::commands::Command;
use crate::cli::diagnostics;
use crate::cli::output::{Captured, Output};
use crate::course::handout::{Expansion, Filling, Handout, Kind, Mark};
use crate::render::{self, Format};
use crate::report::{Job, Language};

/// The first line of a block: any command line, and two options of its own.
#[derive(Parser)]
#[command(name = "hence", no_binary_name = true, disable_help_subcommand = true)]
struct Block {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    output: Output,
    #[arg(long, global = true)]
    expect_failure: bool,
    /// The lines to leave for a hidden solution. The usual number gives no hint of its length.
    #[arg(long, global = true, value_name = "LINES", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "6", value_parser = clap::value_parser!(u16).range(0..=40))]
    solution: Option<u16>,
}

pub struct Builder<'a> {
    /// That of the results.
    pub format: Format,
    pub hides_solutions: bool,
    pub files: &'a Files,
    /// The options of `hence handout` itself, which blocks inherit.
    pub output: &'a Output,
}

impl Builder<'_> {
    /// `path` is where the handout is: the files that its blocks name are beside it.
    pub fn expand(&self, handout: &Handout, path: &Path) -> Result<Expansion> {
        let (marks, folder) = (handout.marks()?, path.parent().unwrap_or(Path::new("")));
        let fill = |mark: &Mark| {
            let warn =
                |warning: &Error| diagnostics::warn(&handout.blame(mark, warning), self.output);
            let filling = match mark.kind {
                Kind::Block => self.block(handout.head(mark), &mark.program, folder, warn),
                Kind::Term => self.term(handout.head(mark), &mark.program),
            };
            filling.map_err(|error| handout.blame(mark, &error))
        };
        let fillings = marks.all.iter().map(fill).collect::<Result<Vec<_>>>()?;
        Ok(handout.expand(&marks, &fillings, &self.output.preamble(self.format)?))
    }

    fn term(&self, language: &str, term: &str) -> Result<Filling> {
        let calculus = Calculus::named(language)?;
        let language = Language::load(calculus, Selection::default(), self.output.is_ascii())?;
        let source = Source::new("<term>", term);
        // Asked of the bare parse, since a language may add a context of its own afterwards.
        let has_context = !language.rules.read(&source)?.contexts.is_empty();
        let Job { language, program, .. } = language.read(source)?;
        if has_context || program.top_level.is_some() {
            return Err(Error::unusable("only a term can be set in the line")
                .note("a context or a top-level definition needs a block"));
        }
        Ok(match self.format {
            Format::Text => Filling::Plain(language.printer().text(&program.term)),
            format => Filling::Typeset(render::inline(&program.term, language.printer(), format)?),
        })
    }

    fn block(
        &self,
        line: &str,
        program: &str,
        folder: &Path,
        warn: impl Fn(&Error),
    ) -> Result<Filling> {
        let mut block = Block::read(line, program, folder, self.files)?;
        block.output.forget_preamble();
        block.output.inherit(self.output);
        block.output.capture(self.format);
        // A hidden solution runs too: a sheet whose answer is broken should not go out.
        let failure = judge(block.command.run(&block.output), block.expect_failure)?;
        let Captured { typeset, verbatim, warnings } = block.output.into_captured();
        warnings.iter().for_each(warn);
        if let Some(lines) = block.solution.filter(|_| self.hides_solutions) {
            return Ok(Filling::Space { lines });
        }
        match failure {
            _ if !typeset.is_empty() => Ok(Filling::Typeset(typeset)),
            Some(failure) if verbatim.is_empty() => {
                self.plain(format!("error: {}", failure.message))
            }
            _ => self.plain(String::from_utf8(verbatim).map_err(|_| {
                Error::unusable("a block's result must be text").note("leave out its `-f`")
            })?),
        }
    }

    fn plain(&self, text: String) -> Result<Filling> {
        match self.format {
            Format::Text | Format::Html => Ok(Filling::Plain(text)),
            format => self.output.verbatim(&text, format).map(Filling::Typeset),
        }
    }
}

/// The failure to show, if one was expected; an error if the outcome is not the expected one.
fn judge(outcome: Result<()>, expects_failure: bool) -> Result<Option<Error>> {
    let is_of_the_program = |error: &Error| match error.kind {
        ErrorKind::No | ErrorKind::Limit => true,
        // A syntax error, but not a misspelt language or a missing file.
        ErrorKind::Unusable => !error.labels.is_empty(),
        ErrorKind::Internal => false,
    };
    match outcome {
        Ok(()) if expects_failure => {
            Err(Error::no("this block succeeds, but says `--expect-failure`"))
        }
        Ok(()) => Ok(None),
        Err(error) if !is_of_the_program(&error) => Err(error),
        Err(error) if expects_failure => Ok(Some(error)),
        // Most syntax errors are slips, not examples.
        Err(error) if error.kind == ErrorKind::Unusable => Err(error),
        Err(error) => Err(error.note("to show this failure, add `--expect-failure` to the block")),
    }
}

impl Block {
    fn read(line: &str, program: &str, folder: &Path, files: &Files) -> Result<Block> {
        let mut words = shlex::split(line)
            .ok_or_else(|| Error::unusable("a quotation mark in this command is never closed"))?;
        let mut grammar = Block::command();
        let matches = grammar.try_get_matches_from_mut(&words).map_err(misuse)?;
        let block = Block::from_arg_matches(&matches).map_err(misuse)?;
        if block.output.path.is_some() {
            return Err(Error::unusable("a block cannot write a file").note("leave out its `-o`"));
        } else if !block.command.is_document() {
            return Err(Error::unusable("a block cannot run this command")
                .note("a block prints one result, as `type` or `step` does"));
        }
        match (wants_program(&grammar, &matches), program.is_empty()) {
            (true, false) => words.push(format!("--expression={program}")),
            (false, true) => {}
            (true, true) => {
                return Err(Error::unusable("this block has no program")
                    .note("write it on the lines under the command, or name its file"));
            }
            (false, false) => {
                return Err(Error::unusable("this command does not read the lines under it")
                    .note("it needs no program, or has one from a file or `-e`"));
            }
        }
        grammar.build();
        let grammar = with_rebased_files(grammar, folder, files);
        Block::from_arg_matches(&grammar.try_get_matches_from(words).map_err(misuse)?)
            .map_err(misuse)
    }
}

/// Whether the command takes an [`Input`](crate::cli::input::Input), and has been given none.
fn wants_program(grammar: &clap::Command, matches: &clap::ArgMatches) -> bool {
    // The innermost command is the one that reads, as in `model term`.
    if let Some((name, given)) = matches.subcommand() {
        return grammar.find_subcommand(name).is_some_and(|inner| wants_program(inner, given));
    }
    grammar.get_arguments().any(|argument| argument.get_id() == "expression")
        && !matches.ids().any(|id| id == "expression" || id == "file")
}

fn with_rebased_files(command: clap::Command, folder: &Path, files: &Files) -> clap::Command {
    let command = command.mut_args(|argument| rebased(argument, folder, files));
    command.mut_subcommands(|inner| with_rebased_files(inner, folder, files))
}

/// Makes an argument that names a file start from the handout's folder, and note the file.
fn rebased(argument: Arg, folder: &Path, files: &Files) -> Arg {
    use ValueHint::{AnyPath, DirPath, FilePath};
    if !matches!(argument.get_value_hint(), AnyPath | DirPath | FilePath) {
        return argument;
    }
    let (folder, files) = (folder.to_path_buf(), files.clone());
    argument.value_parser(PathBufValueParser::new().try_map(move |path: PathBuf| {
        if path == Path::new("-") {
            return Err("a block cannot read standard input");
        }
        let path = folder.join(path);
        files.note(&path);
        Ok(path)
    }))
}

fn misuse(error: clap::Error) -> Error {
    use Usage::{
        DisplayHelp, DisplayHelpOnMissingArgumentOrSubcommand as Empty, MissingSubcommand,
    };
    if matches!(error.kind(), DisplayHelp | Empty | MissingSubcommand) {
        return Error::unusable(
            "the first line of a block must be a command, such as `type -l stlc`",
        );
    }
    diagnostics::misuse(&error)
}
