//! The theorems of the course, on generated programs: progress, preservation, the CPS translation
//! and the compiler are all correct.

use std::process::Command;

use super::support::{Dice, Loaded};
use super::{grammar, typed};
use crate::base::Source;
use crate::calculi::Selection;
use crate::report::{Language, compile};
use crate::rules::{Outcome, Program};
use crate::syntax::{Tree, alpha_equal, free_variables, sorts};

/// Runs the term to `outcome`. `typed` makes of each term on the way a program that is well-typed
/// only if the term has the first one's type.
fn is_sound(
    language: &Loaded,
    term: &str,
    outcome: Outcome,
    typed: impl Fn(&str) -> String,
) -> usize {
    assert!(language.typing(&typed(term)).is_some(), "{} is refused", typed(term));
    let trace = language.trace(&language.read(term).term, 2000);
    assert_eq!(trace.outcome, outcome, "{term} reaches {}", language.show(&trace.last));
    for step in trace.steps.iter().take(12) {
        let reached = language.show(&step.term);
        assert!(language.typing(&typed(&reached)).is_some(), "{term} reaches {reached}");
    }
    trace.steps.len()
}

#[test]
fn stlc_has_progress_and_preservation() {
    let stlc = Loaded::stepping("stlc", "cbv");
    let steps = Dice::seeds(60).map(|mut dice| {
        let (term, ty) = typed::stlc(&mut dice, 3);
        is_sound(&stlc, &term, Outcome::Value, |term| format!("(\\it:{ty}. it) ({term})"))
    });
    assert!(steps.sum::<usize>() > 150);
}

#[test]
fn lambdamu_has_normal_forms_and_preservation() {
    let (lambdamu, context) = (Loaded::stepping("lambdamu", "normal"), typed::LAMBDAMU_CONTEXT);
    let steps = Dice::seeds(60).map(|mut dice| {
        let (term, ty) = typed::lambdamu(&mut dice, 5);
        let typed = |term: &str| format!("{context} |- (\\it:{ty}. it) ({term})");
        is_sound(&lambdamu, &term, Outcome::Normal, typed)
    });
    assert!(steps.sum::<usize>() > 150);
}

#[test]
fn eff_has_progress_and_preservation() {
    let eff = Loaded::stepping("eff", "cbv");
    let steps = Dice::seeds(35).map(|mut dice| {
        let typed = |term: &str| format!("let it = ({term}) in add it 0");
        is_sound(&eff, &typed::eff(&mut dice, 2), Outcome::Value, typed)
    });
    assert!(steps.sum::<usize>() > 150);
}

/// The other direction: inference must refuse whatever would go wrong.
#[test]
fn no_term_that_inference_accepts_gets_stuck() {
    for (name, prefix) in [
        ("stlc", "let x = 1 in let y = \\x. x in let k = true in let a = (1, ()) in"),
        ("eff", "let x = 1 in let y = rec _ x = x in let k = 0 in let a = 2 in"),
    ] {
        let (language, mut verdicts) = (Loaded::stepping(name, "cbv"), [0, 0]);
        for mut dice in Dice::seeds(250) {
            let term = language.show(&grammar::term(&language.rules, &mut dice, 1));
            let text = format!("{prefix} {term}");
            // Division by zero is the one exception, and an effect may be left unhandled.
            let is_exempt = [" / ", " mod ", " do "].iter().any(|word| term.contains(word));
            if is_exempt || language.try_read(&text).is_err() {
                continue;
            }
            let is_typed = language.typing(&text).is_some();
            let is_stuck =
                || language.trace(&language.read(&text).term, 50).outcome == Outcome::Stuck;
            assert!(!(is_typed && is_stuck()), "{text}");
            verdicts[usize::from(is_typed)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 15), "{name}: {verdicts:?}");
    }
}

/// If a closed `a` reaches `v` by value, then `⟦a⟧ (λx. x)` reaches `⟨v⟩`.
/// Returns the number of terms that reached a value.
fn cps_theorem(name: &str, identity: &str, terms: impl Iterator<Item = String>) -> usize {
    let (language, cps) = (Loaded::stepping(name, "cbv"), Loaded::translating(name, "cps"));
    let run = |term: &Tree, limit| {
        let translated = cps.rules.translate(&Program::closed(term.clone())).unwrap();
        let applied = format!("({}) ({identity})", cps.show(translated.result()));
        language.trace(&language.read(&applied).term, limit).result.expect("no value")
    };
    let holds = |text: String| {
        let term = language.read(&text).term;
        let trace = language.trace(&term, 12);
        let value = trace.result.filter(|_| !trace.steps.is_empty())?;
        let goal = cps.rules.goal_named("cps-value", [value.unmarked()]).unwrap();
        let (expected, found) = (cps.rules.derive(&goal).unwrap().unwrap(), run(&term, 400));
        assert!(alpha_equal(expected.result(), &found), "{text} gives {}", language.show(&found));
        Some(())
    };
    terms.filter_map(holds).count()
}

#[test]
fn cps_of_lambda_reaches_the_translated_value() {
    let lambda = Loaded::stepping("lambda", "cbv");
    let terms = Dice::seeds(50).map(|mut dice| {
        let term = grammar::term(&lambda.rules, &mut dice, 3);
        let free = free_variables(&term)
            .into_iter()
            .filter(|it| it.as_var().unwrap().sort == *sorts::VARIABLE);
        free.fold(lambda.show(&term), |body, name| {
            let value = dice.pick(&["\\k. k", "\\x1 x2. x1", "\\x k. k x"]);
            format!("(\\{}. {body}) ({value})", lambda.show(&name))
        })
    });
    assert!(cps_theorem("lambda", "\\x. x", terms) > 25);
}

#[test]
fn cps_of_stlc_reaches_the_translated_value() {
    let terms = Dice::seeds(50).map(|mut dice| typed::stlc(&mut dice, 3).0);
    assert!(cps_theorem("stlc", "\\x. x", terms) > 25);
}

#[test]
fn cps_of_eff_reaches_the_same_integer() {
    let terms = Dice::seeds(40).map(|mut dice| typed::eff(&mut dice, 2));
    assert!(cps_theorem("eff", "rec _ x = x", terms) > 20);
}

#[test]
#[cfg_attr(not(all(target_arch = "x86_64", target_os = "linux")), ignore = "needs x86-64 Linux")]
fn native_code_agrees_with_the_steps() {
    let (eff, folder) = (Loaded::stepping("eff", "cbv"), tempfile::tempdir().unwrap());
    let (assembly, program) = (folder.path().join("program.s"), folder.path().join("program"));
    for mut dice in Dice::seeds(15) {
        let [a, b] = [(); 2].map(|()| typed::eff(&mut dice, 3));
        let text = format!("let a = ({a}) in let b = ({b}) in let c = add a a in add c b");
        let selection = Selection { strategy: None, ..eff.selection };
        let language = Language::load(eff.calculus, selection, true).unwrap();
        let job = language.read(Source::new("test", &text)).unwrap();
        std::fs::write(&assembly, compile::assembler_file(&job, Default::default()).unwrap())
            .unwrap();
        assert!(
            Command::new("cc").arg(&assembly).arg("-o").arg(&program).status().unwrap().success()
        );
        let printed = String::from_utf8(Command::new(&program).output().unwrap().stdout).unwrap();
        let value = eff.trace(&job.program.term, 5000).result.expect("no value");
        assert_eq!(printed.trim(), eff.show(&value), "{text}");
    }
}
