//! `type`

use super::json::Field;
use super::{Job, Report, definitions};
use crate::base::{Error, ErrorKind, Result, enumerate};
use crate::render::{Block, Proof};
use crate::rules::{Derivation, IllTyped, Rules, Typing, entries};
use crate::syntax::{Mark, Name, Prose, Tree, Var, languages_with_word, prose};

pub fn report(job: &Job) -> Result<Report> {
    Ok(derive(job, false)?.0)
}

/// What `-q` prints, and no more.
pub fn result(job: &Job) -> Result<Report> {
    match definitions::result(job)? {
        Some(lines) => Ok(Report { result: Some(lines), ..opening(job) }),
        None => without_trees(job),
    }
}

pub fn without_trees(job: &Job) -> Result<Report> {
    Ok(build(job, None)?.0)
}

/// The report, and the derivation if there is one. Numbers tie nodes to instructions.
pub(super) fn derive(job: &Job, numbered: bool) -> Result<(Report, Option<Derivation>)> {
    build(job, Some(if numbered { Drawing::Numbered } else { Drawing::Plain }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Drawing {
    Plain,
    Numbered,
}

fn opening(job: &Job) -> Report {
    let mut report = Report::default();
    if job.language.selection.typing.is_some_and(|system| system.name == "naive") {
        let warning =
            "naive generalisation is unsound, on purpose: a program with a type may get stuck";
        report.warnings.push(Error::no(warning));
        report.say(&prose![warning]);
    }
    report
}

fn build(job: &Job, drawing: Option<Drawing>) -> Result<(Report, Option<Derivation>)> {
    let (rules, mut report) = (&job.language.rules, opening(job));

    let derivation = match job.infer(&job.program)? {
        Typing::Derived(derivation) => derivation,
        Typing::IllTyped(error) => {
            report
                .document
                .blocks
                .extend(drawing.and_then(|_| partial_tree(&error, rules)).map(Block::Proof));
            report.say(&prose!["ill-typed: "].then(error.message.clone()));
            report.failure = Some(diagnostic(job, &error));
            return Ok((report, None));
        }
    };
    let ty = rules.answer(&derivation.judgement);
    if drawing == Some(Drawing::Numbered) {
        report.document.push(Block::Proof(Proof::of(&derivation, rules).numbered()));
    }
    let draws = drawing == Some(Drawing::Plain);
    if let Some(top_level) = job.program.top_level {
        definitions::show(job, &derivation, top_level, &mut report, draws)?;
    } else {
        report.document.blocks.extend(draws.then(|| Block::Proof(Proof::of(&derivation, rules))));
        report.result = Some(job.language.ascii(ty));
    }
    if let Some(verdict) = job.language.calculus.verdict {
        report.say(&verdict(ty));
    }
    report.fields.push(("derivation", Field::Derivation(derivation.clone())));
    Ok((report, Some(derivation)))
}

fn diagnostic(job: &Job, error: &IllTyped) -> Error {
    let mut notes = error.notes.clone();
    if let Some(name) = error.culprit.as_ref().filter(|_| !error.blames_premise)
        && let Some(var) = name.as_var()
    {
        let contexts = error.attempts.iter().take(1).flat_map(|attempt| attempt.goal.children());
        let keys =
            contexts.filter(|it| it.subject().is_none()).flat_map(entries).map(|(key, _)| key);
        let bound: Vec<Var> = keys.filter_map(Tree::as_var).collect();
        // An unbound `ref`, or a function called `rec`, is more likely a form of another language.
        let keyword = [var]
            .iter()
            .chain(bound.iter().filter(|it| it.name == "rec"))
            .find_map(|it| keyword_note(it.name));
        let option = job.language.rules.option();
        let library = prose![format!("the library is small: `hence rules {option}` lists it")];
        notes.extend(keyword.or((!job.language.rules.constants.is_empty()).then_some(library)));
        if let Some(other) = bound.iter().find(|it| it.name == var.name && it.sort != var.sort) {
            let (is, needed) = (
                job.language.rules.grammar.describe(other.sort),
                job.language.rules.grammar.describe(var.sort),
            );
            notes.push(prose![name, format!(" is bound as {is}, and used here as {needed}")]);
        }
    }
    let mut diagnostic = job.error(ErrorKind::No, &error.message, &notes, error.culprit.as_ref());
    for (span, ty) in &error.origins {
        // What merely surrounds the culprit tells nothing that the message does not.
        let (origin, culprit) =
            (span.range(), diagnostic.labels.first().map(|label| label.span.range()));
        if culprit.is_some_and(|it| origin.start > it.start || origin.end < it.end) {
            diagnostic = diagnostic
                .label(*span, prose![ty, " comes from here"].message(&job.language.printer()));
        }
    }
    diagnostic
}

fn keyword_note(word: Name) -> Option<Prose> {
    let owners = enumerate(&languages_with_word(word), "and");
    (!owners.is_empty())
        .then(|| prose![format!("`{word}` is a keyword of {owners}, but a plain name here")])
}

/// The tree as far as inference got, with the node that failed marked.
fn partial_tree(error: &IllTyped, rules: &Rules) -> Option<Proof> {
    let mut inner: Option<Proof> = None;
    for attempt in &error.attempts {
        let mut node = Proof::leaf(attempt.goal.clone());
        node.rule = attempt.rule;
        node.premises.extend(attempt.premises.iter().map(|premise| Proof::of(premise, rules)));
        if let Some(inner) = inner {
            node.premises.push(inner);
        } else {
            let failing = match node.premises.last_mut() {
                Some(premise) if error.blames_premise => premise,
                _ => &mut node,
            };
            failing.fails = true;
            failing.judgement = failing.judgement.marked(Mark::Wrong);
        }
        inner = Some(node);
    }
    inner
}
