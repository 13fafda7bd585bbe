use clap::Args;

use super::step::Stepping;
use crate::base::{Result, limits};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report;

#[derive(Args)]
#[command(after_help = r"Examples:
  hence eval -l stlc -e '(\x. x + 1) 2'
  hence eval -e 'let r = ref 1 in r := 2; !r' -o tree.tex")]
pub struct Eval {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
}

impl Eval {
    pub fn run(&self, output: &Output) -> Result<()> {
        self.stepping.require_usual_rules("a big-step derivation")?;
        let calculus = self.input.calculus()?;
        let big_step = calculus.big_step(self.stepping.strategy())?;
        let selection = match calculus.strategy(Some(big_step.name)) {
            Ok(same) => Selection { strategy: Some(same), ..self.stepping.selection(calculus)? },
            Err(_) => Selection::default(),
        };
        let selection = Selection { big_step: Some(big_step), ..selection };
        let job = self.input.job(selection, output)?;
        let options = self.stepping.options(limits::PRINTED_STEPS, output);
        output.report(report::eval::report(&job, options)?, &job.language)
    }
}
