//! The soundness of ml's generalisation policies, on generated programs.

use super::core::support::{Dice, Loaded};
use super::machines::programs::Generator;
use crate::calculi::{Calculus, Selection};
use crate::rules::{Outcome, Program, TraceOptions, Typing};

fn under(policy: &str) -> Loaded {
    let calculus = Calculus::named("ml").unwrap();
    let (typing, strategy) = (calculus.typing(Some(policy)).ok(), calculus.strategy(None).ok());
    Loaded::new(calculus, Selection { typing, strategy, ..Selection::default() })
}

fn is_typed(language: &Loaded, program: &Program) -> bool {
    matches!(language.rules.infer(program).unwrap(), Typing::Derived(_))
}

#[test]
fn a_typed_program_keeps_a_type_and_never_gets_stuck() {
    let (language, mut generator) = (under("nonexpansive"), Generator::new("ml"));
    generator.mistakes = 30;
    let mut steps = 0;
    for mut dice in Dice::seeds(40) {
        let text = generator.program(&mut dice, "IB", 3);
        let program = language.read(&text);
        if !is_typed(&language, &program) {
            continue;
        }
        let options = TraceOptions { max_steps: Some(40), ..TraceOptions::default() };
        let trace = language.rules.trace(&program.term, options).unwrap();
        assert_ne!(trace.outcome, Outcome::Stuck, "{text}");
        for step in &trace.steps {
            let state = Program { term: step.term.unmarked(), ..program.clone() };
            assert!(is_typed(&language, &state), "after {} in {text}", step.rule);
        }
        steps += trace.steps.len();
    }
    assert!(steps > 100, "only {steps} steps were tried");
}

/// Ways to come by a polymorphic reference, and to hand it on.
const MAKERS: [&str; 6] = [
    "ref (fun x -> x)",
    "(fun y -> ref y) (fun x -> x)",
    "fst (ref (fun x -> x), 0)",
    "let rec make y = ref y in make (fun x -> x)",
    "match [ref (fun x -> x)] with c :: _ -> c | [] -> ref (fun x -> x)",
    "let not = ref in not (fun x -> x)",
];
const BINDINGS: [&str; 4] = ["r = ?", "(r, _) = (?, 0)", "c = ? in let r = c", "Some r = Some (?)"];

#[test]
fn only_naive_generalisation_lets_a_reference_have_two_types() {
    for policy in ["nonexpansive", "value", "naive", "monomorphic", "applicative", "sml90"] {
        let language = under(policy);
        for (maker, binding) in MAKERS.iter().flat_map(|maker| BINDINGS.map(|it| (maker, it))) {
            let binding = binding.replace('?', &format!("({maker})"));
            let text = format!("let {binding} in r := (fun x -> x + 1); !r true");
            assert_eq!(
                is_typed(&language, &language.read(&text)),
                policy == "naive",
                "{policy}: {text}"
            );
        }
    }
}
