//! `rules --test`: whether random programs refute progress, preservation or determinism.

use serde_json::{Value, json};

use super::json::Field;
use super::{Language, Report};
use crate::base::{Error, Result, Source, counted, enumerate};
use crate::render::{Block, Proof, Relation, TraceLine};
use crate::rules::trial::{CounterExample, Flaw, Property, Trial};
use crate::rules::{Program, Role, Step, Typing};
use crate::syntax::{Inline, Prose, Tree, prose};

const PROPERTIES: [Property; 3] =
    [Property::Progress, Property::Preservation, Property::Determinism];

pub fn report(language: &Language, count: usize) -> Result<Report> {
    let (rules, name) = (&*language.rules, language.calculus.name);
    if !PROPERTIES.iter().any(|property| property.applies_to(rules)) {
        return Err(Error::unusable(format!("{name} has no steps, so there is nothing to test")));
    }
    let reread = |term: &Tree| {
        let job = language.clone().read(Source::new("<generated>", &language.ascii(term))).ok()?;
        job.runnable().ok()
    };
    let trial = Trial::run(rules, &reread, count)?;
    if trial.programs == 0 {
        return Err(Error::unusable(format!("no program of {name} could be generated")).note(
            "programs are drawn from the first `grammar` of terms, and from the typing rules",
        ));
    }
    let mut report = Report::default();
    let kind = if rules.has(Role::Type) { "well-typed program" } else { "program" };
    report.say(&prose![format!("tested on {}", counted(trial.programs, kind))]);
    let (mut verdicts, mut entries) = (Vec::new(), Vec::new());
    for property in PROPERTIES {
        let example = trial.found.iter().find(|it| it.property() == property);
        let verdict = match example {
            Some(_) => "fails",
            None if property.applies_to(rules) => "no counter-example",
            None => "not tested",
        };
        let why =
            if property.applies_to(rules) { "" } else { ", as it needs types and small steps" };
        report.say(&prose![format!("{}: {verdict}{why}", property.name())]);
        example.map(|it| explain(language, it, &mut report)).transpose()?;
        let program = example.map(|it| language.ascii(&it.program));
        verdicts.extend(program.as_ref().map(|it| format!("{} fails on `{it}`", property.name())));
        entries.push(json!({"name": property.name(), "verdict": verdict, "program": program}));
    }
    if trial.divisions > 0 {
        let count = counted(trial.divisions, "program");
        report.say(&prose![format!(
            "a division by zero stops {count}, which is not held against progress"
        )]);
    }
    let unused = unused_rules(language, &trial);
    if !unused.is_empty() {
        report.say(&prose![format!("no program used {}", enumerate(&unused, "or"))]);
    }
    report.fields = vec![
        ("programs", Field::Plain(trial.programs.into())),
        ("properties", Field::Plain(entries.into())),
        ("unused", Field::Plain(Value::from(unused))),
    ];
    match verdicts.is_empty() {
        true => report.result = Some("no counter-example".into()),
        false => report.failure = Some(Error::no(verdicts.join("; "))),
    }
    Ok(report)
}

/// The rules that the programs say nothing about. Big steps are run only where there are no small ones.
fn unused_rules(language: &Language, trial: &Trial) -> Vec<&'static str> {
    let rules = &language.rules;
    let is_run = |role| {
        role != Some(Role::Translate) && (role != Some(Role::Evaluate) || !rules.has(Role::Step))
    };
    let all = rules.judgements.iter().filter(|it| is_run(it.role)).flat_map(|it| &it.rules);
    let mut names: Vec<_> =
        all.filter(|it| !trial.used.contains(&it.name)).map(|it| it.name.as_str()).collect();
    names.dedup();
    names
}

fn explain(language: &Language, example: &CounterExample, report: &mut Report) -> Result<()> {
    let rules = &language.rules;
    let line = |term: Tree, rule| TraceLine::new(term, Relation::Step, rule);
    let start = rules.start(&example.program)?;
    let way = |last: Option<&Step>| {
        let steps = example
            .before
            .iter()
            .chain(last)
            .map(|step| line(step.term.unmarked(), Some(step.rule)));
        Block::Trace([line(start.clone(), None)].into_iter().chain(steps).collect())
    };
    let program = prose!["the program ", &example.program];
    let typed = |but: &str| match &example.ty {
        Some(ty) => program.clone().then(prose![" has type ", ty, but]),
        None => program.clone(),
    };
    match &example.flaw {
        Flaw::Stuck if example.before.is_empty() => {
            report.say(&typed(", but is no result and takes no step"))
        }
        Flaw::Stuck => {
            report.say(&typed(", but reaches a term that is no result and takes no step"));
            report.document.push(way(None));
        }
        Flaw::Retyped(step) => {
            let after = prose![Inline::Rule(step.rule), " the term "]
                .then(typing_of(language, &step.term.unmarked()));
            report.say(&typed(", but after rule ").then(after));
            report.document.push(way(Some(step)));
        }
        Flaw::TwoSteps(steps) => {
            report.say(&program.then(prose![" can go two ways"]));
            report.document.blocks.extend(steps.iter().map(|step| way(Some(step))));
        }
        Flaw::TwoResults(derivations) => {
            report.say(&program.then(prose![" has two results"]));
            report
                .document
                .blocks
                .extend(derivations.iter().map(|it| Block::Proof(Proof::of(it, rules))));
        }
    }
    Ok(())
}

fn typing_of(language: &Language, term: &Tree) -> Prose {
    let rules = &language.rules;
    let infer = |term: &Tree| rules.infer(&Program::closed(term.clone()));
    match infer(term).or_else(|_| infer(term.subject().unwrap_or(term))) {
        Ok(Typing::Derived(typing)) => prose!["has type ", rules.answer(&typing.judgement)],
        Ok(Typing::IllTyped(error)) => prose!["has none: "].then(error.message),
        Err(_) => prose!["has none"],
    }
}
