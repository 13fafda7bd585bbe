use std::path::Path;

use clap::Args;

use super::step::StrategyName;
use crate::base::{Error, Result, Source};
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
        let outcome = match self.feedback {
            _ if verdict.is_unreadable() => Outcome::Unreadable,
            Feedback::Syntax => Outcome::Readable,
            _ if verdict.mistakes.is_empty() => Outcome::Right(praise),
            _ if verdict.mistakes.iter().all(|it| it.kind == MistakeKind::Limit) => {
                Outcome::Undecided
            }
            _ => Outcome::Wrong,
        };
        let Verdict { mistakes, marked, .. } = self.feedback.filter(verdict);
        let told = |Mistake { line, kind, message }| Told { line, kind: kind.name(), message };
        let told: Vec<Told> = mistakes.into_iter().map(told).collect();
        let mut report = check::report(&language, &source, outcome, &told, marked);
        report.failure = report.failure.map(|it| self.hints(&source).fold(it, Error::note));
        output.report(report, &language)
    }

    /// What may be amiss with the command, rather than with the answer.
    fn hints(&self, source: &Source) -> impl Iterator<Item = &'static str> {
        let headings = source.text().lines().filter(|line| line.starts_with("# ")).count();
        let is_paper = headings > 1 || headings == 1 && source.text().starts_with("name:");
        let grade = "`check` reads one answer; for a file of several, use `hence grade SHEET FILE`";
        let language = "this was checked as ml; `-l` chooses another language";
        let is_ml = !self.input.names_language() && !self.is_elsa();
        is_paper.then_some(grade).into_iter().chain(is_ml.then_some(language))
    }

    fn is_elsa(&self) -> bool {
        self.input.file().and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("lc"))
    }

    fn judge(&self, source: &Source, output: &Output) -> Result<Judged> {
        if self.is_elsa() {
            return elsa::judge(source).map(|(language, verdict)| Judged::steps(language, verdict));
        }
        let request = Request {
            calculus: self.input.calculus_for_checking()?,
            typing: self.input.typing_if_any()?,
            strategy: self.strategy.get(),
            eta: self.eta,
            translation: self.to.as_deref(),
            reading: self.input.reading(),
            ascii: output.is_ascii(),
        };
        request.refuse_huge_terms(source)?;
        request.judge(&Answer::of(source))
    }
}
