//! The options that `step` shares with other commands.

use clap::Args;

use crate::base::{Error, Result};
use crate::calculi::{Calculus, Selection};
use crate::cli::output::Output;
use crate::report::lambda::result::Wanted;
use crate::rules::TraceOptions;
use crate::syntax::Capture;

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
        if self.decode && !calculus.is_based_on_lambda() {
            return Err(Error::unusable(format!("{} has no Church numerals", calculus.name))
                .note("`--decode` is for `-l lambda`"));
        }
        Ok(Wanted { decodes: self.decode, is_quiet: output.is_quiet() })
    }
}

#[derive(Args)]
pub struct StrategyName {
    /// Which redex comes next; lambda has normal (the default), applicative, applicative-right,
    /// head, cbn, cbv and parallel
    #[arg(long)]
    strategy: Option<String>,
    /// The order of evaluation in ml; right is OCaml's
    #[arg(long, value_parser = ["left", "right"], conflicts_with = "strategy")]
    order: Option<String>,
}

impl StrategyName {
    pub fn get(&self) -> Option<&str> {
        self.strategy.as_deref().or(self.order.as_deref())
    }
}

// The options of every command that reduces a term.
#[derive(Args)]
pub struct Stepping {
    #[command(flatten)]
    strategy: StrategyName,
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
    /// Refuses the options that only small steps have. `what` is used instead, as in "a machine".
    pub fn require_usual_rules(&self, what: &str) -> Result<()> {
        let option = match (self.eta, self.naive_substitution) {
            (true, _) => "--eta",
            (_, true) => "--naive-substitution",
            _ => return Ok(()),
        };
        Err(Error::unusable(format!("{what} has no `{option}`")).note("`step` has"))
    }

    pub fn strategy(&self) -> Option<&str> {
        self.strategy.get()
    }

    pub fn selection(&self, calculus: &Calculus) -> Result<Selection> {
        self.selection_of(calculus, self.strategy())
    }

    pub(super) fn selection_of(
        &self,
        calculus: &Calculus,
        strategy: Option<&str>,
    ) -> Result<Selection> {
        if strategy == Some("standard") && calculus.is_lambda() {
            return Err(Error::unusable(
                "a term has many standard sequences, so only `check` takes `standard`",
            )
            .note("`--strategy normal` gives the one that leaves no redex behind"));
        }
        let capture = if self.naive_substitution { Capture::Allow } else { Capture::Avoid };
        let strategy = Some(match self.eta {
            true => calculus.eta_strategy(strategy)?,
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
