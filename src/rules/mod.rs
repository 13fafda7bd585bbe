//! What rule files mean: the prover that runs them and the checker that re-checks its work.
//! Imports no calculus. No finished derivation leaves this module unchecked.

pub mod abbreviations;
pub mod amend;
mod builtin;
mod checker;
mod class;
mod definitions;
mod derivation;
mod env;
mod events;
mod lint;
mod load;
mod matcher;
mod pattern;
mod program;
mod prover;
pub mod relevance;
mod rule;
pub mod sample;
pub mod trial;

mod stuck;
mod trace;
mod typing;
mod unknowns;

pub use builtin::{code_of, entries, is_entry, open_scheme};
pub use checker::certify;
#[cfg(test)]
pub use checker::check;
pub use checker::{Claim, Diagnosis, Examiner, FaultKind, Written, is_identical};
pub use derivation::{Derivation, Inference};
pub use events::{Action, Event};
pub use program::{Program, TopLevel};
pub use prover::about;
pub use rule::{Role, Rule, Rules};
pub use trace::{Outcome, Step, Trace, TraceOptions};
pub use typing::{IllTyped, Typing};
