//! Call by name, call by value and head reduction. Their results still have redexes, so nothing is
//! shared: this takes exactly the β-steps of the rules, and reads the last closure back as a term.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Address, Code, Global, Program};
use super::heap::{Cell, EMPTY, Heap, MOST_CELLS, Pointer};
use super::{Goal, Halt};
use crate::base::deep;
use crate::rules::abbreviations::Terms;
use crate::syntax::{Name, Tree};

/// The work of meeting one subterm, where passing one variable of an environment is 1.
const WORK_OF_A_TERM: isize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    ByName,
    ByValue,
    Head,
}

#[derive(Clone, Copy)]
enum Frame {
    Argument(Pointer),
    /// By value: a function that waits for its argument.
    Function(Pointer),
}

pub struct Machine<'p> {
    program: &'p Program,
    terms: Terms,
    heap: Heap,
    globals: Vec<Pointer>,
    stack: Vec<Frame>,
    /// What each `Cell::Variable` is called: the free variables, then the λs that we are under.
    variables: Vec<Name>,
    names: Names,
    steps_left: usize,
    work_left: isize,
    nodes_left: usize,
}

/// The free variables and the λs around the head are the only ones that a closure can bring under
/// another binder. So a binder captures nothing if it avoids their names.
struct Names {
    outer: FxHashSet<Name>,
    taken: FxHashSet<Name>,
    renamed: FxHashMap<Name, Name>,
}

impl Names {
    fn harmless(&mut self, name: Name) -> Name {
        let last = self.renamed.get(&name).copied().unwrap_or(name);
        if name.is_wildcard() || !self.outer.contains(&last) {
            return last;
        }
        let numbered = (self.taken.len()..).map(|it| Name::new(&format!("{name}{it}")));
        let mut variants = std::iter::once(Name::new(&format!("{name}'"))).chain(numbered);
        let new = variants.find(|&it| self.taken.insert(it)).unwrap_or(name);
        self.renamed.insert(name, new);
        new
    }
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, terms: Terms, goal: Goal) -> Machine<'p> {
        let (mut heap, mut outer) = (Heap::new(), Vec::new());
        let cell = |global: &Global| match *global {
            Global::Defined(code) => heap.add(Cell::Thunk(code, EMPTY)),
            Global::Free(name) => {
                outer.push(program.names[name as usize].name);
                heap.add(Cell::Variable(outer.len() as u32 - 1))
            }
        };
        let globals = program.globals.iter().map(cell).collect();
        let names = Names {
            outer: outer.iter().copied().collect(),
            taken: program.names.iter().map(|it| it.name).collect(),
            renamed: FxHashMap::default(),
        };
        let (steps_left, work_left, nodes_left) = (goal.steps(), goal.work(), goal.max_nodes);
        Machine {
            program,
            terms,
            heap,
            globals,
            stack: vec![],
            variables: outer,
            names,
            steps_left,
            work_left,
            nodes_left,
        }
    }

    pub(super) fn run(mut self, strategy: Strategy) -> Result<Tree, Halt> {
        let free = self.variables.len();
        let last = self.reduce(strategy)?;
        let body = self.read(last)?;
        let abs = |body, &name| self.terms.abs(Tree::variable(name), body);
        Ok(self.variables[free..].iter().rev().fold(body, abs))
    }

    fn reduce(&mut self, strategy: Strategy) -> Result<Pointer, Halt> {
        let mut term = self.suspend(self.program.main, EMPTY)?;
        loop {
            term = self.make_room(term)?;
            let cell = self.heap.get(term);
            if let Cell::Thunk(code, scope) = cell {
                term = match self.program.at(code) {
                    Code::App { function, argument } => {
                        let argument = self.suspend(argument, scope)?;
                        self.stack.push(Frame::Argument(argument));
                        self.suspend(function, scope)?
                    }
                    Code::TooLarge => return Err(Halt::Size),
                    _ => self.suspend(code, scope)?,
                };
                continue;
            }
            term = match (self.stack.pop(), cell) {
                (Some(Frame::Argument(argument)), _) if strategy == Strategy::ByValue => {
                    self.stack.push(Frame::Function(term));
                    argument
                }
                (Some(Frame::Argument(argument)), _) => self.apply(term, argument)?,
                (Some(Frame::Function(function)), _) => self.apply(function, term)?,
                (None, Cell::Closure(code, scope)) if strategy == Strategy::Head => {
                    self.open(code, scope)?
                }
                (None, _) => return Ok(term),
            };
        }
    }

    fn suspend(&mut self, code: Address, scope: Pointer) -> Result<Pointer, Halt> {
        self.work_left -= WORK_OF_A_TERM;
        let pointer = match self.program.at(code) {
            Code::Local(index) => {
                self.work_left -= index as isize;
                self.heap.look_up(scope, index)
            }
            Code::Global(position) => self.globals[position as usize],
            Code::Abs { .. } => self.heap.add(Cell::Closure(code, scope)),
            _ => self.heap.add(Cell::Thunk(code, scope)),
        };
        if self.work_left < 0 { Err(Halt::Work) } else { Ok(pointer) }
    }

    fn apply(&mut self, function: Pointer, argument: Pointer) -> Result<Pointer, Halt> {
        let Cell::Closure(code, scope) = self.heap.get(function) else {
            return Ok(self.heap.add(Cell::Applied(function, argument)));
        };
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Halt::Steps)?;
        self.enter(code, scope, argument)
    }

    fn abstraction(&self, code: Address) -> (Name, Address) {
        let Code::Abs { name, body } = self.program.at(code) else {
            unreachable!("only an abstraction is made a closure")
        };
        (self.program.names[name as usize].name, body)
    }

    fn enter(&mut self, code: Address, scope: Pointer, argument: Pointer) -> Result<Pointer, Halt> {
        let scope = self.heap.add(Cell::Binding(argument, scope));
        self.suspend(self.abstraction(code).1, scope)
    }

    /// The body of a λ, with a variable of its own for the parameter.
    fn open(&mut self, code: Address, scope: Pointer) -> Result<Pointer, Halt> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(Halt::Size)?;
        let name = self.names.harmless(self.abstraction(code).0);
        // From here on, closures mention it.
        self.names.outer.insert(name);
        self.variables.push(name);
        let variable = self.heap.add(Cell::Variable(self.variables.len() as u32 - 1));
        self.enter(code, scope, variable)
    }

    /// Returns where `held` is afterwards.
    fn make_room(&mut self, mut held: Pointer) -> Result<Pointer, Halt> {
        if self.heap.is_full() {
            let frames =
                self.stack.iter_mut().map(|(Frame::Argument(it) | Frame::Function(it))| it);
            let (cells, roots) =
                self.heap.collect(frames.chain(&mut self.globals).chain([&mut held]));
            self.work_left -= (cells + roots) as isize;
            if cells.max(roots) > MOST_CELLS {
                return Err(Halt::Memory);
            }
        }
        Ok(held)
    }

    fn read(&mut self, term: Pointer) -> Result<Tree, Halt> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(Halt::Size)?;
        deep(|| match self.heap.get(term) {
            Cell::Variable(index) => Ok(Tree::variable(self.variables[index as usize])),
            Cell::Applied(function, argument) => self.read_application(function, argument),
            Cell::Closure(code, scope) => {
                let name = self.names.harmless(self.abstraction(code).0);
                self.variables.push(name);
                let variable = self.heap.add(Cell::Variable(self.variables.len() as u32 - 1));
                let body = self.enter(code, scope, variable).and_then(|it| self.read(it))?;
                self.variables.pop();
                Ok(self.terms.abs(Tree::variable(name), body))
            }
            Cell::Thunk(code, scope) => match self.program.at(code) {
                Code::App { function, argument } => {
                    let (function, argument) =
                        (self.suspend(function, scope)?, self.suspend(argument, scope)?);
                    self.read_application(function, argument)
                }
                Code::TooLarge => Err(Halt::Size),
                _ => self.suspend(code, scope).and_then(|it| self.read(it)),
            },
            Cell::Binding(..) | Cell::Blank | Cell::Moved(_) => unreachable!("these are no terms"),
        })
    }

    fn read_application(&mut self, function: Pointer, argument: Pointer) -> Result<Tree, Halt> {
        let (function, argument) = (self.read(function)?, self.read(argument)?);
        Ok(self.terms.app(function, argument))
    }
}
