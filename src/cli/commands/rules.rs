use clap::{Args, ValueEnum};

use crate::base::Result;
use crate::calculi::{Calculus, Selection};
use crate::cli::input::LanguageChoice;
use crate::cli::output::Output;
use crate::report::{Language, rule_sheet, soundness};

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// The rule file
    Source,
}

#[derive(Args)]
#[command(after_help = "Examples:
  hence rules -l stlc -o rules.pdf
  hence rules -l stlc --emit source > mine.rules
  hence rules --rules mine.rules --test")]
pub struct Rules {
    /// The language, as `-l` names it
    #[arg(value_name = "LANGUAGE", conflicts_with_all = ["lang", "rules"])]
    name: Option<String>,
    #[command(flatten)]
    language: LanguageChoice,
    /// The steps of this strategy, not the default one
    #[arg(long, conflicts_with = "to")]
    strategy: Option<String>,
    /// The equations of this translation, not the typing and the steps
    #[arg(long, value_name = "TRANSLATION")]
    to: Option<String>,
    /// The transitions of the abstract machine, not the typing and the steps
    #[arg(long, conflicts_with = "to")]
    machine: bool,
    /// Print this, not the sheet
    #[arg(long)]
    emit: Option<Emit>,
    /// Look for counter-examples to progress, preservation and determinism, among N random programs
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "1000")]
    #[arg(conflicts_with_all = ["to", "machine", "emit"], value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    test: Option<u32>,
}

impl Rules {
    fn calculus(&self) -> Result<&'static Calculus> {
        let Some(name) = &self.name else { return self.language.calculus(None) };
        Calculus::named(name).map_err(|error| error.note("a rule file is given with `--rules`"))
    }

    pub fn run(&self, output: &Output) -> Result<()> {
        let (calculus, mut selection) = (self.calculus()?, Selection::default());
        if self.to.is_some() {
            selection.translation = Some(calculus.translation(self.to.as_deref())?);
        } else if self.machine {
            selection.extra = Some(calculus.machine(self.strategy.as_deref())?);
        } else {
            selection.typing = self.language.typing_if_any(calculus)?;
            let is_wanted = self.strategy.is_some() || !calculus.strategies.is_empty();
            selection.strategy =
                is_wanted.then(|| calculus.strategy(self.strategy.as_deref())).transpose()?;
            let follows = |name| selection.strategy.is_none_or(|strategy| strategy.name == name);
            selection.big_step = calculus.big_steps.iter().find(|it| follows(it.name));
        }
        let language = Language::load(calculus, selection, output.is_ascii())?;
        match (self.emit, self.test) {
            (_, Some(count)) => {
                output.report(soundness::report(&language, count as usize)?, &language)
            }
            (Some(Emit::Source), _) => output.write(rule_sheet::source(&language).as_bytes()),
            (None, None) => output.report(rule_sheet::report(&language), &language),
        }
    }
}
