//! The rules that checking a trace needs, and our own solution to a question.

use std::sync::OnceLock;

use crate::base::{Result, Source};
use crate::calculi::{Calculus, Selection, Variant};
use crate::course::check::habits::declares;
use crate::course::check::letters;
use crate::report::graph::any_redex;
use crate::report::{Language, machine};
use crate::rules::abbreviations::Reading;
use crate::rules::{Outcome, Program, Rules, Trace, TraceOptions};
use crate::syntax::{Capture, Tree, Var, alpha_equal};

/// The strategy that allows every standard sequence. It has no rules of its own.
const STANDARD: &str = "standard";

/// Which steps are allowed.
#[derive(Clone, Copy, Default)]
pub struct Choice<'a> {
    /// Without one, any redex may come next if the calculus has rules for that.
    pub strategy: Option<&'a str>,
    pub eta: bool,
    /// The lines are the states of the machine that follows the strategy.
    pub machine: bool,
    pub reading: Reading,
}

pub struct Checker {
    pub language: Language,
    /// For a machine: the language in which its programs are written.
    programs: Option<Language>,
    pub(super) is_standard: bool,
    /// The other rules under which a wrong step may be right. Only a mistake loads them.
    naive: OnceLock<Option<Language>>,
    liberal: OnceLock<Option<Language>>,
    terse: OnceLock<Option<Box<Checker>>>,
    any: Option<&'static Variant>,
    literals: OnceLock<Vec<Var>>,
}

/// A question's program, and how it runs.
pub struct Solution {
    pub program: Program,
    pub trace: Trace,
    /// Its text, which still has the declarations of types.
    source: Source,
}

impl Checker {
    pub fn load(calculus: &'static Calculus, choice: Choice, ascii: bool) -> Result<Checker> {
        let plain = Selection { reading: choice.reading, ..Selection::default() };
        let load = |selection| Language::load(calculus, selection, ascii);
        let strategies = if choice.eta { calculus.eta_strategies } else { calculus.strategies };
        let any = any_redex(strategies).filter(|_| !choice.machine);
        let is_standard = any.is_some() && choice.strategy == Some(STANDARD);
        let selection = match any {
            _ if choice.machine => {
                Selection { extra: Some(calculus.machine(choice.strategy)?), ..plain }
            }
            Some(_) if is_standard || choice.strategy.is_none() => {
                Selection { strategy: any, ..plain }
            }
            _ if choice.eta => {
                let strategy = calculus.variant(strategies, choice.strategy, "strategy with η")?;
                Selection { strategy: Some(strategy), ..plain }
            }
            _ => Selection { strategy: Some(calculus.strategy(choice.strategy)?), ..plain },
        };
        let programs = choice.machine.then(|| load(plain)).transpose()?;
        Ok(Checker::new(load(selection)?, programs, is_standard, any))
    }

    fn new(
        language: Language,
        programs: Option<Language>,
        is_standard: bool,
        any: Option<&'static Variant>,
    ) -> Checker {
        let (naive, liberal, terse, literals) = Default::default();
        Checker { language, programs, is_standard, naive, liberal, terse, any, literals }
    }

    /// The same for the λ-calculus as textbooks write it.
    pub(super) fn with_short_names(&self) -> Option<&Checker> {
        let load = || {
            let language = letters::with_short_names(&self.language)?;
            Some(Box::new(Checker::new(language, None, self.is_standard, self.any)))
        };
        (!self.is_machine()).then(|| self.terse.get_or_init(load).as_deref())?
    }

    /// If the options stop the solution early, an answer need only be as long.
    pub fn solve_within(&self, source: Source, options: TraceOptions) -> Result<Solution> {
        let mut job = self.programs.as_ref().unwrap_or(&self.language).clone().read(source)?;
        (job.program, job.language) = (job.runnable()?, self.language.clone());
        let trace = match self.is_machine() {
            true => machine::trace(&job, options)?,
            false => self.rules().trace(&job.program.term, options)?,
        };
        Ok(Solution { program: job.program, trace, source: job.source })
    }

    pub(in crate::course::check) fn rules(&self) -> &Rules {
        &self.language.rules
    }

    /// The names that a machine's rules single out, such as `ω`.
    pub(super) fn literals(&self) -> &[Var] {
        self.literals.get_or_init(|| {
            let rules = self.rules().judgements.iter().flat_map(|judgement| &judgement.rules);
            let nodes = rules.flat_map(|rule| rule.written_conclusion().nodes());
            nodes.filter(|_| self.is_machine()).filter_map(Tree::as_var).collect()
        })
    }

    pub(super) fn is_machine(&self) -> bool {
        self.programs.is_some()
    }

    /// Whether it is a machine whose frames are terms with a hole.
    pub(super) fn has_holes(&self) -> bool {
        self.is_machine() && self.rules().grammar.has_symbol("•")
    }

    pub(super) fn allows_any_redex(&self) -> bool {
        self.any.zip(self.language.selection.strategy).is_some_and(|(a, b)| a.name == b.name)
    }

    /// Whether a term has at most one normal form, which nobody has proved of an instructor's rules.
    pub(super) fn is_confluent(&self) -> bool {
        self.allows_any_redex() && self.language.calculus.own.is_none()
    }

    /// The same rules with a substitution that captures.
    pub(super) fn naive(&self) -> Option<&Rules> {
        let selection = Selection { capture: Capture::Allow, ..self.language.selection };
        self.other(&self.naive, selection).filter(|_| !self.is_machine())
    }

    /// The rules that allow any redex, if ours do not.
    pub(super) fn liberal(&self) -> Option<&Rules> {
        let any = self.any.filter(|_| !self.allows_any_redex())?;
        self.other(&self.liberal, Selection { strategy: Some(any), ..self.language.selection })
    }

    fn other<'c>(
        &self,
        cell: &'c OnceLock<Option<Language>>,
        selection: Selection,
    ) -> Option<&'c Rules> {
        let load = || Language::load(self.language.calculus, selection, false).ok();
        Some(&cell.get_or_init(load).as_ref()?.rules)
    }
}

impl Solution {
    pub(super) fn declares(&self, word: &str) -> bool {
        declares(self.source.text(), word)
    }

    pub(super) fn len(&self) -> usize {
        self.trace.steps.len()
    }

    /// The term after this many steps.
    pub(super) fn term(&self, steps: usize) -> Option<&Tree> {
        match steps.checked_sub(1) {
            None => Some(&self.trace.start),
            Some(index) => Some(&self.trace.steps.get(index)?.term),
        }
    }

    pub(super) fn position(&self, term: &Tree) -> Option<usize> {
        (0..=self.len()).find(|&steps| self.term(steps).is_some_and(|it| alpha_equal(it, term)))
    }

    /// Whether its last term takes no step.
    pub(super) fn ends(&self) -> bool {
        !matches!(self.trace.outcome, Outcome::Loop | Outcome::Limit)
    }
}
