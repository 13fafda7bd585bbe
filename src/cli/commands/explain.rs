use clap::Args;

use super::step::Stepping;
use crate::base::{Result, limits};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report::{self, step::Why};

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
    /// Add each step's derivation
    #[arg(long)]
    why: bool,
}

impl Explain {
    pub fn run(&self, output: &Output) -> Result<()> {
        let calculus = self.input.calculus()?;
        let translation = calculus.translations.first();
        let selection = Selection {
            typing: self.input.typing_if_any()?,
            translation,
            ..self.stepping.selection(calculus)?
        };
        let job = self.input.job(selection, output)?;
        let options = self.stepping.options(limits::PRINTED_STEPS, output);
        let why = if self.why { Why::Everything } else { Why::Substitutions };
        output.report(report::explain::report(&job, options, why)?, &job.language)
    }
}
