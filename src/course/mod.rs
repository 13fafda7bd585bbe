//! What a course is made of.

pub mod check;
pub mod exam;
pub mod generate;
pub mod grading;
pub mod handout;
mod parallel;
pub mod sheet;

pub use parallel::in_parallel;
