//! What a course is made of.

pub mod check;
mod code_page;
pub mod exam;
pub mod generate;
pub mod grading;
pub mod handout;
mod parallel;
pub mod sheet;

pub use parallel::in_parallel;
