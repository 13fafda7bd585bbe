//! Handlers on generated programs: the types are sound, and the translations keep the result.

use std::process::Command;

use super::core::support::{Dice, Loaded};
use super::machines::programs::Generator;
use super::machines::programs_wanted;
use crate::calculi::Translated;
use crate::eval::{self, Ending, Order};
use crate::rules::{Outcome, Program};

fn programs(count: u64) -> impl Iterator<Item = String> {
    let generator = Generator::new("eff");
    Dice::seeds(programs_wanted(count)).map(move |mut dice| generator.program(&mut dice, "I", 4))
}

/// The integer that the program gives, unless an effect goes unhandled.
fn value(eff: &Loaded, program: &Program) -> Option<i64> {
    match eval::run(&eff.rules, program, Order::LeftToRight, Some(1_000_000)).unwrap().unwrap() {
        Ending::Value(value) => value.as_int(),
        Ending::Long(_) => None,
        Ending::Failure { outcome, .. } => {
            assert_eq!(outcome, Outcome::Raised);
            None
        }
    }
}

#[test]
fn an_unhandled_effect_is_in_the_type() {
    let (eff, mut unhandled) = (Loaded::stepping("eff", "cbv"), 0);
    for text in programs(40) {
        let Some(typing) = eff.typing(&text) else { continue };
        let trace = eff.trace(&eff.read(&text).term, 100);
        assert_ne!(trace.outcome, Outcome::Stuck, "{text}");
        if trace.outcome == Outcome::Raised {
            let effect = trace.result.unwrap().children()[0].as_var().unwrap();
            assert!(typing.result().mentions(effect.name), "{text}");
            unhandled += 1;
        }
    }
    assert!(unhandled > 3);
}

#[test]
fn cps_keeps_the_result() {
    let (eff, cps) = (Loaded::stepping("eff", "cbv"), Loaded::translating("eff", "cps"));
    for text in programs(30) {
        let translated = cps.show(cps.rules.translate(&cps.read(&text)).unwrap().result());
        let applied = eff.read(&format!("({translated}) (rec _ x = x)"));
        assert_eq!(value(&eff, &applied), value(&eff, &eff.read(&text)), "{text}");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn ocaml_gives_the_same_result_or_the_translation_refuses() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.ml");
    for to in ["ocaml", "ocaml-exn"] {
        let (eff, mut compared) = (Loaded::translating("eff", to), 0);
        for text in programs(40) {
            let program = eff.read(&text);
            let Ok(translation) = eff.calculus.translate.unwrap()(&eff.rules, &program, to) else {
                assert_eq!(to, "ocaml-exn", "{text}");
                continue;
            };
            let Translated::Code(code) = translation.output else { panic!("not OCaml") };
            std::fs::write(&path, code).unwrap();
            let ran = Command::new("ocaml").arg(&path).output().unwrap();
            let printed = String::from_utf8(ran.stdout).unwrap().trim().parse().ok();
            let expected = value(&eff, &program);
            assert_eq!(
                (printed, ran.status.code()),
                (expected, Some(expected.is_none().into())),
                "{to}: {text}"
            );
            compared += 1;
        }
        assert!(compared > 10);
    }
}
