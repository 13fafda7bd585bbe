//! The names of rules, as students write them after a step.

use crate::rules::{Rules, Step};
use crate::syntax::{Inline, Name, Prose, greek, prose};

/// Words that may stand around a name: `by rule beta`, `by beta twice`.
const FILLERS: [&str; 8] = ["by", "the", "rule", "rules", "and", "then", "twice", "reduction"];

/// What a student may call a line that takes no step.
const EQUALITIES: [&str; 9] = [
    "alpha",
    "alpha-conversion",
    "alpha-renaming",
    "renaming",
    "def",
    "definition",
    "unfolding",
    "fold",
    "folding",
];

/// The first word of each part of a list.
pub fn names(text: &str) -> Vec<String> {
    // A rule may itself be called `and`.
    if let [only] = text.split_whitespace().collect::<Vec<_>>()[..]
        && !only.contains([',', '.', '(', '['])
    {
        return vec![only.into()];
    }
    let first = |part: &str| {
        let mut words = part.split([' ', '(', ')', '[', ']']).map(|it| it.trim_end_matches('.'));
        words.find(|word| !word.is_empty() && !FILLERS.contains(word)).map(String::from)
    };
    text.split([',', ';', '+']).flat_map(|part| part.split(" and ")).filter_map(first).collect()
}

/// `E-δ_Op` as `deltaop`.
fn plain(name: &str) -> String {
    let name = ["E-", "e-", "T-", "t-"].iter().find_map(|it| name.strip_prefix(it)).unwrap_or(name);
    let mut plain = String::new();
    for letter in name.trim_end_matches("-reduction").chars() {
        match greek::name_of(if letter == 'ᵦ' { 'β' } else { letter }) {
            Some(spelt) => plain.push_str(spelt),
            None if "-_/".contains(letter) => {}
            None => plain.extend(letter.to_lowercase()),
        }
    }
    plain
}

pub fn is_name_of(written: &str, rule: Name) -> bool {
    rule == written || plain(written) == plain(rule.as_str())
}

/// `beta` for `beta-let`.
fn is_family_of(written: &str, rule: Name) -> bool {
    rule.as_str().split_once('-').is_some_and(|(family, _)| plain(written) == plain(family))
}

fn may_mean(written: &str, rule: Name) -> bool {
    is_name_of(written, rule) || is_family_of(written, rule)
}

pub fn is_rule(rules: &Rules, written: &str) -> bool {
    let mut all = rules.judgements.iter().flat_map(|judgement| &judgement.rules);
    written.starts_with(char::is_alphabetic) && all.any(|rule| may_mean(written, rule.name))
}

pub fn is_equality(written: &str) -> bool {
    EQUALITIES.iter().any(|known| plain(known) == plain(written))
}

/// What is wrong with the names given to a step. Any rule of its derivation may be cited, but a
/// question that asks for names wants the axiom.
pub fn fault(written: &[&str], step: &Step, is_demanded: bool) -> Option<Prose> {
    let used = || step.derivation.iter().flat_map(|it| it.nodes()).map(|node| node.rule);
    let is_used = |name: &str| {
        is_equality(name) || used().chain([step.rule]).any(|rule| may_mean(name, rule))
    };
    let ours = Inline::Rule(step.rule);
    match written.iter().find(|name| !is_used(name)) {
        Some(name) => Some(prose!["this step is by ", ours, format!(", not by `{name}`")]),
        None if !is_demanded || written.iter().any(|name| is_name_of(name, step.rule)) => None,
        None => Some(prose!["the question asks for the rule of each step: this is by ", ours]),
    }
}
