//! Damaged rule files are refused at a place, or else run without a fault.

use super::core::support::Dice;
use super::fuzz::{damaged, rounds, survives};
use crate::base::{Result, Source};
use crate::calculi::{Calculus, Selection};
use crate::report::{Language, eval, rule_sheet};
use crate::rules::{Role, TraceOptions};

fn run(calculus: &'static Calculus, program: &str, text: &str) -> Result<()> {
    let language = Language::load(calculus, Selection::default(), false)?;
    rule_sheet::report(&language).json(&language)?;
    let job = language.read(Source::new("test", program))?;
    let (rules, options) =
        (&job.language.rules, TraceOptions { max_steps: Some(10), ..TraceOptions::default() });
    survives(text, rules.has(Role::Type).then(|| job.infer(&job.program)).transpose());
    survives(
        text,
        rules.has(Role::Step).then(|| rules.trace(&job.program.term, options)).transpose(),
    );
    survives(text, rules.has(Role::Evaluate).then(|| eval::report(&job, options)).transpose());
    Ok(())
}

#[test]
fn a_damaged_rule_file_is_refused_at_a_place_or_else_runs() {
    for (good, program) in [
        (
            include_str!("../../exercises/own/arith.rules"),
            "if iszero (pred (succ 0)) then succ 0 else 0",
        ),
        (
            include_str!("../../exercises/own/sums.rules"),
            "case inr (1 + 1) of inl a -> a | inr b -> b",
        ),
        (
            include_str!("../../exercises/own/while.rules"),
            "x := 1; if not (x < 2) then skip else x := x + 1",
        ),
        (include_str!("../rules/version-1.rules"), "let p = (1, <2; 3>) in twice (fst p)"),
    ] {
        let mut accepted = 0;
        for mut dice in Dice::seeds(rounds(80)) {
            let text = damaged(good, &mut dice);
            let loaded = Calculus::from_rules(&Source::new("own.rules", &text), None);
            assert!(
                loaded.as_ref().err().is_none_or(|it| !it.labels.is_empty()),
                "no place: {text}"
            );
            let Some(calculus) = survives(&text, loaded) else { continue };
            accepted += 1;
            survives(&text, run(calculus, program, &text));
        }
        assert!(accepted > 2, "{program}");
    }
}

#[test]
fn a_rule_file_inherits_exactly_what_is_not_derived_by_hand() {
    let names = |it: &Calculus| -> Vec<&str> {
        it.typings.iter().chain(it.translations).map(|it| it.name).collect()
    };
    for base in Calculus::all() {
        let source = Source::new("more.rules", &format!("version 1\nextends {}\n", base.name));
        let inherited = names(Calculus::from_rules(&source, None).unwrap());
        let mut lost = names(base);
        lost.retain(|it| !inherited.contains(it));
        assert_eq!(lost, base.by_hand, "{}", base.name);
    }
}
