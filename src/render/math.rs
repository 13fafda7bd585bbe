//! What the typeset formats share: what each atom is as mathematics, lengths and colours.

use std::borrow::Cow;

use super::layout::{EM, Item, Style, Width};
use crate::syntax::{Atom, Mark, Piece, Spelling, Symbol, greek, without_subscript};

pub enum Glyph {
    Space,
    Number(i64),
    Symbol(&'static Symbol),
    Keyword(&'static str),
    Variable(Variable),
    /// A string, with its quotes.
    Literal(String),
}

/// `k_10'` is the stem `k`, the index `10` and one prime.
pub struct Variable {
    pub stem: String,
    pub index: String,
    pub primes: usize,
}

/// The letter that names the parts of a derivation.
pub const SCRIPT_D: &str = "𝒟";

impl Glyph {
    pub fn of(atom: Atom) -> Glyph {
        match atom {
            Atom::Space => Glyph::Space,
            Atom::Number(value) => Glyph::Number(value),
            Atom::Symbol(symbol) if symbol.is_word() && symbol.latex.is_none() => {
                Glyph::Keyword(symbol.unicode)
            }
            Atom::Symbol(symbol) => Glyph::Symbol(symbol),
            Atom::Constant(name) => Glyph::Keyword(name.as_str()),
            Atom::Variable(name) | Atom::Metavariable(name) => {
                Glyph::Variable(Variable::new(name.as_str()))
            }
            Atom::TypeVariable(name) => {
                Glyph::Variable(Variable::new(&greek::from_type_variable(name.as_str())))
            }
            Atom::String(_) => Glyph::Literal(Spelling::Unicode.text([Piece { atom, mark: None }])),
        }
    }
}

impl Variable {
    pub fn new(name: &str) -> Variable {
        let name = with_plain_digits(name);
        let unprimed = name.trim_end_matches('\'');
        let letters = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
        let (stem, index) = match unprimed.rsplit_once('_') {
            Some((stem, index @ ("i" | "j" | "n"))) if stem.chars().count() == 1 => (stem, index),
            _ if letters.len() == unprimed.len() => (unprimed, ""),
            _ => (letters.strip_suffix('_').unwrap_or(letters), &unprimed[letters.len()..]),
        };
        match stem.is_empty() {
            true => Variable { stem: name.to_string(), index: String::new(), primes: 0 },
            false => Variable {
                stem: stem.to_string(),
                index: index.to_string(),
                primes: name.len() - unprimed.len(),
            },
        }
    }

    /// The stem, if it is one letter of the mathematical alphabets.
    pub fn letter(&self) -> Option<char> {
        let is_letter = |&c: &char| {
            c.is_ascii_alphabetic()
                || greek::name_of(c).is_some()
                || c == 'ℓ'
                || self.stem == SCRIPT_D
        };
        self.stem.chars().next().filter(|c| c.len_utf8() == self.stem.len()).filter(is_letter)
    }
}

fn with_plain_digits(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.chars().map(without_subscript).collect() }
}

/// The longest runs of pieces that have one mark, each with that mark's name in the templates.
pub fn runs(pieces: &[Piece]) -> impl Iterator<Item = (Option<&'static str>, &[Piece])> {
    let name = |piece: &Piece| {
        Some(match (piece.mark?, piece.atom) {
            (Mark::Redex, _) => "redex",
            (Mark::Substituted, _) => "substituted",
            // Colour alone would be lost in print.
            (Mark::Administrative, Atom::Symbol(Symbol { unicode: "λ" | "rec", .. })) => {
                "overlined"
            }
            (Mark::Administrative, _) => "administrative",
            (Mark::Wrong, _) => "wrong",
        })
    };
    pieces.chunk_by(move |a, b| name(a) == name(b)).map(move |run| (name(&run[0]), run))
}

/// A length as LaTeX, Typst and CSS all write it.
pub fn ems(width: Width) -> String {
    format!("{}em", width as f64 / EM as f64)
}

/// Which of the five colours of the templates an item has, in a row or a label of a numbered node.
pub fn colour(item: &Item, number: Option<usize>) -> Option<usize> {
    let is_coloured = matches!(item, Item::Gutter | Item::Words(Style::Rule | Style::Code, _));
    number.filter(|_| is_coloured).map(|number| number % 5)
}
