//! Seeded properties over generated programs.

mod continuations;
mod core;
mod ctml;
mod derivations;
mod effects;
mod fuzz;
mod generate;
mod grading;
mod grammars;
mod lambda;
mod machines;
mod ml;
mod native;
mod own_rules;
mod rosters;
mod traces;
