//! Every step that a term can take, where the prover alone stops at the first.

use super::{Attempt, Proved, Prover, Stop};
use crate::base::{Error, Result, counted, deep, limits};
use crate::rules::builtin::Condition;
use crate::rules::env::Env;
use crate::rules::rule::{Judgement, Need};
use crate::rules::{Derivation, Program, Role, Rule, Rules, Step, certify};
use crate::syntax::{Meaning, Renaming, Tree, alpha_equal};

/// The most goals and partial derivations that the successors of one term may take.
const WORK: usize = 200_000;

/// A derivation, or a use of a rule as far as it has got, with the binders that it renamed.
type Renamed<T> = (T, Vec<Renaming>);

impl Rules {
    /// Every checked step that the term can take, in the order of the rules, so the first is that
    /// of `step`. Two redexes give two steps even if they give one term. Adds to `work` as `step` does.
    pub fn successors(&self, term: &Tree, work: &mut usize) -> Result<Vec<Step>> {
        let mut prover = Prover::new(self);
        let found = prover.prove_all(&self.goal(Role::Step, &Program::closed(term.clone()))?);
        *work += prover.goals;
        let mut steps: Vec<Step> = Vec::new();
        for (derivation, renamings) in found? {
            let step = self.checked_step(term, derivation, renamings)?;
            let is_repeated = steps.iter().any(|it| {
                (it.rule, &it.redex) == (step.rule, &step.redex)
                    && alpha_equal(&it.term, &step.term)
            });
            steps.extend((!is_repeated).then_some(step));
        }
        Ok(steps)
    }

    /// Every derivation of a goal that needs no inference, if so many goals find them. They are
    /// not checked yet.
    pub fn derivations_within(&self, goal: &Tree, most_goals: usize) -> Result<Vec<Derivation>> {
        let mut prover = Prover::new(self);
        prover.goals = WORK.saturating_sub(most_goals);
        Ok(prover.prove_all(goal)?.into_iter().map(|(found, _)| found).collect())
    }

    /// The step that a derivation makes from `before`.
    pub(in crate::rules) fn checked_step(
        &self,
        before: &Tree,
        derivation: Derivation,
        renamed: Vec<Renaming>,
    ) -> Result<Step> {
        let term = self.answer(&derivation.judgement).clone();
        // A term this large ends the trace unprinted. A machine's state only looks large: it is shared.
        if term.subject().unwrap_or(&term).size() <= limits::RUN_NODES {
            certify(self, &derivation)?;
        }
        let (mut node, mut redex) = (&derivation, before.subject_path());
        // A parallel reduction has a leaf for each redex, so none of them names the step.
        let is_step = |premise: &&Derivation| {
            premise.judgement.as_form().is_some_and(|form| {
                matches!(form.meaning, Meaning::Syntax)
                    && !form.is("parallel-reduces")
                    && self.judgement(Some(form)).is_ok_and(|it| it.given.contains(&false))
            })
        };
        while let Some(premise) = node.premises.iter().find(is_step) {
            redex.extend(&node.focus);
            node = premise;
        }
        redex.extend(&node.focus);
        let conditions = derivation.nodes().flat_map(|node| &node.conditions);
        let remarks =
            conditions.filter(|it| Condition::of(it) == Some(Condition::Remark)).cloned().collect();
        let (rule, mut renamings) = (node.rule, Vec::new());
        for renaming in renamed {
            renamings.extend((!renamings.contains(&renaming)).then_some(renaming));
        }
        Ok(Step { rule, redex, term, remarks, renamings, derivation: Some(derivation) })
    }
}

impl<'r> Prover<'r> {
    fn prove_all(&mut self, goal: &Tree) -> Result<Vec<Renamed<Derivation>>> {
        self.count_work()?;
        let rules = self.matcher.rules;
        let (judgement, mut found) = (rules.judgement(goal.as_form())?, Vec::new());
        for rule in judgement.rules_for(goal).filter(|rule| rules.fits(&rule.conclusion, goal)) {
            found.extend(deep(|| self.apply_all(judgement, rule, goal, vec![]))?);
        }
        Ok(found)
    }

    fn count_work(&mut self) -> Result<()> {
        self.goals += 1;
        if self.goals > WORK {
            let goals = counted(WORK, "goal");
            return Err(Error::limit(format!("the search for a term's steps passed {goals}")));
        }
        Ok(())
    }

    fn apply_all(
        &mut self,
        judgement: &Judgement,
        rule: &'r Rule,
        goal: &Tree,
        renamings: Vec<Renaming>,
    ) -> Result<Vec<Renamed<Derivation>>> {
        let (attempt, mut env) = (Attempt::new(rule.name, goal), Env::new(&rule.slots));
        if self.matcher.bind(&rule.conclusion, goal, &mut env).is_err() {
            return Ok(vec![]);
        }
        let mut open = Vec::new();
        for mut env in self.matcher.settle(env) {
            match self.trying(&renamings, |this| this.keep_conventions(rule, &attempt, &mut env))? {
                Some((Some(goal), all)) => return self.apply_all(judgement, rule, &goal, all),
                Some((None, all)) => open.push(((attempt.clone(), env), all)),
                None => {}
            }
        }
        for need in &rule.needs {
            let mut further = Vec::new();
            for partial in open {
                self.meet_all(need, partial, &mut further)?;
            }
            open = further;
        }
        let mut found = Vec::new();
        for ((attempt, env), renamings) in open {
            found.extend(self.trying(&renamings, |it| it.conclude(judgement, rule, attempt, env))?);
        }
        Ok(found)
    }

    /// Takes a use of a rule past one need, once for each way to meet it.
    fn meet_all(
        &mut self,
        need: &'r Need,
        ((mut attempt, mut env), renamings): Renamed<(Attempt, Env<'r>)>,
        further: &mut Vec<Renamed<(Attempt, Env<'r>)>>,
    ) -> Result<()> {
        if !self.can_branch(need) {
            let meet =
                |it: &mut Self| it.meet_each(need, &mut attempt, &mut env, &mut Proved::default());
            further.extend(self.trying(&renamings, meet)?.map(|((), all)| ((attempt, env), all)));
            return Ok(());
        }
        let build = |this: &mut Self| this.premise_goal(need, &mut env, &attempt);
        let Some((goal, renamings)) = self.trying(&renamings, build)? else { return Ok(()) };
        for (premise, inner) in self.prove_all(&goal)? {
            self.count_work()?;
            let (mut attempt, mut env) = (attempt.clone(), env.clone());
            let take = |this: &mut Self| this.take_premise(need, premise, &mut attempt, &mut env);
            let taken = self.trying(&[&renamings[..], &inner].concat(), take)?;
            further.extend(taken.map(|((), all)| ((attempt, env), all)));
        }
        Ok(())
    }

    /// A function has one result, and a judgement with no output or with a type has one that matters.
    fn can_branch(&self, need: &Need) -> bool {
        let form = need.pattern.written.as_form();
        let is_relation = form.is_some_and(|form| matches!(form.meaning, Meaning::Syntax));
        let has_choices = |it: &Judgement| it.role != Some(Role::Type) && it.given.contains(&false);
        need.condition.is_none()
            && need.repeats.is_none()
            && is_relation
            && self.matcher.rules.judgement(form).is_ok_and(has_choices)
    }

    /// Does a part of a rule's work after these renamings. `None` if the rule does not apply.
    fn trying<T>(
        &mut self,
        renamings: &[Renaming],
        part: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<Renamed<T>>> {
        self.matcher.renamings = renamings.to_vec();
        match part(self) {
            Ok(done) => Ok(Some((done, std::mem::take(&mut self.matcher.renamings)))),
            Err(Stop::Failed) => Ok(None),
            Err(Stop::Error(error)) => Err(error),
        }
    }
}
