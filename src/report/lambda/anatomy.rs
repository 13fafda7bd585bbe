//! The parts of a λ-term that a first exercise asks for: variables, redexes and head form.

use rustc_hash::FxHashSet;

use super::listed;
use crate::base::{Result, counted};
use crate::calculi::lambda::{HeadForm, Term, view};
use crate::render::{Block, Table};
use crate::report::json::Field;
use crate::report::{Job, Report};
use crate::syntax::{Prose, Tree, free_variables, prose};

/// Nested redexes repeat each other, so only the first are written out.
const REDEXES_SHOWN: usize = 20;

/// About the unfolded term, since an abbreviation can hide a redex or be the λ of one.
pub fn report(job: &Job) -> Result<Report> {
    let (term, mut report) = (&job.program.term, Report::default());
    if job.program.folded.is_some() {
        report.say(&prose!["unfolded, the term is ", term]);
    }
    let (free, mut seen) = (free_variables(term), FxHashSet::default());
    let binder = |part| if let Term::Abs(binder, _) = view(part) { Some(binder) } else { None };
    let bound: Vec<&Tree> =
        term.nodes().filter_map(binder).filter(|it| seen.insert(it.head())).collect();
    report.say(&prose!["free variables: "].then(listed(&free)));
    report.say(&prose!["bound variables: "].then(listed(bound.iter().copied())));

    let form = HeadForm::of(term);
    report.say(&head_form(&form));
    let redexes: Vec<&Tree> = term.nodes().filter(|part| is_redex(part)).collect();
    list_redexes(&mut report, &redexes, form.head.as_var().is_none());

    let terms =
        |trees: &[&Tree]| Field::List(trees.iter().map(|&it| Field::Term(it.clone())).collect());
    let head_form = vec![
        ("binders", terms(&form.binders)),
        ("head", Field::Term(form.head.clone())),
        ("arguments", terms(&form.arguments)),
    ];
    report.result = Some(job.language.ascii(term));
    report.fields = vec![
        ("free", terms(&free.iter().collect::<Vec<_>>())),
        ("bound", terms(&bound)),
        ("redexes", terms(&redexes)),
        ("head_form", Field::Object(head_form)),
    ];
    Ok(report)
}

fn is_redex(term: &Tree) -> bool {
    matches!(view(term), Term::App(function, _) if matches!(view(function), Term::Abs(..)))
}

fn head_form(form: &HeadForm) -> Prose {
    let part = |noun: &str, trees: &[&Tree]| match trees.len() {
        0 => prose![format!("no {noun}")],
        1 => prose![format!("the {noun} "), trees[0]],
        _ => prose![format!("the {noun}s ")].then(listed(trees.iter().copied())),
    };
    let verdict = match form.head.as_var() {
        Some(_) => ". The head is a variable, so this is a head normal form",
        None => ". The head is an abstraction, so there is a head redex",
    };
    prose!["head form: "]
        .then(part("binder", &form.binders))
        .then(prose!["; the head ", form.head, "; "])
        .then(part("argument", &form.arguments))
        .then(prose![verdict])
}

fn list_redexes(report: &mut Report, redexes: &[&Tree], has_head_redex: bool) {
    if redexes.is_empty() {
        return report.say(&prose!["there is no β-redex: the term is a normal form"]);
    }
    let row = |(index, redex): (usize, &&Tree)| {
        let first = if has_head_redex { "head" } else { "leftmost outermost" };
        let is_innermost = !redex.nodes().skip(1).any(is_redex);
        let kinds = [(index == 0).then_some(first), is_innermost.then_some("innermost")];
        let kinds = kinds.into_iter().flatten().collect::<Vec<_>>().join(", ");
        vec![prose![(index + 1).to_string()], prose![*redex], prose![kinds]]
    };
    let rows = redexes.iter().take(REDEXES_SHOWN).enumerate().map(row).collect();
    let header = ["", "β-redex", "position"].map(String::from).into();
    report.document.push(Block::Table(Table { header, rows }));
    if let Some(more @ 1..) = redexes.len().checked_sub(REDEXES_SHOWN) {
        report.say(&prose![format!("the table leaves out {}", counted(more, "other"))]);
    }
}
