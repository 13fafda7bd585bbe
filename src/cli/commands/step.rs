use clap::Args;

use crate::base::Result;
use crate::calculi::{Calculus, Selection};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report::{self, step::Why};
use crate::rules::TraceOptions;
use crate::syntax::Capture;

#[derive(Args)]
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
}

/// The options of every command that reduces a term.
#[derive(Args)]
pub struct Stepping {
    /// Which redex comes next; lambda has normal (the default), cbv and cbn
    #[arg(long)]
    strategy: Option<String>,
    /// The order of evaluation in ml; right is OCaml's
    #[arg(long, value_parser = ["left", "right"], conflicts_with = "strategy")]
    order: Option<String>,
    /// Also reduce η-redexes
    #[arg(long)]
    eta: bool,
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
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
        let capture = if self.naive_substitution { Capture::Allow } else { Capture::Avoid };
        let strategy = Some(match self.eta {
            true => {
                calculus.variant(calculus.eta_strategies, self.strategy(), "strategy with η")?
            }
            false => calculus.strategy(self.strategy())?,
        });
        Ok(Selection { strategy, capture, ..Selection::default() })
    }

    /// `None` for no limit.
    pub fn max_steps(&self, default: usize) -> Option<usize> {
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
        let typing = self.typed.then(|| self.input.typing()).transpose()?;
        let job = self.input.job(
            Selection { typing, ..self.stepping.selection(self.input.calculus()?)? },
            output,
        )?;
        let options = self.stepping.options(crate::base::limits::PRINTED_STEPS, output);
        let why = if self.why { Why::Everything } else { Why::Nothing };
        let report = match self.typed {
            true => report::step::typed(&job, options, why)?,
            false => report::step::report(&job, options, why)?,
        };
        output.report(report, &job.language)
    }
}
