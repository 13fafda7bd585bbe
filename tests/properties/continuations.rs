//! continuations
