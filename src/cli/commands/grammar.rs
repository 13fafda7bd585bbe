use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::base::Result;
use crate::calculi::{Calculus, Selection};
use crate::cli::input::given_text;
use crate::cli::output::Output;
use crate::grammars::{self, Dialect};
use crate::report::{self, Language};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// NULL, FIRST and FOLLOW, round by round
    Sets,
    /// The conflicts of the LR(1) automaton
    Conflicts,
}

#[derive(Args)]
#[command(after_help = "Examples:
  hence grammar parser.mly
  hence grammar parser.y --only conflicts -o conflicts.pdf
  hence grammar parser.mly -q")]
pub struct Grammar {
    /// A Menhir file (.mly) or a yacc file (.y), or - for standard input
    #[arg(value_name = "FILE", conflicts_with = "expression")]
    file: Option<PathBuf>,
    /// The grammar itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    /// Print this part alone
    #[arg(long, value_name = "PART")]
    only: Option<Part>,
}

impl Grammar {
    pub fn run(&self, output: &Output) -> Result<()> {
        let source = given_text(self.expression.as_deref(), self.file.as_deref(), "grammar")?;
        let dialect = Dialect::of(&source);
        let options = report::grammar::Options {
            sets: self.only != Some(Part::Conflicts),
            conflicts: self.only != Some(Part::Sets),
            explains: !output.is_quiet(),
            is_ascii: output.is_ascii(),
        };
        let report = report::grammar::report(&grammars::Grammar::read(&source, dialect)?, options)?;
        let language = Calculus::foreign(dialect.name());
        output.report(report, &Language::load(language, Selection::default(), output.is_ascii())?)
    }
}
