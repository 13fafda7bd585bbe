//! Typing derivations, reduction steps, CPS translations and x86-64 for teaching
//! programming-language theory.
//!
//! The interface is the command line; [`run`] and [`output`] offer it to Rust programs.

// Each module imports only from those above it.
mod base;

mod syntax;

mod rules;

mod grammars;

mod x86;

mod calculi;

mod eval;

mod render;

mod report;

mod course;

mod cli;

mod api;

// The property tests need the internals, which the library does not export.
#[cfg(test)]
#[path = "../tests/properties/mod.rs"]
mod properties;

pub use api::{Output, output, run};
