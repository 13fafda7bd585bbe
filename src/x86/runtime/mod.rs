//! The run-time support, which is assembly. A program gets only the parts that it calls.

/// What the code may call. Arguments go in `%rdi`, `%rsi` and `%rdx`, and the result in `%rax`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    /// A string.
    PrintText,
    PrintInteger,
    /// Ends the program with a string as its message.
    Fail,
    /// Two integers, of which the second is not 0.
    Divide,
    Remainder,
    /// An exception.
    Raise,
    /// A thunk, and a block that has a name and a closure for each clause, and then 0.
    Handle,
    /// A value, and the name of an effect.
    Perform,
    /// A value, and a continuation that nothing will resume again.
    ResumeLast,
    /// A function, which gets the continuation.
    Catch,
    /// A continuation, and a thunk to evaluate in it.
    Throw,
    /// Two values, and whether references are compared by address. Gives -1, 0 or 1,
    /// or 2 on meeting a function.
    Compare,
    Concatenate,
    StringOfInteger,
    /// A string, which it prints as a literal.
    PrintQuoted,
    /// Gives 1, then 2, and so on.
    NextReference,
}

/// The first word of a block that is neither a closure nor a constructor. `data.s` agrees.
pub mod tag {
    pub const REFERENCE: i64 = 65533;
    pub const STRING: i64 = 65534;
    pub const INTEGER: i64 = 65535;
}

/// The label of the code of a thunk whose second word is its value.
pub const EVALUATED: &str = "evaluated";

pub const CORE: &str = include_str!("core.s");
pub const EXCEPTIONS: &str = include_str!("exceptions.s");
const DIVISION: &str = include_str!("division.s");
const EFFECTS: &str = include_str!("effects.s");
const CATCH: &str = include_str!("catch.s");
const DATA: &str = include_str!("data.s");

impl Routine {
    /// Its label, and the part that defines it.
    pub(super) fn definition(self) -> (&'static str, &'static str) {
        match self {
            Routine::PrintText => ("print_text", CORE),
            Routine::PrintInteger => ("print_integer", CORE),
            Routine::Fail => ("fail", CORE),
            Routine::Divide => ("divide", DIVISION),
            Routine::Remainder => ("remainder_of", DIVISION),
            Routine::Raise => ("raise_exception", EXCEPTIONS),
            Routine::Handle => ("handle", EFFECTS),
            Routine::Perform => ("perform", EFFECTS),
            Routine::ResumeLast => ("resume_last", EFFECTS),
            Routine::Catch => ("catch", CATCH),
            Routine::Throw => ("throw", CATCH),
            Routine::Compare => ("compare", DATA),
            Routine::Concatenate => ("concatenate", DATA),
            Routine::StringOfInteger => ("string_of_integer", DATA),
            Routine::PrintQuoted => ("print_quoted", DATA),
            Routine::NextReference => ("next_reference", DATA),
        }
    }
}
