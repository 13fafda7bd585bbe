//! What every other module shares: errors, limits and source text. Knows no syntax.

mod error;
pub mod limits;
mod source;
mod wording;

pub use error::{Error, ErrorKind, Result};
pub use source::{Source, Span, encoding_of};
pub use wording::{counted, enumerate, some_of, suggestion};

/// Runs `work` with stack to spare. Every function that recurses over a user's tree goes through it.
pub fn deep<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 8 * 1024 * 1024, work)
}
