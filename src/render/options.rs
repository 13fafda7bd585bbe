//! What the user can choose about the output.

use clap::ValueEnum;

use super::{Excerpt, Templates};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Outline,
    Latex,
    Typst,
    Html,
}

#[derive(Clone)]
pub struct Options {
    pub format: Format,
    /// In display columns, or in half ems where the output is typeset. It overrides the paper's.
    pub width: Option<usize>,
    pub colour: bool,
    pub extent: Extent,
    pub abbreviate: Abbreviate,
    pub excerpt: Excerpt,
    pub paper: Option<Paper>,
    pub latex_package: LatexPackage,
    pub templates: Templates,
}

/// The words that the layout itself puts beside formulas.
#[derive(Clone, Copy)]
pub struct Connectives {
    /// Before the rule of a step.
    pub reason: &'static str,
    /// Before the meaning of an abbreviation.
    pub legend: &'static str,
    /// Before the conditions of an equation.
    pub proviso: &'static str,
}

impl Connectives {
    pub const ENGLISH: Connectives = Connectives { reason: "by ", legend: "where ", proviso: "if" };
}

/// How much surrounds the typeset blocks. Plain text has no surroundings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Document,
    /// A document of one page, which is as large as what is on it.
    Picture,
    /// The macros, then the blocks.
    Fragment,
    /// The blocks alone, for a file that has the [`preamble`](super::preamble) already.
    Body,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Abbreviate {
    /// Only in what does not fit
    #[default]
    Auto,
    Never,
    /// Even in what fits
    Always,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Paper {
    #[default]
    A4,
    Letter,
    /// 16 by 9 centimetres
    Slide,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum LatexPackage {
    #[default]
    Ebproof,
    Bussproofs,
    Mathpartir,
}

impl Format {
    pub fn is_plain(self) -> bool {
        matches!(self, Format::Text | Format::Outline)
    }
}
