//! The back end: a small intermediate language, and its x86-64 code. Knows no calculus.

mod codegen;
mod instruction;
pub mod ir;

pub use codegen::{Assembly, Line, compile};

/// Why a native program stopped early: its exit code, which `runtime.s` fixes.
pub const EXIT_LIMIT: i32 = 3;
