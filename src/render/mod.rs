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
    Html,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub format: Format,
    /// In display columns.
    pub width: usize,
    pub colour: bool,
    pub extent: Extent,
}

/// How much surrounds the typeset blocks. Plain text has no surroundings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Document,
    /// The macros, then the blocks.
    Fragment,
    /// The blocks alone, for a file that has the [`preamble`] already.
    Body,
}

/// The packages and macros that an [`Extent::Body`] needs before it.
pub fn preamble(options: &Options) -> Result<String> {
    match options.format {
        Format::Latex => templates::fill("latex/macros.tex", minijinja::context! {})
            .map(|macros| format!("\\usepackage{{amsmath,amssymb,xcolor,ebproof}}\n{macros}")),
        Format::Typst => templates::fill("typst/macros.typ", minijinja::context! {}),
        Format::Text | Format::Outline | Format::Html => Ok(String::new()),
    }
}

pub fn render(document: &Document, printer: Printer, options: &Options) -> Result<String> {
    if document.size() > limits::PRINTED_NODES {
        return Err(limits::too_much_output());
    }
    match options.format {
        Format::Text | Format::Outline => Ok(text::render(document, printer, options)),
        Format::Html => Err(crate::base::Error::unusable("there is no HTML output yet")),
        Format::Latex => latex::render(document, printer, options),
        Format::Typst => typst::render(document, printer, options),
    }
}
