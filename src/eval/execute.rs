//! The loop that runs code. The continuation is a chain in the heap, so a tail call keeps nothing,
//! deep recursion does not touch our own stack, and capturing a continuation copies no frame.

use super::code::{Allocation, Atom, Code, Entry, Label, Operand};
use super::heap::{Cell, Chain, Heap, Link, Value};
use super::term::{Control, Core, Fault, Site, Tag};

/// Why a program gives no value.
pub enum Halt {
    /// Nothing handles this effect or exception.
    Unhandled(Tag, Value, Site),
    Stuck(Fault, Value, Site),
    Steps,
    Memory,
}

/// The reason is in `Evaluator::halt`, which keeps a `Result` of a value in registers.
pub(super) struct Halted;

pub(super) type Run<T> = Result<T, Halted>;

/// Code, and the environment to run it in.
type Next = (Label, Chain);

pub struct Evaluator<'a> {
    pub(super) core: &'a Core,
    code: &'a [Code],
    pub heap: Heap,
    /// The frames up to the nearest handler.
    frames: Chain,
    /// A handler, the continuation under it, the next handler, and so on.
    handlers: Chain,
    /// Steps left. A step is a call, a jump or the forcing of a thunk: every loop has one.
    fuel: usize,
    /// How many continuations were captured so far.
    captures: u32,
    pub(super) locations: u32,
    /// An exception that an operator has raised, on its way to `run`.
    pub(super) raised: Option<(Value, Site)>,
    halt: Result<Value, Halt>,
}

impl<'a> Evaluator<'a> {
    pub fn new(core: &'a Core, code: &'a [Code], max_steps: Option<usize>) -> Evaluator<'a> {
        Evaluator {
            core,
            code,
            heap: Heap::new(),
            frames: Chain::EMPTY,
            handlers: Chain::EMPTY,
            fuel: max_steps.unwrap_or(usize::MAX),
            captures: 0,
            locations: 0,
            raised: None,
            halt: Err(Halt::Steps),
        }
    }

    pub fn run(&mut self, main: Label) -> Result<Value, Halt> {
        let mut next = Ok((main, Chain::EMPTY));
        while let Ok(start) = next {
            self.run_until_halted(start);
            let Some((exception, site)) = self.raised.take() else { break };
            next = self.perform(Tag::EXCEPTION, exception, site);
        }
        std::mem::replace(&mut self.halt, Err(Halt::Steps))
    }

    #[inline(never)]
    fn run_until_halted(&mut self, mut next: Next) {
        while let Ok(after) = self.advance(next) {
            next = after;
        }
    }

    #[inline(always)]
    fn advance(&mut self, (label, env): Next) -> Run<Next> {
        Ok(match self.code[label as usize] {
            Code::Return(ref operand) => {
                let value = self.operand(operand, env)?;
                self.give(value)?
            }
            Code::Bind(ref operand, rest) => {
                let value = self.operand(operand, env)?;
                (rest, self.heap.push(value, env))
            }
            Code::Then { first, rest } => {
                self.frames = self.heap.push(Value::Closure(Link::new(rest, env)), self.frames);
                // Most often a call comes first, and going there at once saves a jump.
                match self.code[first as usize] {
                    Code::Call { function, ref argument, site } => {
                        self.call(function, argument, env, site)?
                    }
                    _ => (first, env),
                }
            }
            Code::Call { function, ref argument, site } => {
                self.call(function, argument, env, site)?
            }
            Code::Within { variable, low, high, yes, no, otherwise } => {
                match self.heap.nth(env, variable) {
                    Value::Int(number) if (low..=high).contains(&number) => (yes, env),
                    Value::Int(_) => (no, env),
                    _ => (otherwise, env),
                }
            }
            Code::If { ref test, yes, no, site } => match self.operand(test, env)? {
                Value::Data(data) if data.label() == Tag::TRUE.0 => (yes, env),
                Value::Data(data) if data.label() == Tag::FALSE.0 => (no, env),
                other => return self.stuck(Fault::Needs("a boolean"), other, site),
            },
            Code::Case { subject, tag, yes, no } => match self.atom(subject, env) {
                Value::Data(data) if data.label() == tag.0 => (yes, self.spread(data.chain(), env)),
                _ => (no, env),
            },
            Code::Unbind(count, next) => (next, self.heap.skip(env, count)),
            Code::Recursive { ref captured, ref entries, rest } => {
                (rest, self.recursive(captured, entries, env))
            }
            Code::Control(control, atom, site) => {
                self.control(control, self.atom(atom, env), site)?
            }
            Code::Handle { body, .. } => {
                self.suspend_frames();
                self.handlers =
                    self.heap.push(Value::Closure(Link::new(label, env)), self.handlers);
                (body, env)
            }
            Code::Capture(body) => {
                self.captures = self.captures.wrapping_add(1);
                (body, self.heap.push(Value::Continuation(Link::new(0, self.frames)), env))
            }
            Code::Throw { continuation, body, site } => {
                self.throw(self.atom(continuation, env), site)?;
                (body, env)
            }
        })
    }

    #[inline(always)]
    fn call(&mut self, function: Atom, argument: &Operand, env: Chain, site: Site) -> Run<Next> {
        let (function, argument) = (self.atom(function, env), self.operand(argument, env)?);
        self.spend(1)?;
        match function {
            Value::Closure(closure) => self.enter(closure, argument),
            other => self.resume(other, argument, site),
        }
    }

    #[cold]
    pub(super) fn stop<T>(&mut self, halt: Halt) -> Run<T> {
        self.halt = Err(halt);
        Err(Halted)
    }

    pub(super) fn stuck<T>(&mut self, fault: Fault, value: Value, site: Site) -> Run<T> {
        self.stop(Halt::Stuck(fault, value, site))
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) -> Run<()> {
        let Some(fuel) = self.fuel.checked_sub(steps) else { return self.stop(Halt::Steps) };
        self.fuel = fuel;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn atom(&self, atom: Atom, env: Chain) -> Value {
        match atom {
            Atom::Variable(index) => self.heap.nth(env, index),
            Atom::Constant(value) => value,
        }
    }

    #[inline(always)]
    fn operand(&mut self, operand: &Operand, env: Chain) -> Run<Value> {
        match *operand {
            Operand::Atom(atom) => Ok(self.atom(atom, env)),
            Operand::Offset(variable, by, site) => match self.heap.nth(env, variable) {
                Value::Int(number) => Ok(Value::Int(number.wrapping_add(by))),
                other => self.stuck(Fault::Needs("an integer"), other, site),
            },
            Operand::Binary(operator, left, right, site) => {
                self.binary(operator, self.atom(left, env), self.atom(right, env), site)
            }
            Operand::Allocation(ref allocation) => self.allocate(allocation, env),
        }
    }

    #[inline(never)]
    fn allocate(&mut self, allocation: &Allocation, env: Chain) -> Run<Value> {
        Ok(match *allocation {
            Allocation::Text(text) => self.heap.text(text.as_str().as_bytes()),
            Allocation::Primitive(primitive, ref operands, site) => {
                self.primitive(primitive, operands, env, site)?
            }
            Allocation::Closure(ref captured, entry) => {
                let captured = self.gather(captured, env);
                self.close(entry, captured)
            }
            Allocation::Curried(entry) => self.close(entry, env),
        })
    }

    /// A new chain of these values.
    pub(super) fn gather(&mut self, atoms: &[Atom], env: Chain) -> Chain {
        let push = |rest, &atom| self.heap.push(self.atom(atom, env), rest);
        atoms.iter().rev().fold(Chain::EMPTY, push)
    }

    /// Pushes each value of a chain, in turn, on another.
    fn spread(&mut self, mut values: Chain, mut onto: Chain) -> Chain {
        while values != Chain::EMPTY {
            let Cell { value, next } = self.heap[values];
            (values, onto) = (next, self.heap.push(value, onto));
        }
        onto
    }

    fn close(&mut self, entry: Entry, env: Chain) -> Value {
        match entry {
            Entry::Function(label) => Value::Closure(Link::new(label, env)),
            Entry::Thunk(label) => {
                let cell = self.heap.push(Value::Suspended(Link::new(label, env)), Chain::EMPTY);
                Value::Thunk(Link::new(0, cell))
            }
        }
    }

    #[inline(never)]
    fn recursive(&mut self, captured: &[Atom], entries: &[Entry], env: Chain) -> Chain {
        let captured = self.gather(captured, env);
        let shared = entries.iter().fold(captured, |rest, _| self.heap.push(Value::Int(0), rest));
        (0..entries.len() as u32).rev().zip(entries).fold(env, |env, (index, &entry)| {
            let (value, cell) = (self.close(entry, shared), self.heap.skip(shared, index));
            self.heap[cell].value = value;
            self.heap.push(value, env)
        })
    }

    /// Goes into a function, or back into a frame.
    #[inline(always)]
    fn enter(&mut self, closure: Link, value: Value) -> Run<Next> {
        let env = self.heap.push(value, closure.chain());
        self.make_room(env)?;
        Ok((closure.label(), env))
    }

    /// Collects if need be. No value may be in use that `env` or the continuation does not hold.
    #[inline(always)]
    fn make_room(&mut self, env: Chain) -> Run<()> {
        let roots = [env, self.frames, self.handlers];
        if self.heap.wants_collection() && self.heap.collect(&roots).is_err() {
            return self.stop(Halt::Memory);
        }
        Ok(())
    }

    /// Returns a value to the continuation.
    #[inline(always)]
    fn give(&mut self, value: Value) -> Run<Next> {
        match self.heap[self.frames] {
            Cell { value: Value::Closure(closure), next } => {
                self.frames = next;
                self.enter(closure, value)
            }
            _ => self.give_past_marks(value),
        }
    }

    /// The same, when a thunk, a handler or the end of the program comes before the next frame.
    #[inline(never)]
    fn give_past_marks(&mut self, value: Value) -> Run<Next> {
        loop {
            let Cell { value: frame, next } = self.heap[self.frames];
            self.frames = next;
            match frame {
                Value::Closure(closure) => return self.enter(closure, value),
                // A thunk that captured its continuation may give another value in another one.
                Value::Update(thunk) if thunk.label() != self.captures => {}
                Value::Update(thunk) => self.heap[thunk.chain()].value = value,
                _ if self.handlers == Chain::EMPTY => {
                    self.halt = Ok(value);
                    return Err(Halted);
                }
                _ => {
                    self.handlers = self.heap[self.handlers].next;
                    self.restore_frames();
                }
            }
        }
    }

    fn suspend_frames(&mut self) {
        let frames = std::mem::replace(&mut self.frames, Chain::EMPTY);
        self.handlers = self.heap.push(Value::Continuation(Link::new(0, frames)), self.handlers);
    }

    fn restore_frames(&mut self) {
        if let Cell { value: Value::Continuation(frames), next } = self.heap[self.handlers] {
            (self.frames, self.handlers) = (frames.chain(), next);
        }
    }

    #[inline(never)]
    fn control(&mut self, control: Control, value: Value, site: Site) -> Run<Next> {
        match (control, value) {
            (Control::Force, Value::Thunk(thunk)) => self.force(thunk.chain()),
            (Control::Force, _) => self.give(value),
            (Control::Perform(effect), _) => self.perform(effect, value, site),
            (Control::Stuck(fault), _) => self.stuck(fault, value, site),
        }
    }

    fn force(&mut self, thunk: Chain) -> Run<Next> {
        let contents = self.heap[thunk].value;
        let Value::Suspended(code) = contents else { return self.give(contents) };
        if self.core.shares_thunks {
            let update = Value::Update(Link::new(self.captures, thunk));
            self.frames = self.heap.push(update, self.frames);
        }
        self.spend(1)?;
        self.make_room(code.chain())?;
        Ok((code.label(), code.chain()))
    }

    /// No language has both these continuations and handlers, so the frames are all there is to put back.
    fn throw(&mut self, continuation: Value, site: Site) -> Run<()> {
        let Value::Continuation(frames) = continuation else {
            return self.stuck(Fault::Needs("a continuation"), continuation, site);
        };
        self.frames = frames.chain();
        self.spend(1)
    }

    /// Goes to the nearest clause for the effect. Handlers are deep: the resumption has its handler too.
    fn perform(&mut self, effect: Tag, argument: Value, site: Site) -> Run<Next> {
        let mut passed = Chain::EMPTY;
        while let Cell { value: Value::Closure(handler), next } = self.heap[self.handlers] {
            self.spend(1)?;
            passed = self.heap.push(Value::Continuation(Link::new(0, self.frames)), passed);
            passed = self.heap.push(Value::Closure(handler), passed);
            self.handlers = next;
            self.restore_frames();
            if let Code::Handle { clauses, .. } = &self.code[handler.label() as usize]
                && let Some(&(_, clause)) = clauses.iter().find(|(handled, _)| *handled == effect)
            {
                let env = self.heap.push(argument, handler.chain());
                return self.enter(Link::new(clause, env), Value::Resumption(Link::new(0, passed)));
            }
        }
        self.stop(Halt::Unhandled(effect, argument, site))
    }

    #[inline(never)]
    fn resume(&mut self, function: Value, argument: Value, site: Site) -> Run<Next> {
        let Value::Resumption(passed) = function else {
            return self.stuck(Fault::Needs("a function"), function, site);
        };
        self.spend(self.heap.values(passed.chain()).count() / 2)?;
        self.suspend_frames();
        self.handlers = self.spread(passed.chain(), self.handlers);
        self.restore_frames();
        self.give(argument)
    }
}
