//! The normaliser of the pure λ-calculus: call by need, continued under λ and into arguments.
//!
//! It contracts only redexes that normal order would, each at most once, so it finds every normal
//! form that exists. A term of λμ goes through it too, but by name: an argument that captures its
//! context has no value to share. Nothing in it recurses on a result, which may be millions of levels deep.

mod code;
mod form;
mod heap;
mod machine;
mod names;

pub use form::NormalForm;

use crate::base::{Error, Result, counted, limits};
use crate::rules::abbreviations::Definitions;
use crate::syntax::Tree;
use machine::{Halt, Machine};

#[derive(Clone, Copy)]
pub struct Goal {
    /// The βη-normal form, not the β-normal one.
    pub with_eta: bool,
    /// `None` for no limit.
    pub max_steps: Option<usize>,
    /// The most nodes of the β-normal form.
    pub max_nodes: usize,
}

/// The normal form of a folded term. `None` if the term has a form that neither λ nor λμ has.
pub fn normalise(term: &Tree, definitions: &Definitions, goal: Goal) -> Option<Result<NormalForm>> {
    let program = code::compile(term, definitions)?;
    let nodes = Machine::new(&program, goal).run().map_err(|halt| explain(halt, goal));
    Some(nodes.and_then(|nodes| NormalForm::new(nodes, &program, goal.with_eta)))
}

fn explain(halt: Halt, goal: Goal) -> Error {
    let lift = "`--max-steps N` sets another limit, and `--max-steps 0` lifts it";
    let steps = counted(goal.max_steps.unwrap_or(usize::MAX), "step");
    match halt {
        Halt::Steps => Error::limit(format!("stopped at the limit of {steps}")).note(lift),
        Halt::Work => Error::limit(format!("stopped at the limit on work for {steps}")).note(lift),
        Halt::Size => limits::too_large("the normal form", goal.max_nodes),
        Halt::Memory => {
            let cells = counted(heap::MOST_CELLS, "cell");
            Error::limit(format!("the reduction's memory has grown beyond the limit of {cells}"))
                .note("the term may have no normal form: `bohm` shows as much of it as there is")
        }
    }
}
