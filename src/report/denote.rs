//! `denote`

use super::json::Field;
use super::{Job, Report, step};
use crate::base::{Error, Result, deep, limits};
use crate::calculi::Selection;
use crate::calculi::control::{self, Semantics};
use crate::render::{Block, Relation, TraceLine};
use crate::rules::{Outcome, Rules, Step, Trace, TraceOptions};
use crate::syntax::{Tree, prose, sorts};

/// The most lines spent inside the functions of a result, where a calculation need not end.
const LINES_INSIDE: usize = 200;

/// The job's rules become those of the semantics, whose notations a program may not use.
pub fn report(
    job: &mut Job,
    semantics: &'static Semantics,
    options: TraceOptions,
) -> Result<Report> {
    let selection = Selection { extra: Some(&semantics.rules), ..Selection::default() };
    job.language.rules = control::CALCULUS.load(selection)?.into();
    require_equations(job, semantics)?;
    let rules = &job.language.rules;
    let mut trace = rules.trace(&start(rules, &job.program.term, semantics)?, options)?;
    if trace.outcome == Outcome::Normal {
        finish_inside(rules, &mut trace)?;
    }

    let mut report = Report { failure: step::failure(job, &trace), ..Report::default() };
    if semantics.rules.name == "cps-naive" {
        report.say(&prose!["this semantics is wrong on purpose: a throw from a function returns"]);
    }
    let names = std::iter::once(None).chain(trace.steps.iter().map(|step| Some(step.rule)));
    let line = |(term, rule)| TraceLine::new(term, Relation::Equal, rule);
    report.document.push(Block::Trace(trace.marked_terms().zip(names).map(line).collect()));
    report.result = report.failure.is_none().then(|| job.language.ascii(&trace.last));
    report.fields = vec![
        ("start", Field::Term(trace.start)),
        ("steps", Field::Steps(trace.steps)),
        ("outcome", Field::Plain(trace.outcome.name().into())),
    ];
    Ok(report)
}

/// `⟦u⟧ρ`, with a symbolic store and continuation if the semantics takes them.
fn start(rules: &Rules, program: &Tree, semantics: &Semantics) -> Result<Tree> {
    let form =
        |name, children: &[Tree]| Ok(Tree::form(rules.grammar.form(name)?, children.to_vec()));
    let meaning = form("meaning", &[program.clone(), form("given-environment", &[])?])?;
    semantics
        .arguments
        .iter()
        .try_fold(meaning, |so_far, name| form("app", &[so_far, form(name, &[])?]))
}

/// Refuses a program with a form that stands inside no `⟦…⟧` of the rules.
fn require_equations(job: &Job, semantics: &Semantics) -> Result<()> {
    let rules = job.language.rules.judgements.iter().flat_map(|judgement| &judgement.rules);
    let defined = |node: &Tree| match node.parts() {
        Some(("meaning", [source, _])) => source.as_form(),
        _ => None,
    };
    let known: Vec<_> =
        rules.filter_map(|it| it.written_conclusion().nodes().find_map(defined)).collect();
    let is_unknown = |node: &&Tree| match (node.as_form(), node.as_var()) {
        (Some(form), _) if form.is("true") || form.is("false") => false,
        (Some(form), _) => form.sort == *sorts::TERM && !known.contains(&form),
        (_, var) => var.is_some_and(|var| var.sort != *sorts::VARIABLE),
    };
    // What `try` expands to has no place of its own in the source; the parts that do are blamed first.
    let unknown: Vec<&Tree> = job.program.term.nodes().filter(is_unknown).collect();
    if unknown.is_empty() {
        return Ok(());
    }
    let is_expansion =
        |node: &&Tree| node.span().is_some() && node.children().iter().any(|it| is_unknown(&it));
    let place = unknown.iter().find_map(|node| node.span());
    let place = place.or_else(|| job.program.term.nodes().find(is_expansion)?.span());
    let name = semantics.rules.name;
    let error = Error::unusable(format!("the {name} semantics has no equation for this")).at(place);
    Err(match name {
        "store" => error,
        _ => error.note(
            "`--semantics cps` has the control operators, and `store` adds references and `try`",
        ),
    }
    .within(&job.source))
}

/// Goes on inside the functions and the undecided branches of the result, if that ends soon.
fn finish_inside(rules: &Rules, trace: &mut Trace) -> Result<()> {
    let mut inside = Inside { rules, whole: trace.last.clone(), steps: vec![], path: vec![] };
    if inside.finish()? {
        trace.last = inside.whole;
        trace.steps.append(&mut inside.steps);
    }
    Ok(())
}

struct Inside<'r> {
    rules: &'r Rules,
    whole: Tree,
    steps: Vec<Step>,
    path: Vec<usize>,
}

impl Inside<'_> {
    /// Calculates the part at `path`, then its own parts. False if that takes too long.
    fn finish(&mut self) -> Result<bool> {
        let mut part = self.whole.at(&self.path).unwrap_or(&self.whole).clone();
        while let Some(step) = self.rules.step(&part, &mut 0)? {
            let term = self.whole.update(&self.path, |_| step.term.clone());
            if self.steps.len() == LINES_INSIDE || term.size() > limits::NODES / 10 {
                return Ok(false);
            }
            (part, self.whole) = (step.term.unmarked(), term.unmarked());
            let redex = [&self.path[..], &step.redex].concat();
            self.steps.push(Step { term, redex, derivation: None, ..step });
        }
        if matches!(part.parts(), Some(("meaning", _))) {
            return Ok(true);
        }
        for (index, child) in part.children().iter().enumerate() {
            self.path.push(index);
            if !child.children().is_empty() && !deep(|| self.finish())? {
                return Ok(false);
            }
            self.path.pop();
        }
        Ok(true)
    }
}
