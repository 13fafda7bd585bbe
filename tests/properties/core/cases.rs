//! Runs the programs of `tests/cases` and `exercises` under every variant of their language.
//! Between them they must use every rule.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::printing::spellings;
use super::support::Loaded;
use crate::base::{ErrorKind, Result};
use crate::calculi::{Calculus, Selection, Variant};
use crate::rules::{Derivation, Program, Role, TraceOptions, Typing, check};
use crate::syntax::{Meaning, Name, Tree, alpha_equal, sorts};

/// One variant of one language, and all that it derives about the language's programs.
pub struct Run {
    pub title: String,
    pub language: Loaded,
    pub derivations: Vec<Derivation>,
}

pub static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| Calculus::all().flat_map(runs).collect());

fn files(folder: &str) -> Vec<PathBuf> {
    let listing = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut paths: Vec<_> = listing.into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Each line of `tests/cases/NAME.txt` and `NAME-….txt`, then each file of `exercises/NAME`.
fn programs(calculus: &Calculus) -> Vec<String> {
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

fn runs(calculus: &'static Calculus) -> Vec<Run> {
    let run = |role, variant: &'static Variant| {
        let chosen = |wanted| (role == wanted).then_some(variant);
        let selection = Selection {
            typing: chosen(Role::Type),
            strategy: chosen(Role::Step),
            big_step: chosen(Role::Evaluate),
            translation: chosen(Role::Translate),
            ..Selection::default()
        };
        let title = format!("{} {role:?} {}", calculus.name, variant.name);
        let (language, mut derivations) = (Loaded::new(calculus, selection), vec![]);
        for text in programs(calculus) {
            match language.try_read(&text).and_then(|program| derive(&language, role, &program)) {
                Ok(derived) => derivations.extend(derived),
                Err(error) if error.kind != ErrorKind::Internal => {}
                Err(error) => panic!("{title}: {text}\n{}", error.message),
            }
        }
        Run { title, language, derivations }
    };
    let variants = [
        (Role::Type, calculus.typings),
        (Role::Step, calculus.strategies),
        (Role::Step, calculus.eta_strategies),
        (Role::Evaluate, calculus.big_steps),
        (Role::Translate, calculus.translations),
    ];
    let each = variants.into_iter().flat_map(|(role, all)| all.iter().map(move |it| (role, it)));
    each.map(|(role, variant)| run(role, variant)).collect()
}

fn derive(language: &Loaded, role: Role, program: &Program) -> Result<Vec<Derivation>> {
    let rules = &language.rules;
    Ok(match role {
        Role::Type => match language.try_infer(program)? {
            Typing::Derived(derivation) => vec![derivation],
            Typing::IllTyped(_) => vec![],
        },
        Role::Step => {
            let usual = TraceOptions { keeps_derivations: true, ..TraceOptions::default() };
            let trace =
                rules.trace(&program.term, TraceOptions { max_steps: Some(30), ..usual })?;
            trace.steps.into_iter().filter_map(|step| step.derivation).collect()
        }
        Role::Evaluate => {
            let start = Program::closed(rules.start(&program.term)?);
            rules.derive(&rules.goal(role, &start)?)?.into_iter().collect()
        }
        Role::Translate => vec![rules.translate(program)?],
    })
}

/// The rules that no derivation of the run uses.
fn idle_rules(run: &Run) -> Vec<String> {
    // Several rules may share a name, so the checker is asked about each with the others hidden.
    let mut rules = run.language.calculus.load(run.language.selection).unwrap();
    let (hidden, mut places) = (Name::new("hidden"), vec![]);
    for (at, judgement) in rules.judgements.iter_mut().enumerate() {
        for (index, rule) in judgement.rules.iter_mut().enumerate() {
            places.push((at, index, std::mem::replace(&mut rule.name, hidden)));
        }
    }
    let mut idle = Vec::new();
    for (at, index, name) in places {
        rules.judgements[at].rules[index].name = name;
        let mut nodes = run.derivations.iter().flat_map(Derivation::nodes);
        let is_instance = |node| check(&rules, node).iter().all(|fault| fault.node > 0);
        if !nodes.any(|node| node.rule == name && is_instance(node)) {
            let conclusion =
                run.language.show(rules.judgements[at].rules[index].written_conclusion());
            idle.push(format!("{}: {name}, {conclusion}", run.title));
        }
        rules.judgements[at].rules[index].name = hidden;
    }
    idle
}

#[test]
fn every_rule_is_used() {
    let idle: Vec<String> = RUNS.iter().flat_map(idle_rules).collect();
    assert!(idle.is_empty(), "add programs to tests/cases that use:\n{}", idle.join("\n"));
}

#[test]
fn every_judgement_parses_back() {
    let shortest_complaint = |run: &Run| {
        let nodes = run.derivations.iter().flat_map(Derivation::nodes);
        let judgements = nodes.flat_map(|node| node.conditions.iter().chain([&node.judgement]));
        let small: Vec<&Tree> = judgements.filter(|it| it.size() < 60).collect();
        let complaint = |judgement: &&Tree| {
            let is_read = |text: &String| {
                let read = run.language.parse(text, *sorts::JUDGEMENT);
                // Conditions on different name spaces look alike, as `a : A ∈ Γ` and `a : A ∈ Δ` do.
                let is_twin = |read: &Tree| {
                    matches!(read.as_form().map(|form| form.meaning), Some(Meaning::Builtin(_)))
                        && run.language.show(read) == run.language.show(judgement)
                };
                read.is_ok_and(|read| alpha_equal(&read, judgement) || is_twin(&read))
            };
            // ASCII spells out Greek names, and so changes them.
            let is_latin = judgement
                .nodes()
                .filter_map(Tree::as_var)
                .all(|var| !var.name.as_str().contains(|letter| ('Α'..='ω').contains(&letter)));
            let texts = spellings(&run.language, judgement);
            texts.into_iter().take(if is_latin { 2 } else { 1 }).find(|text| !is_read(text))
        };
        let complaints = small.iter().step_by(1 + small.len() / 100).filter_map(complaint);
        complaints.min_by_key(String::len).map(|text| format!("{}: {text}", run.title))
    };
    let complaints: Vec<String> = RUNS.iter().filter_map(shortest_complaint).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}
