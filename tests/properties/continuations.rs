//! The translations preserve results and types, and the semantics agree with each other.

#[path = "continuations/programs.rs"]
mod programs;

use crate::base::Source;
use crate::calculi::control::SEMANTICS;
use crate::calculi::cps::{Answer, Target};
use crate::calculi::{Calculus, Selection};
use crate::report::translate::{self, Options};
use crate::report::{Job, Language, denote, eval};
use crate::rules::{Outcome, Program, TraceOptions, Typing};
use crate::syntax::{Mark, Tree, alpha_equal, is_free};
use programs::{Dialect, Programs};

/// Rules that are loaded once and read many programs.
struct Bench(Option<Language>);

impl Bench {
    fn new(language: &str, strategy: &str, translation: Option<&str>) -> Bench {
        let calculus = Calculus::named(language).unwrap();
        Bench::of(
            calculus,
            Selection {
                strategy: Some(calculus.strategy(Some(strategy)).unwrap()),
                big_step: calculus.big_steps.iter().find(|it| it.name == strategy),
                translation: translation.map(|name| calculus.translation(Some(name)).unwrap()),
                ..Selection::default()
            },
        )
    }

    fn of(calculus: &'static Calculus, selection: Selection) -> Bench {
        Bench(Some(Language::load(calculus, selection, true).unwrap()))
    }

    fn with<T>(&mut self, text: &str, work: impl FnOnce(&Job) -> T) -> T {
        let job = self.0.take().unwrap().read(Source::new("generated", text));
        let job = job.unwrap_or_else(|error| panic!("{text}: {}", error.message));
        let result = work(&job);
        self.0 = Some(job.language);
        result
    }

    /// How the program ends and with what, unless it takes too long.
    fn run(&mut self, text: &str, most: usize) -> Option<(Outcome, String)> {
        self.with(text, |job| {
            let options = TraceOptions { max_steps: Some(most), ..TraceOptions::default() };
            let trace = job.language.rules.trace(&job.program.term, options).unwrap();
            assert_ne!(trace.outcome, Outcome::Stuck, "{text}");
            Some((trace.outcome, job.language.ascii(&trace.result?)))
        })
    }

    /// The translation with its initial continuations, as text, so that it must parse back.
    fn translate(&mut self, text: &str) -> String {
        let options = Options { applies: true, ..Options::default() };
        self.with(text, |job| translate::untyped(job, options).unwrap().result.unwrap())
    }

    fn term(&mut self, text: &str) -> Tree {
        self.with(text, |job| job.program.term.clone())
    }
}

const STEPS: usize = 2_000;

fn preserves_results(language: &str, dialect: Dialect, translation: &str, count: usize) {
    let strategy = Calculus::named(language).unwrap().strategies[0].name;
    let mut bench = Bench::new(language, strategy, Some(translation));
    let mut programs = Programs::new(dialect);
    for _ in 0..count {
        let source = programs.next();
        let (expected, translated) = (bench.run(&source, STEPS), bench.translate(&source));
        assert!(expected.is_some(), "{source}");
        assert_eq!(bench.run(&translated, STEPS), expected, "{source}");
    }
}

#[test]
fn cps_preserves_results() {
    preserves_results("stlc", Dialect::Stlc, "cps", 25);
    preserves_results("systemf", Dialect::SystemF, "cps", 15);
}

#[test]
fn one_pass_cps_preserves_results() {
    preserves_results("stlc", Dialect::Stlc, "cps-onepass", 100);
}

#[test]
fn double_cps_preserves_results_and_exceptions() {
    preserves_results("exn", Dialect::Exn, "cps-double", 40);
}

#[test]
fn double_cps_preserves_them_in_ml_too() {
    preserves_results("ml", Dialect::Exn, "cps-double", 8);
    preserves_results("ml", Dialect::Stlc, "cps-double", 4);
}

#[test]
fn cps_preserves_jumps_and_the_store() {
    preserves_results("control", Dialect::Jumps, "cps", 15);
    preserves_results("control", Dialect::Control, "cps", 12);
}

/// If t gives w, then ⟦t⟧ and ⟦w⟧ give the same. Where the translation does not commute with
/// substitution exactly, they give the same up to β.
#[test]
fn pure_translations_simulate_their_strategy_under_either_strategy() {
    let mut normal = Bench::new("lambda", "normal", None);
    let mut targets = ["cbv", "cbn"].map(|strategy| Bench::new("lambda", strategy, None));
    for (translation, strategy) in [("cps", "cbv"), ("cps-onepass", "cbv"), ("cps-cbn", "cbn")] {
        let mut bench = Bench::new("lambda", strategy, Some(translation));
        let (mut programs, mut compared) = (Programs::new(Dialect::Pure), 0);
        for _ in 0..25 {
            let source = programs.untyped(3);
            let Some((_, value)) = bench.run(&source, 20) else { continue };
            let (of_source, of_value) = (bench.translate(&source), bench.translate(&value));
            let [by_value, by_name] =
                targets.each_mut().map(|it| it.run(&of_source, STEPS).unwrap().1);
            assert!(alpha_equal(&bench.term(&by_value), &bench.term(&by_name)), "{source}");
            let Some((_, expected)) = normal.run(&of_value, 100) else { continue };
            let (_, found) = normal.run(&by_value, STEPS).unwrap();
            assert!(alpha_equal(&bench.term(&found), &bench.term(&expected)), "{source}");
            compared += 1;
        }
        assert!(compared >= 20, "{translation}: only {compared} programs ended");
    }
}

/// Reduces the administrative redexes, and then η on continuations.
fn administer(term: &Tree) -> Tree {
    let term = term.map_children(|_, child| administer(child));
    let is_administrative = |it: &Tree| it.mark() == Some(Mark::Administrative);
    match term.parts() {
        Some(("app", [function, argument])) if is_administrative(function) => {
            let [x, _, body] = function.children() else { unreachable!() };
            administer(&replace(body, x, argument))
        }
        Some(("abs", [x, _, body])) if is_administrative(&term) => match body.parts() {
            Some(("app", [k, y])) if k.as_var().is_some() && y.head() == x.head() => k.clone(),
            _ => term.clone(),
        },
        _ => term,
    }
}

/// Substitution that keeps marks. No two binders have one name, so it cannot capture.
fn replace(term: &Tree, x: &Tree, value: &Tree) -> Tree {
    match term.as_var().is_some() && term.head() == x.head() {
        true => value.clone(),
        false => term.map_children(|_, child| replace(child, x, value)),
    }
}

fn name_apart(term: &Tree, count: &mut usize) -> Tree {
    let term = term.map_children(|_, child| name_apart(child, count));
    let Some(("abs", [x, _, _])) = term.parts() else { return term };
    *count += 1;
    let (old, name) = (x.as_var().unwrap(), crate::syntax::Name::new(&format!("z{count}")));
    assert!(!is_free(old.renamed(name), &term));
    crate::syntax::rename_bound(&term, old, name)
}

#[test]
fn one_pass_cps_is_cps_without_its_administrative_redexes() {
    let mut benches = ["cps", "cps-onepass"].map(|name| Bench::new("lambda", "cbv", Some(name)));
    let mut programs = Programs::new(Dialect::Pure);
    for _ in 0..200 {
        let source = programs.untyped(5);
        let translate =
            |job: &Job| job.language.rules.translate(&job.program).unwrap().result().clone();
        let [naive, one_pass] = benches.each_mut().map(|bench| bench.with(&source, translate));
        assert!(alpha_equal(&administer(&name_apart(&naive, &mut 0)), &one_pass), "{source}");
    }
}

#[test]
fn translations_preserve_types() {
    for (language, dialect) in
        [("stlc", Dialect::Stlc), ("systemf", Dialect::SystemF), ("exn", Dialect::Exn)]
    {
        for answer in [Answer::Fixed, Answer::Polymorphic] {
            let calculus = Calculus::named(language).unwrap();
            let target = Target::new(calculus, &calculus.translations[0], answer).unwrap();
            let typed = |calculus: &'static Calculus| Selection {
                typing: calculus.typings.first(),
                ..Selection::default()
            };
            let mut bench = Bench::of(
                calculus,
                Selection { translation: Some(target.translation), ..typed(calculus) },
            );
            let mut checker = Bench::of(target.calculus, typed(target.calculus));
            let mut programs = Programs::new(dialect);
            for _ in 0..10 {
                let source = programs.next();
                // `translate` fails unless the term has the translated type; its text must type too.
                let term = bench.with(&source, |job| {
                    let typed = target.translate(&job.language.rules, &job.program);
                    let typed = typed.unwrap_or_else(|error| panic!("{source}: {}", error.message));
                    job.language.ascii(typed.typing.judgement.subject().unwrap())
                });
                let infer =
                    |job: &Job| job.infer(&Program::closed(job.program.term.clone())).unwrap();
                assert!(matches!(checker.with(&term, infer), Typing::Derived(_)), "{source}");
            }
        }
    }
}

#[test]
fn big_steps_agree_with_small_steps() {
    for (language, dialect) in
        [("stlc", Dialect::Stlc), ("systemf", Dialect::SystemF), ("exn", Dialect::Exn)]
    {
        let (mut bench, mut programs) = (Bench::new(language, "cbv", None), Programs::new(dialect));
        for _ in 0..60 {
            let source = programs.next();
            let (outcome, result) = bench.run(&source, STEPS).unwrap();
            let report =
                bench.with(&source, |job| eval::report(job, TraceOptions::default()).unwrap());
            assert_eq!(report.result, (outcome == Outcome::Value).then_some(result), "{source}");
        }
    }
}

#[test]
fn lifting_c_frame_by_frame_agrees_with_capturing_its_context() {
    let mut benches = ["cbv", "local"].map(|strategy| Bench::new("control", strategy, None));
    for dialect in [Dialect::Jumps, Dialect::Control] {
        let mut programs = Programs::new(dialect);
        for _ in 0..40 {
            let source = programs.next();
            let [whole, local] = benches.each_mut().map(|bench| bench.run(&source, STEPS));
            assert_eq!(whole, local, "{source}");
        }
    }
}

#[test]
fn denotations_agree_with_steps() {
    let mut steps = Bench::new("control", "cbv", None);
    for semantics in &SEMANTICS {
        let (dialect, shape) = match semantics.rules.name {
            "store" => (Dialect::Control, ("kappa (sigma", ", #)")),
            "cps" => (Dialect::Jumps, ("kappa ", " #")),
            "cps-naive" => (Dialect::Pure, ("kappa ", " #")),
            _ => (Dialect::Pure, ("", "#")),
        };
        let mut programs = Programs::new(dialect);
        for _ in 0..12 {
            let source = programs.next();
            let (outcome, result) = steps.run(&source, STEPS).unwrap();
            let language = Bench::of(Calculus::named("control").unwrap(), Selection::default()).0;
            let mut job = language.unwrap().read(Source::new("generated", &source)).unwrap();
            let report = denote::report(&mut job, semantics, TraceOptions::default()).unwrap();
            let agrees = match (outcome, &report.result, &report.failure) {
                (Outcome::Value, Some(it), _) => {
                    it.starts_with(shape.0) && it.ends_with(&shape.1.replace('#', &result))
                }
                (Outcome::Raised, _, Some(error)) => {
                    error.message.ends_with(&format!("`{result}`"))
                }
                _ => false,
            };
            assert!(
                agrees,
                "{}: {source} gives {result}, not {:?}",
                semantics.rules.name, report.result
            );
        }
    }
}
