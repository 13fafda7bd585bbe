//! The binary, run as a user runs it. One test program, because linking Typst is slow.

mod book;
mod continuations;
mod core;
mod course;
mod ctml;
mod derivations;
mod effects;
mod exams;
mod grading;
mod grammars;
mod graphs;
mod handouts;
mod help;
mod lambda;
mod layering;
mod limits;
mod machines;
mod ml;
mod models;
mod native;
mod own_rules;
mod pages;
mod platforms;
mod repl;
mod support;
mod traces;
