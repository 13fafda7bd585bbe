//! The small call-by-value language that every calculus is lowered to.

use super::heap::{Chain, Link, Value};
use crate::syntax::{Name, Ranks, Tree, Var};

/// No two binders that are in scope together share one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable(pub u32);

/// A position in [`Core::terms`]. Terms are not boxed, so a deep one is not dropped recursively.
#[derive(Clone, Copy)]
pub struct TermId(pub u32);

/// A position in [`Core::sites`]: the part of the source to blame.
#[derive(Clone, Copy)]
pub struct Site(pub u32);

/// A position in [`Core::shapes`]: a constructor or an effect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tag(pub u32);

impl Tag {
    pub const FALSE: Tag = Tag(0);
    pub const TRUE: Tag = Tag(1);
    pub const UNIT: Tag = Tag(2);
    /// The effect that `raise` performs and `try` handles.
    pub const EXCEPTION: Tag = Tag(3);

    pub fn with(self, fields: Chain) -> Value {
        Value::Data(Link::new(self.0, fields))
    }

    pub fn alone(self) -> Value {
        self.with(Chain::EMPTY)
    }
}

/// How data with some tag is written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The form of this name, with the fields as its children.
    Form(&'static str),
    /// An effect, a constructor alone, or a free variable.
    Name(Var),
    /// A constructor with an argument.
    Constructed(Var),
    /// A tuple of this many components.
    Tuple(usize),
    /// `Λα. e`, round a function that ignores its argument.
    TypeFunction,
}

/// What the first tags stand for.
pub const FIXED_SHAPES: [Shape; 4] =
    [Shape::Form("false"), Shape::Form("true"), Shape::Form("unit"), Shape::Form("raise")];

pub struct Core {
    pub terms: Vec<Term>,
    pub sites: Vec<Tree>,
    pub shapes: Vec<Shape>,
    pub ranks: Ranks,
    pub main: TermId,
    /// Whether a thunk may keep its value, as it may in a language without a store.
    pub shares_thunks: bool,
    /// With them, any two values can be compared. Without, only integers can.
    pub exceptions: Option<Exceptions>,
}

/// What ML's operators raise.
#[derive(Clone, Copy)]
pub struct Exceptions {
    pub division_by_zero: Tag,
    pub invalid_argument: Tag,
}

pub enum Term {
    Variable(Variable),
    Constant(Value),
    Text(Name),
    Function(Variable, TermId),
    /// A thunk, for `Control::Force`.
    Delay(TermId),
    Let(Variable, TermId, TermId),
    /// Each definition is a `Function` or a `Delay`.
    Recursive(Vec<(Variable, TermId)>, TermId),
    Apply(TermId, TermId, Site),
    Binary(Operator, TermId, TermId, Site),
    Primitive(Primitive, Vec<TermId>, Site),
    Control(Control, TermId, Site),
    If {
        test: TermId,
        yes: TermId,
        no: TermId,
        site: Site,
    },
    /// `yes` with the fields named, if the subject is data with this tag.
    Case {
        subject: TermId,
        tag: Tag,
        fields: Vec<Variable>,
        yes: TermId,
        no: TermId,
    },
    /// The first term, unless it reaches `Fail` in tail position.
    Otherwise(TermId, TermId),
    Fail,
    Handle(TermId, Vec<Clause>),
    /// Names the continuation.
    Capture(Variable, TermId),
    /// Evaluates the second term in the continuation that the first gives.
    Throw(TermId, TermId, Site),
}

pub struct Clause {
    pub effect: Tag,
    pub argument: Variable,
    pub resumption: Variable,
    pub body: TermId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    /// As `Equal`, but it does not look into references.
    Identical,
    Distinct,
    /// Whether a value is the number or string of a pattern. It is never stuck.
    Matches,
    Concatenate,
}

/// An operation that leaves the continuation alone.
#[derive(Clone, Copy)]
pub enum Primitive {
    Construct(Tag),
    Allocate,
    Read,
    Write,
    StringOfInt,
    StringLength,
}

/// An operation on one value that may not return at once.
#[derive(Clone, Copy)]
pub enum Control {
    /// Evaluates a thunk, and returns any other value as it is.
    Force,
    Perform(Tag),
    Stuck(Fault),
}

/// What is wrong with the value at which a program is stuck.
#[derive(Clone, Copy)]
pub enum Fault {
    /// It is not this, as in "an integer".
    Needs(&'static str),
    /// A whole clause that says why, without the value.
    Because(&'static str),
}
