//! Every step of the rule files is the step that a de Bruijn interpreter takes.

use super::de_bruijn::{Step, Term};
use super::support::{Dice, Loaded};
use super::{grammar, typed};
use crate::rules::Outcome;
use crate::syntax::Tree;

fn agrees(language: &Loaded, terms: impl Iterator<Item = Tree>, reference: fn(&Term) -> Step) {
    let (mut steps, mut renamings) = (0, 0);
    for start in terms {
        let trace = language.trace(&start, 8);
        let mut before = start;
        for step in &trace.steps {
            let ours = Some((step.rule.as_str(), Term::of(&step.term)));
            let (from, to) = (language.show(&before), language.show(&step.term));
            assert!(ours == reference(&Term::of(&before)), "{from} ⟶ {to} by {}", step.rule);
            let redex = before.at(&step.redex).unwrap();
            assert_eq!(
                Term::of(redex).normal_order().map(|it| it.0),
                ours.map(|it| it.0),
                "{from}"
            );
            renamings += step.renamings.len();
            before = step.term.clone();
        }
        steps += trace.steps.len();
        let is_over = reference(&Term::of(&trace.last)).is_none();
        let is_result = matches!(trace.outcome, Outcome::Value | Outcome::Normal);
        assert_eq!(is_result, is_over, "{} is {:?}", language.show(&trace.last), trace.outcome);
    }
    assert!(steps > 150 && renamings > 0, "only {steps} steps and {renamings} renamings");
}

fn agrees_on_any_term(language: &str, strategy: &str, reference: fn(&Term) -> Step) {
    let language = Loaded::stepping(language, strategy);
    let form = language.rules.grammar.form("app").unwrap();
    let term =
        |mut dice| Tree::form(form, [4, 2].map(|it| grammar::term(&language.rules, &mut dice, it)));
    agrees(&language, Dice::seeds(250).map(term), reference);
}

#[test]
fn lambda_in_normal_order() {
    agrees_on_any_term("lambda", "normal", Term::normal_order);
}

#[test]
fn lambda_by_value() {
    agrees_on_any_term("lambda", "cbv", Term::by_value);
}

#[test]
fn lambda_by_name() {
    agrees_on_any_term("lambda", "cbn", Term::by_name);
}

#[test]
fn lambdamu_in_normal_order() {
    agrees_on_any_term("lambdamu", "normal", Term::normal_order);
}

/// Typed terms use their μ-variables far more often than others do.
#[test]
fn typed_lambdamu_in_normal_order() {
    let language = Loaded::stepping("lambdamu", "normal");
    let term = |mut dice| language.read(&typed::lambdamu(&mut dice, 6).0).term;
    agrees(&language, Dice::seeds(100).map(term), Term::normal_order);
}
