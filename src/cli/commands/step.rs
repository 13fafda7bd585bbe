use clap::Args;

use crate::base::{Error, Result, limits};
use crate::calculi::{Calculus, Selection};
use crate::cli::input::Input;
use crate::cli::output::{Format, Output};
use crate::course::check::elsa;
use crate::report::lambda::result::Wanted;
use crate::report::step::{Extras, Why};
use crate::report::{self, Language};
use crate::rules::TraceOptions;
use crate::syntax::Capture;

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

#[derive(Args)]
pub struct Decoding {
    /// In lambda, print a result that is a Church numeral as a number
    #[arg(long)]
    decode: bool,
}

impl Decoding {
    pub fn is_asked(&self) -> bool {
        self.decode
    }

    pub fn wanted(&self, calculus: &Calculus, output: &Output) -> Result<Wanted> {
        if self.decode && calculus.base().is_none_or(|base| base.name != "lambda") {
            return Err(Error::unusable(format!("{} has no Church numerals", calculus.name))
                .note("`--decode` is for `-l lambda`"));
        }
        Ok(Wanted { decodes: self.decode, is_quiet: output.is_quiet() })
    }
}

/// The options of every command that reduces a term.
#[derive(Args)]
pub struct Stepping {
    /// Which redex comes next; lambda has normal (the default), applicative, applicative-right,
    /// head, cbn, cbv and parallel
    #[arg(long)]
    strategy: Option<String>,
    /// The order of evaluation in ml; right is OCaml's
    #[arg(long, value_parser = ["left", "right"], conflicts_with = "strategy")]
    order: Option<String>,
    /// Also reduce η-redexes
    #[arg(long)]
    eta: bool,
    #[command(flatten)]
    limit: StepLimit,
    /// Substitute without renaming, to show a variable being captured
    #[arg(long)]
    naive_substitution: bool,
}

impl Stepping {
    /// Whether an option asks for rules that only the stepper has.
    pub fn changes_rules(&self) -> bool {
        self.eta || self.naive_substitution
    }

    pub fn strategy(&self) -> Option<&str> {
        self.strategy.as_deref().or(self.order.as_deref())
    }

    pub fn selection(&self, calculus: &Calculus) -> Result<Selection> {
        self.selection_of(calculus, self.strategy())
    }

    fn selection_of(&self, calculus: &Calculus, strategy: Option<&str>) -> Result<Selection> {
        if strategy == Some("standard") && calculus.name == "lambda" {
            return Err(Error::unusable(
                "a term has many standard sequences, so only `check` takes `standard`",
            )
            .note("`--strategy normal` gives the one that leaves no redex behind"));
        }
        let capture = if self.naive_substitution { Capture::Allow } else { Capture::Avoid };
        let strategy = Some(match self.eta {
            true => calculus.variant(calculus.eta_strategies, strategy, "strategy with η")?,
            false => calculus.strategy(strategy)?,
        });
        Ok(Selection { strategy, capture, ..Selection::default() })
    }

    /// `None` for no limit.
    pub fn max_steps(&self, default: usize) -> Option<usize> {
        self.limit.max_steps(default)
    }

    pub fn options(&self, default_steps: usize, output: &Output) -> TraceOptions {
        self.limit.options(default_steps, output)
    }
}

#[derive(Args)]
pub struct StepLimit {
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
}

impl StepLimit {
    fn max_steps(&self, default: usize) -> Option<usize> {
        Some(self.max_steps.unwrap_or(default)).filter(|&steps| steps > 0)
    }

    /// Whoever gives a number of steps wants that many, however much work they are.
    pub fn options(&self, default_steps: usize, output: &Output) -> TraceOptions {
        let usual = TraceOptions::default();
        TraceOptions {
            max_steps: self.max_steps(default_steps),
            max_work: usual.max_work.filter(|_| self.max_steps.is_none()),
            keeps_steps: !output.is_quiet(),
            nodes_per_goal: if output.is_json() { 16 } else { 2 },
            ..usual
        }
    }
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
