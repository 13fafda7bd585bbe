//! A lazy Krivine machine that writes out the normal form as it finds it, from left to right.

use super::code::{Address, Code, Global, Program};
use super::form::Node;
use super::heap::{Cell, EMPTY, Heap, LONG, MOST_CELLS, Pointer};
use super::{Goal, Halt};

/// Beside the work of passing one variable of an environment.
const WORK_OF_AN_ARGUMENT: usize = 3;
const WORK_OF_A_COPY: usize = 4;

#[derive(Clone, Copy)]
enum Frame {
    Argument(Pointer),
    /// A thunk that waits for its value.
    Update(Pointer),
    /// `[α]`, with the variable of α, around all that is above this frame.
    Named(Pointer),
}

pub struct Machine<'p> {
    program: &'p Program,
    heap: Heap,
    globals: Vec<Pointer>,
    stack: Vec<Frame>,
    /// The arguments of head variables that are still to be normalised, the next one last.
    pending: Vec<Pointer>,
    /// A binder for each free variable, then the normal form so far.
    output: Vec<Node>,
    /// How many more variables, abstractions and applications `output` may stand for.
    nodes_left: usize,
    steps_left: usize,
    work_left: isize,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, goal: Goal) -> Machine<'p> {
        let (mut heap, mut output) = (Heap::new(), Vec::new());
        let cell = |global: &Global| match *global {
            Global::Defined(code) => heap.add(Cell::Thunk(code, EMPTY)),
            Global::Free(name) => {
                output.push(Node::Abs { name, written: name });
                heap.add(Cell::Variable(output.len() as u32 - 1))
            }
        };
        let globals = program.globals.iter().map(cell).collect();
        let (steps_left, work_left) = (goal.steps(), goal.work());
        let (stack, pending) = (vec![], vec![]);
        Machine {
            program,
            heap,
            globals,
            stack,
            pending,
            output,
            nodes_left: goal.max_nodes,
            steps_left,
            work_left,
        }
    }

    pub(super) fn run(mut self) -> Result<Vec<Node>, Halt> {
        self.steps_left =
            self.steps_left.checked_sub(self.program.steps_taken).ok_or(Halt::Steps)?;
        let mut next = Some(self.heap.add(Cell::Thunk(self.program.main, EMPTY)));
        while let Some(term) = next {
            let head = self.reduce_to_head(term)?;
            let neutral = self.apply_to_stack(head)?;
            self.write_names()?;
            self.write_head(neutral)?;
            next = self.pending.pop();
        }
        Ok(self.output)
    }

    /// Head reduction. Writes the binders that it goes under, and returns what is stuck at the head.
    fn reduce_to_head(&mut self, mut term: Pointer) -> Result<Pointer, Halt> {
        loop {
            term = match self.heap.get(term) {
                Cell::Closure(code, environment) => self.reduce_to_variable(code, environment)?,
                Cell::Thunk(code, environment) => {
                    if !self.program.has_control {
                        // Without its environment, the thunk keeps nothing alive while it waits.
                        self.heap.set(term, Cell::Blank);
                        self.push(Frame::Update(term))?;
                    }
                    self.reduce_to_variable(code, environment)?
                }
                _ => return Ok(term),
            }
        }
    }

    /// Runs code until a variable is at its head, and returns what that variable stands for.
    #[inline(always)]
    fn reduce_to_variable(
        &mut self,
        mut code: Address,
        mut scope: Pointer,
    ) -> Result<Pointer, Halt> {
        loop {
            if self.heap.is_full() {
                scope = self.collect(scope)?;
            }
            match self.program.at(code) {
                Code::Local(index) => return self.look_up(scope, index),
                Code::Global(position) => return Ok(self.globals[position as usize]),
                Code::TooLarge => return Err(Halt::Size),
                Code::Mu { name, body } => (code, scope) = (body, self.capture(name, scope)?),
                Code::Named { variable, body } => {
                    self.restore(variable, scope)?;
                    code = body;
                }
                Code::App { function, argument } => {
                    let argument = self.suspend(argument, scope)?;
                    self.push(Frame::Argument(argument))?;
                    code = function;
                }
                Code::Abs { name, body } => {
                    let argument = match self.stack.pop() {
                        Some(Frame::Argument(argument)) => {
                            self.steps_left = self.steps_left.checked_sub(1).ok_or(Halt::Steps)?;
                            argument
                        }
                        Some(Frame::Update(thunk)) => {
                            self.heap.set(thunk, Cell::Closure(code, scope));
                            continue;
                        }
                        named => {
                            self.stack.extend(named);
                            self.write_names()?;
                            self.write_binder(name)?
                        }
                    };
                    (code, scope) = (body, self.heap.add(Cell::Binding(argument, scope)));
                }
            }
        }
    }

    #[inline(always)]
    fn suspend(&mut self, code: Address, scope: Pointer) -> Result<Pointer, Halt> {
        self.work_left -= WORK_OF_AN_ARGUMENT as isize;
        Ok(match self.program.at(code) {
            Code::Local(index) => self.look_up(scope, index)?,
            Code::Global(position) => self.globals[position as usize],
            Code::Abs { .. } => self.heap.add(Cell::Closure(code, scope)),
            _ => self.heap.add(Cell::Thunk(code, scope)),
        })
    }

    #[inline(always)]
    fn look_up(&mut self, scope: Pointer, index: u32) -> Result<Pointer, Halt> {
        self.work_left -= index as isize;
        if self.work_left < 0 { Err(Halt::Work) } else { Ok(self.heap.look_up(scope, index)) }
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) -> Result<(), Halt> {
        if self.stack.len() == MOST_CELLS {
            return Err(Halt::Memory);
        }
        self.stack.push(frame);
        Ok(())
    }

    /// Gives a stuck head its arguments. Each thunk on the way gets as many as were its own.
    fn apply_to_stack(&mut self, mut neutral: Pointer) -> Result<Pointer, Halt> {
        loop {
            if self.heap.is_full() {
                neutral = self.collect(neutral)?;
            }
            match self.stack.pop() {
                Some(Frame::Argument(last)) => {
                    neutral = self.heap.add(Cell::Applied(neutral, last))
                }
                Some(Frame::Update(thunk)) => self.heap.set(thunk, self.heap.get(neutral)),
                named => {
                    self.stack.extend(named);
                    return Ok(neutral);
                }
            }
        }
    }

    /// `μα`: α takes the arguments, and is the `[β]` around them or else a binder of the result.
    /// Returns the environment with α.
    #[cold]
    fn capture(&mut self, name: u32, scope: Pointer) -> Result<Pointer, Halt> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Halt::Steps)?;
        let target = match self.stack.iter().rfind(|it| matches!(it, Frame::Named(_))) {
            Some(&Frame::Named(variable)) => variable,
            _ => self.write_binder(name)?,
        };
        // There, a collection keeps the environment.
        self.pending.push(scope);
        let continuation = self.apply_to_stack(target)?;
        self.stack.pop();
        let scope = self.pending.pop().unwrap_or(EMPTY);
        Ok(self.heap.add(Cell::Binding(continuation, scope)))
    }

    /// `[α]`: what follows gets the arguments that α took.
    #[cold]
    fn restore(&mut self, variable: Address, scope: Pointer) -> Result<(), Halt> {
        let (mut continuation, frame) = (self.suspend(variable, scope)?, self.stack.len());
        self.push(Frame::Named(EMPTY))?;
        while let Cell::Applied(earlier, last) = self.heap.get(continuation) {
            self.work_left -= WORK_OF_AN_ARGUMENT as isize;
            self.push(Frame::Argument(last))?;
            continuation = earlier;
        }
        self.stack[frame] = Frame::Named(continuation);
        Ok(())
    }

    /// Writes each `[α]` that no μ has removed, as a head whose first argument is what it names.
    fn write_names(&mut self) -> Result<(), Halt> {
        let mut arguments = 1;
        for at in 0..self.stack.len() {
            match self.stack[at] {
                Frame::Named(variable) => {
                    self.write_variable(variable, std::mem::replace(&mut arguments, 1))?;
                }
                Frame::Argument(argument) | Frame::Update(argument) => {
                    self.pending.push(argument);
                    arguments += 1;
                }
            }
        }
        self.stack.clear();
        Ok(())
    }

    fn write_binder(&mut self, name: u32) -> Result<Pointer, Halt> {
        self.write(Node::Abs { name, written: name }, 1)?;
        Ok(self.heap.add(Cell::Variable(self.output.len() as u32 - 1)))
    }

    fn write_head(&mut self, mut neutral: Pointer) -> Result<(), Halt> {
        let mut arguments = 0;
        while let Cell::Applied(head, last) = self.heap.get(neutral) {
            self.pending.push(last);
            (neutral, arguments) = (head, arguments + 1);
        }
        self.write_variable(neutral, arguments)
    }

    fn write_variable(&mut self, variable: Pointer, arguments: u32) -> Result<(), Halt> {
        let Cell::Variable(binder) = self.heap.get(variable) else {
            unreachable!("without recursive definitions, no thunk needs its own value")
        };
        self.write(Node::Head { binder, arguments }, 1 + arguments as usize)
    }

    fn write(&mut self, node: Node, size: usize) -> Result<(), Halt> {
        self.nodes_left = self.nodes_left.checked_sub(size).ok_or(Halt::Size)?;
        if self.output.len() == LONG {
            self.output.reserve_exact(self.nodes_left + 1);
        }
        self.output.push(node);
        Ok(())
    }

    /// Returns where `held` is afterwards.
    #[cold]
    fn collect(&mut self, mut held: Pointer) -> Result<Pointer, Halt> {
        let frames = self
            .stack
            .iter_mut()
            .map(|(Frame::Argument(it) | Frame::Update(it) | Frame::Named(it))| it);
        let roots = frames.chain(&mut self.globals).chain(&mut self.pending).chain([&mut held]);
        let (cells, roots) = self.heap.collect(roots);
        self.work_left -= (cells * WORK_OF_A_COPY + roots) as isize;
        match (cells > MOST_CELLS, self.work_left < 0) {
            (true, _) => Err(Halt::Memory),
            (_, true) => Err(Halt::Work),
            _ => Ok(held),
        }
    }
}
