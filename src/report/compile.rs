//! `compile`

use serde_json::json;

use super::json::Field;
use super::{Job, Report, typing};
use crate::base::{Error, Result, enumerate};
use crate::calculi::Calculus;
use crate::render::{Block, CodeLine, Segment};
use crate::rules::Derivation;
use crate::syntax::{free_variables, prose};
use crate::x86::{self, Assembly, ir};

/// The derivation with its nodes numbered, then the code with the same numbers.
pub fn report(job: &Job) -> Result<Report> {
    let (mut report, derivation) = typing::derive(job, true)?;
    if let Some(derivation) = derivation {
        let code = listing(job, &derivation)?;
        report.document.blocks.extend(code.document.blocks);
        report.fields.extend(code.fields);
    }
    Ok(report)
}

/// The code alone. With `max_calls`, it stops after that many calls.
pub fn assembler_file(job: &Job, max_calls: Option<usize>) -> Result<String> {
    match typing::derive(job, false)? {
        (_, Some(derivation)) => {
            Ok(x86::compile(&lower(job, &derivation)?, max_calls.is_some()).file(max_calls))
        }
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

fn lower(job: &Job, derivation: &Derivation) -> Result<ir::Program> {
    if let Some(free) = free_variables(&job.program.term).first() {
        let message = prose!["only a closed program can be compiled, and ", free, " is free"];
        return Err(job.error(crate::base::ErrorKind::No, &message, &[], Some(free)));
    }
    require_compiler(job.language.calculus)?(derivation)
}

pub(super) fn listing(job: &Job, derivation: &Derivation) -> Result<Report> {
    let assembly = x86::compile(&lower(job, derivation)?, false);
    let mut report = Report::default();
    report.document.push(Block::Listing(segments(&assembly, derivation)));
    let instruction =
        |line: &x86::Line| json!({"code": line.code().trim(), "node": line.origin.0 + 1});
    let instructions = assembly.functions.iter().flatten().map(instruction).collect();
    report.fields.push(("instructions", Field::Plain(instructions)));
    report.fields.push(("assembly", Field::Plain(assembly.file(None).into())));
    Ok(report)
}

fn segments(assembly: &Assembly, derivation: &Derivation) -> Vec<Segment> {
    let nodes: Vec<&Derivation> = derivation.nodes().collect();
    let code = |line: &x86::Line| CodeLine { code: line.code(), comment: line.comment.clone() };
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
