use clap::{Args, ValueEnum};

use crate::base::Result;
use crate::calculi::Selection;
use crate::calculi::cps::{self, Target};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report::translate::{self, Options};

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    /// One node for each equation used
    Tree,
    /// An unfolding, line by line
    Equations,
}

#[derive(Clone, Copy, ValueEnum)]
enum Answer {
    /// One type o for the whole program
    Fixed,
    /// Quantified in the type of each computation
    Polymorphic,
}

#[derive(Args)]
#[command(after_help = r"Examples:
  hence translate -l lambda --to cps -e 'f x'
  hence translate -l stlc --to cps --typed -e '\x:int. x + 1'")]
pub struct Translate {
    #[command(flatten)]
    input: Input,
    /// The translation, such as cps, cps-cbn, cps-onepass or cps-double; by default the one that `explain` shows
    #[arg(long, value_name = "TRANSLATION")]
    to: Option<String>,
    /// How to show the equations that were used
    #[arg(long, default_value = "tree")]
    style: Style,
    /// Also translate the type, and derive that the translated term has it
    #[arg(long)]
    typed: bool,
    /// The type that continuations return; implies --typed
    #[arg(long)]
    answer: Option<Answer>,
    /// Apply the result to the initial continuations, ready for `step` or `run`
    #[arg(long, conflicts_with_all = ["typed", "answer"])]
    apply: bool,
}

impl Translate {
    pub fn run(&self, output: &Output) -> Result<()> {
        let calculus = self.input.calculus()?;
        let translation = calculus.translation(self.to.as_deref())?;
        // An unfolding is far larger than its result, so it is not built unless it is shown.
        let style = match self.style {
            Style::Equations if !output.is_quiet() => translate::Style::Equations,
            _ => translate::Style::Tree,
        };
        let answer = match self.answer {
            Some(Answer::Polymorphic) => Some(cps::Answer::Polymorphic),
            answer => (self.typed || answer.is_some()).then_some(cps::Answer::Fixed),
        };
        let target = answer.map(|answer| Target::new(calculus, translation, answer)).transpose()?;
        let selection = Selection {
            typing: target.as_ref().map(|_| self.input.typing()).transpose()?,
            translation: Some(target.as_ref().map_or(translation, |target| target.translation)),
            ..Selection::default()
        };
        let job = self.input.job(selection, output)?;
        let report = match &target {
            Some(target) => translate::typed(&job, target, style)?,
            None => translate::untyped(&job, Options { style, applies: self.apply })?,
        };
        output.report(report, &job.language)
    }
}
