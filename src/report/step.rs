//! `step`

use super::json::Field;
use super::{Job, Report};
use crate::base::{Error, ErrorKind, Result};
use crate::render::{Block, Proof, Relation, TraceLine};
use crate::rules::{
    Derivation, Outcome, Program, Rules, Step, Trace, TraceOptions, Typing, entries,
};
use crate::syntax::{Capture, Meaning, Prose, Tree, prose};

/// How much to say about each step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Why {
    Nothing,
    /// The trees of the functions that the step calls, such as a μ-substitution.
    Substitutions,
    Everything,
}

pub fn report(job: &Job, options: TraceOptions, why: Why) -> Result<Report> {
    build(job, options, why, false)
}

/// The same, with the type of every line under it.
pub fn typed(job: &Job, options: TraceOptions, why: Why) -> Result<Report> {
    build(job, TraceOptions { keeps_steps: true, ..options }, why, true)
}

fn build(job: &Job, options: TraceOptions, why: Why, is_typed: bool) -> Result<Report> {
    let rules = &job.language.rules;
    let options = TraceOptions { keeps_derivations: why != Why::Nothing, ..options };
    let mut trace = rules.trace(&job.runnable()?.term, options)?;
    let mut report = Report { failure: failure(job, &trace), ..Report::default() };
    if job.language.selection.capture == Capture::Allow {
        report
            .say(&prose!["substitution is naive here, on purpose: it can capture a free variable"]);
    }
    let steps = std::iter::once(None).chain(trace.steps.iter().map(Some));
    let line = |(term, step): (Tree, Option<&Step>)| TraceLine {
        term,
        rule: step.map(|step| step.rule),
        relation: Relation::Step,
        notes: step.map_or(vec![], notes),
        why: step
            .and_then(|it| it.derivation.as_ref())
            .map_or(vec![], |it| justification(it, rules, why)),
    };
    let mut lines: Vec<TraceLine> = trace.marked_terms().zip(steps).map(line).collect();
    let preservation = is_typed.then(|| type_lines(job, &mut lines)).transpose()?;
    report.document.push(Block::Trace(lines));
    report.say(&trace.summary);
    report.result = report
        .failure
        .is_none()
        .then(|| job.language.ascii(trace.result.as_ref().unwrap_or(&trace.last)));
    if why != Why::Everything {
        trace.steps.iter_mut().for_each(|step| step.derivation = None);
    }
    report.fields = vec![
        ("start", Field::Term(trace.start)),
        ("steps", Field::Steps(trace.steps)),
        ("outcome", Field::Plain(trace.outcome.name().into())),
    ];
    if let Some((types, verdict)) = preservation {
        report.say(&verdict);
        report.fields.push(("types", Field::Plain(types.into())));
    }
    Ok(report)
}

/// Notes each line's type, and its store typing. Returns the types, and what they show.
fn type_lines(job: &Job, lines: &mut [TraceLine]) -> Result<(Vec<Option<String>>, Prose)> {
    let (mut types, mut verdict) = (Vec::new(), None);
    for (number, line) in lines.iter_mut().enumerate() {
        let program = Program { term: line.term.unmarked(), ..job.program.clone() };
        match job.infer(&program)? {
            Typing::Derived(derivation) => {
                let ty = job.language.rules.answer(&derivation.judgement);
                let inner =
                    derivation.premises.last().filter(|_| !program.term.subject_path().is_empty());
                let context = inner.into_iter().flat_map(|it| entries(&it.judgement.children()[0]));
                let is_location = |(key, _): &(&Tree, &Tree)| {
                    key.as_var().is_some_and(|it| it.sort.0 == "location")
                };
                let cells: Vec<_> = context.take_while(is_location).collect();
                let cell = |note: Prose, (location, ty): (&Tree, &Tree)| {
                    note.then(prose![", with ", location, " : ", ty])
                };
                line.notes.push(cells.into_iter().rev().fold(prose!["has type ", ty], cell));
                types.push(Some(job.language.ascii(ty)));
            }
            Typing::IllTyped(error) => {
                line.notes.push(prose!["has no type: "].then(error.message));
                verdict.get_or_insert(match number {
                    0 => prose!["the program has no type to preserve"],
                    _ => prose![format!("preservation fails at step {number}: the line before it has a type, and it has none")],
                });
                types.push(None);
            }
        }
    }
    Ok((types, verdict.unwrap_or_else(|| prose!["every line has a type"])))
}

pub(super) fn failure(job: &Job, trace: &Trace) -> Option<Error> {
    let kind = match trace.outcome {
        Outcome::Value | Outcome::Normal => return None,
        Outcome::Stuck | Outcome::Raised | Outcome::Loop => ErrorKind::No,
        Outcome::Limit => ErrorKind::Limit,
    };
    Some(job.error(kind, &trace.summary, &trace.notes, trace.stuck.as_ref().map(|(part, _)| part)))
}

fn notes(step: &Step) -> Vec<Prose> {
    step.remarks.iter().map(|remark| prose![remark]).chain(renamings(step)).collect()
}

/// A step can rename hundreds of binders; these many are named.
const RENAMINGS_SHOWN: usize = 4;

fn renamings(step: &Step) -> Option<Prose> {
    let mut note = prose!["to avoid capture"];
    for renaming in step.renamings.iter().take(RENAMINGS_SHOWN) {
        let (old, new) = (Tree::name(renaming.old), Tree::name(renaming.old.renamed(renaming.new)));
        note = note.then(prose![", ", &old, " becomes ", &new]);
    }
    match step.renamings.len() {
        0 => None,
        1..=RENAMINGS_SHOWN => Some(note),
        _ => Some(note.then(prose![", and so on"])),
    }
}

/// The step's derivation, then each function that it calls as a tree of its own.
fn justification(derivation: &Derivation, rules: &Rules, why: Why) -> Vec<Proof> {
    let is_call = |it: &Proof| {
        it.judgement.as_form().is_some_and(|form| matches!(form.meaning, Meaning::Equation))
    };
    let (mut step, mut calls) = (Proof::of(derivation, rules), Vec::new());
    let mut unvisited = vec![&mut step];
    while let Some(node) = unvisited.pop() {
        for premise in &mut node.premises {
            if is_call(premise) {
                let cited = Proof::leaf(premise.judgement.clone());
                calls.push(std::mem::replace(premise, cited));
            } else {
                unvisited.push(premise);
            }
        }
    }
    (why == Why::Everything).then_some(step).into_iter().chain(calls).collect()
}
