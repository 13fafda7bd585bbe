//! Runs the programs of `tests/cases` and `exercises` under every variant of their language.
//! Between them they must use every rule.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::printing::spellings;
use super::support::{Loaded, normalised};
use crate::base::{Error, ErrorKind, Result};
use crate::calculi::control::{SEMANTICS, Semantics};
use crate::calculi::cps::{Answer, Target};
use crate::calculi::{Calculus, Selection, Translated, Translation};
use crate::rules::{Derivation, Program, Role, Step, Trace, TraceOptions, Typing, check};
use crate::syntax::{Name, Tree, alpha_equal, sorts};

/// One variant of one language, and all that it derives about the language's programs.
pub struct Run {
    pub title: String,
    pub language: Loaded,
    pub derivations: Vec<Derivation>,
    /// The programs on which a check, or a theorem, fails.
    faults: Vec<String>,
}

pub static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| Calculus::all().flat_map(runs).collect());

fn files(folder: &str) -> Vec<PathBuf> {
    let listing = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut paths: Vec<_> = listing.into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Each line of `tests/cases/NAME.txt` and `NAME-….txt`, then each file of `exercises/NAME`.
pub fn programs(calculus: &Calculus) -> Vec<String> {
    let mut programs = Vec::new();
    for path in files("tests/cases") {
        if path.file_stem().unwrap().to_str().unwrap().split('-').next() == Some(calculus.name) {
            let text = fs::read_to_string(path).unwrap();
            let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("-- "));
            programs.extend(lines.map(String::from));
        }
    }
    let examples = files(&format!("exercises/{}", calculus.name)).into_iter();
    let examples = examples.filter(|it| it.extension().is_some_and(|it| it == calculus.extension));
    programs.extend(examples.map(|path| fs::read_to_string(path).unwrap()));
    programs
}

/// The rules that a command loads, and what it derives with them.
type Plan = (Selection, Box<dyn Fn(&Loaded, &Program) -> Result<Vec<Derivation>>>);

fn plans(calculus: &'static Calculus) -> Vec<Plan> {
    let (none, mut plans) = (Selection::default(), Vec::<Plan>::new());
    for typing in calculus.typings {
        plans.push((Selection { typing: Some(typing), ..none }, Box::new(typing_of)));
    }
    for strategy in calculus.strategies.iter().chain(calculus.eta_strategies) {
        let selection = Selection { strategy: Some(strategy), ..none };
        plans.push((selection, Box::new(|language, program| steps(language, &program.term))));
    }
    if let (Some(typing), strategy) = (calculus.typings.first(), calculus.strategies.first()) {
        plans.push((Selection { typing: Some(typing), strategy, ..none }, Box::new(typed_steps)));
    }
    for big_step in calculus.big_steps {
        let strategy = calculus.strategy(Some(big_step.name)).ok();
        plans.push((Selection { big_step: Some(big_step), strategy, ..none }, Box::new(big_steps)));
    }
    for machine in ["cbv", "cbn"].iter().filter_map(|it| calculus.machine(Some(it)).ok()) {
        let selection = Selection { extra: Some(machine), ..none };
        plans.push((selection, Box::new(|language, program| steps(language, &program.term))));
    }
    for semantics in SEMANTICS.iter().filter(|_| calculus.name == "control") {
        let selection = Selection { extra: Some(&semantics.rules), ..none };
        plans
            .push((selection, Box::new(|language, program| meaning(language, program, semantics))));
    }
    for translation in calculus.translations {
        plans.push((Selection { translation: Some(translation), ..none }, Box::new(translated)));
        let answers = [Answer::Fixed, Answer::Polymorphic].into_iter();
        for target in answers.filter_map(|it| Target::new(calculus, translation, it).ok()) {
            let typing = calculus.typings.first();
            let selection = Selection { typing, translation: Some(target.translation), ..none };
            plans.push((selection, Box::new(move |it, program| with_type(it, program, &target))));
        }
    }
    plans
}

fn runs(calculus: &'static Calculus) -> Vec<Run> {
    let (bare, programs) = (Loaded::new(calculus, Selection::default()), programs(calculus));
    let run = |(selection, derive): Plan| {
        let last_file = calculus.files(selection).last().unwrap().name;
        let title = format!("{} with {last_file}", calculus.name);
        let (language, mut derivations, mut faults) =
            (Loaded::new(calculus, selection), vec![], vec![]);
        // A program may not use the notations of a machine or of a semantics.
        let reader = if selection.extra.is_some() { &bare } else { &language };
        for text in &programs {
            match derive(&language, &reader.read(text)) {
                Ok(derived) => derivations.extend(derived),
                Err(error) if error.kind != ErrorKind::Internal => {}
                Err(error) => faults.push(format!("{title}: {text}\n  {}", error.message)),
            }
        }
        Run { title, language, derivations, faults }
    };
    plans(calculus).into_iter().map(run).collect()
}

fn typing_of(language: &Loaded, program: &Program) -> Result<Vec<Derivation>> {
    Ok(match language.try_infer(program)? {
        Typing::Derived(derivation) => vec![derivation],
        Typing::IllTyped(_) => vec![],
    })
}

fn short_trace(language: &Loaded, term: &Tree) -> Result<Trace> {
    let usual = TraceOptions { keeps_derivations: true, ..TraceOptions::default() };
    let runnable = language.calculus.runnable.map(|runnable| runnable(&language.rules, term));
    let term = runnable.transpose()?.unwrap_or(term.clone());
    language.rules.trace(&term, TraceOptions { max_steps: Some(40), ..usual })
}

fn steps(language: &Loaded, term: &Tree) -> Result<Vec<Derivation>> {
    Ok(short_trace(language, term)?.steps.into_iter().filter_map(|it| it.derivation).collect())
}

/// The typings of the first steps, which a well-typed program must have.
fn typed_steps(language: &Loaded, program: &Program) -> Result<Vec<Derivation>> {
    if typing_of(language, program)?.is_empty() {
        return Ok(vec![]);
    }
    let typing = |step: &Step| {
        let reached = Program { term: step.term.unmarked(), ..program.clone() };
        let lost = || Error::internal(format!("{} has no type", language.show(&step.term)));
        typing_of(language, &reached)?.pop().ok_or_else(lost)
    };
    short_trace(language, &program.term)?.steps.iter().take(4).map(typing).collect()
}

/// A program that the small steps finish has a big step too, to the same result.
fn big_steps(language: &Loaded, program: &Program) -> Result<Vec<Derivation>> {
    let (rules, trace) = (&language.rules, short_trace(language, &program.term)?);
    let Some(expected) = trace.result else { return Ok(vec![]) };
    let derived = rules.derive(&rules.goal(Role::Evaluate, &Program::closed(trace.start))?)?;
    let derivation = derived.map_err(|_| Error::internal("the program has no big step"))?;
    match rules.ending(derivation.result()) {
        Some((.., found)) if alpha_equal(&found, &expected) => Ok(vec![derivation]),
        _ => Err(Error::internal("the big step and the small steps disagree")),
    }
}

fn meaning(language: &Loaded, program: &Program, semantics: &Semantics) -> Result<Vec<Derivation>> {
    let form = |name, parts: &[Tree]| {
        Tree::form(language.rules.grammar.form(name).unwrap(), parts.to_vec())
    };
    let meaning = form("meaning", &[program.term.clone(), form("given-environment", &[])]);
    let apply = |so_far, argument: &&'static str| form("app", &[so_far, form(argument, &[])]);
    steps(language, &semantics.arguments.iter().fold(meaning, apply))
}

fn translated(language: &Loaded, program: &Program) -> Result<Vec<Derivation>> {
    let rules = &language.rules;
    let Translation { mut stages, output } =
        language.calculus.translated(rules, language.selection, program)?;
    if let Translated::Term(term) = output
        && let Ok(goal) = rules.goal_named("cps-apply", [term])
    {
        stages.extend(rules.derive(&goal)?);
    }
    Ok(stages)
}

fn with_type(language: &Loaded, program: &Program, target: &Target) -> Result<Vec<Derivation>> {
    if typing_of(language, program)?.is_empty() {
        return Ok(vec![]);
    }
    translated(language, program)?;
    let translation = target.translate(&language.rules, program)?;
    Ok(vec![translation.term, translation.ty])
}

/// Tells a rule from every other, whichever variants share its file: its name, and its place there.
type RuleKey = (&'static str, usize, usize);

/// Marks the rules that the run uses, and describes those that no run has used so far.
fn record_uses(run: &Run, idle: &mut BTreeMap<RuleKey, Option<String>>) {
    // Several rules may share a name, so the checker is asked about each with the others hidden.
    let mut rules = run.language.calculus.load(run.language.selection).unwrap();
    let (hidden, mut places) = (Name::new("hidden"), vec![]);
    for (at, judgement) in rules.judgements.iter_mut().enumerate() {
        for (index, rule) in judgement.rules.iter_mut().enumerate() {
            places.push((at, index, std::mem::replace(&mut rule.name, hidden)));
        }
    }
    for (at, index, name) in places {
        rules.judgements[at].rules[index].name = name;
        let conclusion = rules.judgements[at].rules[index].written_conclusion();
        let Range { start, end } = conclusion.span().unwrap().range();
        let describe = || Some(format!("{}: {name}, {}", run.title, run.language.show(conclusion)));
        let entry = idle.entry((name.as_str(), start, end)).or_insert_with(describe);
        let mut nodes = run.derivations.iter().flat_map(Derivation::nodes);
        let is_instance = |node| check(&rules, node).iter().all(|fault| fault.node > 0);
        entry.take_if(|_| nodes.any(|node| node.rule == name && is_instance(node)));
        rules.judgements[at].rules[index].name = hidden;
    }
}

#[test]
fn steps_preserve_types_and_agree_with_big_steps() {
    let faults: Vec<&str> = RUNS.iter().flat_map(|run| &run.faults).map(String::as_str).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_rule_is_used() {
    let mut rules = BTreeMap::new();
    RUNS.iter().for_each(|run| record_uses(run, &mut rules));
    let mut idle: Vec<String> = rules.into_values().flatten().collect();
    idle.sort();
    assert!(idle.is_empty(), "add programs to tests/cases that use:\n{}", idle.join("\n"));
}

/// Whether the judgement is without what only rules and translations may write.
fn can_be_written(judgement: &Tree, calculus: &Calculus) -> bool {
    const UNWRITTEN: [&str; 8] = [
        "hole",
        "mu-variable",
        "named-variable",
        "match-sum",
        "match-tuple",
        "injection",
        "handler-terms",
        "no-argument",
    ];
    judgement.nodes().filter_map(Tree::parts).all(|parts| match parts {
        ("fresh", [_, avoided]) => !avoided.mentions(Name::new("_")),
        // Its embedding is a term of λμ, whose `[a] t` would be a list.
        ("mu" | "named", _) => calculus.name != "ctml",
        (form, _) => !UNWRITTEN.contains(&form),
    })
}

/// A spelling of the judgement that is not read as it, if there is one.
fn misread(language: &Loaded, judgement: &Tree) -> Option<String> {
    // Some judgements about different sorts look alike, as `⟨x⟩ = x` of a term and of a type do.
    let is_twin = |read: &Tree| {
        read.head() != judgement.head() && language.show(read) == language.show(judgement)
    };
    let is_read = |text: &String| {
        let read = language.parse(text, *sorts::JUDGEMENT);
        read.is_ok_and(|read| {
            alpha_equal(&normalised(&read), &normalised(judgement)) || is_twin(&read)
        })
    };
    // ASCII spells out Greek names, and so changes them.
    let mut names = judgement.nodes().filter_map(Tree::as_var).map(|var| var.name.as_str());
    let has_greek = names.any(|name| name.contains(|letter| ('Α'..='ω').contains(&letter)));
    let texts = spellings(language, judgement).into_iter();
    texts.take(if has_greek { 1 } else { 2 }).find(|text| !is_read(text))
}

#[test]
fn every_judgement_parses_back() {
    let shortest_complaint = |run: &Run| {
        let nodes = run.derivations.iter().flat_map(Derivation::nodes);
        let judgements = nodes.flat_map(|node| node.conditions.iter().chain([&node.judgement]));
        let is_fair = |it: &&Tree| it.size() < 60 && can_be_written(it, run.language.calculus);
        let small: Vec<&Tree> = judgements.filter(is_fair).collect();
        let sample = small.iter().step_by(1 + small.len() / 60);
        let complaints = sample.filter_map(|judgement| misread(&run.language, judgement));
        complaints.min_by_key(String::len).map(|text| format!("{}: {text}", run.title))
    };
    // No command reads the states of a machine, or meanings.
    let runs = RUNS.iter().filter(|run| run.language.selection.extra.is_none());
    let complaints: Vec<String> = runs.filter_map(shortest_complaint).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}
