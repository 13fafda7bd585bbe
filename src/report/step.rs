//! `step`

use super::json::Field;
use super::{Job, Report};
use crate::base::{Error, ErrorKind, Result};
use crate::render::{Block, Proof, Relation, TraceLine};
use crate::rules::{Derivation, Outcome, Rules, Step, Trace, TraceOptions};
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
    let rules = &job.language.rules;
    let options = TraceOptions { keeps_derivations: why != Why::Nothing, ..options };
    let mut trace = rules.trace(&job.program.term, options)?;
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
    report.document.push(Block::Trace(trace.marked_terms().zip(steps).map(line).collect()));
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
    Ok(report)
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
