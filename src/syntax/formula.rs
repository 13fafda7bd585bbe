//! A printed tree before it has a format: tagged atoms, and the places where a line may break.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::name::is_location;
use super::{Mark, Name, Symbol, greek, lexer};

/// The smallest thing that a back end draws.
#[derive(Clone, Copy, Debug)]
pub enum Atom {
    Symbol(&'static Symbol),
    Variable(Name),
    /// Without its quote.
    TypeVariable(Name),
    /// A constructor or an effect.
    Constant(Name),
    Metavariable(Name),
    Number(i64),
    String(Name),
    Space,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub atom: Atom,
    pub mark: Option<Mark>,
}

#[derive(Clone, Copy, Debug)]
enum Element {
    Piece(Piece),
    /// A space or a new line. The breaks of one group are taken together or not at all.
    Break(Option<Mark>),
    Open {
        indents: bool,
    },
    Close,
}

#[derive(Clone, Debug, Default)]
pub struct Formula(Vec<Element>);

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub indent: usize,
    pub pieces: Vec<Piece>,
}

impl Formula {
    pub fn push(&mut self, atom: Atom, mark: Option<Mark>) {
        self.0.push(Element::Piece(Piece { atom, mark }));
    }

    pub fn push_break(&mut self, mark: Option<Mark>) {
        self.0.push(Element::Break(mark));
    }

    pub fn open(&mut self, indents: bool) {
        self.0.push(Element::Open { indents });
    }

    pub fn close(&mut self) {
        self.0.push(Element::Close);
    }

    /// The formula on one line.
    pub fn flat(&self) -> impl Iterator<Item = Piece> {
        self.0.iter().filter_map(|element| match *element {
            Element::Piece(piece) => Some(piece),
            Element::Break(mark) => Some(Piece { atom: Atom::Space, mark }),
            Element::Open { .. } | Element::Close => None,
        })
    }

    /// Breaks the formula to fit `width`, in whatever unit `measure` gives for an atom.
    /// Each level of indentation is as wide as two digits.
    pub fn lines(&self, width: usize, measure: &dyn Fn(Atom) -> usize) -> Vec<Line> {
        if self.flat().map(|piece| measure(piece.atom)).sum::<usize>() <= width {
            return vec![Line { indent: 0, pieces: self.flat().collect() }];
        }
        let step = 2 * measure(Atom::Number(0));
        let arena: Arena<Piece> = Arena::new();
        // `pretty` measures text by its length, so each atom stands in as that many characters.
        let filler = "x".repeat(width + 1);
        let piece = |piece: Piece| {
            arena.text(&filler[..measure(piece.atom).clamp(1, filler.len())]).annotate(piece)
        };
        let mut outer: Vec<(DocBuilder<Arena<Piece>, Piece>, usize, usize)> = vec![];
        let (mut group, mut indent, mut written) = (arena.nil(), 0, 0);
        for element in &self.0 {
            match *element {
                Element::Piece(it) => {
                    written += measure(it.atom);
                    group += piece(it);
                }
                Element::Break(mark) => {
                    written += measure(Atom::Space);
                    group += arena.hardline().flat_alt(piece(Piece { atom: Atom::Space, mark }));
                }
                Element::Open { indents } => {
                    outer.push((std::mem::replace(&mut group, arena.nil()), indent, written));
                    // Past a third of the line, more indentation would leave no room for the term.
                    indent += if indents && indent < width / 3 { step } else { 0 };
                }
                Element::Close => {
                    let Some((before, outer_indent, start)) = outer.pop() else { continue };
                    let inner = group.nest((indent - outer_indent) as isize);
                    // Trying a group that cannot fit would take quadratic time on `f x x x …`.
                    group = before + if written - start > width { inner } else { inner.group() };
                    indent = outer_indent;
                }
            }
        }
        let mut lines = Lines { lines: vec![Line::default()], in_atom: false };
        let _ = group.into_doc().render_raw(width, &mut lines);
        lines.lines
    }
}

/// Receives `pretty`'s output, and keeps the atoms rather than their stand-ins.
struct Lines {
    lines: Vec<Line>,
    in_atom: bool,
}

impl pretty::Render for Lines {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        for byte in text.bytes().filter(|_| !self.in_atom) {
            match (byte, self.lines.last_mut()) {
                (b' ', Some(line)) => line.indent += 1,
                _ => self.lines.push(Line::default()),
            }
        }
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl pretty::RenderAnnotated<'_, Piece> for Lines {
    fn push_annotation(&mut self, piece: &Piece) -> Result<(), ()> {
        self.in_atom = true;
        self.lines.last_mut().ok_or(())?.pieces.push(*piece);
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        self.in_atom = false;
        Ok(())
    }
}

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
        let looks_greek = |name: &Name| greek::names().any(|greek| name.as_str().contains(greek));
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
