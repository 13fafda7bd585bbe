//! `step`

use super::json::Field;
use super::lambda::result::Wanted;
use super::{Job, Report};
use crate::base::{Error, ErrorKind, Result};
use crate::calculi::lambda::{FoldedStep, redexes_of};
use crate::render::{Block, Proof, Relation, TraceLine};
use crate::rules::{
    Derivation, Outcome, Program, Rules, Step, Trace, TraceOptions, Typing, entries,
};
use crate::syntax::{Capture, Mark, Meaning, Name, Prose, Renaming, Tree, prose};

/// How much to say about each step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Why {
    Nothing,
    /// The trees of the functions that the step calls, such as a μ-substitution.
    Substitutions,
    Everything,
}

/// What to add to the sequence itself.
#[derive(Clone, Copy)]
pub struct Extras {
    pub why: Why,
    /// The type of every line, under it.
    pub types: bool,
    pub result: Wanted,
}

pub fn report(job: &Job, options: TraceOptions, why: Why) -> Result<Report> {
    report_with(job, options, Extras { why, types: false, result: Wanted::default() })
}

pub fn report_with(job: &Job, mut options: TraceOptions, extras: Extras) -> Result<Report> {
    options.keeps_steps |= extras.types;
    let (trace, mut lines) = sequence(job, options, extras.why)?;
    let mut report = Report { failure: failure(job, &trace), ..Report::default() };
    if job.language.selection.capture == Capture::Allow {
        report
            .say(&prose!["substitution is naive here, on purpose: it can capture a free variable"]);
    }
    let preservation = extras.types.then(|| type_lines(job, &mut lines)).transpose()?;
    report.show_definitions(job)?;
    report.document.push(Block::Trace(lines));
    report.say(&trace.summary);
    let result = trace.result.clone().filter(|_| report.failure.is_none());
    report.fields = fields(trace, extras.why);
    if let Some(result) = result {
        report.result = Some(job.language.ascii(&result));
        report.recognise(job, &result, extras.result);
    }
    if let Some((types, verdict)) = preservation {
        report.say(&verdict);
        report.fields.push(("types", Field::Plain(types.into())));
    }
    Ok(report)
}

pub(super) fn fields(mut trace: Trace, why: Why) -> Vec<(&'static str, Field)> {
    let is_shown = |step: &Step| why == Why::Everything || is_parallel(step);
    trace.steps.iter_mut().filter(|step| !is_shown(step)).for_each(|step| step.derivation = None);
    vec![
        ("start", Field::Term(trace.start)),
        ("steps", Field::Steps(trace.steps)),
        ("outcome", Field::Plain(trace.outcome.name().into())),
    ]
}

/// The program's steps, and the lines that show them.
pub(super) fn sequence(
    job: &Job,
    options: TraceOptions,
    why: Why,
) -> Result<(Trace, Vec<TraceLine>)> {
    let Job { language, program, .. } = job;
    let in_parallel = language.selection.strategy.is_some_and(|it| it.name == "parallel");
    let keeps_derivations = why != Why::Nothing || in_parallel || program.folded.is_some();
    let options = TraceOptions { keeps_derivations, ..options };
    let trace = language.rules.trace(&job.runnable()?.term, options)?;

    let mut lines = Vec::new();
    let mut last = line(program.folded.as_ref().unwrap_or(&trace.start), Relation::Step, None);
    for step in &trace.steps {
        let shown = match program.folded {
            Some(_) => program.definitions.follow(
                &last.term.unmarked(),
                step,
                language.selection.capture,
            )?,
            None => FoldedStep::unchanged(step),
        };
        if let Some(opened) = &shown.opened {
            let mut unfolding = line(opened, Relation::Equal, Some(Name::new("definition")));
            unfolding.notes.extend(renamings(&shown.renamed_to_open));
            lines.push(std::mem::replace(&mut last, unfolding));
        }
        for path in redexes_of(step) {
            last.term = last.term.update(&path, |redex| redex.marked(Mark::Redex));
        }
        lines.push(std::mem::replace(&mut last, step_line(step, &shown, &language.rules, why)));
    }
    if let Some((_, path)) = trace.stuck.as_ref().filter(|_| program.folded.is_none()) {
        last.term = last.term.update(path, |part| part.marked(Mark::Wrong));
    }
    lines.push(last);
    Ok((trace, lines))
}

fn line(term: &Tree, relation: Relation, rule: Option<Name>) -> TraceLine {
    TraceLine::new(term.clone(), relation, rule)
}

fn is_parallel(step: &Step) -> bool {
    step.rule == "parallel"
}

fn step_line(step: &Step, shown: &FoldedStep, rules: &Rules, why: Why) -> TraceLine {
    let relation = if is_parallel(step) { Relation::Parallel } else { Relation::Step };
    let mut line = line(&shown.term, relation, Some(step.rule));
    let remarks = step.remarks.iter().map(|remark| prose![remark]);
    line.notes = remarks.chain(renamings(&shown.renamings)).collect();
    match &shown.derivation {
        // The derivation of ⇛ is what a parallel step is, so it needs no `--why`.
        Some(derivation) if is_parallel(step) => {
            line.why = derivation.premises.iter().map(|it| Proof::of(it, rules)).collect();
        }
        Some(derivation) if why != Why::Nothing => line.why = justification(derivation, rules, why),
        _ => {}
    }
    line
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

pub fn failure(job: &Job, trace: &Trace) -> Option<Error> {
    let kind = match trace.outcome {
        Outcome::Value | Outcome::Normal => return None,
        Outcome::Stuck | Outcome::Raised | Outcome::Loop => ErrorKind::No,
        Outcome::Limit => ErrorKind::Limit,
    };
    Some(job.error(kind, &trace.summary, &trace.notes, trace.stuck.as_ref().map(|(part, _)| part)))
}

/// A step can rename hundreds of binders; these many are named.
const RENAMINGS_SHOWN: usize = 4;

fn renamings(all: &[Renaming]) -> Option<Prose> {
    let mut note = prose!["to avoid capture"];
    for renaming in all.iter().take(RENAMINGS_SHOWN) {
        let (old, new) = (Tree::name(renaming.old), Tree::name(renaming.old.renamed(renaming.new)));
        note = note.then(prose![", ", &old, " becomes ", &new]);
    }
    match all.len() {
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
