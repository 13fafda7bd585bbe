//! `translate`

mod unfold;

use super::json::Field;
use super::{Job, Report, typing};
use crate::base::{Error, Result};
use crate::calculi::cps::{Target, TypedTranslation};
use crate::calculi::{Translated, Translation};
use crate::render::{Block, Proof};
use crate::rules::{Derivation, Rules};
use crate::syntax::Tree;

/// How the equations that were used are shown.
#[derive(Clone, Copy, Default)]
pub enum Style {
    #[default]
    Tree,
    Equations,
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub style: Style,
    /// Give the result its initial continuations.
    pub applies: bool,
}

pub fn report(job: &Job) -> Result<Report> {
    untyped(job, Options::default())
}

pub fn untyped(job: &Job, options: Options) -> Result<Report> {
    let (language, mut report) = (&job.language, Report::default());
    let Translation { stages, output } = translation(job)?;
    for stage in &stages {
        report.document.push(show(stage, &language.rules, options.style)?);
    }
    let last = stages.last();
    report.fields.extend(last.map(|it| ("derivation", Field::Derivation(it.clone()))));
    let term = match output {
        Translated::Term(term) if options.applies => apply(&language.rules, term)?,
        Translated::Term(term) => term,
        Translated::Code(_) if options.applies => return Err(takes_no_continuation()),
        Translated::Code(code) => {
            report.result = Some(code.trim_end().to_string());
            report.document.push(Block::Code(code));
            return Ok(report);
        }
    };
    report.result = Some(language.ascii(&term));
    if !last.is_some_and(|it| it.result().is_same(&term)) {
        report.document.push(Block::Formula(term));
    }
    Ok(report)
}

/// The job has the source's typing as well as the target's translation.
pub fn typed(job: &Job, target: &Target, style: Style) -> Result<Report> {
    let source = typing::report(job)?;
    if source.failure.is_some() {
        return Ok(source);
    }
    let (language, rules) = (&job.language, &job.language.rules);
    // A term with no translation is the user's to hear of, in the language's own words.
    translation(job)?;
    let TypedTranslation { term, ty, typing } =
        target.translate(rules, &job.program).map_err(|error| error.within(&job.source))?;

    let mut report = Report { result: Some(language.ascii(ty.result())), ..Report::default() };
    report.document.heading("Typing of the source");
    report.document.blocks.extend(source.document.blocks);
    report.document.heading("Translation of the term");
    report.document.push(show(&term, rules, style)?);
    report.document.heading("Translation of the type");
    report.document.push(show(&ty, rules, style)?);
    report.document.heading(format!("Typing of the translation ({})", target.calculus.name));
    report.document.push(Block::Proof(Proof::of(&typing, rules)));
    let translated = typing.judgement.subject().unwrap_or(term.result()).clone();
    report.fields = vec![
        ("term", Field::Term(translated)),
        ("derivation", Field::Derivation(term)),
        ("typing", Field::Derivation(typing)),
    ];
    Ok(report)
}

fn translation(job: &Job) -> Result<Translation> {
    let (language, program) = (&job.language, &job.program);
    let translation = language.calculus.translated(&language.rules, language.selection, program);
    translation.map_err(|error| error.within(&job.source))
}

fn show(derivation: &Derivation, rules: &Rules, style: Style) -> Result<Block> {
    Ok(match style {
        Style::Tree => Block::Proof(Proof::of(derivation, rules)),
        Style::Equations => Block::Trace(unfold::lines(derivation, rules)?),
    })
}

fn apply(rules: &Rules, term: Tree) -> Result<Tree> {
    let goal = rules.goal_named("cps-apply", [term]).map_err(|_| takes_no_continuation())?;
    Ok(rules.derive(&goal)?.map_err(|_| takes_no_continuation())?.result().clone())
}

fn takes_no_continuation() -> Error {
    Error::unusable("this translation has no initial continuation for `--apply` to give")
}
