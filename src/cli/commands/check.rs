use std::path::Path;

use clap::Args;

use super::step::StrategyName;
use crate::base::{Result, Source};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::course::check::{
    Answer, Feedback, Judged, Mistake, MistakeKind, Request, Verdict, elsa,
};
use crate::report::check::{self, Outcome, Told};

#[derive(Args)]
#[command(after_help = "Examples:
  hence check -l stlc answer.txt
  hence check -l lambda --strategy normal --feedback locate steps.txt
  hence check -l lambda --to cps tree.txt -o marked.html")]
#[command(mut_arg("strategy", |it| it.help("Hold steps and big steps to this strategy")))]
pub struct Check {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    strategy: StrategyName,
    /// Allow η-steps
    #[arg(long)]
    eta: bool,
    /// Hold a tree of equations to this translation
    #[arg(long, value_name = "TRANSLATION")]
    to: Option<String>,
    /// How much to say of a wrong answer
    #[arg(long, value_name = "LEVEL", default_value = "full")]
    feedback: Feedback,
}

impl Check {
    pub fn run(&self, output: &Output) -> Result<()> {
        let source = self.input.source()?;
        let Judged { language, verdict, praise } = self.judge(&source, output)?;
        let is_unreadable = verdict.mistakes.iter().any(|it| it.kind == MistakeKind::Syntax);
        let outcome = match self.feedback {
            _ if is_unreadable => Outcome::Unreadable,
            Feedback::Syntax => Outcome::Readable,
            _ if verdict.mistakes.is_empty() => Outcome::Right(praise),
            _ => Outcome::Wrong,
        };
        let Verdict { mistakes, marked, .. } = self.feedback.filter(verdict);
        let told = |Mistake { line, kind, message }| Told { line, kind: kind.name(), message };
        let told: Vec<Told> = mistakes.into_iter().map(told).collect();
        output.report(check::report(&language, &source, outcome, &told, marked), &language)
    }

    fn judge(&self, source: &Source, output: &Output) -> Result<Judged> {
        let extension = self.input.file().and_then(Path::extension);
        if extension.is_some_and(|it| it.eq_ignore_ascii_case("lc")) {
            return elsa::judge(source).map(|(language, verdict)| Judged::steps(language, verdict));
        }
        let request = Request {
            calculus: self.input.calculus()?,
            typing: self.input.typing_if_any()?,
            strategy: self.strategy.get(),
            eta: self.eta,
            translation: self.to.as_deref(),
            reading: self.input.reading(),
            ascii: output.is_ascii(),
        };
        request.judge(&Answer::of(source))
    }
}
