use std::path::Path;

use clap::Args;

use crate::base::{Result, Source};
use crate::calculi::{Calculus, Selection, Variant};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::course::check::{
    Answer, Feedback, Mistake, MistakeKind, Verdict, derivation, elsa, trace,
};
use crate::report::Language;
use crate::report::check::{self, Outcome, Told};

#[derive(Args)]
#[command(after_help = "Examples:
  hence check -l stlc answer.txt
  hence check -l lambda --strategy normal --feedback locate steps.txt
  hence check -l lambda --to cps tree.txt -o marked.html")]
pub struct Check {
    #[command(flatten)]
    input: Input,
    /// Hold steps and big steps to this strategy
    #[arg(long)]
    strategy: Option<String>,
    /// The order of evaluation in ml; right is OCaml's
    #[arg(long, value_parser = ["left", "right"], conflicts_with = "strategy")]
    order: Option<String>,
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

const EVERY_STEP: &str = "every step is right";

/// A verdict, the language that prints it, and what to say if it has no mistake.
type Judged = (Language, Verdict, String);

impl Check {
    pub fn run(&self, output: &Output) -> Result<()> {
        let source = self.input.source()?;
        let (language, verdict, praise) = self.judge(&source, output)?;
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

    fn strategy(&self) -> Option<&str> {
        self.strategy.as_deref().or(self.order.as_deref())
    }

    fn judge(&self, source: &Source, output: &Output) -> Result<Judged> {
        let extension = self.input.file().and_then(Path::extension);
        if extension.is_some_and(|it| it.eq_ignore_ascii_case("lc")) {
            let (language, verdict) = elsa::judge(source)?;
            return Ok((language, verdict, EVERY_STEP.into()));
        }
        let answer = Answer::of(source);
        if trace::is_machine_run(&answer) || !derivation::may_be_one(&answer) {
            return self.judge_trace(&answer, output);
        }
        match self.judge_derivation(&answer, output)? {
            Some(judged) if judged.1.mistakes.is_empty() || derivation::looks_like_one(&answer) => {
                Ok(judged)
            }
            // `t --> u` is one step as well as one judgement.
            Some(judged) => {
                let as_trace = self.judge_trace(&answer, output).ok();
                Ok(as_trace.filter(|it| it.1.mistakes.is_empty()).unwrap_or(judged))
            }
            None => self.judge_trace(&answer, output),
        }
    }

    fn judge_trace(&self, answer: &Answer, output: &Output) -> Result<Judged> {
        let (strategy, machine) = (self.strategy(), trace::is_machine_run(answer));
        let choice =
            trace::Choice { strategy, eta: self.eta, machine, reading: self.input.reading() };
        let checker = trace::Checker::load(self.input.calculus()?, choice, output.is_ascii())?;
        let demands = trace::Demands { allows_many: true, ..Default::default() };
        let verdict = trace::judge(&checker, answer, demands);
        Ok((checker.language, verdict, EVERY_STEP.into()))
    }

    /// Under the rules that suit it best, of those that the options leave open.
    fn judge_derivation(&self, answer: &Answer, output: &Output) -> Result<Option<Judged>> {
        let calculus = self.input.calculus()?;
        let (mut best, mut likely): (Option<Judged>, _) = (None, None);
        for (selection, rules) in self.selections(calculus)? {
            let language = Language::load(calculus, selection, output.is_ascii())?;
            let praise = format!("the derivation is right, by the {rules}");
            if !derivation::is_about(&language, answer) {
                let has_symbols = derivation::has_symbols_of(&language, answer);
                likely = likely.or(has_symbols.then_some((language, praise)));
                continue;
            }
            let verdict = derivation::judge(&language, answer, derivation::Demands::default());
            if verdict.mistakes.is_empty() {
                return Ok(Some((language, verdict, praise)));
            }
            if best.as_ref().is_none_or(|best| verdict.mistakes.len() < best.1.mistakes.len()) {
                best = Some((language, verdict, praise));
            }
        }
        let unreadable = likely.filter(|_| derivation::looks_like_one(answer));
        Ok(best.or_else(|| {
            let (language, praise) = unreadable?;
            let verdict = derivation::judge(&language, answer, derivation::Demands::default());
            Some((language, verdict, praise))
        }))
    }

    /// Each set of rules that a derivation may be in, and what to call it.
    fn selections(&self, calculus: &'static Calculus) -> Result<Vec<(Selection, String)>> {
        let typing = self.input.typing_if_any()?;
        let none = Selection { reading: self.input.reading(), ..Selection::default() };
        let chosen = |all: &'static [Variant], name: Option<&str>| {
            all.iter().filter(|it| name.is_none_or(|name| it.name == name)).collect::<Vec<_>>()
        };
        if let Some(name) = &self.to {
            calculus.translation(Some(name))?;
        }
        let mut all = Vec::new();
        if typing.is_some() {
            all.push((Selection { typing, ..none }, format!("typing rules of {}", calculus.name)));
        }
        for big_step in chosen(calculus.big_steps, self.strategy()) {
            let strategy = Some(calculus.strategy(Some(big_step.name))?);
            let selection = Selection { big_step: Some(big_step), strategy, ..none };
            all.push((selection, format!("big steps of the strategy `{}`", big_step.name)));
        }
        let strategies = if self.eta { calculus.eta_strategies } else { calculus.strategies };
        for strategy in chosen(strategies, self.strategy()) {
            let selection = Selection { strategy: Some(strategy), ..none };
            all.push((selection, format!("rules of the strategy `{}`", strategy.name)));
        }
        for translation in chosen(calculus.translations, self.to.as_deref()) {
            let selection = Selection { translation: Some(translation), ..none };
            let rules = format!("equations of the translation `{}`", translation.name);
            all.push((selection, rules.clone()));
            // A document may hold a term's typing beside its translation.
            all.extend(typing.map(|_| (Selection { typing, ..selection }, rules)));
        }
        Ok(all)
    }
}
