use clap::Args;

use crate::base::Result;
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report;

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    input: Input,
    /// The translation, such as cps
    #[arg(long, value_name = "TRANSLATION")]
    to: String,
}

impl Translate {
    pub fn run(&self, output: &Output) -> Result<()> {
        let translation = Some(self.input.calculus()?.translation(Some(&self.to))?);
        let job = self.input.job(Selection { translation, ..Selection::default() }, output)?;
        output.report(report::translate::report(&job)?, &job.language)
    }
}
