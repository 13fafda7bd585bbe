use clap::Args;
use clap::builder::PossibleValuesParser;

use super::step::StepLimit;
use crate::base::{Error, Result, limits};
use crate::calculi::Selection;
use crate::calculi::control::SEMANTICS;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report;

#[derive(Args)]
#[command(after_help = r"Examples:
  hence denote -l control -e 'callcc k in throw k 1'
  hence denote -l control --semantics direct -e '(\x. x) 1'")]
pub struct Denote {
    #[command(flatten)]
    input: Input,
    /// The equations to unfold; cps-naive is wrong for throw, on purpose
    #[arg(long, default_value = SEMANTICS[0].rules.name)]
    #[arg(value_parser = PossibleValuesParser::new(SEMANTICS.iter().map(|it| it.rules.name)))]
    semantics: String,
    #[command(flatten)]
    limit: StepLimit,
}

impl Denote {
    pub fn run(&self, output: &Output) -> Result<()> {
        let language = self.input.calculus()?.name;
        if !["control", "lambda"].contains(&language) {
            return Err(Error::unusable(format!("{language} has no denotational semantics"))
                .note("choose control or lambda with `-l`"));
        }
        let chosen = SEMANTICS.iter().find(|it| it.rules.name == self.semantics);
        let options = self.limit.options(limits::PRINTED_STEPS, output);
        let mut job = self.input.job(Selection::default(), output)?;
        let report = report::denote::report(&mut job, chosen.unwrap_or(&SEMANTICS[0]), options)?;
        output.report(report, &job.language)
    }
}
