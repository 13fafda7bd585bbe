//! A tree of equations as a calculation that unfolds one call on each line.

use crate::base::{Result, deep, limits};
use crate::render::{Relation, TraceLine};
use crate::rules::{Derivation, Rules};
use crate::syntax::{Mark, Tree};

/// A call that a line still has: where it is, and the equation that gives its result.
type Pending<'d> = (Vec<usize>, &'d Derivation);

pub fn lines(derivation: &Derivation, rules: &Rules) -> Result<Vec<TraceLine>> {
    let line = |term, rule| TraceLine::new(term, Relation::Equal, rule);
    let mut term = call(derivation, rules).unwrap_or_else(|| derivation.judgement.clone());
    let (mut lines, mut rule, mut nodes) = (Vec::new(), None, 0);
    let mut pending: Vec<Pending> = vec![(vec![], derivation)];
    while let Some((mut path, node)) = pending.pop() {
        nodes += term.size();
        if nodes > limits::PRINTED_NODES {
            return Err(limits::too_much_output());
        }
        lines.push(line(term.update(&path, |call| call.marked(Mark::Redex)), rule));
        let mut calls = Vec::new();
        let unfolded = fold(node.result(), &node.premises, rules, &mut path, &mut calls);
        term = term.update(&path, |_| unfolded);
        pending.extend(calls.into_iter().rev());
        rule = Some(node.rule);
    }
    lines.push(line(term, rule));
    Ok(lines)
}

/// The left-hand side of a node, if it is an equation.
fn call(node: &Derivation, rules: &Rules) -> Option<Tree> {
    let (name, children) = node.judgement.parts()?;
    let function = rules.grammar.form(name.strip_suffix('=')?).ok()?;
    Some(Tree::form(function, children.split_last()?.1.iter().cloned()))
}

/// Puts each premise's call back in place of its result. `calls` receives them from left to
/// right, and a call after those in its arguments, so that unfolding one moves no other.
fn fold<'d>(
    tree: &Tree,
    premises: &'d [Derivation],
    rules: &Rules,
    path: &mut Vec<usize>,
    calls: &mut Vec<Pending<'d>>,
) -> Tree {
    if premises.is_empty() {
        return tree.clone();
    }
    let found = premises.iter().rposition(|premise| premise.result().is_same(tree));
    let found = found.and_then(|at| Some((at, call(&premises[at], rules)?)));
    // An argument can only hold the results of earlier premises. The first is the source term.
    let (tree, visible, skipped) = match &found {
        Some((at, call)) => (call, &premises[..*at], 1),
        None => (tree, premises, 0),
    };
    let folded = tree.map_children(|index, child| {
        if index < skipped {
            return child.clone();
        }
        path.push(index);
        let folded = deep(|| fold(child, visible, rules, path, calls));
        path.pop();
        folded
    });
    calls.extend(found.as_ref().map(|(at, _)| (path.clone(), &premises[*at])));
    folded
}
