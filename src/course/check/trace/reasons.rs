//! The rules that a student cites after a step.

use crate::course::check::rule_names::{are_alike, is_family_of};
use crate::rules::{Rules, Step};
use crate::syntax::{Inline, Name, Prose, prose};

/// Words that may stand around a name: `by rule beta`, `by beta twice`.
#[rustfmt::skip]
const FILLERS: [&str; 12] = [
    "by", "the", "rule", "rules", "and", "then", "twice", "reduction", "par", "la", "règle",
    "réduction",
];
const JOINS: [&str; 8] = [",", ";", "+", " and ", " or ", "(or ", " et ", " ou "];

/// What a student may call a line that takes no step.
#[rustfmt::skip]
const EQUALITIES: [&str; 12] = [
    "alpha", "alpha-conversion", "alpha-renaming", "renaming", "def", "definition", "unfolding",
    "fold", "folding", "renommage", "alpha-renommage", "définition",
];

/// The names in a list. After the first, a part that names no rule is a remark.
pub fn names(rules: &Rules, text: &str) -> Vec<String> {
    let name = |part: &str| {
        let words = part.split([' ', '(', ')', '[', ']']).map(|it| it.trim_end_matches('.'));
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        // A rule may be called `and`, and `if true` is `if-true`.
        let whole = words.join(" ");
        let first = words.into_iter().find(|word| !FILLERS.contains(word)).map(String::from);
        if is_rule(rules, &whole) { Some(whole) } else { first }
    };
    let parts = JOINS.iter().fold(text.trim().to_string(), |text, join| text.replace(join, ","));
    // `call/cc` is one rule, and `let-ctx/add` is two.
    let parted =
        |part| if is_rule(rules, str::trim(part)) { vec![part] } else { part.split('/').collect() };
    let mut names = parts.split(',').flat_map(parted).filter_map(name);
    names.next().into_iter().chain(names.filter(|it| may_be_cited(rules, it))).collect()
}

fn may_mean(written: &str, rule: Name) -> bool {
    are_alike(written, rule.as_str()) || is_family_of(written, rule)
}

pub fn is_rule(rules: &Rules, written: &str) -> bool {
    let mut all = rules.judgements.iter().flat_map(|judgement| &judgement.rules);
    written.starts_with(char::is_alphabetic) && all.any(|rule| may_mean(written, rule.name))
}

pub fn is_equality(written: &str) -> bool {
    EQUALITIES.iter().any(|known| are_alike(written, known))
}

pub fn may_be_cited(rules: &Rules, written: &str) -> bool {
    is_rule(rules, written) || is_equality(written)
}

/// What is wrong with the names given to a step. Any rule of its derivation may be cited, but a
/// question that asks for names wants the axiom.
pub fn fault(rules: &Rules, written: &[&str], step: &Step, is_demanded: bool) -> Option<Prose> {
    let used = || step.derivation.iter().flat_map(|it| it.nodes()).map(|node| node.rule);
    // `op` will not do for `op-left` where it is a rule beside that one.
    let is_sibling = |name: &str, rule: Name| {
        let mut own =
            rules.judgements.iter().filter(|it| it.rules.iter().any(|it| it.name == rule));
        own.any(|it| it.rules.iter().any(|it| are_alike(name, it.name.as_str())))
    };
    let is_used = |name: &str| {
        let means = |rule: Name| {
            are_alike(name, rule.as_str()) || is_family_of(name, rule) && !is_sibling(name, rule)
        };
        used().chain([step.rule]).any(means) || is_equality(name)
    };
    let ours = Inline::Rule(step.rule);
    match written.iter().find(|name| !is_used(name)) {
        Some(name) => Some(prose!["this step is by ", ours, format!(", not by `{name}`")]),
        None if !is_demanded || written.iter().any(|it| are_alike(it, step.rule.as_str())) => None,
        None => Some(prose!["the question asks for the rule of each step: this is by ", ours]),
    }
}
