//! The checker asks of each node whether it is an instance of the rule that it names.
//! It knows no calculus, searches for no premise and infers no type.

use super::derivation::Derivation;
use super::env::Env;
use super::matcher::{Matched, Matcher, Refusal};
use super::rule::{Need, Rule, Rules};
use super::unknowns::Clash;
use crate::base::{Error, Result, counted};
use crate::syntax::{Inline, Printer, Prose, Spelling, Tree, alpha_equal, prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaultKind {
    // In the order in which they are looked for: of two rules with one name, the later fault is
    // that of the rule that came closer.
    WrongRule,
    PremiseCount,
    Mismatch,
    SideCondition,
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// The node's position in `Derivation::nodes`.
    pub node: usize,
    pub kind: FaultKind,
    pub message: Prose,
}

type Verdict<T = ()> = Result<T, (FaultKind, Prose)>;

/// Every node that does not follow from its premises.
pub fn check(rules: &Rules, derivation: &Derivation) -> Vec<Fault> {
    let mut matcher = Matcher::new(rules, false);
    let fault = |(node, inference)| {
        let (kind, message) = check_node(&mut matcher, inference).err()?;
        Some(Fault { node, kind, message })
    };
    derivation.nodes().enumerate().filter_map(fault).collect()
}

/// Refuses to let a derivation of our own through unless it checks.
pub fn certify(rules: &Rules, derivation: &Derivation) -> Result<()> {
    let Some(Fault { node, kind, message }) = check(rules, derivation).into_iter().next() else {
        return Ok(());
    };
    let message = message.message(&Printer::new(&rules.grammar, Spelling::Unicode));
    Err(Error::internal(format!(
        "node {node} of a derivation fails its check ({kind:?}): {message}"
    )))
}

fn check_node(matcher: &mut Matcher, node: &Derivation) -> Verdict {
    let judgement = matcher.rules.judgement(node.judgement.as_form()).ok();
    let rules = judgement.iter().flat_map(|it| &it.rules).filter(|rule| rule.name == node.rule);
    // Most nodes are right, and are told so without a message being made for each rule that fails.
    let likely = judgement.iter().flat_map(|it| it.rules_for(&node.judgement));
    let known = matcher.rules;
    for rule in likely
        .filter(|rule| rule.name == node.rule && known.fits(&rule.conclusion, &node.judgement))
    {
        if instance_of_fitting(matcher, rule, node).is_ok() {
            return Ok(());
        }
    }
    let mut closest = None;
    for rule in rules {
        match instance(matcher, rule, node) {
            Ok(()) => return Ok(()),
            Err(fault) if closest.as_ref().is_none_or(|(kind, _)| *kind < fault.0) => {
                closest = Some(fault);
            }
            Err(_) => {}
        }
    }
    let unknown = || prose!["no rule ", Inline::Rule(node.rule), " concludes such a judgement"];
    Err(closest.unwrap_or_else(|| (FaultKind::WrongRule, unknown())))
}

fn instance<'r>(matcher: &mut Matcher<'r>, rule: &'r Rule, node: &Derivation) -> Verdict {
    let name = || Inline::Rule(rule.name);
    let subjects = rule.conclusion.subject().zip(node.judgement.subject());
    if subjects.is_some_and(|(pattern, term)| !matcher.rules.fits(pattern, term)) {
        let message = prose![name(), " concludes ", rule.written_conclusion()];
        return Err((FaultKind::WrongRule, message));
    }
    explain(FaultKind::Mismatch, matcher.require_fit(&rule.conclusion, &node.judgement))?;
    instance_of_fitting(matcher, rule, node)
}

fn instance_of_fitting<'r>(
    matcher: &mut Matcher<'r>,
    rule: &'r Rule,
    node: &Derivation,
) -> Verdict {
    let mut env = Env::new(&rule.slots);
    explain(FaultKind::Mismatch, matcher.bind(&rule.conclusion, &node.judgement, &mut env))?;
    let nowhere = || {
        (FaultKind::WrongRule, prose![Inline::Rule(rule.name), " applies to no part of this term"])
    };
    any_of(matcher.settle(env), |env| check_needs(matcher, rule, node, env), nowhere)
}

/// Passes if one choice does. Otherwise the fault is the last choice's.
fn any_of<T>(
    choices: impl IntoIterator<Item = T>,
    mut check: impl FnMut(T) -> Verdict,
    none: impl FnOnce() -> (FaultKind, Prose),
) -> Verdict {
    let mut fault = None;
    for choice in choices {
        match check(choice) {
            Ok(()) => return Ok(()),
            Err(found) => fault = Some(found),
        }
    }
    Err(fault.unwrap_or_else(none))
}

fn check_needs<'r>(
    matcher: &mut Matcher<'r>,
    rule: &'r Rule,
    node: &Derivation,
    mut env: Env<'r>,
) -> Verdict {
    let times = |need: &Need, env: &Env| match &need.repeats {
        Some(sequences) => env.length(sequences).unwrap_or(0),
        None => 1,
    };
    let premises = || rule.needs.iter().filter(|need| need.condition.is_none());
    let (needed, found) = (premises().map(|need| times(need, &env)).sum(), node.premises.len());
    if needed != found {
        let counts = format!(" has {}, not {found}", counted(needed, "premise"));
        return Err((FaultKind::PremiseCount, prose![Inline::Rule(rule.name), counts]));
    }

    let mut unread = node.premises.iter();
    for need in premises() {
        let sequences = need.repeats.as_deref().unwrap_or_default();
        let matched = env.each(sequences, times(need, &env), |env, _| {
            let outer =
                if need.repeats.is_some() { std::mem::take(&mut env.pending) } else { vec![] };
            unread
                .next()
                .map_or(Ok(()), |it| matcher.matches(&need.pattern, &it.judgement, env))?;
            // What is computed from an element must be compared while `e_i` is that element.
            if need.repeats.is_some() {
                matcher.verify(env)?;
                env.pending = outer;
            }
            Matched::Ok(())
        });
        explain(FaultKind::Mismatch, matched)?;
    }

    let misshapen = || (FaultKind::Mismatch, prose!["a premise does not have the rule's shape"]);
    let choices = matcher.settle(env);
    let check = |mut env: Env<'r>| {
        let mut held = Vec::new();
        let conditions = rule.needs.iter().try_for_each(|need| {
            let Some(condition) = need.condition else { return Ok(()) };
            let sequences = need.repeats.as_deref().unwrap_or_default();
            env.each(sequences, times(need, &env), |env, _| {
                matcher.condition(condition, &need.pattern, env).map(|it| held.push(it))
            })
        });
        explain(FaultKind::SideCondition, conditions)
            .and_then(|()| explain(FaultKind::Mismatch, matcher.verify(&mut env)))
            .and_then(|()| check_written_conditions(&node.conditions, &held))
    };
    any_of(choices, check, misshapen)
}

/// Side conditions may be left out, but those that are written must be the rule's.
fn check_written_conditions(written: &[Tree], held: &[Tree]) -> Verdict {
    match written.iter().find(|written| !held.iter().any(|held| alpha_equal(written, held))) {
        Some(stray) => Err((FaultKind::SideCondition, prose![stray, " is not a condition here"])),
        None => Ok(()),
    }
}

fn explain(kind: FaultKind, matched: Matched) -> Verdict {
    let message = |refusal| match refusal {
        Refusal::Clash(Clash::Differ(expected, found) | Clash::Occurs(expected, found)) => {
            prose!["expected ", &expected, ", found ", &found]
        }
        Refusal::Clash(Clash::TooLarge) => prose!["this is too large to compare"],
        Refusal::Condition(reason) => reason,
        Refusal::Undetermined(part) => prose!["nothing here says what ", &part, " is"],
    };
    matched.map_err(|refusal| (kind, message(refusal)))
}
