//! The fast evaluator behind `run`. It shares no rule and no substitution with the stepper, so each
//! is a check on the other.
//!
//! A program of any language is lowered to one small language (`term`), compiled to de Bruijn form
//! (`code`) and run on a heap of its own. Only `lower` and `result` know the forms.

mod code;
mod compare;
mod compile;
mod execute;
mod heap;
mod long;
mod lower;
pub mod normalise;
mod primitives;
mod result;
mod term;

pub use compile::Order;
pub use result::{Ending, abridge};

use crate::base::Result;
use crate::calculi::Calculus;
use crate::rules::{Program, Rules};

/// `None` if the program is for the stepper alone, as one of the pure λ-calculus is.
/// `max_steps` counts calls.
pub fn run(
    rules: &Rules,
    program: &Program,
    order: Order,
    max_steps: Option<usize>,
) -> Option<Result<Ending>> {
    // An instructor's rules may differ from those that this evaluator has built in.
    let name = rules.own.is_none().then(|| rules.grammar.language())?;
    let calculus = Calculus::named(name.as_str()).ok()?;
    let core = lower::program(calculus, rules, program)?;
    let (code, main) = compile::compile(&core, order);
    let mut evaluator = execute::Evaluator::new(&core, &code, max_steps);
    let outcome = evaluator.run(main);
    Some(result::Reader::new(&rules.grammar, &core, &evaluator.heap).ending(outcome, max_steps))
}
