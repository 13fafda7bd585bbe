//! The binary, run as a user runs it. One test program, because linking Typst is slow.

mod book;
mod continuations;
mod core;
mod ctml;
mod effects;
mod handouts;
mod machines;
mod ml;
mod native;
mod pages;
mod support;
