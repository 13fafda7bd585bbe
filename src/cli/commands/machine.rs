use clap::Args;

use super::step::Stepping;
use crate::base::{Result, limits};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report::Job;
use crate::report::{self, machine::Wanted};

#[derive(Args)]
#[command(after_help = r"Examples:
  hence machine -l lambda --strategy cbn -e '(\x. x) y'
  hence machine -l ctml --readback -e 'catch a in 1 + (throw a in 2)'")]
pub struct Machine {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
    /// Put beside each state the term that it stands for
    #[arg(long)]
    readback: bool,
}

impl Machine {
    pub fn run(&self, output: &Output) -> Result<()> {
        let job = job(&self.input, &self.stepping, output)?;
        let wanted = match self.readback {
            _ if output.is_quiet() => Wanted::Result,
            _ if output.is_json() => Wanted::Json,
            true => Wanted::StatesAndTerms,
            false => Wanted::States,
        };
        let options = self.stepping.options(limits::PRINTED_STEPS, output);
        output.report(report::machine::report(&job, options, wanted)?, &job.language)
    }
}

/// The program, with the rules of the machine that follows the chosen strategy.
pub fn job(input: &Input, stepping: &Stepping, output: &Output) -> Result<Job> {
    stepping.require_usual_rules("a machine")?;
    let machine = input.calculus()?.machine(stepping.strategy())?;
    input.job(Selection::default(), output)?.on_machine(machine)
}
