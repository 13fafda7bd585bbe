//! How wide things are, and how much room there is: all that layout knows about a format.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Style;
use crate::render::math::Glyph;
use crate::render::{Extent, Format, LatexPackage, Options, Paper};
use crate::syntax::{Atom, Piece, Spelling};

/// Columns of plain text, or hundredths of an em.
pub type Width = usize;

pub const EM: Width = 100;

#[derive(Clone, Copy)]
pub struct Measure {
    /// The spelling of plain text. Typeset formats have none.
    pub plain: Option<Spelling>,
    /// About one character: the unit of gaps and indentation.
    pub column: Width,
    pub room: Width,
    /// The height of a page, in the unit of `LINE`.
    pub height: Width,
    pub most_premises: usize,
    /// A bar reaches over its premises' whole trees, and not just over their conclusions.
    pub has_long_bars: bool,
}

/// The height of a line of a judgement, and that of a bar with the space around it.
pub const LINE: Width = 120;
pub const BAR: Width = 50;

impl Measure {
    pub fn new(options: &Options, spelling: Spelling) -> Measure {
        let package = Some(options.latex_package).filter(|_| options.format == Format::Latex);
        let (room, mut height) = page(options);
        if package == Some(LatexPackage::Mathpartir) {
            // It nests so many groups that TeX gives up at about 30 levels.
            height = height.min(20 * (LINE + BAR));
        }
        let column = if options.format.is_plain() { 1 } else { EM / 2 };
        Measure {
            plain: options.format.is_plain().then_some(spelling),
            column,
            room: options.width.map_or(room, |width| width * column),
            height,
            most_premises: if package == Some(LatexPackage::Bussproofs) { 5 } else { usize::MAX },
            has_long_bars: package == Some(LatexPackage::Mathpartir)
                || options.format == Format::Html,
        }
    }

    pub fn atom(&self, atom: Atom) -> Width {
        match (self.plain, atom) {
            (None, _) => glyph(&Glyph::of(atom)),
            (_, Atom::Space) => 1,
            (Some(Spelling::Unicode), Atom::Symbol(symbol)) => display_width(symbol.unicode),
            (Some(Spelling::Unicode), Atom::Variable(name)) => display_width(name.as_str()),
            (Some(spelling), _) => display_width(&spelling.text([Piece { atom, mark: None }])),
        }
    }

    pub fn words(&self, style: Style, words: &str) -> Width {
        match style {
            _ if self.plain.is_some() => display_width(words),
            Style::Code => words.chars().map(|c| if c.is_ascii() { 53 } else { roman(c) }).sum(),
            Style::Rule => words.chars().map(|c| (roman(c) + 70) / 2).sum(),
            Style::Strong => words.chars().map(roman).sum::<Width>() * 23 / 20,
            _ => words.chars().map(roman).sum(),
        }
    }
}

/// The columns that a terminal gives the text.
pub fn display_width(text: &str) -> Width {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// The width and the height between the margins that the templates set.
fn page(options: &Options) -> (Width, Width) {
    let is_whole = matches!(options.extent, Extent::Document | Extent::Picture);
    let (width, height) = match (options.format, options.paper) {
        (Format::Text | Format::Outline, _) => return (80, Width::MAX),
        (Format::Html, _) => (if is_whole { 56 } else { 42 }, 70),
        (_, Some(Paper::Slide)) => (40, 17),
        (_, Some(Paper::Letter)) => (49, 62),
        // Someone else's page, with the margins that an article has unless it says otherwise.
        (Format::Latex, None) if !is_whole => (34, 50),
        (Format::Typst, None) if !is_whole => (41, 56),
        (_, Some(Paper::A4) | None) => (48, 66),
    };
    (width * EM, height * EM)
}

// The widths of Computer Modern, which LaTeX and Typst both use here. In a font that is wider, the
// templates shrink what no longer fits.

const ROMAN: [u8; 26] = [
    50, 56, 44, 56, 44, 31, 50, 56, 28, 31, 53, 28, 83, 56, 50, 56, 53, 39, 39, 39, 56, 53, 72, 53,
    53, 44,
];
const MATH_ITALIC: [u8; 26] = [
    53, 43, 46, 54, 47, 60, 51, 58, 35, 47, 55, 32, 88, 60, 49, 52, 48, 48, 47, 36, 57, 52, 74, 57,
    53, 51,
];

fn roman(character: char) -> Width {
    match character {
        'a'..='z' => ROMAN[character as usize - 'a' as usize].into(),
        'M' | 'W' => 100,
        'I' => 38,
        '[' | ']' | ',' | '.' | ':' | ';' | '|' | '!' | '\'' => 28,
        ' ' => 34,
        '(' | ')' | '⟨' | '⟩' | '⟦' | '⟧' | 'ℓ' => 40,
        '0'..='9' | '{' | '}' | '/' | '\\' | '*' | '"' | '?' | '$' | '∅' | '•' => 50,
        'α'..='ω' | 'Γ' | '⊢' | '∀' => 62,
        '→' | '←' | '↦' | '⇒' | '⇝' => 100,
        '…' => 130,
        '⟶' => 164,
        'À'..='ſ' => 60,
        _ if character.width() == Some(0) => 0,
        _ if character.width() == Some(2) => 100,
        _ => 78,
    }
}

fn glyph(glyph: &Glyph) -> Width {
    let text = |text: &str| text.chars().map(roman).sum::<Width>();
    match glyph {
        Glyph::Space => 28,
        Glyph::Number(value) => text(&value.to_string()),
        Glyph::Symbol(symbol) => text(symbol.unicode),
        Glyph::Keyword(word) => text(word) * 19 / 20,
        Glyph::Literal(string) => {
            string.chars().map(|c| if c.is_ascii() { 53 } else { roman(c) }).sum()
        }
        Glyph::Variable(variable) => {
            let stem = match variable.letter() {
                Some(letter @ 'a'..='z') => MATH_ITALIC[letter as usize - 'a' as usize].into(),
                _ => text(&variable.stem) + 5,
            };
            let index = if variable.index.is_empty() { 0 } else { 5 + 40 * variable.index.len() };
            stem + index.max(28 * variable.primes)
        }
    }
}
