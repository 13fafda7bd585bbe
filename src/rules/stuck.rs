//! Which part of a stuck term is stuck, and why. All of it is read off the rules.

use super::class::Misfit;
use super::matcher::Refusal;
use super::program::Program;
use super::prover::{Failure, Prover, Reason};
use super::rule::{Role, Rules};
use crate::base::{Result, deep};
use crate::syntax::{Inline, Prose, Tree, prose};

/// A language with a library has dozens of rules for an application; the first few are the basic ones.
const REASONS: usize = 3;

impl Rules {
    /// The innermost part that evaluation reaches and that is no result, its path, and the reasons.
    pub(super) fn stuck_part(&self, term: &Tree) -> Result<(Tree, Vec<usize>, Vec<Prose>)> {
        let mut prover = Prover::new(self);
        prover.dead_ends = Some(vec![]);
        prover.prove(&self.goal(Role::Step, &Program::closed(term.clone()))?)?;
        let goals = prover.dead_ends.unwrap_or_default();
        let is_result = |part: &Tree| self.start(part).is_ok_and(|it| self.ending(&it).is_some());
        let parts = goals.iter().filter_map(Tree::subject).filter(|part| !is_result(part));
        let part = parts.min_by_key(|part| part.size()).or(term.subject()).unwrap_or(term);

        let (mut reasons, mut failed_conditions, mut blamed) = (Vec::new(), Vec::new(), vec![part]);
        let mut seen = Vec::new();
        for goal in goals.iter().filter(|goal| goal.subject().is_some_and(|it| it.is_same(part))) {
            for rule in &self.judgement(goal.as_form())?.rules {
                let is_axiom = rule.focus.is_none();
                let Some(pattern) = rule.conclusion.subject().filter(|_| is_axiom) else {
                    continue;
                };
                let misfit = self.misfit(pattern, part).filter(|it| !it.tree.is_same(part));
                if let Some(Misfit { pattern, tree }) =
                    misfit.filter(|_| !seen.contains(&rule.name))
                {
                    seen.push(rule.name);
                    let needs = prose!["rule ", Inline::Rule(rule.name), " needs "];
                    reasons.push(
                        needs.then(self.describe(pattern)).then(prose![" in place of ", tree]),
                    );
                    blamed.push(tree);
                }
            }
            let mut prover = Prover::new(self);
            prover.prove(goal)?;
            if let Some(Failure { attempts, reason: Reason::Refused(Refusal::Condition(why)) }) =
                prover.failure
                && let [attempt] = &attempts[..]
            {
                failed_conditions
                    .push(prose!["rule ", Inline::Rule(attempt.rule), " fails: "].then(why));
            }
        }
        // A rule that fits and then fails says more than those that do not fit.
        if !failed_conditions.is_empty() {
            reasons = failed_conditions;
        }
        reasons.truncate(REASONS);
        if let Some(variable) = blamed.into_iter().find(|tree| tree.as_var().is_some()) {
            reasons.push(prose![variable, " is a free variable: nothing gives it a value"]);
        }
        let mut path = Vec::new();
        find(part, term, &mut path);
        Ok((part.clone(), path, reasons))
    }
}

/// Extends `path` down to the leftmost place where `part` is in `tree`.
fn find(part: &Tree, tree: &Tree, path: &mut Vec<usize>) -> bool {
    tree.is_same(part)
        || tree.children().iter().enumerate().any(|(index, child)| {
            path.push(index);
            child.size() >= part.size() && deep(|| find(part, child, path)) || path.pop().is_none()
        })
}
