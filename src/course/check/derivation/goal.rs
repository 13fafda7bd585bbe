//! Whether a judgement is the one that was asked for, up to the names of its type variables.

use crate::base::deep;
use crate::course::check::habits::reads_as_variable;
use crate::rules::{Role, Rules, entries};
use crate::syntax::{Capture, Substitution, Tree, Var, bound_in, sorts};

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
    let is_instance = |ours: &Tree, written: &Tree| {
        let mut pairs = Vec::new();
        pair_variables(rules, ours, written, &mut vec![], &mut pairs);
        let renames = is_renaming(&pairs);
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
pub fn needs_our_result(rules: &Rules, ours: &Tree) -> bool {
    match rules.role_of(ours) {
        Some(Role::Evaluate | Role::Translate) => false,
        Some(Role::Type) => rules.answer(ours).nodes().any(|it| it.as_type_variable().is_some()),
        Some(Role::Step) | None => true,
    }
}

/// A type variable, or a name that reads as one: `a`, `B`, `t1`, `alpha`, but not `string`.
fn as_variable(tree: &Tree) -> Option<Var> {
    let name = tree.as_var().filter(|var| var.sort.0 == "tyname");
    tree.as_type_variable().or(name.filter(|var| reads_as_variable(var.name.as_str())))
}

fn is_renaming(pairs: &[(Var, Tree)]) -> bool {
    let mut images = rustc_hash::FxHashSet::default();
    pairs.iter().all(|(_, tree)| as_variable(tree).is_some_and(|var| images.insert(var)))
}

/// Pairs each free type variable of ours with what first stands in its place.
fn pair_variables(
    rules: &Rules,
    ours: &Tree,
    written: &Tree,
    bound: &mut Vec<Var>,
    pairs: &mut Vec<(Var, Tree)>,
) {
    if let Some(var) = as_variable(ours) {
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
