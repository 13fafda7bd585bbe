//! The checker asks of each node whether it is an instance of the rule that it names.
//! It knows no calculus, searches for no premise and infers no type.

mod diagnosis;
mod examiner;
mod leniency;
mod queries;
mod renaming;

pub use diagnosis::Diagnosis;
pub use examiner::{Examiner, Written, is_identical};

use super::builtin::Condition;
use super::derivation::Derivation;
use super::env::Env;
use super::matcher::{Matched, Matcher, Refusal};
use super::rule::{Need, Rule, Rules};
use super::unknowns::Clash;
use crate::base::{Result, counted};
use crate::syntax::{Inline, Printer, Prose, Spelling, Tree, prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaultKind {
    // In the order in which they are looked for: of two rules with one name, the later fault is
    // that of the rule that came closer.
    WrongRule,
    PremiseCount,
    Mismatch,
    SideCondition,
    /// A mismatch that a substitution without renaming explains.
    Capture,
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// The node's position in `Derivation::nodes`.
    pub node: usize,
    pub kind: FaultKind,
    pub message: Prose,
}

/// What one node says: that this judgement follows from these, in this order.
pub struct Claim<'a, P> {
    pub judgement: &'a Tree,
    pub premises: &'a [P],
    /// Those that are written. The others are checked all the same.
    pub conditions: &'a [Tree],
}

impl AsRef<Tree> for Tree {
    fn as_ref(&self) -> &Tree {
        self
    }
}

impl AsRef<Tree> for Derivation {
    fn as_ref(&self) -> &Tree {
        &self.judgement
    }
}

/// Why a claim is not an instance of a rule.
struct Objection {
    stage: Stage,
    refusal: Refusal,
}

/// How far a check got, in order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Subject,
    Conclusion,
    Count {
        needed: usize,
    },
    Premise(usize),
    Condition(Condition),
    /// What could be compared only when all else was known.
    Computed,
    WrittenCondition,
}

type Verdict<T = ()> = Result<T, Objection>;

/// Every node that does not follow from its premises.
pub fn check(rules: &Rules, derivation: &Derivation) -> Vec<Fault> {
    let mut matcher = Matcher::new(rules, false);
    let fault = |(node, inference)| {
        let Objection { stage, refusal } = check_node(&mut matcher, inference).err()?;
        Some(Fault { node, kind: stage.kind(), message: explain(refusal) })
    };
    derivation.nodes().enumerate().filter_map(fault).collect()
}

/// Refuses to let a derivation of our own through unless it checks.
pub fn certify(rules: &Rules, derivation: &Derivation) -> Result<()> {
    let Some(Fault { node, kind, message }) = check(rules, derivation).into_iter().next() else {
        return Ok(());
    };
    let message = message.message(&Printer::new(&rules.grammar, Spelling::Unicode));
    let rule = derivation.nodes().nth(node).map_or(derivation.rule, |it| it.rule);
    let message = format!("a use of the rule {rule} fails its check ({kind:?}): {message}");
    Err(rules.at_rule(rule, rules.fault(message)))
}

impl Stage {
    fn kind(self) -> FaultKind {
        match self {
            Stage::Subject => FaultKind::WrongRule,
            Stage::Count { .. } => FaultKind::PremiseCount,
            Stage::Conclusion | Stage::Premise(_) | Stage::Computed => FaultKind::Mismatch,
            Stage::Condition(_) | Stage::WrittenCondition => FaultKind::SideCondition,
        }
    }

    fn objects(self, why: Prose) -> Objection {
        Objection { stage: self, refusal: Refusal::Condition(why) }
    }

    fn passes<T>(self, matched: Matched<T>) -> Verdict<T> {
        matched.map_err(|refusal| Objection { stage: self, refusal })
    }
}

fn check_node(matcher: &mut Matcher, node: &Derivation) -> Verdict {
    let (judgement, premises) = (&node.judgement, &node.premises[..]);
    let claim = Claim { judgement, premises, conditions: &node.conditions };
    let known = matcher.rules;
    let declared = known.judgement(judgement.as_form()).ok();
    // Most nodes are right, and are told so without a message being made for each rule that fails.
    let likely = declared.iter().flat_map(|it| it.rules_for(judgement));
    for rule in likely.filter(|it| it.name == node.rule && known.fits(&it.conclusion, judgement)) {
        let mut env = Env::new(&rule.slots);
        if matcher.bind(&rule.conclusion, judgement, &mut env).is_err() {
            continue;
        }
        // In a congruence, the context can end only at a term like that of a premise.
        let choices = matcher.settle_where(env, &mut |filling, term| {
            let mut subjects = premises.iter().filter_map(|it| it.judgement.subject());
            subjects.any(|it| it.shape() == term.shape()) || rule.premise_about(filling).is_none()
        });
        let holds = |env| check_above(matcher, rule, &claim, env, &mut |_| ()).is_ok();
        if choices.into_iter().any(holds) {
            return Ok(());
        }
    }
    let mut closest: Option<Objection> = None;
    for rule in declared.iter().flat_map(|it| &it.rules).filter(|rule| rule.name == node.rule) {
        let Err(objection) = instance(matcher, rule, &claim, &mut |_| ()) else { return Ok(()) };
        if closest.as_ref().is_none_or(|it| it.stage.kind() < objection.stage.kind()) {
            closest = Some(objection);
        }
    }
    let unknown = || prose!["no rule ", Inline::Rule(node.rule), " concludes such a judgement"];
    Err(closest.unwrap_or_else(|| Stage::Subject.objects(unknown())))
}

/// If the claim is an instance of the rule, `found` is told what the metavariables stand for.
fn instance<'r>(
    matcher: &mut Matcher<'r>,
    rule: &'r Rule,
    claim: &Claim<impl AsRef<Tree>>,
    found: &mut impl FnMut(&Env<'r>),
) -> Verdict {
    let subjects = rule.conclusion.subject().zip(claim.judgement.subject());
    if subjects.is_some_and(|(pattern, term)| matcher.require_fit(pattern, term).is_err()) {
        let message = prose![Inline::Rule(rule.name), " concludes ", rule.written_conclusion()];
        return Err(Stage::Subject.objects(message));
    }
    let mut env = Env::new(&rule.slots);
    Stage::Conclusion.passes(matcher.matches(&rule.conclusion, claim.judgement, &mut env))?;
    check_above(matcher, rule, claim, env, found)
}

/// Checks what is above the bar, under each way in which the conclusion matches.
fn check_above<'r>(
    matcher: &mut Matcher<'r>,
    rule: &'r Rule,
    claim: &Claim<impl AsRef<Tree>>,
    env: Env<'r>,
    found: &mut impl FnMut(&Env<'r>),
) -> Verdict {
    let nowhere = || {
        Stage::Subject.objects(prose![Inline::Rule(rule.name), " applies to no part of this term"])
    };
    let misshapen = || Stage::Computed.objects(prose!["a premise does not have the rule's shape"]);
    let choices = matcher.settle(env);
    let check = |mut env| {
        check_premises(matcher, rule, claim.premises, &mut env)?;
        let choices = matcher.settle(env);
        let check = |mut env| {
            check_conditions(matcher, rule, claim.conditions, &mut env).map(|()| found(&env))
        };
        any_of(choices, check, misshapen)
    };
    any_of(choices, check, nowhere)
}

/// Passes if one choice does. Otherwise the objection is the last choice's.
fn any_of<T>(
    choices: impl IntoIterator<Item = T>,
    mut check: impl FnMut(T) -> Verdict,
    none: impl FnOnce() -> Objection,
) -> Verdict {
    let mut objection = None;
    for choice in choices {
        match check(choice) {
            Ok(()) => return Ok(()),
            Err(found) => objection = Some(found),
        }
    }
    Err(objection.unwrap_or_else(none))
}

impl Need {
    /// The sequences that it ranges over, and how often it is needed.
    fn extent(&self, env: &Env) -> (&[usize], usize) {
        match &self.repeats {
            Some(sequences) => (sequences, env.length(sequences).unwrap_or(0)),
            None => (&[], 1),
        }
    }
}

impl Rule {
    fn premise_needs(&self) -> impl Iterator<Item = &Need> {
        self.needs.iter().filter(|need| need.condition.is_none())
    }
}

fn check_premises<'r>(
    matcher: &mut Matcher<'r>,
    rule: &'r Rule,
    premises: &[impl AsRef<Tree>],
    env: &mut Env<'r>,
) -> Verdict {
    let needed = rule.premise_needs().map(|need| need.extent(env).1).sum();
    if needed != premises.len() {
        let counts = format!(" has {}, not {}", counted(needed, "premise"), premises.len());
        return Err(Stage::Count { needed }.objects(prose![Inline::Rule(rule.name), counts]));
    }
    let mut unread = premises.iter().enumerate();
    for need in rule.premise_needs() {
        let (sequences, times) = need.extent(env);
        env.each(sequences, times, |env, _| {
            let Some((position, premise)) = unread.next() else { return Ok(()) };
            let stage = Stage::Premise(position);
            if need.repeats.is_none() {
                return stage.passes(matcher.matches(&need.pattern, premise.as_ref(), env));
            }
            // What is computed from an element must be compared while `e_i` is that element.
            let outer = std::mem::take(&mut env.pending);
            stage.passes(matcher.matches(&need.pattern, premise.as_ref(), env))?;
            stage.passes(matcher.verify(env))?;
            env.pending = outer;
            Ok(())
        })?;
    }
    Ok(())
}

fn check_conditions<'r>(
    matcher: &mut Matcher<'r>,
    rule: &'r Rule,
    written: &[Tree],
    env: &mut Env<'r>,
) -> Verdict {
    Stage::Computed.passes(matcher.open_pending_tables(env))?;
    let mut held = Vec::new();
    for need in &rule.needs {
        let Some(condition) = need.condition else { continue };
        let (sequences, times) = need.extent(env);
        let all = env.each(sequences, times, |env, _| {
            let holds = matcher.condition(condition, &need.pattern, env).map(|it| held.push(it));
            matcher.excuse_blanks(holds)
        });
        Stage::Condition(condition).passes(all)?;
    }
    Stage::Computed.passes(matcher.verify(env))?;
    // Side conditions may be left out, but those that are written must be the rule's.
    match written.iter().find(|it| !matcher.is_among(it, &held)) {
        Some(stray) => Err(Stage::WrittenCondition.objects(stray_condition(stray, &held))),
        None => Ok(()),
    }
}

fn stray_condition(stray: &Tree, held: &[Tree]) -> Prose {
    match held.iter().find(|held| Condition::of(held) == Condition::of(stray)) {
        Some(held) => prose!["expected the side condition ", held, ", found ", stray],
        None => prose![stray, " is not a condition here"],
    }
}

fn explain(refusal: Refusal) -> Prose {
    match refusal {
        Refusal::Clash(Clash::Differ(expected, found) | Clash::Occurs(expected, found)) => {
            prose!["expected ", &expected, ", found ", &found]
        }
        Refusal::Clash(Clash::TooLarge) => prose!["this is too large to compare"],
        Refusal::Condition(reason) => reason,
        Refusal::Undetermined(part) => prose!["nothing here says what ", &part, " is"],
    }
}
