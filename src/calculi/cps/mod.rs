//! The CPS translations that several languages share, the proof that they preserve types, and
//! the semantics that continuations come from.

mod annotate;
mod semantics;
mod typed;

pub use semantics::{SEMANTICS, Semantics};
pub use typed::{Answer, Target, TypedTranslation};
