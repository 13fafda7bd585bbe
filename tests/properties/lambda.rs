//! The pure λ-calculus: strategies against their definitions, the normaliser against the stepper,
//! folded terms against unfolded ones, and Pω against its own equations.

use super::core::support::{Dice, Loaded};
use super::core::{grammar, typed};
use crate::calculi::lambda::models::p_omega;
use crate::calculi::lambda::{Term, redexes_of, view};
use crate::calculi::{Calculus, Selection};
use crate::eval::normalise::{Goal, NormalForm, Strategy, normalise, reduce};
use crate::rules::abbreviations::{Definitions, Terms};
use crate::rules::{Outcome, Step};
use crate::syntax::{Capture, Printer, Spelling, Tree, alpha_equal, free_variables, sorts};

fn lambda(strategy: &str, with_eta: bool) -> Loaded {
    let calculus = Calculus::named("lambda").unwrap();
    let all = if with_eta { calculus.eta_strategies } else { calculus.strategies };
    let strategy = Some(calculus.variant(all, Some(strategy), "strategy").unwrap());
    Loaded::new(calculus, Selection { strategy, ..Selection::default() })
}

/// Few names, so that binders clash; many redexes of both kinds.
fn text(dice: &mut Dice, depth: usize, leaves: &[&str]) -> String {
    let (x, kind) = (dice.pick(&["x", "y", "z", "x'"]), if depth == 0 { 0 } else { dice.below(9) });
    let mut part = || text(dice, depth.saturating_sub(1), leaves);
    match kind {
        0 => dice.pick(&[&["x", "y", "z", "x'"], leaves].concat()).to_string(),
        1 | 2 => format!("(\\{x}. {})", part()),
        3 => format!("(\\{x}. {} {x})", part()),
        4..=6 => format!("({} {})", part(), part()),
        _ => format!("((\\{x}. {}) {})", part(), part()),
    }
}

fn terms(language: &Loaded, count: u64, depth: usize) -> impl Iterator<Item = Tree> {
    Dice::seeds(count).map(move |mut dice| language.read(&text(&mut dice, depth, &[])).term)
}

fn successors(language: &Loaded, term: &Tree) -> Vec<Step> {
    language.rules.successors(term, &mut 0).unwrap()
}

#[test]
fn a_strategy_allows_one_step_whatever_the_order_of_its_rules() {
    let strategies = Calculus::named("lambda").unwrap().strategies.iter();
    for name in strategies.map(|it| it.name).filter(|&name| name != "any") {
        for language in [lambda(name, false), lambda(name, true)] {
            for term in terms(&language, 40, 3) {
                let count = successors(&language, &term).len();
                assert!(count <= 1, "{count} steps by {name} from {}", language.show(&term));
            }
        }
    }
}

/// Paths compare as redexes are read: outer before inner, left before right.
#[test]
fn each_strategy_chooses_the_redex_that_its_name_says() {
    for with_eta in [false, true] {
        let [any, normal, left, right] =
            ["any", "normal", "applicative", "applicative-right"].map(|it| lambda(it, with_eta));
        for term in terms(&any, 60, 4) {
            let all: Vec<Vec<usize>> =
                successors(&any, &term).into_iter().map(|it| it.redex).collect();
            let has_inner =
                |outer: &[usize]| all.iter().any(|it| it != outer && it.starts_with(outer));
            let innermost = || all.iter().filter(|it| !has_inner(it));
            let expected = [all.iter().min(), innermost().min(), innermost().max()];
            for (language, expected) in [&normal, &left, &right].into_iter().zip(expected) {
                let chosen = language.rules.step(&term, &mut 0).unwrap().map(|it| it.redex);
                assert_eq!(chosen.as_ref(), expected, "{}", any.show(&term));
            }
        }
    }
}

#[test]
fn a_parallel_step_contracts_exactly_the_redexes_that_are_present() {
    let (any, parallel) = (lambda("any", false), lambda("parallel", false));
    for term in terms(&any, 80, 4) {
        let mut present: Vec<Vec<usize>> =
            successors(&any, &term).into_iter().map(|it| it.redex).collect();
        present.sort();
        let step = parallel.rules.step(&term, &mut 0).unwrap();
        let mut contracted = step.as_ref().map_or(vec![], redexes_of);
        contracted.sort();
        assert_eq!(contracted, present, "{}", any.show(&term));
        // From the inside out, no redex is copied before its turn.
        let contract = |redex: &Tree| any.rules.step(redex, &mut 0).unwrap().unwrap().term;
        let developed =
            present.iter().rev().fold(term.clone(), |it, path| it.update(path, contract));
        assert!(alpha_equal(&developed, step.as_ref().map_or(&term, |it| &it.term)));
    }
}

fn normal_form(term: &Tree, definitions: &Definitions, with_eta: bool) -> Option<NormalForm> {
    normalise(term, definitions, Goal { with_eta, max_steps: Some(5000), max_nodes: 50_000 })?.ok()
}

/// Returns how many of the terms have a normal form within a few steps.
fn compare_with_stepper(
    language: &Loaded,
    terms: impl Iterator<Item = Tree>,
    with_eta: bool,
) -> usize {
    let agrees = |term: &Tree| {
        let (trace, shown) = (language.trace(term, 40), language.show(term));
        let form = normal_form(term, &Definitions::default(), with_eta);
        assert!(trace.outcome != Outcome::Loop || form.is_none(), "{shown} loops");
        let Some(expected) = trace.result else { return false };
        let form = form.unwrap_or_else(|| panic!("{shown} has a normal form"));
        let found = form.tree(&language.rules.grammar).unwrap();
        assert!(alpha_equal(&found, &expected), "{shown} gives {}", language.show(&found));
        if language.calculus.name == "lambda" {
            let printer = Printer::new(&language.rules.grammar, Spelling::ASCII);
            assert_eq!(form.text(printer), printer.text(&found));
        }
        true
    };
    terms.filter(agrees).count()
}

#[test]
fn the_normaliser_agrees_with_the_stepper() {
    for with_eta in [false, true] {
        let language = lambda("normal", with_eta);
        assert!(compare_with_stepper(&language, terms(&language, 200, 4), with_eta) > 150);
    }
}

#[test]
fn the_normaliser_agrees_with_the_stepper_of_lambdamu() {
    let language = Loaded::stepping("lambdamu", "normal");
    let app = language.rules.grammar.form("app").unwrap();
    let any =
        |mut dice| Tree::form(app, [5, 3].map(|it| grammar::term(&language.rules, &mut dice, it)));
    assert!(compare_with_stepper(&language, Dice::seeds(400).map(any), false) > 300);
    let typed = |mut dice| language.read(&typed::lambdamu(&mut dice, 6).0).term;
    assert!(compare_with_stepper(&language, Dice::seeds(80).map(typed), false) > 60);
}

#[test]
fn the_weak_evaluator_takes_the_steps_of_the_stepper() {
    let all = [("cbn", Strategy::ByName), ("cbv", Strategy::ByValue), ("head", Strategy::Head)];
    for (name, strategy) in all {
        let language = lambda(name, false);
        let forms = Terms::of(&language.rules.grammar).unwrap();
        let agrees = |term: &Tree| {
            let (trace, shown) = (language.trace(term, 40), language.show(term));
            let within = |steps| {
                let goal = Goal { with_eta: false, max_steps: Some(steps), max_nodes: 50_000 };
                reduce(term, &Definitions::default(), forms, strategy, goal).unwrap().ok()
            };
            let Some(expected) = trace.result else { return false };
            let found = within(trace.steps.len()).unwrap_or_else(|| panic!("{name}: {shown}"));
            assert!(
                alpha_equal(&found, &expected),
                "{name}: {shown} gives {}",
                language.show(&found)
            );
            assert!(trace.steps.len().checked_sub(1).and_then(within).is_none(), "{name}: {shown}");
            true
        };
        assert!(terms(&language, 300, 5).filter(agrees).count() > 250);
    }
}

#[test]
fn a_normal_form_keeps_its_names() {
    let language = lambda("normal", false);
    for term in terms(&language, 100, 4).filter_map(|it| language.trace(&it, 20).result) {
        let again = normal_form(&term, &Definitions::default(), false).unwrap();
        assert_eq!(
            language.show(&again.tree(&language.rules.grammar).unwrap()),
            language.show(&term)
        );
    }
}

/// `follow` falls back on unfolding everything, so this also asks that it need not.
#[test]
fn a_folded_term_takes_the_same_steps_and_unfolds_only_what_they_need() {
    let head = r"let A = \y. x y;; let z = A;; let B = \x. z (x 1);; let Idle = \u. u;;";
    for (name, with_eta) in
        [("normal", true), ("applicative", false), ("cbv", false), ("parallel", true)]
    {
        let language = lambda(name, with_eta);
        for mut dice in Dice::seeds(25) {
            let program =
                language.read(&format!("{head} w Idle {}", text(&mut dice, 3, &["A", "B", "2"])));
            let mut folded = program.written().clone();
            for step in &language.trace(&program.term, 6).steps {
                folded = program
                    .definitions
                    .follow(&folded, step, Capture::Avoid)
                    .unwrap()
                    .term
                    .unmarked();
                assert!(alpha_equal(&program.definitions.unfold(&folded).unwrap(), &step.term));
                assert!(
                    language.show(&folded).starts_with("w Idle "),
                    "{}",
                    language.show(&folded)
                );
            }
        }
    }
}

#[test]
fn mangled_programs_are_read_or_refused() {
    let mut language = lambda("normal", false);
    let words =
        ["let", "I", "xy", "x", "=", ";;", ";", "in", "\\", ".", "(", ")", "2", "-1", "_", "x1y'"];
    let program = r"let I = \ xy . xy ;; let J = I ( 2 I ) ;; let x = J ; xy = x in xy xyz I ;;";
    let mut read = 0;
    for (mut dice, short_names) in Dice::seeds(600).zip([false, true].into_iter().cycle()) {
        language.rules.reading.short_names = short_names;
        let mut tokens: Vec<&str> = program.split(' ').collect();
        for _ in 0..=dice.below(2) {
            let at = dice.below(tokens.len());
            tokens[at] = dice.pick(&words);
        }
        match language.try_read(&tokens.join(" ")) {
            Ok(_) => read += 1,
            Err(error) => assert_eq!(error.kind.exit_code(), 2, "{}", error.message),
        }
    }
    assert!(read > 30, "only {read} were read");
}

#[test]
fn pairs_are_numbered_diagonal_by_diagonal() {
    let pairs = (0..60).flat_map(|sum| (0..=sum).map(move |m| (m, sum - m)));
    for (code, (m, n)) in (0..).zip(pairs) {
        assert_eq!((p_omega::pair(m, n), p_omega::unpair(code)), (Some(code), (m, n)));
    }
    let (m, n) = p_omega::unpair(i64::MAX);
    assert_eq!((p_omega::pair(m, n), p_omega::pair(m + 1, n)), (Some(i64::MAX), None));
}

/// The equations of ⟦t⟧ρ as they stand, with a search through the first codes for `i`.
fn is_member(number: i64, term: &Tree, valuation: &[(&Tree, i64)]) -> bool {
    match view(term) {
        Term::Abs(x, body) => {
            let (m, n) = p_omega::unpair(number);
            is_member(n, body, &[&[(x, m)], valuation].concat())
        }
        // The variables have sets of numbers below 4, so no greater m can be asked for.
        Term::App(function, argument) => (0..3).any(|m| {
            is_member(p_omega::pair(m, number).unwrap(), function, valuation)
                && p_omega::members(m).all(|it| is_member(it, argument, valuation))
        }),
        _ => {
            let (_, set) = valuation.iter().find(|(x, _)| x.head() == term.head()).unwrap();
            p_omega::members(*set).any(|it| it == number)
        }
    }
}

#[test]
fn denotations_obey_the_equations_of_the_model() {
    let (language, mut members) = (lambda("normal", false), 0);
    for mut dice in Dice::seeds(60) {
        let text = format!(r"\x y. (\z x'. {}) x y", text(&mut dice, 3, &[]));
        let term = language.parse(&text, *sorts::TERM).unwrap();
        let Some(term) = language.trace(&term, 20).result else { continue };
        assert!(free_variables(&term).is_empty());
        let expected: Vec<i64> = (0..130).filter(|&it| is_member(it, &term, &[])).collect();
        assert_eq!(p_omega::denotation(&term, 130).unwrap(), expected, "{}", language.show(&term));
        members += expected.len();
    }
    assert!(members > 300);
}
