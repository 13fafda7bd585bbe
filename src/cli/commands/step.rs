mod options;

pub use options::{Decoding, StepLimit, Stepping, StrategyName};

use clap::Args;

use crate::base::{Error, Result, limits};
use crate::calculi::{Calculus, Selection};
use crate::cli::input::Input;
use crate::cli::output::{Format, Output};
use crate::course::check::elsa;
use crate::report::step::{Extras, Why};
use crate::report::{self, Language};
use crate::rules::TraceOptions;

const EXAMPLES: &str = r"Examples:
  hence step -l lambda --strategy cbv -e '(\x. x x) ((\y. y) z)'
  hence step -l lambda --prelude --compare normal,applicative -e 'K I Omega'
  hence step -l ml --typed -e 'let r = ref 1 in r := !r + 1'";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Step {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
    /// Add each step's derivation, and each μ-substitution as a tree
    #[arg(long)]
    why: bool,
    /// Type every line, to see whether the steps preserve the type
    #[arg(long)]
    typed: bool,
    /// Set these strategies side by side, with the number of steps of each
    #[arg(long, value_name = "S1,S2", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["strategy", "order", "why", "typed", "decode"])]
    compare: Vec<String>,
    #[command(flatten)]
    decoding: Decoding,
}

impl Step {
    pub fn run(&self, output: &Output) -> Result<()> {
        let calculus = self.input.calculus()?;
        let options = self.stepping.options(limits::PRINTED_STEPS, output);
        if !self.compare.is_empty() {
            return self.compare(calculus, options, output);
        }
        let result = self.decoding.wanted(calculus, output)?;
        let typing = self.typed.then(|| self.input.typing()).transpose()?;
        let job =
            self.input.job(Selection { typing, ..self.stepping.selection(calculus)? }, output)?;
        if output.format()? == Format::Elsa {
            let (text, trace) = elsa::proof(&job, options)?;
            output.write(text.as_bytes())?;
            return report::step::failure(&job, &trace).map_or(Ok(()), Err);
        }
        let why = if self.why { Why::Everything } else { Why::Nothing };
        let extras = Extras { why, types: self.typed, result };
        output.report(report::step::report_with(&job, options, extras)?, &job.language)
    }

    fn compare(&self, calculus: &Calculus, options: TraceOptions, output: &Output) -> Result<()> {
        if output.format()? == Format::Elsa {
            return Err(Error::unusable(
                "a proof for Elsa has one strategy: leave out `--compare`",
            ));
        }
        let selection = |name: &String| self.stepping.selection_of(calculus, Some(name.trim()));
        let selections = self.compare.iter().map(selection).collect::<Result<Vec<_>>>()?;
        let [first, others @ ..] = &selections[..] else { return Ok(()) };
        if others.is_empty() {
            return Err(Error::unusable("`--compare` needs at least two strategies")
                .note("separate them with a comma, as in `--compare normal,applicative`"));
        }
        // Standard input can be read only once.
        let mut jobs = vec![self.input.job(*first, output)?];
        for other in others {
            let language = &jobs[0].language;
            let selection = Selection { strategy: other.strategy, ..language.selection };
            let language = Language::load(language.calculus, selection, output.is_ascii())?;
            jobs.push(language.read(jobs[0].source.clone())?);
        }
        output.report(report::compare::report(&jobs, options)?, &jobs[0].language)
    }
}
