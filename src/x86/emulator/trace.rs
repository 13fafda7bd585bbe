//! The state after each instruction, with addresses given names that a reader can follow.

use super::decode::{REGISTERS, RSP};
use super::library::CLOBBERED;
use super::memory::{HEAP, STACK};
use super::processor::{OUTSIDE, Processor};

/// How many words from the top of the stack a snapshot shows.
const STACK_WORDS: usize = 4;

pub struct Snapshot {
    pub instruction: String,
    /// Those that the instruction changed, with their values.
    pub registers: Vec<(&'static str, String)>,
    /// From the top. `...` ends a stack that goes on.
    pub stack: Vec<String>,
    /// The word that the instruction wrote outside the stack, and its value.
    pub heap: Option<(String, String)>,
}

#[derive(Default)]
pub struct Tracer {
    pub snapshots: Vec<Snapshot>,
    /// The registers before the next instruction.
    pub registers: [u64; 16],
}

impl Tracer {
    pub fn record(&mut self, processor: &Processor, instruction: &str) {
        let changed = (0..16).filter(|&it| processor.registers[it] != self.registers[it]);
        let registers =
            changed.map(|it| (REGISTERS[it][0], processor.name(processor.registers[it])));
        let word = |address| processor.memory.read(address, 8).ok().map(|it| processor.name(it));
        let words = (processor.registers[RSP]..processor.stack().end).step_by(8);
        let mut stack: Vec<String> = words.map_while(word).take(STACK_WORDS + 1).collect();
        stack.iter_mut().skip(STACK_WORDS).for_each(|more| *more = "...".into());
        let written = processor.written.filter(|address| !processor.stack().contains(address));
        self.snapshots.push(Snapshot {
            instruction: instruction.split_whitespace().collect::<Vec<_>>().join(" "),
            registers: registers.collect(),
            stack,
            heap: written.and_then(|address| Some((processor.name(address), word(address)?))),
        });
    }
}

impl Processor<'_> {
    /// Compiled code moves its stack to a block from `malloc`.
    fn stack(&self) -> std::ops::Range<u64> {
        let top = self.registers[RSP];
        self.memory.block_before(top).filter(|block| top <= block.end).cloned().unwrap_or(STACK)
    }

    fn name(&self, value: u64) -> String {
        let stack = self.stack();
        if let Some(label) = self.image.labels.get(&value) {
            label.to_string()
        } else if let Some(position) = self.image.position(value) {
            let label = |back: usize| Some((self.image.labels.get(&(value - back as u64))?, back));
            let (label, back) = (0..=position).find_map(label).unwrap_or((&"code", position));
            format!("{label}+{back}")
        } else if (stack.start..=stack.end).contains(&value) {
            format!("stack-{}", stack.end - value)
        } else if self.memory.block_before(value).is_some_and(|block| value <= block.end) {
            format!("heap+{}", value - HEAP)
        } else {
            match value {
                CLOBBERED => "?".into(),
                OUTSIDE => "caller".into(),
                _ => (value as i64).to_string(),
            }
        }
    }
}
