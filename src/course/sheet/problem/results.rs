//! When a written result is the one that a program gives.

use crate::base::deep;
use crate::calculi::ctml;
use crate::course::check::habits::stem;
use crate::course::check::trace::tidied;
use crate::report::Job;
use crate::rules::{Outcome, TraceOptions};
use crate::syntax::{Name, Tree, Var, alpha_equal, bound_in, free_variables, rename_bound};

/// The goals that evaluating the parts of one result may take.
const WORK_ON_PARTS: usize = 200_000;

pub fn is_same(job: &Job, found: &Tree, result: &Tree) -> bool {
    let found = tidied(found, &our_locations(found, result));
    let is_by_name = job.language.calculus.name == ctml::CALCULUS.name;
    is_same_value(&found, result)
        || is_by_name && is_evaluated(job, &found, result, &mut { WORK_ON_PARTS })
}

/// The `2` of `catch ω in 2`, which is how a trace ends.
pub fn without_frame(job: &Job, found: &Tree) -> Option<Tree> {
    let (frame, path) = job.language.rules.frame();
    let inside = *path.first().filter(|_| found.head() == frame.head())?;
    let (&[theirs], &[ours]) = (&bound_in(found, inside)[..], &bound_in(&frame, inside)[..]) else {
        return None;
    };
    // The program's own `catch` has yet to take its step.
    let is_own = job.program.term.mentions(theirs.name) || alpha_equal(found, &job.program.term);
    (!is_own).then(|| rename_bound(found, theirs, ours.name).at(&path).cloned())?
}

/// With no store to hold it, a location may have any name, as long as two have two.
fn our_locations(found: &Tree, result: &Tree) -> Vec<(Var, Var)> {
    let is_location = |var: &Var| var.sort.0 == "location";
    let in_order = |tree: &Tree, is_wanted: &dyn Fn(&Var) -> bool| {
        let mut seen = rustc_hash::FxHashSet::default();
        let all = tree.nodes().filter_map(Tree::as_var).filter(is_wanted);
        all.filter(|it| seen.insert(*it)).collect::<Vec<Var>>()
    };
    let ours = in_order(result, &is_location);
    if ours.is_empty() || result.subject().is_some() {
        return vec![];
    }
    let free: Vec<Name> =
        free_variables(found).iter().filter_map(|it| Some(it.as_var()?.name)).collect();
    let stands_for_one = |var: &Var| {
        is_location(var)
            || ["l", "ℓ", "loc"].contains(&stem(var.name.as_str())) && free.contains(&var.name)
    };
    let theirs = in_order(found, &stands_for_one);
    // A name that is left over might be the new name of another.
    if theirs.len() == ours.len() { theirs.into_iter().zip(ours).collect() } else { vec![] }
}

/// By name, the parts of a value wait. An answer may give what they come to.
fn is_evaluated(job: &Job, found: &Tree, ours: &Tree, work: &mut usize) -> bool {
    if is_same_value(found, ours) {
        return true;
    }
    let rules = &job.language.rules;
    let is_data = match ours.parts() {
        Some((form, _)) if job.language.calculus.functions.contains(&form) => return false,
        Some((form, _)) => ctml::VALUES.contains(&form),
        None => true,
    };
    if is_data {
        let (theirs, parts) = (found.children(), ours.children());
        return found.head() == ours.head()
            && theirs.len() == parts.len()
            && theirs
                .iter()
                .zip(parts)
                .all(|(it, part)| deep(|| is_evaluated(job, it, part, work)));
    }
    // A part that throws to the top level has no value of its own.
    if *work == 0
        || free_variables(ours).iter().any(|it| it.as_var().is_some_and(|it| it.sort.0 == "muvar"))
    {
        return false;
    }
    let options =
        TraceOptions { keeps_steps: false, max_work: Some(*work), ..TraceOptions::default() };
    let Ok(trace) = rules.trace(ours, options) else { return false };
    *work = work.saturating_sub(trace.work.max(1));
    let value = trace.result.filter(|_| trace.outcome == Outcome::Value);
    value.is_some_and(|it| deep(|| is_evaluated(job, found, &it, work)))
}

/// A store may be in any order, and an annotation that the result has may be left out.
fn is_same_value(found: &Tree, result: &Tree) -> bool {
    fn erased(tree: &Tree) -> Tree {
        match tree.parts() {
            Some(("abs", [x, _, body])) => {
                tree.with_children([x.clone(), Tree::absent(), deep(|| erased(body))])
            }
            _ => tree.map_children(|_, child| erased(child)),
        }
    }
    alpha_equal(&tidied(found, &[]), &tidied(result, &[]))
        || found.size() <= result.size() && alpha_equal(found, &erased(result))
}
