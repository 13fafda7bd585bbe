//! Seeded properties over generated programs.

mod continuations;
mod core;
mod ctml;
mod effects;
mod machines;
mod ml;
mod native;
