use clap::Args;

use crate::base::Result;
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report;

#[derive(Args)]
#[command(after_help = r"Examples:
  hence type -l stlc -e '\f x. f (f x)'
  hence type -q -e 'let twice f x = f (f x)'
  hence type --algorithm w -e 'fun f -> f 1'")]
pub struct Type {
    #[command(flatten)]
    input: Input,
    /// Show the inference itself: fresh variables, unifications and substitutions
    #[arg(long, value_parser = ["w"], ignore_case = true)]
    algorithm: Option<String>,
    /// In lambdamu, hide the terms and show the proof in classical natural deduction
    #[arg(long, conflicts_with = "algorithm")]
    logic: bool,
}

impl Type {
    pub fn run(&self, output: &Output) -> Result<()> {
        let calculus = self.input.calculus()?;
        let typing =
            if self.logic { calculus.typing(Some("logic"))? } else { self.input.typing()? };
        let job =
            self.input.job(Selection { typing: Some(typing), ..Selection::default() }, output)?;
        let report = match self.algorithm {
            Some(_) => report::algorithm::report(&job)?,
            None if output.is_quiet() && !output.is_json() => report::typing::result(&job)?,
            None => report::typing::report(&job)?,
        };
        job.program.term.discard();
        output.report(report, &job.language)
    }
}
