//! The normaliser of the pure λ-calculus: call by need, continued under λ and into arguments.
//!
//! It contracts only redexes that normal order would, each at most once, so it finds every normal
//! form that exists. A term of λμ goes through it too, but by name: an argument that captures its
//! context has no value to share. Nothing in it recurses on a result, which may be millions of levels deep.
//!
//! `weak` runs the strategies that leave redexes, on the same code and heap.

mod code;
mod form;
mod heap;
mod machine;
mod names;
mod weak;

pub use form::NormalForm;
pub use weak::Strategy;

use crate::base::{Error, Result, counted, limits};
use crate::rules::abbreviations::{Definitions, Terms};
use crate::syntax::Tree;
use code::Lets;
use machine::Machine;

/// Work is counted in the time that it takes to pass one variable of an environment. It bounds
/// the time of a term whose steps are few but long.
const WORK_PER_STEP: usize = 24;
/// Few steps may be allowed on a term that is large and already normal.
const LEAST_WORK: usize = limits::RUN_STEPS;

#[derive(Clone, Copy)]
pub struct Goal {
    /// The βη-normal form, not the β-normal one.
    pub with_eta: bool,
    /// `None` for no limit.
    pub max_steps: Option<usize>,
    /// The most nodes of the β-normal form.
    pub max_nodes: usize,
}

impl Goal {
    fn steps(self) -> usize {
        self.max_steps.unwrap_or(usize::MAX)
    }

    fn work(self) -> isize {
        let work = self.steps().saturating_mul(WORK_PER_STEP).max(LEAST_WORK);
        isize::try_from(work).unwrap_or(isize::MAX)
    }
}

#[derive(Clone, Copy)]
enum Halt {
    Steps,
    Work,
    Memory,
    Size,
}

/// The normal form of a folded term. `None` if the term has a form that neither λ nor λμ has.
pub fn normalise(term: &Tree, definitions: &Definitions, goal: Goal) -> Option<Result<NormalForm>> {
    let program = code::compile(term, definitions, Lets::AsGlobals)?;
    let nodes = Machine::new(&program, goal).run().map_err(|halt| explain(halt, goal));
    Some(nodes.and_then(|nodes| NormalForm::new(nodes, &program, goal.with_eta)))
}

/// Where a strategy that leaves redexes ends, for a folded term of the pure λ-calculus.
pub fn reduce(
    term: &Tree,
    definitions: &Definitions,
    terms: Terms,
    strategy: Strategy,
    goal: Goal,
) -> Option<Result<Tree>> {
    let program = code::compile(term, definitions, Lets::AsRedexes).filter(|it| !it.has_control)?;
    Some(weak::Machine::new(&program, terms, goal).run(strategy).map_err(|halt| match halt {
        Halt::Size => limits::too_large("the result", goal.max_nodes),
        _ => explain(halt, goal),
    }))
}

fn explain(halt: Halt, goal: Goal) -> Error {
    let steps = counted(goal.steps(), "step");
    match halt {
        Halt::Steps => {
            Error::limit(format!("stopped at the limit of {steps}")).note(limits::LIFT_STEPS)
        }
        Halt::Work => Error::limit(format!("stopped at the limit on work for {steps}"))
            .note(limits::LIFT_STEPS),
        Halt::Size => limits::too_large("the normal form", goal.max_nodes),
        Halt::Memory => {
            let cells = counted(heap::MOST_CELLS, "cell");
            Error::limit(format!("the reduction's memory has grown beyond the limit of {cells}"))
                .note("the term may have no normal form: `bohm` shows as much of it as there is")
        }
    }
}
