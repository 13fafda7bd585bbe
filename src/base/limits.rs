//! The bounds that turn a hang or an exhausted memory into exit code 3. All count work, never time.

use super::{Error, counted};

/// Bytes in one input file.
pub const INPUT_BYTES: usize = 8 << 20;
/// Levels of brackets, binders or operators in a program.
pub const NESTING: usize = 10_000;
/// Nodes in one term or type.
pub const NODES: usize = 1_000_000;
/// Nodes in one term under `run`.
pub const RUN_NODES: usize = 20_000_000;
/// Steps of a reduction sequence that is printed.
pub const PRINTED_STEPS: usize = 10_000;
/// Steps under `run`.
pub const RUN_STEPS: usize = 100_000_000;
/// Function calls of a native program under `run`.
pub const NATIVE_CALLS: usize = 1_000_000_000;
/// The work of one reduction sequence, in goals, unless `--max-steps` is given.
pub const TRACE_WORK: usize = 1_000_000;
/// Nodes in all the formulas of one document.
pub const PRINTED_NODES: usize = 20_000_000;
/// Goals that the prover tries for one judgement.
pub const GOALS: usize = 5_000_000;
/// Goals that the prover holds open at once.
pub const PROOF_DEPTH: usize = 100_000;

pub const LIFT_STEPS: &str = "`--max-steps N` sets another limit, and `--max-steps 0` lifts it";

pub fn too_deep() -> Error {
    Error::limit(format!("the program is nested more than {} deep", counted(NESTING, "level")))
}

/// `what` is the thing that grew, as in "a type".
pub fn too_large(what: &str, limit: usize) -> Error {
    Error::limit(format!("{what} has grown beyond the limit of {}", counted(limit, "node")))
}

pub fn too_much_output() -> Error {
    too_large("the output", PRINTED_NODES).note("`-q` prints the result alone")
}
