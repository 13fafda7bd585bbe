//! From a typed program to the compiler's input.

pub mod scope;
