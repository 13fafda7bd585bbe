//! The prover: from a goal, whose outputs are absent, to a derivation.
//!
//! Rules are tried in the order of the file. A premise is proved from its inputs alone, and only
//! then are its outputs unified with what the rule needs. So a type error is found at the premise
//! that a reader would blame, with both types in hand.

mod failure;
mod successors;

pub(super) use failure::Stop;
pub use failure::{Attempt, Failure, Reason};

use smallvec::SmallVec;

use super::derivation::{Derivation, Inference};
use super::env::Env;
use super::events::{Action, Event};
use super::matcher::{Matcher, Refusal};
use super::pattern::{Kind, Pattern};
use super::rule::{Judgement, Need, Rule, Rules};
use super::unknowns::Clash;
use crate::base::{Result, deep, limits};
use crate::syntax::{Meaning, Renaming, Tree, alpha_equal, is_free, rename_bound};

/// The premises proved for one goal. Big-step rules that differ in a late premise share the early ones.
#[derive(Default)]
struct Proved {
    has_later_rule: bool,
    by_earlier_rules: Vec<(Tree, Option<Derivation>)>,
    by_this_rule: Vec<(Tree, Option<Derivation>)>,
}

pub struct Prover<'r> {
    pub matcher: Matcher<'r>,
    pub failure: Option<Failure>,
    /// If present, it receives every goal that fails.
    pub dead_ends: Option<Vec<Tree>>,
    /// How many goals were tried.
    pub goals: usize,
    /// If present, it receives each thing that inference does.
    pub events: Option<Vec<Event>>,
    depth: usize,
}

impl<'r> Prover<'r> {
    pub fn new(rules: &'r Rules) -> Prover<'r> {
        let matcher = Matcher::new(rules, true);
        Prover { matcher, failure: None, dead_ends: None, goals: 0, events: None, depth: 0 }
    }

    /// The first derivation of the goal. It may hold unknowns, and is not checked yet.
    pub fn prove(&mut self, goal: &Tree) -> Result<Option<Derivation>> {
        self.goals += 1;
        let rules = self.matcher.rules;
        let judgement = rules.judgement(goal.as_form())?;
        let (checkpoint, renamings) =
            (self.matcher.unknowns.checkpoint(), self.matcher.renamings.len());
        let mut proved = Proved::default();
        let mut is_untried = true;
        let mut candidates = judgement.rules_for(goal).peekable();
        while let Some(rule) = candidates.find(|rule| rules.fits(&rule.conclusion, goal)) {
            proved.has_later_rule = candidates.peek().is_some();
            // Undoing waits for the next rule, so that the last failure can still be explained.
            self.matcher.unknowns.undo(checkpoint);
            self.matcher.renamings.truncate(renamings);
            proved.by_earlier_rules.append(&mut proved.by_this_rule);
            is_untried = false;
            if self.goals > limits::GOALS || self.depth > limits::PROOF_DEPTH {
                return Err(failure::endless(rules, rule));
            }
            self.depth += 1;
            let outcome = deep(|| self.apply(judgement, rule, goal, &mut proved));
            self.depth -= 1;
            match outcome {
                Ok(derivation) => return Ok(Some(derivation)),
                Err(Stop::Error(error)) => return Err(error),
                Err(Stop::Failed) => {}
            }
        }
        if is_untried {
            self.fail(Reason::NoRule(goal.clone()), None);
        }
        if let Some(dead_ends) = &mut self.dead_ends {
            dead_ends.push(goal.clone());
        }
        Ok(None)
    }

    fn apply(
        &mut self,
        judgement: &Judgement,
        rule: &'r Rule,
        goal: &Tree,
        proved: &mut Proved,
    ) -> Result<Derivation, Stop> {
        let attempt = Attempt::new(rule.name, goal);
        let mut env = Env::new(&rule.slots);
        let bound = self.matcher.bind(&rule.conclusion, goal, &mut env);
        bound.map_err(|refusal| self.refuse(refusal, &attempt))?;
        let choices = self.choices(rule, env);
        if choices.is_empty() {
            return Err(self.fail(Reason::NoRule(goal.clone()), None));
        }
        for mut env in choices {
            if let Some(renamed) = self.keep_conventions(rule, &attempt, &mut env)? {
                return self.apply(judgement, rule, &renamed, proved);
            }
            match self.complete(judgement, rule, attempt.clone(), env, proved) {
                Err(Stop::Failed) => {}
                done => return done,
            }
        }
        Err(Stop::Failed)
    }

    /// The ways in which the conclusion matches, less those whose premise plainly fails.
    fn choices(&mut self, rule: &'r Rule, env: Env<'r>) -> SmallVec<[Env<'r>; 1]> {
        let (rules, wants_dead_ends) = (self.matcher.rules, self.dead_ends.is_some());
        self.matcher.settle_where(env, &mut |filling, term| {
            let premise = rule.premise_about(filling).filter(|_| !wants_dead_ends);
            let fails = premise.is_some_and(|premise| !rules.may_conclude(premise, term));
            self.goals += usize::from(fails);
            !fails
        })
    }

    /// The goal with a binder renamed, if the rule needs it to differ from a free variable.
    fn keep_conventions(
        &mut self,
        rule: &'r Rule,
        attempt: &Attempt,
        env: &mut Env<'r>,
    ) -> Result<Option<Tree>, Stop> {
        let goal = &attempt.goal;
        for convention in &rule.conventions {
            let avoid = self.matcher.build(&convention.avoid, env);
            let avoid = avoid.map_err(|refusal| self.refuse(refusal, attempt))?;
            if let Some(old) = env.tree(convention.binder).and_then(Tree::as_var)
                && is_free(old, &avoid)
                && let Some(path) = env.path_to(convention.binder, &rule.conclusion)
            {
                let new = old.name.fresh(|name| goal.mentions(name));
                self.matcher.renamings.push(Renaming { old, new });
                let binding_form = &path[..path.len() - 1];
                return Ok(Some(goal.update(binding_form, |form| rename_bound(form, old, new))));
            }
        }
        Ok(None)
    }

    fn complete(
        &mut self,
        judgement: &Judgement,
        rule: &'r Rule,
        mut attempt: Attempt,
        mut env: Env<'r>,
        proved: &mut Proved,
    ) -> Result<Derivation, Stop> {
        for need in &rule.needs {
            self.meet_each(need, &mut attempt, &mut env, proved)?;
        }
        self.conclude(judgement, rule, attempt, env)
    }

    /// Meets a need as many times as it is repeated.
    fn meet_each(
        &mut self,
        need: &'r Need,
        attempt: &mut Attempt,
        env: &mut Env<'r>,
        proved: &mut Proved,
    ) -> Result<(), Stop> {
        let Some(sequences) = &need.repeats else { return self.meet(need, attempt, env, proved) };
        let undetermined = Refusal::Undetermined(need.pattern.written.clone());
        let length = env.length(sequences).ok_or_else(|| self.refuse(undetermined, attempt))?;
        env.each(sequences, length, |env, _| self.meet(need, attempt, env, proved))
    }

    fn conclude(
        &mut self,
        judgement: &Judgement,
        rule: &'r Rule,
        attempt: Attempt,
        mut env: Env<'r>,
    ) -> Result<Derivation, Stop> {
        self.stand_at(&attempt);
        self.matcher.verify(&mut env).map_err(|refusal| self.refuse(refusal, &attempt))?;
        let mut children = attempt.goal.children().to_vec();
        for (position, pattern) in rule.conclusion.children().iter().enumerate() {
            if !judgement.given[position] {
                children[position] = self.build(pattern, &mut env, &attempt)?;
            }
        }
        if let Some(answer) = judgement.outputs(&children).next() {
            self.log(&attempt, |now| Action::Conclude(now(answer)));
        }
        let Attempt { premises, conditions, .. } = attempt;
        let is_function = matches!(judgement.form.meaning, Meaning::Equation);
        let focus = if is_function { None } else { focus(rule, &env) };
        Ok(Derivation::new(Inference {
            rule: rule.name,
            judgement: Tree::form(judgement.form, children),
            premises,
            conditions,
            focus: focus.unwrap_or_default(),
        }))
    }

    /// Runs one side condition, or proves one premise.
    fn meet(
        &mut self,
        need: &'r Need,
        attempt: &mut Attempt,
        env: &mut Env<'r>,
        proved: &mut Proved,
    ) -> Result<(), Stop> {
        let pattern = &need.pattern;
        self.stand_at(attempt);
        if let Some(condition) = need.condition {
            let before = self.matcher.unknowns.checkpoint();
            let held = self.matcher.condition(condition, pattern, env);
            let held = held.map_err(|refusal| self.refuse(refusal, attempt))?;
            self.log_fresh(attempt, before);
            if !self.matcher.rules.is_evident(&held) {
                self.log(attempt, |now| Action::Condition(now(&held)));
            }
            attempt.conditions.push(held);
            return Ok(());
        }
        let goal = self.premise_goal(need, env, attempt)?;
        let Some(premise) = self.prove_once(goal, proved)? else {
            if let Some(failure) = &mut self.failure {
                failure.attempts.push(attempt.clone());
            }
            return Err(Stop::Failed);
        };
        self.take_premise(need, premise, attempt, env)
    }

    fn premise_goal(
        &mut self,
        need: &'r Need,
        env: &mut Env<'r>,
        attempt: &Attempt,
    ) -> Result<Tree, Stop> {
        let form = if let Kind::Form(form, _) = need.pattern.kind { Some(form) } else { None };
        let judgement = self.matcher.rules.judgement(form)?;
        let mut children = Vec::with_capacity(judgement.given.len());
        for (part, &given) in need.pattern.children().iter().zip(&judgement.given) {
            children.push(if given { self.build(part, env, attempt)? } else { Tree::absent() });
        }
        Ok(Tree::form(judgement.form, children))
    }

    fn take_premise(
        &mut self,
        need: &'r Need,
        premise: Derivation,
        attempt: &mut Attempt,
        env: &mut Env<'r>,
    ) -> Result<(), Stop> {
        let pattern = &need.pattern;
        let judgement = self.matcher.rules.judgement(premise.judgement.as_form())?;
        attempt.premises.push(premise.clone());
        self.stand_at(attempt);
        let found = judgement.outputs(premise.judgement.children());
        for (part, found) in judgement.outputs(pattern.children()).zip(found) {
            self.log_unification(part, found, env, attempt)?;
            self.accept(part, found, env, attempt, &pattern.written)?;
        }
        Ok(())
    }

    fn prove_once(&mut self, goal: Tree, proved: &mut Proved) -> Result<Option<Derivation>> {
        let is_same = |(earlier, _): &&(Tree, Option<Derivation>)| {
            let mut pairs = earlier.children().iter().zip(goal.children());
            earlier.head() == goal.head() && pairs.all(|(a, b)| alpha_equal(a, b))
        };
        if let Some((_, derivation)) = proved.by_earlier_rules.iter().find(is_same) {
            return Ok(derivation.clone());
        }
        let before = self.matcher.unknowns.checkpoint();
        let derivation = self.prove(&goal)?;

        // What solved an unknown would be undone before the next rule could use it.
        if before == self.matcher.unknowns.checkpoint() && proved.has_later_rule {
            proved.by_this_rule.push((goal, derivation.clone()));
        }
        Ok(derivation)
    }

    /// Matches an output of a premise against what the rule needs of it.
    fn accept(
        &mut self,
        pattern: &'r Pattern,
        found: &Tree,
        env: &mut Env<'r>,
        attempt: &Attempt,
        premise: &Tree,
    ) -> Result<(), Stop> {
        let found = self.matcher.unknowns.follow(found).clone();
        // Most outputs go to a metavariable that is met for the first time, and nothing need be undone.
        if let Kind::Meta(slot, _) = pattern.kind
            && env.values[slot].is_none()
            && env.pending.is_empty()
            && self.matcher.matches(pattern, &found, env).is_ok()
        {
            return Ok(());
        }
        let (checkpoint, mut tried) = (self.matcher.unknowns.checkpoint(), env.clone());
        let refusal = match self.matcher.matches(pattern, &found, &mut tried) {
            Err(refusal) => refusal,
            Ok(()) => match self.matcher.settle(tried).into_iter().next() {
                Some(settled) => {
                    *env = settled;
                    return Ok(());
                }
                None => Clash::Differ(pattern.written.clone(), found.clone()).into(),
            },
        };
        self.matcher.unknowns.undo(checkpoint);
        let (Refusal::Clash(Clash::Differ(..) | Clash::Occurs(..)), Ok(expected)) =
            (&refusal, self.matcher.build(pattern, env))
        else {
            return Err(self.refuse(refusal, attempt));
        };
        // Again on whole trees, to learn which of their parts clash.
        let clash = self.matcher.unknowns.unify(&expected, &found).err();
        let clash = clash.unwrap_or_else(|| Clash::Differ(expected.clone(), found));
        if !matches!(clash, Clash::Occurs(..)) {
            self.matcher.unknowns.undo(checkpoint);
        }
        Err(self.fail(Reason::Premise { written: premise.clone(), expected, clash }, Some(attempt)))
    }

    pub(super) fn build(
        &mut self,
        part: &'r Pattern,
        env: &mut Env<'r>,
        attempt: &Attempt,
    ) -> Result<Tree, Stop> {
        let before = self.matcher.unknowns.checkpoint();
        let built = self.matcher.build(part, env).map_err(|refusal| self.refuse(refusal, attempt));
        self.log_fresh(attempt, before);
        built
    }

    fn stand_at(&mut self, attempt: &Attempt) {
        self.matcher.origin = about(&attempt.goal).and_then(Tree::span);
    }
}

/// The path from a rule's term to the subterm that a premise is about, or else to a context's hole.
fn focus(rule: &Rule, env: &Env) -> Option<Vec<usize>> {
    let subject = rule.conclusion.subject()?;
    match (rule.focus, &subject.kind) {
        (Some(slot), _) => env.path_to(slot, subject),
        (None, Kind::Plug(slot, ..)) => env.path_to_hole(*slot),
        (None, _) => None,
    }
}

/// The part of the program that a judgement is about: its term, or else its pattern or case.
pub fn about(judgement: &Tree) -> Option<&Tree> {
    let subject = judgement.as_form()?.subject().and_then(|at| judgement.children().get(at));
    subject.map(|it| it.subject().unwrap_or(it)).or_else(|| judgement.children().get(1))
}
