use std::path::Path;

use clap::{Args, ValueEnum};

use crate::base::{Error, Result};
use crate::cli::input::Input;
use crate::cli::native::{Executable, Optimisation, typed_job};
use crate::cli::output::{Output, write_file};
use crate::report;
use crate::x86;

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// The assembler file alone
    Asm,
    /// A program linked by cc; needs -o
    Exe,
}

#[derive(Args)]
#[command(after_help = r"Examples:
  hence compile -l eff -e 'add 1 2'
  hence compile -O1 --emit exe -o double double.eff")]
pub struct Compile {
    #[command(flatten)]
    input: Input,
    /// Produce this, not the code beside the derivation
    #[arg(long)]
    emit: Option<Emit>,
    #[command(flatten)]
    optimisation: Optimisation,
}

impl Compile {
    pub fn run(&self, output: &Output) -> Result<()> {
        let (job, level) = (typed_job(&self.input, output)?, self.optimisation.level());
        let wants_assembler =
            output.path.as_deref().and_then(Path::extension).is_some_and(|it| it == "s");
        let assembly =
            || report::compile::assembler_file(&job, x86::Options { level, max_calls: None });
        match (self.emit.or(wants_assembler.then_some(Emit::Asm)), &output.path) {
            (None, _) => output.report(report::compile::report(&job, level)?, &job.language),
            (Some(Emit::Asm), _) => output.write(assembly()?.as_bytes()),
            (Some(Emit::Exe), Some(path)) => {
                write_file(path, &Executable::link(&assembly()?)?.bytes()?, true)
            }
            (Some(Emit::Exe), None) => {
                Err(Error::unusable("`--emit exe` needs a file: add `-o FILE`"))
            }
        }
    }
}
