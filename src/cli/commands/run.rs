use clap::{Args, ValueEnum};

use super::step::Stepping;
use crate::base::{Result, limits};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::native::Executable;
use crate::cli::output::Output;
use crate::report;

/// Each transition is proved and checked, so a machine gets fewer steps than the fast evaluator.
const MACHINE_STEPS: usize = 1_000_000;

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// The quickest evaluator that the language has
    Fast,
    /// The small-step rules, with every step checked
    Step,
    /// The abstract machine, with every transition checked
    Machine,
    /// Compile to x86-64, link with cc and run; --max-steps counts calls
    Native,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
    /// What evaluates the program
    #[arg(long, default_value = "fast")]
    engine: Engine,
}

impl Run {
    pub fn run(&self, output: &Output) -> Result<()> {
        let calculus = self.input.calculus()?;
        match self.engine {
            Engine::Fast => {
                let job = self.input.job(self.stepping.selection(calculus)?, output)?;
                let options = self.stepping.options(limits::RUN_STEPS, output);
                output.report(report::run::fast(&job, options)?, &job.language)
            }
            Engine::Machine => {
                let job = super::machine::job(&self.input, &self.stepping, output)?;
                let options = self.stepping.options(MACHINE_STEPS, output);
                output.report(report::run::by_machine(&job, options)?, &job.language)
            }
            Engine::Step => {
                let job = self.input.job(self.stepping.selection(calculus)?, output)?;
                let options = self.stepping.options(limits::RUN_STEPS, output);
                output.report(report::run::by_steps(&job, options)?, &job.language)
            }
            Engine::Native => {
                report::compile::require_compiler(calculus)?;
                let job = self.input.job(
                    Selection { typing: Some(self.input.typing()?), ..Selection::default() },
                    output,
                )?;
                let max_calls = self.stepping.max_steps(limits::NATIVE_CALLS);
                let program = Executable::link(&report::compile::assembler_file(&job, max_calls)?)?;
                output.report(report::run::printed(&program.run(max_calls)?), &job.language)
            }
        }
    }
}
