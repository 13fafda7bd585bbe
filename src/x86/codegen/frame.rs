//! One function while it is compiled: its instructions so far, and where each variable is.
//!
//! There is no loop inside a function, so a variable is dead once its last use has been compiled,
//! and its register or its word of the frame is free again. A call keeps no register.

use rustc_hash::FxHashMap;

use crate::x86::assembly::Line;
use crate::x86::instruction::Instruction::{self, *};
use crate::x86::instruction::Operand::{self, Global, Immediate, Memory};
use crate::x86::instruction::Register::{self, *};
use crate::x86::ir::{Expr, Origin, Variable};

/// The registers that hold variables. `%rax` and `%rcx` are for the construct being compiled.
const REGISTERS: [Register; 6] = [Rdx, R8, R9, R10, Rdi, Rsi];

/// What differs from one branch to another.
#[derive(Clone, Default)]
pub struct Places {
    registers: [Option<Variable>; REGISTERS.len()],
    /// From `-8(%rbp)` downwards.
    words: Vec<Option<Variable>>,
    has_frame: bool,
}

#[derive(Default)]
pub struct Frame {
    lines: Vec<Line>,
    pub places: Places,
    /// How many uses of each variable are still to be compiled.
    uses: FxHashMap<Variable, usize>,
    /// The names that each word of the frame has had.
    layout: Vec<Vec<&'static str>>,
    /// The lines that wait for the size of the frame.
    reservations: Vec<usize>,
}

fn word(index: usize) -> Operand {
    Memory(-8 * (index as i64 + 1), Rbp)
}

impl Frame {
    pub fn new(body: &Expr) -> Frame {
        let mut frame = Frame::default();
        body.nodes().filter_map(Expr::variable).for_each(|variable| frame.retain(variable));
        frame
    }

    pub fn emit(&mut self, origin: Origin, instruction: Instruction) {
        self.explain(origin, instruction, "");
    }

    pub fn explain(
        &mut self,
        origin: Origin,
        instruction: Instruction,
        comment: impl Into<String>,
    ) {
        if !matches!(&instruction, Mov(from, to) if from == to) {
            self.lines.push(Line { instruction, comment: comment.into(), origin });
        }
    }

    /// Counts one more use to come.
    pub fn retain(&mut self, variable: Variable) {
        *self.uses.entry(variable).or_default() += 1;
    }

    pub fn release(&mut self, variable: Variable) {
        self.uses.entry(variable).and_modify(|uses| *uses -= 1);
    }

    pub fn uses(&self, variable: Variable) -> usize {
        self.uses.get(&variable).copied().unwrap_or(0)
    }

    fn is_free(&self, place: &Option<Variable>) -> bool {
        place.is_none_or(|variable| self.uses(variable) == 0)
    }

    /// Whether the register may be overwritten.
    pub fn is_spare(&self, register: Register) -> bool {
        let index = REGISTERS.iter().position(|&it| it == register);
        index.is_none_or(|index| self.is_free(&self.places.registers[index]))
    }

    /// Where the variable is, for one of its uses.
    pub fn read(&mut self, variable: Variable) -> Operand {
        self.release(variable);
        let is_here = |place: &Option<Variable>| *place == Some(variable);
        let register =
            self.places.registers.iter().position(is_here).map(|it| REGISTERS[it].into());
        let place = register.or_else(|| self.places.words.iter().rposition(is_here).map(word));
        place.expect("a variable is bound before it is used")
    }

    /// Names the value in `from`. It stays there or moves to another register, if it can.
    pub fn keep_in_register(&mut self, origin: Origin, variable: Variable, from: Register) {
        if self.uses(variable) == 0 {
            return;
        }
        let free = || (0..REGISTERS.len()).filter(|&it| self.is_free(&self.places.registers[it]));
        match free().find(|&index| REGISTERS[index] == from).or(free().next()) {
            Some(index) => {
                self.places.registers[index] = Some(variable);
                self.explain(
                    origin,
                    Mov(from.into(), REGISTERS[index].into()),
                    variable.name.as_str(),
                );
            }
            None => self.keep_in_frame(origin, variable, from),
        }
    }

    pub fn keep_in_frame(&mut self, origin: Origin, variable: Variable, from: Register) {
        let place = self.reserve(origin, variable, 1);
        self.explain(origin, Mov(from.into(), Memory(place, Rbp)), variable.name.as_str());
    }

    /// Gives the variable `count` words of the frame in a row. Returns the lowest offset.
    pub fn reserve(&mut self, origin: Origin, variable: Variable, count: usize) -> i64 {
        self.open(origin);
        let words = &self.places.words;
        let fits = |&start: &usize| words[start..].iter().take(count).all(|it| self.is_free(it));
        let start = (0..words.len()).find(fits).unwrap_or(words.len());
        let end = start + count;
        self.places.words.resize(end.max(words.len()), None);
        self.places.words[start..end].fill(Some(variable));
        self.layout.resize(end.max(self.layout.len()), vec![]);
        for names in &mut self.layout[start..end] {
            let name = variable.name.as_str();
            names.extend((!names.contains(&name)).then_some(name));
        }
        -8 * end as i64
    }

    /// Makes the frame, unless this path has one. It leaves `%rax` alone.
    pub fn open(&mut self, origin: Origin) {
        if std::mem::replace(&mut self.places.has_frame, true) {
            return;
        }
        self.emit(origin, Push(Rbp.into()));
        self.emit(origin, Mov(Rsp.into(), Rbp.into()));
        self.reservations.push(self.lines.len());
        self.explain(origin, Sub(Immediate(0), Rsp.into()), "the frame");
        self.emit(origin, Cmp(Global("stack_limit".into()), Rsp.into()));
        self.emit(origin, JumpIfBelow("stack_overflow".into()));
    }

    pub fn close(&mut self, origin: Origin) {
        if self.places.has_frame {
            self.emit(origin, Leave);
        }
    }

    /// Copies to the frame what is in a register, and has more uses than the `imminent` ones.
    pub fn save_registers(&mut self, origin: Origin, imminent: &[Variable]) {
        self.open(origin);
        for (register, place) in REGISTERS.into_iter().zip(self.places.registers) {
            if let Some(variable) = place
                && self.uses(variable) > imminent.iter().filter(|&&it| it == variable).count()
                && !self.places.words.contains(&place)
            {
                self.keep_in_frame(origin, variable, register);
            }
        }
    }

    pub fn forget_registers(&mut self) {
        self.places.registers = Default::default();
    }

    /// The instructions, and what each word of the frame is for.
    pub fn finish(mut self) -> (Vec<Line>, Vec<String>) {
        // The System V ABI wants %rsp at a multiple of 16 at every call.
        let bytes = self.layout.len().next_multiple_of(2) as i64 * 8;
        for &line in &self.reservations {
            self.lines[line].instruction = Sub(Immediate(bytes), Rsp.into());
        }
        self.lines.retain(|line| line.instruction != Sub(Immediate(0), Rsp.into()));
        let describe = |(index, names): (usize, &Vec<&str>)| {
            let more = if names.len() > 3 { ", ..." } else { "" };
            format!("{}: {}{more}", word(index), names[..names.len().min(3)].join(", "))
        };
        let layout = self.layout.iter().enumerate().map(describe).collect();
        (self.lines, layout)
    }
}
