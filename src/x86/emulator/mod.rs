//! Runs AT&T assembly, ours or hand-written, in a memory of its own. Nothing runs natively.

mod arithmetic;
mod assembler;
mod decode;
mod function;
mod library;
mod memory;
mod piece;
mod processor;
mod trace;

pub use function::{ARGUMENT_REGISTERS, Function};
pub use trace::Snapshot;

use super::Exit;
use crate::base::{Error, Result, Source, counted, limits};
use assembler::Image;
use processor::Processor;
use trace::Tracer;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub max_instructions: Option<usize>,
    pub traces: bool,
}

pub struct Emulation {
    /// An error if the code did what no program may, or reached a limit.
    pub exit: Result<Exit>,
    /// In compiled code, these leave out starting up and printing the result.
    pub instructions: usize,
    pub closures: usize,
    pub trace: Vec<Snapshot>,
}

/// Starts at `main`, or else at the first instruction. Code that returns from there without having
/// printed anything has `%rax` for its output.
pub fn run(source: &Source, options: Options) -> Result<Emulation> {
    let image = assembler::assemble(source.text()).map_err(|error| error.within(source))?;
    let mut processor = Processor::new(&image);
    let mut tracer = Tracer::default();
    let (first, last) = (image.code("hence_program"), image.code("hence_print_result"));
    let (mut is_observed, mut instructions, mut closures) = (first.is_none(), 0, 0);
    let mut free_work = if is_observed { 0 } else { limits::PRINTED_STEPS };
    let exit = loop {
        if let Some(exit) = processor.exit.take() {
            break Ok(exit);
        }
        let at = processor.next;
        let was_observed = is_observed;
        is_observed = (is_observed || first == Some(at)) && last != Some(at);
        // Starting up and printing have allowances of their own.
        if first == Some(at) && instructions == 0 {
            free_work = processor.work;
        } else if last == Some(at) && was_observed {
            free_work = limits::RUN_STEPS.saturating_add(processor.work);
        }
        let closures_before = processor.closures;
        tracer.registers = processor.registers;
        let outcome = match options.max_instructions {
            Some(most) if processor.work >= most.saturating_add(free_work) => {
                Err(super::limit_of(&counted(most, "instruction")))
            }
            _ => processor.step(),
        };
        if let Err(error) = outcome {
            break Err(locate(error, &image, at, source));
        }
        if is_observed {
            instructions += 1;
            closures += processor.closures - closures_before;
            if options.traces {
                tracer.record(&processor, &source.text()[image.instructions[at].span.range()]);
            }
        }
    };
    Ok(Emulation { exit, instructions, closures, trace: tracer.snapshots })
}

/// A place in code that the compiler wrote would mean nothing to the user.
fn locate(error: Error, image: &Image, at: usize, source: &Source) -> Error {
    match image.code("hence_program") {
        Some(_) if error.kind == crate::base::ErrorKind::Limit => error,
        _ => error.at(image.instructions.get(at).map(|it| it.span)).within(source),
    }
}
