//! Reads what a student wrote, and judges it by the rules alone.

mod answer;
pub mod derivation;
pub mod elsa;
mod feedback;
pub mod habits;
mod legend;
pub mod letters;
mod phrases;
mod prepared;
mod request;
mod rule_names;
pub mod trace;
mod verdict;

pub use answer::{Answer, Line};
pub use feedback::Feedback;
pub use phrases::Phrases;
pub use request::{Judged, Request};
pub use verdict::{Credit, Mistake, MistakeKind, Verdict};
