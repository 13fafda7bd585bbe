//! Atoms as plain text.

use super::name::is_location;
use super::{Atom, Name, Piece, greek, lexer};

/// The characters of plain text. Both spellings parse back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Unicode,
    /// A Greek letter in a name is spelt out, then followed by this many underscores, so that `α`
    /// stays apart from a variable that the user called `alpha`.
    Ascii {
        underscores: usize,
    },
}

impl Spelling {
    pub const ASCII: Spelling = Spelling::Ascii { underscores: 0 };

    /// The ASCII spelling that keeps these names distinct.
    pub fn ascii_among(names: impl Iterator<Item = Name>) -> Spelling {
        let looks_greek = |name: &Name| {
            let has_word = name.as_str().bytes().filter(u8::is_ascii_alphabetic).nth(1).is_some();
            has_word && greek::names().any(|greek| name.as_str().contains(greek))
        };
        let clashing = names.filter(looks_greek).map(|name| 1 + name.as_str().matches('_').count());
        Spelling::Ascii { underscores: clashing.max().unwrap_or(0) }
    }

    pub fn write(self, atom: Atom, out: &mut String) {
        let is_ascii = self != Spelling::Unicode;
        match atom {
            Atom::Symbol(symbol) if is_ascii => out.push_str(symbol.ascii),
            Atom::Symbol(symbol) => out.push_str(symbol.unicode),
            Atom::TypeVariable(name) if is_ascii => {
                out.push('\'');
                self.write_name(name, out);
            }
            Atom::TypeVariable(name) => out.push_str(&greek::from_type_variable(name.as_str())),
            Atom::Metavariable(name) if !is_ascii => out.push_str(&with_subscripts(name.as_str())),
            Atom::Variable(name) | Atom::Constant(name) | Atom::Metavariable(name) => {
                self.write_name(name, out);
            }
            Atom::Number(value) => out.push_str(&value.to_string()),
            Atom::String(text) => out.push_str(&lexer::quote(text.as_str())),
            Atom::Space => out.push(' '),
        }
    }

    fn write_name(self, name: Name, out: &mut String) {
        let (Spelling::Ascii { underscores }, false) = (self, name.as_str().is_ascii()) else {
            return out.push_str(name.as_str());
        };
        for letter in name.as_str().chars() {
            match greek::name_of(letter) {
                Some(spelt) => out.extend([spelt, &"_".repeat(underscores)]),
                None if is_location(name.as_str()) && letter == 'ℓ' => out.push('@'),
                None => out.push(letter),
            }
        }
    }

    pub fn text(self, pieces: impl IntoIterator<Item = Piece>) -> String {
        let mut out = String::new();
        pieces.into_iter().for_each(|piece| self.write(piece.atom, &mut out));
        out
    }
}

/// `e1` as `e₁`, and `e_i` as `eᵢ`.
pub fn with_subscripts(name: &str) -> String {
    let lowered = name.replace("_i", "ᵢ").replace("_j", "ⱼ");
    let subscript = |c: char| c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit));
    lowered.chars().map(|c| subscript(c).unwrap_or(c)).collect()
}

/// `1` for `₁`. Any other character stays as it is.
pub fn without_subscript(character: char) -> char {
    match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        other => other,
    }
}
