//! The stepper, the machines and the fast evaluator share no rule, so each checks the others.

mod ocaml;
pub mod programs;

use std::collections::BTreeSet;

use serde_json::Value;

use super::core::grammar;
use super::core::support::{Dice, Loaded};
use crate::base::{Result, Source};
use crate::calculi::machines::Readback;
use crate::calculi::{Calculus, Selection};
use crate::report::{Job, Language, Report, eval, run};
use crate::rules::{Program, TraceOptions};
use crate::syntax::alpha_equal;
use programs::Generator;

/// One language and strategy, loaded once for many programs.
struct Engines {
    reader: Loaded,
    stepper: Job,
    machine: Job,
    big_step: Option<Job>,
}

/// How a run ends, and the value or the exception.
type Verdict = (String, String);

fn verdict(job: &Job, report: Result<Report>) -> Verdict {
    let report = report.unwrap_or_else(|error| panic!("{}\n{}", job.source.text(), error.message));
    let json: Value = serde_json::from_str(&report.json(&job.language).unwrap()).unwrap();
    let outcome = json["outcome"].as_str().unwrap().to_string();
    let raised = report.failure.filter(|_| outcome == "raised");
    let raised = raised.map(|error| error.message.split_once(": ").unwrap().1.to_string());
    (outcome, report.result.or(raised).unwrap_or_default())
}

fn at_most(steps: usize) -> TraceOptions {
    TraceOptions { max_steps: Some(steps), ..TraceOptions::default() }
}

impl Engines {
    fn new(language: &str, strategy: Option<&str>) -> Engines {
        let calculus = Calculus::named(language).unwrap();
        let stepping =
            Selection { strategy: calculus.strategy(strategy).ok(), ..Selection::default() };
        let source = Source::new("test", if language.starts_with("lambda") { "x" } else { "0" });
        let job = |selection| Language::load(calculus, selection, true)?.read(source.clone());
        let machine =
            job(Selection::default()).and_then(|it| it.on_machine(calculus.machine(strategy)?));
        let big_step = calculus.variant(calculus.big_steps, strategy, "big steps");
        Engines {
            reader: Loaded::new(calculus, stepping),
            stepper: job(stepping).unwrap(),
            machine: machine.unwrap(),
            big_step: big_step
                .ok()
                .map(|it| job(Selection { big_step: Some(it), ..stepping }).unwrap()),
        }
    }

    fn give(&mut self, text: &str) {
        let program = self.reader.read(text);
        for job in [&mut self.stepper, &mut self.machine].into_iter().chain(&mut self.big_step) {
            (job.source, job.program) = (Source::new("test", text), program.clone());
        }
        self.machine.program = self.stepper.runnable().unwrap();
    }

    fn fast(&self) -> Verdict {
        verdict(&self.stepper, run::fast(&self.stepper, at_most(100_000)))
    }

    /// The outcome that all the engines give, unless the program runs for too long.
    fn agree(&mut self, text: &str) -> Option<String> {
        self.give(text);
        let stepped = verdict(&self.stepper, run::by_steps(&self.stepper, at_most(150)));
        if ["limit", "loop"].contains(&stepped.0.as_str()) {
            return None;
        }
        assert_eq!(self.fast(), stepped, "the fast evaluator and the stepper differ on\n{text}");
        let machine = verdict(&self.machine, run::by_machine(&self.machine, at_most(20_000)));
        assert_eq!(machine, stepped, "the machine and the stepper differ on\n{text}");
        if let Some(job) = self.big_step.as_ref().filter(|_| !stepped.1.contains("<fun>")) {
            let evaluated = verdict(job, eval::report(job, at_most(150)));
            assert_eq!(evaluated, stepped, "the big steps and the small ones differ on\n{text}");
        }
        Some(stepped.0)
    }
}

/// Some programs have mistakes, so that being stuck is compared too. Each of `outcomes` must be met.
fn engines_agree(language: &str, strategy: Option<&str>, types: &str, outcomes: &[&str]) {
    let (mut engines, mut generator) = (Engines::new(language, strategy), Generator::new(language));
    let mut met = BTreeSet::new();
    for mut dice in Dice::seeds(programs_wanted(60)) {
        generator.mistakes = if outcomes.contains(&"stuck") { dice.pick(&[0, 0, 4]) } else { 0 };
        met.extend(engines.agree(&generator.program(&mut dice, types, 4)));
    }
    assert!(outcomes.iter().all(|outcome| met.contains(*outcome)), "only {met:?}");
}

/// `HENCE_PROGRAMS=5000` makes a longer search.
pub fn programs_wanted(usual: u64) -> u64 {
    std::env::var("HENCE_PROGRAMS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn engines_agree_on_stlc() {
    engines_agree("stlc", None, "IIFP", &["value", "stuck"]);
}

#[test]
fn engines_agree_on_systemf() {
    engines_agree("systemf", None, "IIFP", &["value", "stuck"]);
}

#[test]
fn engines_agree_on_exn() {
    engines_agree("exn", None, "IIF", &["value", "raised", "stuck"]);
}

#[test]
fn engines_agree_on_control() {
    engines_agree("control", None, "IIIFR", &["value", "raised", "stuck"]);
}

#[test]
fn engines_agree_on_eff() {
    engines_agree("eff", None, "I", &["value", "raised"]);
}

/// The states read back as the stepper's terms, in order, each one once or several times running.
fn transitions_are_at_most_one_step(engines: &Engines, program: &Program) -> usize {
    let rules = &engines.machine.language.rules;
    let states = rules.trace(&program.term, at_most(60)).unwrap();
    let mut readback = Readback::new(&rules.grammar, &program.term);
    let (mut term, mut steps) = (readback.read(&states.start).unwrap(), 0);
    for transition in &states.steps {
        let next = readback.read(&transition.term).unwrap();
        if !alpha_equal(&term, &next) {
            let step = engines.reader.rules.step(&term, &mut 0).unwrap();
            let show = |tree| engines.reader.show(tree);
            let is_right = step.is_some_and(|step| alpha_equal(&step.term, &next));
            assert!(is_right, "{} turns {} into {}", transition.rule, show(&term), show(&next));
            steps += 1;
        }
        term = next;
    }
    steps
}

#[test]
fn a_transition_on_an_open_term_reads_back_as_at_most_one_step() {
    for strategy in ["cbn", "cbv"] {
        let engines = Engines::new("lambda", Some(strategy));
        let steps = |mut dice| {
            let term = grammar::term(&engines.reader.rules, &mut dice, 6);
            transitions_are_at_most_one_step(&engines, &Program::closed(term))
        };
        assert!(Dice::seeds(programs_wanted(150)).map(steps).sum::<usize>() > 30);
    }
}

#[test]
fn a_transition_on_a_program_reads_back_as_at_most_one_step() {
    for language in ["systemf", "ctml"] {
        let (mut engines, generator) = (Engines::new(language, None), Generator::new(language));
        let steps = |mut dice| {
            engines.give(&generator.program(&mut dice, "I", 3));
            transitions_are_at_most_one_step(&engines, &engines.machine.program)
        };
        assert!(Dice::seeds(programs_wanted(30)).map(steps).sum::<usize>() > 30);
    }
}

#[test]
fn engines_agree_on_ml() {
    engines_agree("ml", Some("left"), "IIIFLSBTPR", &["value", "raised", "stuck"]);
}

#[test]
fn engines_agree_on_ml_from_right_to_left() {
    engines_agree("ml", Some("right"), "IIIFLSBTPR", &["value", "raised", "stuck"]);
}

#[test]
fn engines_agree_on_ctml() {
    engines_agree("ctml", None, "IIIFLTP", &["value", "raised"]);
}
