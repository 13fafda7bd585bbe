//! Reads what a student wrote, and judges it by the rules alone.

mod answer;
pub mod derivation;
pub mod trace;
mod verdict;

pub use answer::Answer;
pub use verdict::{Credit, Mistake, MistakeKind, Verdict};
