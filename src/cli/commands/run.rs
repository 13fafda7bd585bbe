use clap::{Args, ValueEnum};

use super::step::{Decoding, Stepping};
use crate::base::{Error, Result, limits};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::native::{NativeOptions, Target, assembly_file};
use crate::cli::output::Output;
use crate::report::lambda::result::Wanted;
use crate::report::{self, Job, Report};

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

const EXAMPLES: &str = r"Examples:
  hence run -e 'let rec fact n = if n = 0 then 1 else n * fact (n - 1) in fact 10'
  hence run -l lambda --prelude --decode -e 'fact 5'
  hence run --engine emulator exercises/eff/fibonacci.eff";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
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
    #[command(flatten)]
    decoding: Decoding,
}

impl Run {
    pub fn run(&self, output: &Output) -> Result<()> {
        let max_steps = |usual| self.stepping.max_steps(usual);
        let compiled = |target| {
            self.require_compiled_order()?;
            self.native.run(target, &self.input, max_steps, output)
        };
        let engine = match self.engine {
            Engine::Fast if assembly_file(&self.input).is_some() => Engine::Emulator,
            chosen => chosen,
        };
        if !matches!(engine, Engine::Emulator | Engine::Native) {
            self.native.refuse_if_given()?;
        }
        let wanted = || self.decoding.wanted(self.input.calculus()?, output);
        let (job, report) = match engine {
            Engine::Emulator | Engine::Native if self.decoding.is_asked() => {
                return Err(Error::unusable("compiled code has no Church numerals to decode"));
            }
            Engine::Emulator => return compiled(Target::Emulator),
            Engine::Native => return compiled(Target::Processor),
            Engine::Machine => {
                let job = super::machine::job(&self.input, &self.stepping, output)?;
                let options = self.stepping.options(MACHINE_STEPS, output);
                let report = report::run::by_machine(&job, options)?.presented(&job, wanted()?);
                (job, report)
            }
            Engine::Fast | Engine::Step => self.by_terms(wanted()?, output)?,
        };
        output.report(report, &job.language)
    }

    /// Compiled code has the language's first strategy.
    fn require_compiled_order(&self) -> Result<()> {
        self.stepping.require_usual_rules("compiled code")?;
        let Some(name) = self.stepping.strategy() else { return Ok(()) };
        let calculus = self.input.calculus()?;
        let (chosen, usual) = (calculus.strategy(Some(name))?, calculus.strategy(None)?);
        match chosen.name == usual.name {
            true => Ok(()),
            false => Err(Error::unusable(format!("compiled code evaluates {}", usual.title))
                .note("the other engines follow any strategy")),
        }
    }

    fn by_terms(&self, wanted: Wanted, output: &Output) -> Result<(Job, Report)> {
        let calculus = self.input.calculus()?;
        let is_fast = matches!(self.engine, Engine::Fast);
        if let (true, [], [big_step, ..]) = (is_fast, calculus.strategies, calculus.big_steps) {
            let selection = Selection { big_step: Some(big_step), ..Selection::default() };
            let job = self.input.job(selection, output)?;
            let report = report::run::by_big_steps(&job)?;
            return Ok((job, report));
        }
        let mut selection = self.stepping.selection(calculus)?;
        let normalises = is_fast && report::run::normalises(calculus, selection);
        selection.reading.stays_folded =
            normalises || is_fast && report::run::weak_strategy(calculus, selection).is_some();
        let job = self.input.job(selection, output)?;
        let options = self.stepping.options(limits::RUN_STEPS, output);
        let report = match (normalises, is_fast) {
            (true, _) => report::run::normal_form(&job, options, wanted)?,
            (_, true) => report::run::fast(&job, options)?.presented(&job, wanted),
            _ => report::run::by_steps(&job, options)?.presented(&job, wanted),
        };
        Ok((job, report))
    }
}
