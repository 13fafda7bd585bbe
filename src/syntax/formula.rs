//! A printed tree before it has a format: tagged atoms, and the places where a line may break.

mod breaking;

pub use breaking::Line;

use super::{Mark, Name, Symbol};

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
}
