//! What every language is lowered to: call by value, left to right, over untagged 64-bit words.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

pub use super::runtime::{EVALUATED, Routine, tag};
use crate::base::deep;
use crate::syntax::Name;

/// The node of the typing derivation that a piece of code came from, counted conclusion first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin(pub usize);

/// A variable is bound once in a program. Its name is only for comments.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub name: Name,
    number: usize,
}

impl Variable {
    pub fn fresh(name: &str) -> Variable {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        Variable { name: Name::new(name), number: COUNT.fetch_add(1, Ordering::Relaxed) }
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Variable) -> bool {
        self.number == other.number
    }
}

impl Eq for Variable {}

impl Hash for Variable {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

pub struct Program {
    pub body: Expr,
    /// Closed functions that the user did not write, and that listings leave out.
    pub support: Vec<(Variable, Function)>,
    /// Prints the result. Words carry no tag, so it is made from the program's type.
    pub print_result: Function,
    /// Prints an exception that nothing caught, if the program can raise one.
    pub print_exception: Option<Function>,
}

#[derive(Default)]
pub struct Expr {
    pub origin: Origin,
    pub kind: Kind,
}

#[derive(Default)]
pub enum Kind {
    /// `()`, and the place of a term that has been moved away.
    #[default]
    Unit,
    Integer(i64),
    /// The address of a string. Equal strings have the same.
    Text(Name),
    /// The address of some code or data.
    Address(String),
    Variable(Variable),
    Function(Function),
    /// The closure, then the arguments.
    Call(Vec<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// A test, what to do unless it is 0, and what to do if it is.
    If(Box<[Expr; 3]>),
    Let(Variable, Box<[Expr; 2]>),
    /// Functions that may call each other, and their scope. Each of the first is a `Function`.
    LetRec(Vec<Variable>, Vec<Expr>),
    /// Allocates these words.
    Block(Vec<Expr>),
    /// The word at this index of a block.
    Field(usize, Box<Expr>),
    /// Writes the second into the first, and gives `()`.
    SetField(usize, Box<[Expr; 2]>),
    /// A body, and what to do with an exception that it raises.
    Try(Variable, Box<[Expr; 2]>),
    Runtime(Routine, Vec<Expr>),

    // Closure conversion puts these in place of `Function` and `LetRec`.
    /// A free variable, at this index of the function's own closure.
    Captured {
        closure: Variable,
        index: usize,
        name: Name,
    },
    /// A call of the code at a label. The closure comes first, if that code needs it.
    KnownCall {
        label: String,
        has_closure: bool,
        operands: Vec<Expr>,
    },
}

pub struct Function {
    /// What to call it in its label.
    pub name: Name,
    /// The variable by which the body reaches the function itself.
    pub own: Variable,
    /// At most `MAX_PARAMETERS`. A function of none is a thunk.
    pub parameters: Vec<Variable>,
    pub body: Box<Expr>,
}

pub const MAX_PARAMETERS: usize = 5;

impl Function {
    pub fn new(name: &str, parameters: Vec<Variable>, body: Expr) -> Function {
        let (name, own) = (Name::new(name), Variable::fresh("closure"));
        Function { name, own, parameters, body: Box::new(body) }
    }
}

/// A comparison gives 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Compare(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::Unequal,
            Comparison::Unequal => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::Less,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtMost => Comparison::Greater,
        }
    }
}

/// The subterms of a `Kind`, shared or mutable as `$borrow` says.
macro_rules! children {
    ($kind:expr, $one:path, $($borrow:tt)+) => {
        match $kind {
            Kind::Unit | Kind::Integer(_) | Kind::Text(_) | Kind::Address(_) => $($borrow)+ [],
            Kind::Variable(_) | Kind::Captured { .. } => $($borrow)+ [],
            Kind::Function(Function { body: one, .. }) | Kind::Field(_, one) => $one($($borrow)+ **one),
            Kind::Binary(_, two) | Kind::Let(_, two) => $($borrow)+ two[..],
            Kind::SetField(_, two) | Kind::Try(_, two) => $($borrow)+ two[..],
            Kind::If(three) => $($borrow)+ three[..],
            Kind::Call(all) | Kind::LetRec(_, all) | Kind::Block(all) => all,
            Kind::Runtime(_, all) | Kind::KnownCall { operands: all, .. } => all,
        }
    };
}

impl Expr {
    /// In the order of evaluation.
    pub fn children(&self) -> &[Expr] {
        children!(&self.kind, std::slice::from_ref, &)
    }

    pub fn children_mut(&mut self) -> &mut [Expr] {
        children!(&mut self.kind, std::slice::from_mut, &mut)
    }

    /// Every subterm, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = &Expr> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let expr = stack.pop()?;
            stack.extend(expr.children().iter().rev());
            Some(expr)
        })
    }

    /// The variable that this very node reads.
    pub fn variable(&self) -> Option<Variable> {
        match self.kind {
            Kind::Variable(variable) | Kind::Captured { closure: variable, .. } => Some(variable),
            _ => None,
        }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !self.children().is_empty() {
            deep(|| self.kind = Kind::Unit);
        }
    }
}

/// An origin builds the terms that come from it.
impl Origin {
    pub fn of(self, kind: Kind) -> Expr {
        Expr { origin: self, kind }
    }

    pub fn integer(self, value: i64) -> Expr {
        self.of(Kind::Integer(value))
    }

    pub fn text(self, text: &str) -> Expr {
        self.of(Kind::Text(Name::new(text)))
    }

    pub fn variable(self, variable: Variable) -> Expr {
        self.of(Kind::Variable(variable))
    }

    pub fn function(self, name: &str, parameters: Vec<Variable>, body: Expr) -> Expr {
        self.of(Kind::Function(Function::new(name, parameters, body)))
    }

    pub fn call(self, closure: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.of(Kind::Call(std::iter::once(closure).chain(arguments).collect()))
    }

    pub fn binary(self, operator: Operator, left: Expr, right: Expr) -> Expr {
        self.of(Kind::Binary(operator, Box::new([left, right])))
    }

    pub fn equals(self, left: Expr, right: i64) -> Expr {
        self.binary(Operator::Compare(Comparison::Equal), left, self.integer(right))
    }

    pub fn branch(self, test: Expr, yes: Expr, no: Expr) -> Expr {
        self.of(Kind::If(Box::new([test, yes, no])))
    }

    pub fn bind(self, variable: Variable, value: Expr, body: Expr) -> Expr {
        self.of(Kind::Let(variable, Box::new([value, body])))
    }

    /// `first; second`
    pub fn then(self, first: Expr, second: Expr) -> Expr {
        self.bind(Variable::fresh("_"), first, second)
    }

    pub fn block(self, words: impl IntoIterator<Item = Expr>) -> Expr {
        self.of(Kind::Block(words.into_iter().collect()))
    }

    pub fn field(self, block: Expr, index: usize) -> Expr {
        self.of(Kind::Field(index, Box::new(block)))
    }

    pub fn runtime(self, routine: Routine, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        self.of(Kind::Runtime(routine, arguments.into_iter().collect()))
    }
}
