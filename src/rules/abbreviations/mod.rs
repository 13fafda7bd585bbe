//! Names that stand for terms.

/// How the text of a λ-term is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The usual combinators are defined.
    pub prelude: bool,
    /// Every letter is a variable, as in `λxy.xy`.
    pub short_names: bool,
    /// Leave the program's term as it is written, for an evaluator that shares definitions.
    pub stays_folded: bool,
}
