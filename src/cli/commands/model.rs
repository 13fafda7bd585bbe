use clap::{Args, Subcommand, ValueEnum, value_parser};

use super::bohm::pure_lambda;
use super::step::StepLimit;
use crate::base::{Error, Result, limits};
use crate::calculi::lambda::models::{NOTATION, truth::TruthTable};
use crate::calculi::{Calculus, Selection};
use crate::cli::input::Input;
use crate::cli::output::Output;
use crate::report::lambda::model::{cpo, p_omega, truth};
use crate::report::{Language, Report};

const EXAMPLES: &str = r"Examples:
  hence model set 1 3 4 7 9 10
  hence model term --below 20 -e '\x. x'
  hence model cpo D2 -o d2.pdf
  hence model function parallel-or";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Model {
    #[command(subcommand)]
    topic: Topic,
}

#[derive(Subcommand)]
enum Topic {
    /// Pω: the code of a pair of numbers; with no argument, a table of the first codes
    Pair {
        /// The two numbers
        #[arg(num_args = 2, value_names = ["M", "N"], value_parser = value_parser!(i64).range(0..))]
        pair: Vec<i64>,
        /// Find the pair that has this code
        #[arg(long, conflicts_with = "pair", value_parser = value_parser!(i64).range(0..))]
        code: Option<i64>,
    },
    /// Pω: the code of a finite set of numbers
    Set {
        /// The members, as in `1 3 4` or `{1,3,4}`
        #[arg(required_unless_present = "code")]
        members: Vec<String>,
        /// Find the set that has this code
        #[arg(long, conflicts_with = "members", value_parser = value_parser!(i64).range(0..))]
        code: Option<i64>,
    },
    /// Pω: the first members of the denotation of a closed term that has a normal form
    Term(Term),
    /// The Hasse diagram of a finite cpo; for a stage of D∞, also its maps i and r
    Cpo {
        #[arg(ignore_case = true)]
        cpo: Cpo,
    },
    /// Whether a function on the flat booleans is monotone, strict and stable
    Function {
        /// A name such as parallel-or, or the values for T, F and ⊥ in turn, as in 'TTT TF_ T__'
        table: String,
        /// Also say whether it is below this function, pointwise and in Berry's order
        #[arg(long, value_name = "TABLE")]
        below: Option<String>,
    },
}

#[derive(Args)]
#[command(mut_arg("lang", |it| it.default_value("lambda")))]
struct Term {
    #[command(flatten)]
    input: Input,
    /// List the members that are less than this
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = value_parser!(i64).range(1..=100_000))]
    below: i64,
    #[command(flatten)]
    limit: StepLimit,
}

#[derive(Clone, Copy, ValueEnum)]
enum Cpo {
    /// The flat booleans
    Booleans,
    /// The two-point cpo
    #[value(name = "D0")]
    D0,
    /// The continuous functions on D0
    #[value(name = "D1")]
    D1,
    /// The continuous functions on D1
    #[value(name = "D2")]
    D2,
}

impl Model {
    pub fn run(&self, output: &Output) -> Result<()> {
        let selection = Selection { extra: Some(&NOTATION), ..Selection::default() };
        let show = |report: &dyn Fn(&Language) -> Result<Report>| {
            let language =
                Language::load(Calculus::named("lambda")?, selection, output.is_ascii())?;
            output.report(report(&language)?, &language)
        };
        match &self.topic {
            Topic::Term(term) => term.run(selection, output),
            Topic::Pair { code: Some(code), .. } => show(&|it| p_omega::pair_with_code(it, *code)),
            Topic::Pair { pair, .. } => match pair[..] {
                [m, n] => show(&|it| p_omega::code_of_pair(it, m, n)),
                _ => show(&p_omega::first_pairs),
            },
            Topic::Set { code: Some(code), .. } => show(&|it| p_omega::set_with_code(it, *code)),
            Topic::Set { members, .. } => show(&|it| p_omega::code_of_set(it, &numbers(members)?)),
            Topic::Cpo { cpo: Cpo::Booleans } => show(&cpo::booleans),
            Topic::Cpo { cpo: Cpo::D0 } => show(&|it| cpo::stage(it, 0)),
            Topic::Cpo { cpo: Cpo::D1 } => show(&|it| cpo::stage(it, 1)),
            Topic::Cpo { cpo: Cpo::D2 } => show(&|it| cpo::stage(it, 2)),
            Topic::Function { table, below } => {
                let other = below.as_deref().map(TruthTable::read).transpose()?;
                show(&|it| truth::report(it, &TruthTable::read(table)?, other.as_ref()))
            }
        }
    }
}

impl Term {
    fn run(&self, mut selection: Selection, output: &Output) -> Result<()> {
        selection.strategy = Some(pure_lambda(&self.input, "model term")?.strategy(None)?);
        selection.reading.stays_folded = true;
        let job = self.input.job(selection, output)?;
        let options = self.limit.options(limits::RUN_STEPS, output);
        output.report(p_omega::denotation(&job, self.below, options)?, &job.language)
    }
}

fn numbers(arguments: &[String]) -> Result<Vec<i64>> {
    let words = arguments.iter().flat_map(|it| it.split([' ', ',', '{', '}', '∅']));
    let number = |word: &str| {
        let is_digits = word.bytes().all(|byte| byte.is_ascii_digit());
        // One that is too long is refused with all the others that are too large.
        let number = is_digits.then(|| word.parse().unwrap_or(i64::MAX));
        number.ok_or_else(|| Error::unusable(format!("expected a natural number, found `{word}`")))
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}
