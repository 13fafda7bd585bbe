//! `compile`, and what `run` says of compiled code.

use serde_json::json;

use super::json::Field;
use super::{Job, Report, typing};
use crate::base::{Error, ErrorKind, Result, counted, enumerate};
use crate::calculi::Calculus;
use crate::render::{Block, CodeLine, Segment, Table};
use crate::rules::Derivation;
use crate::syntax::{Sort, Tree, Var, free_variables, prose, sorts};
use crate::x86::emulator::{Emulation, Snapshot};
use crate::x86::{self, Assembly, Exit, Level, ir};

/// The derivation with its nodes numbered, then the code with the same numbers.
pub fn report(job: &Job, level: Level) -> Result<Report> {
    let (mut report, derivation) = typing::derive(job, true)?;
    if let Some(derivation) = derivation {
        let code = listing_at(level, job, &derivation)?;
        report.document.blocks.extend(code.document.blocks);
        report.fields.extend(code.fields);
    }
    Ok(report)
}

/// The code alone.
pub fn assembler_file(job: &Job, options: x86::Options) -> Result<String> {
    match typing::derive(job, false)? {
        (_, Some(derivation)) => Ok(x86::compile(lower(job, &derivation)?, options).file()),
        (report, None) => {
            Err(report.failure.unwrap_or_else(|| Error::no("the program is ill-typed")))
        }
    }
}

/// Says which languages compile, if this is not one of them.
pub fn require_compiler(calculus: &Calculus) -> Result<fn(&Derivation) -> Result<ir::Program>> {
    calculus.lower.ok_or_else(|| {
        let able: Vec<&str> =
            Calculus::all().filter(|it| it.lower.is_some()).map(|it| it.name).collect();
        Error::unusable(format!("there is no compiler for {}", calculus.name))
            .note(format!("hence compiles {}", enumerate(&able, "and")))
    })
}

/// Nothing binds the name of an effect, a constructor, a type or a function of the library.
pub(super) fn free_variable(job: &Job) -> Option<Tree> {
    let needs_value = |var: Var| var.sort == *sorts::VARIABLE || var.sort == Sort::new("muvar");
    let is_unbound = |name: &Tree| {
        name.as_var().is_some_and(needs_value) && job.language.rules.constant(name).is_none()
    };
    free_variables(&job.program.term).into_iter().find(is_unbound)
}

fn lower(job: &Job, derivation: &Derivation) -> Result<ir::Program> {
    if let Some(free) = free_variable(job) {
        let message = prose!["only a closed program can be compiled, and ", &free, " is free"];
        return Err(job.error(ErrorKind::No, &message, &[], Some(&free)));
    }
    require_compiler(job.language.calculus)?(derivation).map_err(|error| error.within(&job.source))
}

pub(super) fn listing(job: &Job, derivation: &Derivation) -> Result<Report> {
    listing_at(Level::Textbook, job, derivation)
}

fn listing_at(level: Level, job: &Job, derivation: &Derivation) -> Result<Report> {
    let assembly = x86::compile(lower(job, derivation)?, x86::Options { level, max_calls: None });
    let mut report = Report::default();
    report.document.push(Block::Listing(segments(&assembly, derivation)));
    let instruction =
        |line: &x86::Line| json!({"code": line.code().trim(), "node": line.origin.0 + 1});
    let instructions = assembly
        .functions
        .iter()
        .flatten()
        .filter(|line| !line.code().is_empty())
        .map(instruction)
        .collect();
    report.fields.push(("instructions", Field::Plain(instructions)));
    report.fields.push(("assembly", Field::Plain(assembly.file().into())));
    Ok(report)
}

fn segments(assembly: &Assembly, derivation: &Derivation) -> Vec<Segment> {
    let nodes: Vec<&Derivation> = derivation.nodes().collect();
    let code = |line: &x86::Line| match line.code() {
        code if code.is_empty() => {
            CodeLine { code: format!("  # {}", line.comment), comment: code }
        }
        code => CodeLine { code, comment: line.comment.clone() },
    };
    let runs = assembly
        .functions
        .iter()
        .flat_map(|it| it.chunk_by(|a, b| a.origin == b.origin).enumerate());
    let segment = |(index, run): (usize, &[x86::Line])| {
        let ir::Origin(position) = run[0].origin;
        let node = nodes[position];
        Segment {
            number: position + 1,
            rule: node.rule,
            term: node.judgement.subject().unwrap_or(&node.judgement).clone(),
            starts_function: index == 0,
            code: run.iter().map(code).collect(),
        }
    };
    runs.map(segment).collect()
}

/// What a program printed, or why it stopped.
pub fn ran(exit: Result<Exit>) -> Report {
    let error = match exit {
        Ok(Exit { code: 0, output, .. }) => return super::run::printed(output.trim_end()),
        Ok(Exit { code, complaint, .. }) if complaint.is_empty() => {
            Error::no(format!("the program exits with code {code}"))
        }
        Ok(Exit { code: x86::EXIT_LIMIT, complaint, .. }) => Error::limit(complaint.trim_end()),
        Ok(Exit { complaint, .. }) => Error::no(complaint.trim_end()),
        Err(error) => error,
    };
    let outcome = match error.kind {
        ErrorKind::Limit => "limit",
        _ if ["an uncaught", "an unhandled"].iter().any(|it| error.message.starts_with(it)) => {
            "raised"
        }
        _ => "stuck",
    };
    let fields = vec![("outcome", Field::Plain(outcome.into()))];
    Report { failure: Some(error), fields, ..Report::default() }
}

/// The trace if there is one, the result, and the counts.
pub fn emulated(Emulation { exit, instructions, closures, trace }: Emulation) -> Report {
    let mut report = ran(exit);
    if !trace.is_empty() {
        let header = ["instruction", "registers", "stack, from its top", "heap"];
        let rows = trace.iter().map(cells);
        let row = |cells: [String; 4]| cells.map(|cell| prose![cell]).into();
        let table = Table {
            header: header.map(String::from).into(),
            rows: rows.clone().map(row).collect(),
        };
        report.document.blocks.insert(0, Block::Table(table));
        let object = |[instruction, registers, stack, heap]: [String; 4]| json!({"instruction": instruction, "registers": registers, "stack": stack, "heap": heap});
        report.fields.push(("trace", Field::Plain(rows.map(object).collect())));
    }
    let counts = [counted(instructions, "instruction"), counted(closures, "closure")];
    report.say(&prose![format!("executed {}, and allocated {}", counts[0], counts[1])]);
    report.fields.push(("instructions", Field::Plain(instructions.into())));
    report.fields.push(("closures", Field::Plain(closures.into())));
    report
}

fn cells(Snapshot { instruction, registers, stack, heap }: &Snapshot) -> [String; 4] {
    let registers: Vec<String> =
        registers.iter().map(|(name, value)| format!("%{name} = {value}")).collect();
    let heap = heap.iter().map(|(address, value)| format!("{address} = {value}")).collect();
    [instruction.clone(), registers.join(", "), stack.join(", "), heap]
}
