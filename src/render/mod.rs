//! From a [`Document`] to the text of one format. Knows no calculus, and touches no file.

mod document;
mod latex;
mod outline;
pub mod pdf;
mod templates;
mod terminal;
mod text;
mod typst;

pub use document::{
    Block, CodeLine, Document, Equation, Production, Proof, Relation, Segment, Table, TraceLine,
};

use crate::base::{Result, limits};
use crate::syntax::Printer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Outline,
    Latex,
    Typst,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub format: Format,
    /// In display columns.
    pub width: usize,
    pub colour: bool,
    /// A whole LaTeX or Typst document, not a fragment.
    pub standalone: bool,
}

pub fn render(document: &Document, printer: Printer, options: &Options) -> Result<String> {
    if document.size() > limits::PRINTED_NODES {
        return Err(limits::too_much_output());
    }
    match options.format {
        Format::Text | Format::Outline => Ok(text::render(document, printer, options)),
        Format::Latex => latex::render(document, printer, options),
        Format::Typst => typst::render(document, printer, options),
    }
}
