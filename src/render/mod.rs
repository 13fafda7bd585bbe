//! From a [`Document`] to the text of one format. Knows no calculus, and touches no file.
//!
//! [`layout`] fits the document to the page, given only how wide things are in the format. The back
//! ends then spell what it decided, and decide nothing themselves.

mod document;
mod excerpt;
mod html;
mod latex;
mod layout;
mod math;
mod options;
pub mod pdf;
mod picture;
mod templates;
mod terminal;
mod text;
mod typst;

pub use document::{
    Block, CodeLine, Document, Equation, Production, Proof, Relation, Segment, Table, TraceLine,
};
pub use excerpt::{Excerpt, Steps};
pub use options::{Abbreviate, Connectives, Extent, Format, LatexPackage, Options, Paper};
pub use picture::{Edge, Frame, Picture};
pub use templates::Templates;

use crate::base::{Result, limits};
use crate::rules::Rule;
use crate::syntax::{Piece, Printer, Tree};

/// `rules` are for HTML, which shows the rule of the node that the reader points at.
pub fn render(
    document: &Document,
    printer: Printer,
    rules: &[&Rule],
    options: &Options,
) -> Result<String> {
    render_with(Connectives::ENGLISH, document, printer, rules, options)
}

/// The same, for a document in another language than English.
pub fn render_with(
    connectives: Connectives,
    document: &Document,
    printer: Printer,
    rules: &[&Rule],
    options: &Options,
) -> Result<String> {
    let figures = layout::lay_out(document, printer, options, connectives)?;
    match options.format {
        Format::Text | Format::Outline => Ok(text::render(&figures, printer.spelling, options)),
        Format::Latex => latex::render(&figures, printer.grammar, options),
        Format::Typst => typst::render(&figures, options),
        Format::Html => html::render(&figures, printer, rules, options),
    }
}

/// One formula, to stand in the middle of someone else's sentence.
pub fn inline(tree: &Tree, printer: Printer, format: Format) -> Result<String> {
    if tree.size() > limits::NODES {
        return Err(limits::too_much_output());
    }
    let pieces: Vec<Piece> = printer.formula(tree).flat().collect();
    Ok(match format {
        Format::Text | Format::Outline => printer.spelling.text(pieces),
        Format::Latex => latex::inline(&pieces, printer.grammar),
        Format::Typst => typst::inline(&pieces),
        Format::Html => html::inline(&pieces),
    })
}

/// The packages and macros that an [`Extent::Body`] needs before it.
pub fn preamble(options: &Options) -> Result<String> {
    match options.format {
        Format::Text | Format::Outline => Ok(String::new()),
        Format::Latex => templates::fill("latex/preamble.tex", "", &[], options),
        Format::Typst => templates::fill("typst/macros.typ", "", &[], options),
        Format::Html => templates::fill("html/preamble.html", "", &[], options),
    }
}
