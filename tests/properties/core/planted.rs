//! An error planted in any node of a correct derivation is caught, at that node or the one below.

use rustc_hash::FxHashMap;

use super::cases::{RUNS, Run};
use crate::rules::{Derivation, Inference, check};
use crate::syntax::{Head, Name, Tree, Var, alpha_equal, sorts};

/// Every tree that differs from this one in one name or number, or by two operands changing places.
fn misprints(tree: &Tree) -> Vec<Tree> {
    match tree.head() {
        Head::Name(var) => vec![Tree::name(var.renamed(Name::new("planted")))],
        Head::Int(value) => vec![Tree::int(value.wrapping_add(1))],
        _ => {
            let in_child =
                |(at, child)| misprints(child).into_iter().map(move |it| tree.with_child(at, it));
            tree.children().iter().enumerate().flat_map(in_child).chain(swapped(tree)).collect()
        }
    }
}

fn swapped(tree: &Tree) -> Option<Tree> {
    let form = tree.as_form().filter(|form| form.sort != *sorts::JUDGEMENT)?;
    let at = form.children.windows(2).position(|pair| pair[0].sort == pair[1].sort)?;
    let mut children = tree.children().to_vec();
    children.swap(at, at + 1);
    Some(tree.with_children(children))
}

/// Whether the misprint renames a type variable that nothing else mentions: `raise (1) : α + int`
/// is as true with β.
fn renames_lone_variable(node: &Derivation, misprint: &Tree, parent: Option<&Derivation>) -> bool {
    let around = parent.into_iter().flat_map(|parent| parent.premises.iter().chain([parent]));
    let around = around.map(|it| &it.judgement).filter(|it| !it.is_same(&node.judgement));
    let others: Vec<Var> =
        around.chain([misprint]).flat_map(Tree::nodes).filter_map(Tree::as_var).collect();
    let mut variables = node.judgement.nodes().filter_map(Tree::as_var);
    variables.any(|var| var.sort == *sorts::TYPE_VARIABLE && !others.contains(&var))
}

/// Spoilt copies of the node, each with what was done to it.
pub fn spoilt(
    run: &Run,
    node: &Derivation,
    parent: Option<&Derivation>,
) -> Vec<(String, Derivation)> {
    let (rules, mut copies) = (&run.language.rules, vec![]);
    let mut add = |what: String, change: &dyn Fn(&mut Inference)| {
        // Side conditions may be left out, so the checker must not rely on them.
        let mut copy = Inference::clone(node);
        copy.conditions.clear();
        change(&mut copy);
        copies.push((what, Derivation::new(copy)));
    };
    let judgement = rules.judgements.iter().filter(|it| Some(it.form) == node.judgement.as_form());
    for rule in judgement.flat_map(|it| &it.rules).filter(|rule| rule.name != node.rule) {
        add(format!("the rule {}", rule.name), &|copy| copy.rule = rule.name);
    }
    add("one premise more".into(), &|copy| copy.premises.push(node.clone()));
    for at in 0..node.premises.len() {
        add(format!("no premise {}", at + 1), &|copy| drop(copy.premises.remove(at)));
    }
    for misprint in misprints(&node.judgement) {
        // With another term, the root may be a true judgement about that term.
        let changes_the_question = rules.answer(&misprint).is_same(rules.answer(&node.judgement));
        let may_be_true = alpha_equal(&misprint, &node.judgement)
            || parent.is_none() && changes_the_question
            || renames_lone_variable(node, &misprint, parent);
        if !may_be_true {
            add(run.language.show(&misprint), &|copy| copy.judgement = misprint.clone());
        }
    }
    copies
}

/// The errors that go unnoticed in `node`, which is premise `at` of `parent` unless it is the root.
fn unnoticed(run: &Run, node: &Derivation, parent: Option<(&Derivation, usize)>) -> Vec<String> {
    let rules = &run.language.rules;
    let is_caught = |copy: &Derivation| {
        let in_parent = |(parent, at): (&Derivation, usize)| {
            let mut parent = Inference::clone(parent);
            parent.premises[at] = copy.clone();
            check(rules, &Derivation::new(parent)).iter().any(|fault| fault.node == 0)
        };
        check(rules, copy).iter().any(|fault| fault.node == 0) || parent.is_some_and(in_parent)
    };
    let judgement = run.language.show(&node.judgement);
    let missed =
        spoilt(run, node, parent.map(|it| it.0)).into_iter().filter(|(_, it)| !is_caught(it));
    missed
        .map(|(what, _)| {
            format!("{}: {judgement} by {}\n  passes with {what}", run.title, node.rule)
        })
        .collect()
}

#[test]
fn the_checker_catches_every_planted_error() {
    let mut missed = Vec::new();
    for run in RUNS.iter() {
        // The smallest use of each rule under each other rule stands for the rest.
        let mut smallest = FxHashMap::default();
        for root in &run.derivations {
            let premises = root.nodes().flat_map(|parent| {
                parent.premises.iter().enumerate().map(move |(at, it)| (it, Some((parent, at))))
            });
            for (node, parent) in premises.chain([(root, None)]) {
                let size = parent.map_or(root, |it| it.0).judgement.size();
                let key = (node.rule, parent.map(|(parent, at)| (parent.rule, at)));
                let best = smallest.entry(key).or_insert((size, node, parent));
                if size < best.0 {
                    *best = (size, node, parent);
                }
            }
        }
        let small = smallest.into_values().filter(|(size, ..)| *size < 60);
        missed.extend(small.flat_map(|(_, node, parent)| unnoticed(run, node, parent)));
    }
    missed.sort_by_key(String::len);
    assert!(
        missed.is_empty(),
        "{} missed:\n{}",
        missed.len(),
        missed[..missed.len().min(30)].join("\n")
    );
}
