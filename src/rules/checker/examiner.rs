//! The checker for what a person wrote. It tries the premises in other orders and the conclusion
//! under other bound names, until the claim is an instance of the rule as it stands.

use super::renaming::differing_names;
use super::{Claim, Objection, Stage, Verdict, instance};
use crate::rules::env::Env;
use crate::rules::matcher::{Leniency, Matcher, Refusal};
use crate::rules::rule::{Rule, Rules};
use crate::rules::unknowns::Clash;
use crate::syntax::{Inline, Tree, Var, alpha_equal, prose};

/// A claim whose premises may be in any order. An absent premise is one that was left blank.
pub type Written<'a> = Claim<'a, Tree>;

/// The most arrangements of one claim that are tried against one rule.
const ATTEMPTS: usize = 2_000;
/// The most namings of one claim that one search tries.
const NAMINGS: usize = 100;

pub struct Examiner<'r> {
    pub(super) matcher: Matcher<'r>,
    /// The work that is left, in nodes of the judgements that are looked at.
    fuel: usize,
}

/// A way in which a claim is an instance of a rule.
pub(super) struct Use<'r> {
    pub env: Env<'r>,
    /// For each premise of the rule, its position in the claim.
    pub order: Vec<usize>,
}

/// One search for an order of the premises.
struct Search<'r, 'c> {
    rule: &'r Rule,
    claim: &'c Written<'c>,
    attempts: usize,
    furthest: Option<Objection>,
    /// The renamings that the objections so far suggest, each with how far its attempt had got.
    suggested: Vec<(usize, (Var, Var))>,
}

impl Stage {
    pub(super) fn progress(self) -> usize {
        match self {
            Stage::Subject => 0,
            Stage::Count { .. } => 1,
            Stage::Conclusion => 2,
            Stage::Premise(position) => 3 + position,
            Stage::Condition(_) => usize::MAX - 2,
            Stage::Computed => usize::MAX - 1,
            Stage::WrittenCondition => usize::MAX,
        }
    }
}

impl<'r> Examiner<'r> {
    pub fn new(rules: &'r Rules, fuel: usize) -> Examiner<'r> {
        Examiner { matcher: Matcher::new(rules, false), fuel }
    }

    /// Once it is, nothing follows by any rule.
    pub fn is_exhausted(&self) -> bool {
        self.fuel == 0
    }

    /// If the claim is an instance of the rule: where it has each of the rule's premises.
    pub fn follows(&mut self, rule: &'r Rule, claim: &Written) -> Option<Vec<usize>> {
        self.find_use(rule, claim, Leniency::default()).ok().map(|it| it.order)
    }

    pub(super) fn find_use(
        &mut self,
        rule: &'r Rule,
        claim: &Written,
        replay: Leniency,
    ) -> Verdict<Use<'r>> {
        let rules = self.matcher.rules;
        if let Some(scheme) = rules.misplaced_scheme(claim.judgement) {
            let why = prose!["expected a type without quantifiers, found ", scheme];
            return Err(Stage::Conclusion.objects(why));
        }
        let mut parts = claim.premises.iter().chain(claim.judgement.children());
        let has_blanks = parts.any(Tree::is_absent);
        self.matcher.leniency = Leniency { ignores_order: true, has_blanks, ..replay };
        let found = self.under_any_names(rule, claim).or_else(|objection| {
            let renamed = rules.named_like(&rule.conclusion, claim.judgement);
            let claim = (!renamed.is_same(claim.judgement))
                .then_some(Claim { judgement: &renamed, ..*claim });
            claim.and_then(|it| self.under_any_names(rule, &it).ok()).ok_or(objection)
        })?;
        match rules.changed_annotation(rule, claim.judgement) {
            Some(term) => {
                let why =
                    prose![Inline::Rule(rule.name), " does not change the annotation of ", &term];
                Err(Stage::Computed.objects(why))
            }
            None => Ok(found),
        }
    }

    /// Every naming that is tried is α-equivalent to the written one, so a poor guess costs only time.
    fn under_any_names(&mut self, rule: &'r Rule, claim: &Written) -> Verdict<Use<'r>> {
        let written: Vec<Tree> =
            [claim.judgement].into_iter().chain(claim.premises).cloned().collect();
        let (mut untried, mut tried) = (vec![(0, written)], Vec::<Vec<Tree>>::new());
        let (mut attempts, mut objection) = (ATTEMPTS, None);
        while let Some((_, naming)) = untried.pop().filter(|_| tried.len() < NAMINGS) {
            if tried.iter().any(|it| it.iter().zip(&naming).all(|(a, b)| is_identical(a, b))) {
                continue;
            }
            let claim = Claim { judgement: &naming[0], premises: &naming[1..], ..*claim };
            let furthest = objection.take();
            let mut search = Search { rule, claim: &claim, attempts, furthest, suggested: vec![] };
            if let Some(found) = self.in_any_order(&mut search, (0..claim.premises.len()).collect())
            {
                return Ok(found);
            }
            (attempts, objection) = (search.attempts, search.furthest);
            for (progress, pair) in search.suggested.into_iter().rev() {
                self.fuel = self.fuel.saturating_sub(naming.len());
                let variants = self.matcher.rules.variants(rule, &naming, pair);
                untried.extend(variants.into_iter().rev().map(|it| (progress, it)));
            }
            untried.sort_by_key(|(progress, _)| *progress);
            tried.push(naming);
        }
        Err(objection
            .unwrap_or_else(|| Stage::Subject.objects(prose!["this is too much to check"])))
    }

    /// Backtracks over the orders, and skips all those that start like one that failed early.
    fn in_any_order(&mut self, search: &mut Search<'r, '_>, order: Vec<usize>) -> Option<Use<'r>> {
        let premises = search.claim.premises;
        // Each order to try, and how many of its first premises are to stay in place.
        let mut untried = vec![(order, 0)];
        while let Some((order, settled)) = untried.pop() {
            let last = match self.attempt(search, &order)? {
                Ok(env) => return Some(Use { env, order }),
                Err(Stage::Subject | Stage::Count { .. } | Stage::Conclusion) => return None,
                Err(Stage::Premise(position)) => position,
                Err(_) => order.len(),
            };
            for position in settled..order.len().min(last + 1) {
                let mut met = vec![order[position]];
                for other in (position + 1..order.len()).rev() {
                    let is_twin = |&it: &usize| alpha_equal(&premises[it], &premises[order[other]]);
                    if untried.len() < ATTEMPTS && !met.iter().any(is_twin) {
                        met.push(order[other]);
                        let mut changed = order.clone();
                        changed[position..=other].rotate_right(1);
                        untried.push((changed, position + 1));
                    }
                }
            }
            self.fuel = self.fuel.saturating_sub(order.len().pow(3) / 64);
        }
        None
    }

    /// `None` when no more may be tried.
    fn attempt(
        &mut self,
        search: &mut Search<'r, '_>,
        order: &[usize],
    ) -> Option<Result<Env<'r>, Stage>> {
        let Search { rule, claim, .. } = *search;
        let premises: Vec<Tree> = order.iter().map(|&it| claim.premises[it].clone()).collect();
        let size: usize = premises.iter().chain([claim.judgement]).map(Tree::size).sum();
        search.attempts = search.attempts.checked_sub(1)?;
        self.fuel = self.fuel.saturating_sub(size);
        if self.is_exhausted() {
            return None;
        }
        let (arranged, mut found) = (Claim { premises: &premises[..], ..*claim }, None);
        self.matcher.misnamed.clear();
        let verdict =
            instance(&mut self.matcher, rule, &arranged, &mut |it| found = Some(it.clone()));
        let Err(objection) = verdict else { return found.map(Ok) };
        let (stage, mut pairs) = (objection.stage, Vec::new());
        if let Refusal::Clash(Clash::Differ(expected, found)) = &objection.refusal {
            differing_names(expected, found, &mut pairs);
        }
        // The binder to rename may be either, if both are in the conclusion.
        let reversed: Vec<(Var, Var)> = pairs.iter().map(|&(old, new)| (new, old)).collect();
        pairs.append(&mut self.matcher.misnamed);
        pairs.extend(reversed);
        for pair in pairs.into_iter().filter(|(old, new)| old != new) {
            search.suggested.retain(|(far, it)| *it != pair || *far > stage.progress());
            search.suggested.push((stage.progress(), pair));
        }
        if search.furthest.as_ref().is_none_or(|it| it.stage.progress() < stage.progress()) {
            search.furthest = Some(objection);
        }
        Some(Err(stage))
    }
}

/// Equal, bound names and all.
pub fn is_identical(left: &Tree, right: &Tree) -> bool {
    left.is_same(right) || left.nodes().map(Tree::head).eq(right.nodes().map(Tree::head))
}
