//! Typing derivations, reduction steps, CPS translations and x86-64 for teaching
//! programming-language theory.
//!
//! The interface is the command line; [`run`] offers it to Rust programs.

// Each module imports only from those above it.
mod base;

mod syntax;

mod rules;

mod x86;

mod calculi;

mod render;

mod report;

mod cli;

pub use cli::run;
