use std::path::Path;

use clap::{Args, ValueEnum};

use crate::base::{Error, Result};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::native::Executable;
use crate::cli::output::{Output, write_file};
use crate::report;

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// The assembler file alone
    Asm,
    /// A program linked by cc; needs -o
    Exe,
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    input: Input,
    /// Produce this, not the code beside the derivation
    #[arg(long)]
    emit: Option<Emit>,
    /// The optimisation level: 0 is the textbook scheme
    #[arg(short = 'O', value_name = "LEVEL", default_value = "0", value_parser = ["0"])]
    level: String,
}

impl Compile {
    pub fn run(&self, output: &Output) -> Result<()> {
        report::compile::require_compiler(self.input.calculus()?)?;
        let job = self.input.job(
            Selection { typing: Some(self.input.typing()?), ..Selection::default() },
            output,
        )?;
        let wants_assembler =
            output.path.as_deref().and_then(Path::extension).is_some_and(|it| it == "s");
        let assembly = || report::compile::assembler_file(&job, None);
        match (self.emit.or(wants_assembler.then_some(Emit::Asm)), &output.path) {
            (None, _) => output.report(report::compile::report(&job)?, &job.language),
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
