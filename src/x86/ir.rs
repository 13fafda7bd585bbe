//! What the code generator takes: first-class functions over 64-bit words, with operands named.

use crate::syntax::Name;

/// The node of the typing derivation that a piece of code came from, counted conclusion first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin(pub usize);

pub struct Program {
    pub body: Expr,
    pub printed: Printed,
}

/// Values carry no tag, so the program's type decides how its result prints.
#[derive(Clone, Copy)]
pub enum Printed {
    Integer,
    Function,
}

pub struct Expr {
    pub origin: Origin,
    pub kind: ExprKind,
}

pub enum ExprKind {
    Atom(Atom),
    Call(Atom, Atom),
    Add(Atom, Atom),
    Let(Name, Box<Expr>, Box<Expr>),
    IfZero(Atom, Box<Expr>, Box<Expr>),
}

pub struct Atom {
    pub origin: Origin,
    pub kind: AtomKind,
}

pub enum AtomKind {
    Variable(Name),
    Integer(i64),
    Function(Function),
}

pub struct Function {
    /// The name by which the body calls the function itself.
    pub own_name: Name,
    pub parameter: Name,
    pub body: Box<Expr>,
}
