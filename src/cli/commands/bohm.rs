use clap::Args;

use super::step::StepLimit;
use crate::base::{Error, Result, limits};
use crate::calculi::{Calculus, Selection, lambda};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report;

const EXAMPLES: &str = r"Examples:
  hence bohm -e '\x. x ((\y. y y) (\y. y y))'
  hence bohm --prelude --depth 4 -e 'Y (\x y z. y (x z))' -o tree.pdf";

const MOST_DEPTH: usize = 1000;

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("lang", |it| it.default_value("lambda")))]
pub struct Bohm {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    limit: StepLimit,
}

/// The input's language, which for this command can only be the built-in λ-calculus.
pub fn pure_lambda(input: &Input, command: &str) -> Result<&'static Calculus> {
    let calculus = input.calculus()?;
    if !calculus.is_lambda() {
        let message = format!("`{command}` is for the pure λ-calculus, not {}", calculus.name);
        return Err(Error::unusable(message));
    }
    Ok(calculus)
}

impl Bohm {
    pub fn run(&self, output: &Output) -> Result<()> {
        let strategy = Some(pure_lambda(&self.input, "bohm")?.strategy(Some("head"))?);
        let selection =
            Selection { strategy, extra: Some(&lambda::bohm::NOTATION), ..Selection::default() };
        let job = self.input.job(selection, output)?;
        let depth = output.depth().unwrap_or(report::lambda::bohm::USUAL_DEPTH);
        if depth > MOST_DEPTH {
            return Err(Error::unusable(format!(
                "`bohm` takes a `--depth` of at most {MOST_DEPTH}"
            )));
        }
        let options = self.limit.options(limits::PRINTED_STEPS, output);
        output.report(report::lambda::bohm::report(&job, depth, options)?, &job.language)
    }
}
