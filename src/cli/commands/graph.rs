use clap::Args;

use super::step::Stepping;
use crate::base::{Error, Result};
use crate::calculi::Selection;
use crate::cli::input::Input;
use crate::cli::output::{Format, Output};
use crate::report::graph::{self, any_redex_beside};
use crate::report::{Job, Language};

const EXAMPLES: &str = r"Examples:
  hence graph -l lambda -e '(\x. x x) ((\y. y) z)'
  hence graph -l lambda --prelude --strategy cbv -e 'K I Omega' -o graph.pdf
  hence graph -l lambdamu -f dot -e '(mu a. [a] (\x. x) f) y'";

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max_steps", |it| it.hide(true)))]
pub struct Graph {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    stepping: Stepping,
    /// Stop at this many terms
    #[arg(long, value_name = "N", default_value_t = 50)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=10_000))]
    max_nodes: u16,
}

impl Graph {
    pub fn run(&self, output: &Output) -> Result<()> {
        if self.stepping.max_steps(usize::MAX) != Some(usize::MAX) {
            return Err(Error::unusable("a graph is limited by its nodes, not by steps")
                .note("use `--max-nodes N`"));
        }
        let job = self.input.job(self.stepping.selection(self.input.calculus()?)?, output)?;
        let all = with_any_redex(&job)?;
        let graph = graph::Graph::of(&job, &all.rules, self.max_nodes.into())?;
        if output.format()? == Format::Dot {
            output.write(graph::dot(&job.language, &graph).as_bytes())?;
            return graph::failure(&graph).map_or(Ok(()), Err);
        }
        output.report(graph::report(&job, &graph), &job.language)
    }
}

/// The job's language, with every step that any strategy could take.
pub fn with_any_redex(job: &Job) -> Result<Language> {
    let Language { calculus, selection, .. } = job.language;
    let strategy = selection.strategy.map(|it| any_redex_beside(calculus, it));
    Language::load(calculus, Selection { strategy, ..selection }, false)
}
