use clap::{Args, ValueEnum};

use super::step::Stepping;
use crate::base::{Result, limits};
use crate::cli::input::Input;
use crate::cli::native::{NativeOptions, Target};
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
    /// Compile to x86-64 and emulate, or emulate a .s file; --max-steps counts instructions
    Emulator,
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
    #[command(flatten)]
    native: NativeOptions,
}

impl Run {
    pub fn run(&self, output: &Output) -> Result<()> {
        let max_steps = |usual| self.stepping.max_steps(usual);
        let compiled = |target| self.native.run(target, &self.input, max_steps, output);
        if !matches!(self.engine, Engine::Emulator | Engine::Native) {
            self.native.refuse_if_given()?;
        }
        match self.engine {
            Engine::Fast => {
                let job =
                    self.input.job(self.stepping.selection(self.input.calculus()?)?, output)?;
                let options = self.stepping.options(limits::RUN_STEPS, output);
                output.report(report::run::fast(&job, options)?, &job.language)
            }
            Engine::Machine => {
                let job = super::machine::job(&self.input, &self.stepping, output)?;
                let options = self.stepping.options(MACHINE_STEPS, output);
                output.report(report::run::by_machine(&job, options)?, &job.language)
            }
            Engine::Step => {
                let job =
                    self.input.job(self.stepping.selection(self.input.calculus()?)?, output)?;
                let options = self.stepping.options(limits::RUN_STEPS, output);
                output.report(report::run::by_steps(&job, options)?, &job.language)
            }
            Engine::Emulator => compiled(Target::Emulator),
            Engine::Native => compiled(Target::Processor),
        }
    }
}
