//! Whether a judgement is the one that was asked for, up to the names of its type variables.

use super::findings::Findings;
use super::forest::{Forest, NodeId};
use crate::base::deep;
use crate::course::check::habits::{as_type_variable, is_weak};
use crate::course::check::{Mistake, MistakeKind};
use crate::rules::{Role, Rules, entries};
use crate::syntax::{Capture, Substitution, Tree, Var, bound_in, prose, sorts};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    /// It is about another term, or under another context.
    OtherGoal,
    OtherResult,
    /// Its type is an instance of ours, and not as general.
    Instance,
    Same,
}

pub fn likeness(rules: &Rules, ours: &Tree, written: &Tree) -> Likeness {
    if ours.head() != written.head() {
        return Likeness::OtherGoal;
    }
    let written = &without_added_annotations(written, ours);
    let tells_weak = rules.generalises(subject(ours)) == Some(true);
    let is_instance = |ours: &Tree, written: &Tree| {
        let mut pairs = Vec::new();
        pair_variables(rules, ours, written, &mut vec![], &mut pairs);
        let renames = is_renaming(&pairs, tells_weak);
        let instance = Substitution::simultaneous(pairs, Capture::Avoid).apply(ours);
        rules.equivalent(&instance, written).then_some(renames)
    };
    if is_instance(&rules.as_goal(ours), &rules.as_goal(written)) != Some(true) {
        return Likeness::OtherGoal;
    }
    match is_instance(ours, written) {
        Some(true) => Likeness::Same,
        Some(false) => Likeness::Instance,
        None => Likeness::OtherResult,
    }
}

/// Whether a valid derivation must also have our result. It need not where the rules allow only
/// one, up to the names that they invent, nor where we chose one type of many that are as good.
fn needs_our_result(rules: &Rules, ours: &Tree) -> bool {
    match rules.role_of(ours) {
        Some(Role::Evaluate | Role::Translate) => false,
        Some(Role::Type) => rules.answer(ours).nodes().any(|it| it.as_type_variable().is_some()),
        Some(Role::Step) | None => true,
    }
}

/// The term that a judgement is about.
pub fn subject(judgement: &Tree) -> &Tree {
    judgement.subject().or(judgement.children().first()).unwrap_or(judgement)
}

/// Where the type of the term would be generalised, `'_a` is less general than `'a`.
fn is_renaming(pairs: &[(Var, Tree)], tells_weak: bool) -> bool {
    let mut images = rustc_hash::FxHashSet::default();
    pairs.iter().all(|(ours, tree)| {
        let is_alike = |var: &Var| !tells_weak || is_weak(*var) == is_weak(*ours);
        as_type_variable(tree).filter(is_alike).is_some_and(|var| images.insert(var))
    })
}

/// Pairs each free type variable of ours with what first stands in its place.
fn pair_variables(
    rules: &Rules,
    ours: &Tree,
    written: &Tree,
    bound: &mut Vec<Var>,
    pairs: &mut Vec<(Var, Tree)>,
) {
    if let Some(var) = as_type_variable(ours) {
        let is_new = !bound.contains(&var) && pairs.iter().all(|(known, _)| *known != var);
        return pairs.extend(is_new.then(|| (var, written.clone())));
    }
    if ours.head() != written.head() {
        return;
    }
    for (at, (part, other)) in ours.children().iter().zip(written.children()).enumerate() {
        let outer = bound.len();
        bound.extend(bound_in(ours, at));
        if rules.tables(ours).any(|table| table.is_same(part)) {
            for (key, value) in entries(part) {
                let Some((_, other)) = entries(other).find(|it| it.0.head() == key.head()) else {
                    continue;
                };
                pair_variables(rules, value, other, bound, pairs);
            }
        } else if ours
            .as_form()
            .is_none_or(|form| form.children[at].binds != Some(*sorts::TYPE_VARIABLE))
        {
            deep(|| pair_variables(rules, part, other, bound, pairs));
        }
        bound.truncate(outer);
    }
}

/// A student may annotate a λ that the question leaves bare. The rules hold them to it.
fn without_added_annotations(written: &Tree, ours: &Tree) -> Tree {
    match ours.children().len() == written.children().len() {
        _ if ours.is_absent() => ours.clone(),
        true => {
            written.map_children(|at, part| without_added_annotations(part, &ours.children()[at]))
        }
        false => written.clone(),
    }
}

/// The node that is about the goal, if there is one. Any other tree is a mistake.
pub fn hold_to_goal(
    rules: &Rules,
    forest: &Forest,
    ours: &Tree,
    findings: &mut Findings,
    mistakes: &mut Vec<Mistake>,
) -> Option<NodeId> {
    let compare =
        |node: NodeId| likeness(rules, ours, &rules.filled(&forest.nodes[node].judgement, ours));
    // A term may be typed in two ways, one by way of the other, as an atom and as a computation.
    let is_same_term = |(a, b): (&Tree, &Tree)| rules.equivalent(a, b);
    let through = |root: NodeId| match (&forest.nodes[root], &forest.nodes[root].premises[..]) {
        (node, &[only]) if node.judgement.head() != ours.head() => {
            let terms = node.judgement.subject().zip(forest.nodes[only].judgement.subject());
            if terms.is_some_and(is_same_term) { only } else { root }
        }
        _ => root,
    };
    let candidates =
        forest.roots.iter().copied().filter(|&it| compare(through(it)) != Likeness::OtherGoal);
    let main = candidates.min_by_key(|&it| forest.nodes[it].judgement.is_absent());
    let (is_valid, goal) = (mistakes.is_empty(), rules.as_goal(ours));
    let mut object = |node: NodeId, message| {
        findings.all[node].is_blamed = true;
        mistakes.push(Mistake::new(forest.nodes[node].line, MistakeKind::WrongGoal, message));
    };
    for &other in forest.roots.iter().filter(|&&it| Some(it) != main && forest.nodes[it].is_stated)
    {
        let found = rules.as_goal(&forest.nodes[other].judgement);
        match main {
            Some(_) if compare(other) != Likeness::OtherGoal => {
                object(other, prose!["this is a second derivation of ", &goal, ": keep only one"])
            }
            Some(_) => {
                let advice = ": a premise is indented under its conclusion, or stands on its bar";
                object(other, prose![&found, " is no part of the derivation of ", &goal, advice])
            }
            None => {
                object(other, prose!["expected a derivation of ", &goal, ", found one of ", &found])
            }
        }
    }
    let node = through(main?);
    let (expected, found) = (rules.answer(ours), rules.answer(&forest.nodes[node].judgement));
    let is_held = forest.nodes[node].is_stated && needs_our_result(rules, ours);
    match compare(node) {
        Likeness::Instance if is_held => {
            object(node, prose![found, " is only an instance of the principal type, ", expected]);
        }
        Likeness::OtherResult if is_held && is_valid => {
            object(node, prose!["expected ", expected, ", found ", found]);
        }
        _ => {}
    }
    Some(node)
}
