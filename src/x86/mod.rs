//! The back end: a small intermediate language, its x86-64 code, and an emulator.
//! Knows no calculus.
//!
//! A program goes through `uncurry` (at `-O1`), `closures`, `codegen` and `assembly`, in that order.

mod assembly;
mod closures;
mod codegen;
pub mod emulator;
mod instruction;
pub mod ir;
mod runtime;
mod uncurry;

use crate::base::{Error, limits};
pub use assembly::{Assembly, Line};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// `-O0`: construct by construct, each value through `%rax` and each variable in the frame.
    #[default]
    Textbook,
    /// `-O1`: known calls, registers and immediate operands.
    Optimised,
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub level: Level,
    /// Makes the program stop after this many calls, so that `run` can end a loop.
    pub max_calls: Option<usize>,
}

/// How a program ended, on the processor or in the emulator.
pub struct Exit {
    pub code: i32,
    pub output: String,
    pub complaint: String,
}

/// The exit code for a full stack or heap, or too many calls.
pub const EXIT_LIMIT: i32 = 3;

/// The error for a program that has used up its calls or its instructions.
pub fn limit_of(steps: &str) -> Error {
    Error::limit(format!("stopped at the limit of {steps}")).note(limits::LIFT_STEPS)
}

pub fn compile(mut program: ir::Program, options: Options) -> Assembly {
    if options.level == Level::Optimised {
        uncurry::program(&mut program);
    }
    codegen::generate(closures::convert(program, options.level), options)
}
