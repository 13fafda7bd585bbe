//! λ-terms with de Bruijn indices, in one array.

use rustc_hash::FxHashMap;

use crate::base::deep;
use crate::calculi::lambda::{Term, view};
use crate::rules::abbreviations::Definitions;
use crate::syntax::{Name, Tree, Var, sorts};

/// A position in `Program::code`. From `ITERATES` on, it is `f (… (f x))` under `λf. λx.`, with
/// the number of `f` added, so that a numeral takes no room.
pub type Address = u32;

const ITERATES: Address = 1 << 31;
/// Where the `f` of a numeral is.
const ITERATED: Address = 0;

#[derive(Clone, Copy)]
pub enum Code {
    /// The variable of the binder that is so many binders out.
    Local(u32),
    /// A position in `Program::globals`.
    Global(u32),
    /// `name` is a position in `Program::names`.
    Abs {
        name: u32,
        body: Address,
    },
    App {
        function: Address,
        argument: Address,
    },
    Mu {
        name: u32,
        body: Address,
    },
    /// `[α] t`
    Named {
        variable: Address,
        body: Address,
    },
    /// A numeral with more applications than an address can count.
    TooLarge,
}

#[derive(Clone, Copy)]
pub enum Global {
    Defined(Address),
    /// A position in `Program::names`.
    Free(u32),
}

#[derive(Default)]
pub struct Program {
    code: Vec<Code>,
    pub globals: Vec<Global>,
    pub names: Vec<Var>,
    /// For each name, the type that its binder has, if any.
    pub annotations: Vec<Option<Tree>>,
    /// Whether it has μ or `[α]`.
    pub has_control: bool,
    pub main: Address,
    /// The `let`s around the whole term. Each is a β-step that compiling has taken.
    pub steps_taken: usize,
}

impl Program {
    #[inline(always)]
    pub fn at(&self, address: Address) -> Code {
        match self.code.get(address as usize) {
            Some(&code) => code,
            None if address == ITERATES => Code::Local(0),
            None => Code::App { function: ITERATED, argument: address - 1 },
        }
    }
}

/// What becomes of the `let`s around the whole term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lets {
    /// They are then found at once, and not at the far end of every environment.
    AsGlobals,
    AsRedexes,
}

pub fn compile(mut term: &Tree, definitions: &Definitions, lets: Lets) -> Option<Program> {
    let mut compiler = Compiler { has_numerals: definitions.has_numerals(), ..Compiler::default() };
    compiler.emit(Code::Local(1));
    for definition in definitions.iter() {
        compiler.define(definition.name, &definition.body)?;
    }
    while lets == Lets::AsGlobals
        && let Term::App(function, argument) = view(term)
        && let Term::Abs(binder, body) = view(function)
    {
        compiler.define(binder.as_var()?, argument)?;
        compiler.program.steps_taken += 1;
        term = body;
    }
    compiler.program.main = compiler.term(term)?;
    Some(compiler.program)
}

#[derive(Default)]
struct Compiler {
    program: Program,
    has_numerals: bool,
    globals: FxHashMap<Var, u32>,
    /// For each bound name, how many binders are around its own.
    levels: FxHashMap<Var, u32>,
    depth: u32,
}

impl Compiler {
    fn emit(&mut self, code: Code) -> Address {
        self.program.code.push(code);
        (self.program.code.len() - 1) as Address
    }

    fn name(&mut self, name: Var, annotation: Option<&Tree>) -> u32 {
        self.program.annotations.push(annotation.filter(|it| !it.is_absent()).cloned());
        self.program.names.push(name);
        (self.program.names.len() - 1) as u32
    }

    fn add_global(&mut self, name: Var, global: Global) -> u32 {
        let position = self.program.globals.len() as u32;
        self.program.globals.push(global);
        self.globals.insert(name, position);
        position
    }

    fn define(&mut self, name: Var, body: &Tree) -> Option<u32> {
        let body = self.term(body)?;
        Some(self.add_global(name, Global::Defined(body)))
    }

    fn term(&mut self, term: &Tree) -> Option<Address> {
        let code = match view(term) {
            Term::Variable(var) => self.variable(var),
            Term::Abs(binder, body) => {
                let name = self.name(binder.as_var()?, term.at(&[1]));
                Code::Abs { name, body: self.under(binder.as_var()?, body)? }
            }
            Term::App(function, argument) => deep(|| {
                Some(Code::App { function: self.term(function)?, argument: self.term(argument)? })
            })?,
            Term::Other => match term.as_int() {
                Some(number) => self.has_numerals.then(|| self.numeral(number))?,
                None => self.control(term)?,
            },
        };
        Some(self.emit(code))
    }

    fn variable(&mut self, name: Var) -> Code {
        match (self.levels.get(&name), self.globals.get(&name)) {
            (Some(level), _) => Code::Local(self.depth - 1 - level),
            (None, Some(&position)) => Code::Global(position),
            (None, None) => {
                let free = Global::Free(self.name(name, None));
                Code::Global(self.add_global(name, free))
            }
        }
    }

    fn control(&mut self, term: &Tree) -> Option<Code> {
        self.program.has_control = true;
        Some(match term.parts()? {
            ("mu", [binder, body]) => {
                let binder = binder.as_var()?;
                Code::Mu { name: self.name(binder, None), body: self.under(binder, body)? }
            }
            ("named", [variable, body]) => {
                Code::Named { variable: self.term(variable)?, body: deep(|| self.term(body))? }
            }
            _ => return None,
        })
    }

    fn under(&mut self, binder: Var, body: &Tree) -> Option<Address> {
        let hidden = self.levels.insert(binder, self.depth);
        self.depth += 1;
        let body = deep(|| self.term(body))?;
        self.depth -= 1;
        match hidden {
            Some(level) => self.levels.insert(binder, level),
            None => self.levels.remove(&binder),
        };
        Some(body)
    }

    fn numeral(&mut self, number: i64) -> Code {
        let body = Address::try_from(number).ok().and_then(|it| it.checked_add(ITERATES));
        let body = body.unwrap_or_else(|| self.emit(Code::TooLarge));
        let [f, x] = ["f", "x"]
            .map(|name| self.name(Var { sort: *sorts::VARIABLE, name: Name::new(name) }, None));
        Code::Abs { name: f, body: self.emit(Code::Abs { name: x, body }) }
    }
}
