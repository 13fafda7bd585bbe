use clap::Args;

use super::step::Stepping;
use crate::base::{Result, limits};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report::{self, step::Why};

const EXAMPLES: &str = r"Examples:
  hence explain -l stlc -e '(\x. x + 1) 2'
  hence explain -l lambda --prelude -e 'S K K'
  hence explain exercises/eff/double.eff -o sheet.pdf";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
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
        let evaluation = match calculus.strategies {
            [] => Selection { big_step: calculus.big_steps.first(), ..Selection::default() },
            _ => self.stepping.selection(calculus)?,
        };
        let selection =
            Selection { typing: self.input.typing_if_any()?, translation, ..evaluation };
        let job = self.input.job(selection, output)?;
        let options = self.stepping.options(limits::PRINTED_STEPS, output);
        let why = if self.why { Why::Everything } else { Why::Substitutions };
        output.report(report::explain::report(&job, options, why)?, &job.language)
    }
}
