//! What the evaluator runs: every intermediate result has a place in the environment, and a
//! variable is its de Bruijn index there.

use super::heap::Value;
use super::term::{Control, Operator, Primitive, Site, Tag};
use crate::syntax::Name;

/// A position in the list of all code.
pub type Label = u32;

#[derive(Clone, Copy)]
pub enum Atom {
    Variable(u32),
    Constant(Value),
}

/// What gives a value without a call.
#[repr(u8)]
pub enum Operand {
    Atom(Atom),
    /// A variable plus a number: the commonest `Binary`, without its choices.
    Offset(u32, i64, Site),
    Binary(Operator, Atom, Atom, Site),
    Allocation(Box<Allocation>),
}

pub enum Allocation {
    Text(Name),
    Primitive(Primitive, Vec<Atom>, Site),
    /// A closure keeps only the variables that it uses, so that it holds on to no garbage.
    Closure(Vec<Atom>, Entry),
    /// A function that is the whole body of another has the same environment.
    Curried(Entry),
}

#[derive(Clone, Copy)]
pub enum Entry {
    Function(Label),
    Thunk(Label),
}

#[repr(u8)]
pub enum Code {
    Return(Operand),
    /// Adds the operand to the environment.
    Bind(Operand, Label),
    /// Runs `first`, adds its result to the environment, and runs `rest`.
    Then {
        first: Label,
        rest: Label,
    },
    Call {
        function: Atom,
        argument: Operand,
        site: Site,
    },
    If {
        test: Operand,
        yes: Label,
        no: Label,
        site: Site,
    },
    /// An `If` that compares a variable with a number, when that variable is an integer.
    Within {
        variable: u32,
        low: i64,
        high: i64,
        yes: Label,
        no: Label,
        otherwise: Label,
    },
    /// `yes` has the fields in its environment, the last one innermost.
    Case {
        subject: Atom,
        tag: Tag,
        yes: Label,
        no: Label,
    },
    /// Removes this many variables from the environment.
    Unbind(u32, Label),
    /// Closures over each other and the captured variables, added to the environment of `rest`.
    Recursive {
        captured: Vec<Atom>,
        entries: Vec<Entry>,
        rest: Label,
    },
    Control(Control, Atom, Site),
    /// A clause has the effect's argument, then the resumption, in its environment.
    Handle {
        body: Label,
        clauses: Vec<(Tag, Label)>,
    },
    Capture(Label),
    Throw {
        continuation: Atom,
        body: Label,
        site: Site,
    },
}
