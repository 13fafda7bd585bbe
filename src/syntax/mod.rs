//! One tree, one table of forms, one parser and one printer. Knows no rule and no calculus.
//!
//! The `*.forms` files of `table/` declare forms and their notations in groups. A [`Grammar`] is
//! the groups that a language uses, plus whatever its rule files declare in the same words.

mod alpha;
mod binding;
mod complaint;
mod declare;
pub mod file;
mod foreign;
mod form;
mod formula;
mod grammar;
pub mod greek;
mod leading;
mod lexer;
mod memo;
mod misread;
mod name;
mod notation;
mod own;
mod parser;
mod printer;
mod prose;
mod scanner;
mod spelling;
mod table;
mod tree;

pub use alpha::alpha_equal;
pub use binding::{
    Capture, Renaming, Substitution, binders_in, bound_in, free_variables, is_free, rename_bound,
};
pub use foreign::languages_with_word;
pub use form::{Child, Form, Meaning};
pub use formula::{Atom, Formula, Line, Piece};
pub use grammar::{Grammar, GrammarBuilder};
pub use name::{Name, Sort, Var, sorts};
pub use notation::Symbol;
pub use parser::{Metavariables, Parser, Shorthands};
pub use printer::Printer;
pub(crate) use prose::prose;
pub use prose::{Inline, Prose};
pub use spelling::{Spelling, with_subscripts, without_subscript};
pub use tree::{Head, Mark, Rank, Ranks, Tree, Unknown};
