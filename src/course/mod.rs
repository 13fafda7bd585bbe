//! What a course is made of.

pub mod handout;
