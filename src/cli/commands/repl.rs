mod choosing;
mod definitions;
mod lines;
mod options;
mod session;

use std::path::PathBuf;

use clap::Args;

use crate::base::{Error, Result};
use crate::cli::diagnostics;
use crate::cli::output::Output;
use lines::Lines;
use session::{Flow, Session};

const EXAMPLES: &str = r"Examples:
  hence repl -l lambda --prelude
  hence repl lists.ml
  printf ':step (\\x. x) y\n' | hence repl -l lambda";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Repl {
    /// A file of definitions to load
    file: Option<PathBuf>,
    /// The language; by default that of the file's extension, or else ml
    #[arg(short, long, value_name = "LANGUAGE")]
    lang: Option<String>,
    /// A rule file that extends a language or defines a new one
    #[arg(long, value_name = "FILE")]
    rules: Option<String>,
    /// In lambda, define the usual combinators
    #[arg(long)]
    prelude: bool,
    /// Where typed lines are kept [default: ~/.hence_history]
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
}

impl Repl {
    pub fn run(&self, output: &Output) -> Result<()> {
        if output.path.is_some() || output.format.is_some() {
            return Err(Error::unusable("`repl` prints text")
                .note("give `-f` or `-o` to one of its commands, as in `:type -o tree.pdf`"));
        }
        let mut session = Session::new(self, output)?;
        let mut lines = Lines::open(self.history.clone())?;
        if lines.is_typed() {
            session.greet()?;
        }
        while let Some(line) = lines.next(&session.prompt())? {
            match session.answer(&line) {
                Ok(Flow::Quit) => break,
                Ok(Flow::GoOn) => {}
                Err(error) => diagnostics::print(&error, output),
            }
        }
        Ok(())
    }
}
