//! What to say of a claim that does not follow. Each likely mistake is replayed or mended, and the
//! first that makes the claim follow is the one that was made.

use super::examiner::{Examiner, Use, Written};
use super::{Claim, FaultKind, Objection, Stage, explain};
use crate::rules::builtin::Condition;
use crate::rules::matcher::Leniency;
use crate::rules::pattern::Kind;
use crate::rules::rule::{Role, Rule, Rules};
use crate::syntax::file::ClassKind;
use crate::syntax::{Inline, Prose, Tree, prose, sorts};

/// The most premises that are each suspected in turn.
const SUSPECTS: usize = 32;

pub struct Diagnosis {
    pub kind: FaultKind,
    /// The premise at fault, by its position in the claim, if it is not the conclusion.
    pub premise: Option<usize>,
    pub message: Prose,
}

impl Diagnosis {
    fn new(kind: FaultKind, message: Prose) -> Diagnosis {
        Diagnosis { kind, premise: None, message }
    }
}

impl<'r> Examiner<'r> {
    /// Why the claim follows by none of these rules, which are those that it may mean.
    pub fn diagnose(&mut self, meant: &[&'r Rule], claim: &Written) -> Diagnosis {
        let known = self.matcher.rules;
        let (applying, others): (Vec<&Rule>, Vec<&Rule>) =
            meant.iter().partition(|rule| known.applies(rule, claim.judgement));
        if let Some(found) = self.replay_capture(&applying, claim) {
            return found;
        }
        if let Some(message) = others.iter().find_map(|rule| self.replay_class(rule, claim)) {
            let kind =
                if applying.is_empty() { FaultKind::WrongRule } else { FaultKind::SideCondition };
            return Diagnosis::new(kind, message);
        }
        let mut objections: Vec<(&Rule, Objection)> = Vec::new();
        for &rule in &applying {
            objections
                .extend(self.find_use(rule, claim, Leniency::default()).err().map(|it| (rule, it)));
        }
        objections.sort_by_key(|(_, it)| std::cmp::Reverse(it.stage.progress()));
        let mended = objections.iter().find_map(|(rule, it)| self.mend(rule, it, claim));
        mended
            .or_else(|| objections.into_iter().next().map(|(rule, it)| unmended(rule, it)))
            .unwrap_or_else(|| Diagnosis::new(FaultKind::WrongRule, self.no_rule(meant, claim)))
    }

    /// What the rule concludes from these premises, about the same term.
    pub fn expected_conclusion(&mut self, rule: &'r Rule, claim: &Written) -> Option<Tree> {
        let goal = self.matcher.rules.as_goal(claim.judgement);
        let blanked = Claim { judgement: &goal, ..*claim };
        let mut found = self.find_use(rule, &blanked, Leniency::default()).ok()?;
        let expected = self.matcher.outline(&rule.conclusion, &mut found.env);
        // The rule rebuilds the term without the annotations that it leaves out.
        Some(goal.map_children(|at, given| match given.is_absent() {
            true => expected.children()[at].clone(),
            false => given.clone(),
        }))
    }

    /// What the rule needs in the place of one premise, if all else is right.
    pub fn expected_premise(&mut self, rule: &'r Rule, claim: &Written, at: usize) -> Option<Tree> {
        let mut premises = claim.premises.to_vec();
        premises[at] = Tree::absent();
        let blanked = Claim { premises: &premises[..], ..*claim };
        let found = self.find_use(rule, &blanked, Leniency::default()).ok()?;
        self.needed(rule, found).into_iter().find(|(place, _)| *place == at).map(|(_, it)| it)
    }

    /// What the rule needs besides the premises of the claim, in its own order, if all else is right.
    pub fn missing_premises(&mut self, rule: &'r Rule, claim: &Written) -> Option<Vec<Tree>> {
        let written = claim.premises.len();
        let needed = match self.find_use(rule, claim, Leniency::default()).map_err(|it| it.stage) {
            Ok(_) => return Some(vec![]),
            Err(Stage::Count { needed }) if needed > written => needed,
            Err(_) => return None,
        };
        let mut premises = claim.premises.to_vec();
        premises.resize(needed, Tree::absent());
        let padded = Claim { premises: &premises[..], ..*claim };
        let found = self.find_use(rule, &padded, Leniency::default()).ok()?;
        let missing = self.needed(rule, found).into_iter().filter(|(at, _)| *at >= written);
        Some(missing.map(|(_, it)| it).collect())
    }

    /// The premises of the rule in this use, each with its position in the claim.
    fn needed(&mut self, rule: &'r Rule, Use { mut env, order }: Use<'r>) -> Vec<(usize, Tree)> {
        let mut premises = Vec::new();
        for need in rule.premise_needs() {
            let (sequences, times) = need.extent(&env);
            let Ok(()) = env.each(sequences, times, |env, _| {
                premises.push(self.matcher.outline(&need.pattern, env));
                Ok::<(), std::convert::Infallible>(())
            });
        }
        order.into_iter().zip(premises).collect()
    }

    fn replay_capture(&mut self, rules: &[&'r Rule], claim: &Written) -> Option<Diagnosis> {
        let captures = Leniency { captures: true, ..Leniency::default() };
        let rule = rules.iter().find(|rule| self.find_use(rule, claim, captures).is_ok())?;
        let objection = self.find_use(rule, claim, Leniency::default()).err()?;
        let found = self.mend(rule, &objection, claim).unwrap_or_else(|| unmended(rule, objection));
        Some(Diagnosis { kind: FaultKind::Capture, ..found })
    }

    /// The rule would fit, but for a term that is not a value, say.
    fn replay_class(&mut self, rule: &'r Rule, claim: &Written) -> Option<Prose> {
        let known = self.matcher.rules;
        let misfit = known.misfit(&rule.conclusion, claim.judgement)?;
        let Kind::Meta(_, class) = misfit.pattern.kind else { return None };
        let class = &known.classes[class];
        // A class that is all that its rule says of a term tells forms apart, and hides no subtlety.
        let is_whole = claim.judgement.subject().is_some_and(|it| it.is_same(misfit.tree));
        // Nobody means to use the rule for what is left over, such as expansive terms.
        if class.sort != *sorts::TERM || is_whole || class.kind == Some(ClassKind::Except) {
            return None;
        }
        self.find_use(rule, claim, Leniency { ignores_classes: true, ..Leniency::default() })
            .ok()?;
        let why = prose![" could be used in this way only if ", misfit.tree, " were "];
        Some(prose![Inline::Rule(rule.name)].then(why).then(prose![class.description.as_str()]))
    }

    /// The one change that would make the claim follow, if there is one.
    fn mend(&mut self, rule: &'r Rule, why: &Objection, claim: &Written) -> Option<Diagnosis> {
        let (known, name) = (self.matcher.rules, || Inline::Rule(rule.name));
        match why.stage {
            Stage::Count { needed } => return self.mend_count(rule, needed, why, claim),
            Stage::Condition(_) | Stage::WrittenCondition => {
                return Some(unmended(rule, Objection { refusal: why.refusal.clone(), ..*why }));
            }
            _ => {}
        }
        let is_news = |expected: &Tree, found: &Tree| {
            !known.equivalent(&known.filled(expected, found), found)
        };
        let conclusion = self.expected_conclusion(rule, claim);
        if let Some(expected) = conclusion.filter(|it| is_news(it, claim.judgement)) {
            let mut pairs = expected.children().iter().zip(claim.judgement.children());
            let (expected, found) = pairs.find(|(expected, found)| is_news(expected, found))?;
            let from = if claim.premises.is_empty() { "" } else { " from its premises" };
            let message = prose!["expected ", expected, ", found ", found, ", by ", name(), from];
            return Some(Diagnosis::new(FaultKind::Mismatch, message));
        }
        claim.premises.iter().enumerate().rev().take(SUSPECTS).find_map(|(at, found)| {
            let expected =
                self.expected_premise(rule, claim, at).filter(|it| is_news(it, found))?;
            // The result of another term says nothing about that of the right one.
            let goal = known.as_goal(&expected);
            let is_typing = known.role_of(found) == Some(Role::Type);
            let expected = if !is_typing && is_news(&goal, found) { goal } else { expected };
            let message =
                prose!["expected ", &expected, ", found ", found, ", as a premise of ", name()];
            Some(Diagnosis { kind: FaultKind::Mismatch, premise: Some(at), message })
        })
    }

    fn mend_count(
        &mut self,
        rule: &'r Rule,
        needed: usize,
        why: &Objection,
        claim: &Written,
    ) -> Option<Diagnosis> {
        let premises = claim.premises;
        let advice = if needed > premises.len() {
            prose![": ", self.missing_premises(rule, claim)?.first()?, " is missing"]
        } else {
            let is_spare = |&at: &usize| {
                let others = [&premises[..at], &premises[at + 1..]].concat();
                self.follows(rule, &Claim { premises: &others[..], ..*claim }).is_some()
            };
            let spare = (0..premises.len()).rev().take(SUSPECTS).find(is_spare)?;
            prose![": ", &premises[spare], " is not needed"]
        };
        Some(Diagnosis::new(FaultKind::PremiseCount, explain(why.refusal.clone()).then(advice)))
    }

    fn no_rule(&self, meant: &[&Rule], claim: &Written) -> Prose {
        let (known, judgement) = (self.matcher.rules, claim.judgement);
        let term = judgement.subject().unwrap_or(judgement);
        let better = known.rules_like(judgement).iter().find(|it| known.applies(it, judgement));
        let Some((named, better)) = meant.first().zip(better) else {
            return prose!["no rule is about a term such as ", term];
        };
        let (name, concludes) = (Inline::Rule(named.name), named.written_conclusion());
        let advice = prose!["; for ", term, " there is ", Inline::Rule(better.name)];
        prose![name, " concludes ", concludes].then(advice)
    }
}

impl Rules {
    /// The first tree, with the parts of the second in its blanks.
    pub fn filled(&self, expected: &Tree, written: &Tree) -> Tree {
        let is_term = expected.as_form().is_some_and(|form| form.sort == *sorts::TERM);
        if expected.is_absent() {
            written.clone()
        } else if expected.head() == written.head()
            && expected.children().len() == written.children().len()
        {
            expected.map_children(|at, part| {
                match expected.as_form().map(|it| it.children[at].sort) {
                    // An annotation that is left out is no blank.
                    Some(sort) if is_term && sort == *sorts::TYPE => part.clone(),
                    _ => self.filled(part, &written.children()[at]),
                }
            })
        } else {
            expected.clone()
        }
    }
}

fn unmended(rule: &Rule, Objection { stage, refusal }: Objection) -> Diagnosis {
    let (name, message) = (Inline::Rule(rule.name), explain(refusal));
    // A translation that binds a name which is in use captures it.
    let is_term_variable = |inline: &Inline| matches!(inline, Inline::Math(it) if it.as_var().is_some() && it.as_type_variable().is_none());
    let captures = stage == Stage::Condition(Condition::Fresh)
        && message.0.first().is_some_and(is_term_variable);
    let place = match stage {
        Stage::Subject | Stage::Count { .. } | Stage::WrittenCondition => prose![],
        Stage::Condition(_) => prose!["a side condition of ", name, " fails: "],
        Stage::Conclusion | Stage::Computed => prose!["this does not fit ", name, ": "],
        Stage::Premise(_) => prose!["the premises do not fit ", name, ": "],
    };
    Diagnosis::new(if captures { FaultKind::Capture } else { stage.kind() }, place.then(message))
}
