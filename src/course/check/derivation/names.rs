//! The names of rules, as students spell them.

use crate::rules::{Rule, Rules};
use crate::syntax::greek;

/// The letters of a name, in lower case: `If-True` and `IfTrue` are one, and so are `β` and `beta`.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, '-' | '_' | ' ')).flat_map(|letter| {
        let spelt = if letter.is_ascii() { None } else { greek::name_of(letter) };
        let own = spelt.is_none().then_some(letter);
        spelt.unwrap_or("").chars().chain(own).flat_map(char::to_lowercase)
    })
}

fn without_prefix(name: &str) -> &str {
    name.strip_prefix(['T', 't', 'E', 'e'])
        .and_then(|it| it.strip_prefix(['-', '_']))
        .unwrap_or(name)
}

/// Those of the rules that the name means. `T-App` is `App` even where there is a `TApp`.
pub fn named<'r>(rules: &'r [Rule], name: &str) -> Vec<&'r Rule> {
    let called = |name: &str, shorten: fn(&str) -> &str| -> Vec<&Rule> {
        let is_called = |rule: &&Rule| letters(shorten(rule.name.as_str())).eq(letters(name));
        rules.iter().filter(is_called).collect()
    };
    let exact: Vec<&Rule> = rules.iter().filter(|rule| rule.name == name).collect();
    let run_together =
        name.strip_prefix(['T', 'E']).filter(|it| it.starts_with(char::is_uppercase));
    let spellings = [Some(without_prefix(name)), Some(name), run_together];
    let near = spellings.into_iter().flatten().map(|name| called(name, without_prefix));
    std::iter::once(exact).chain(near).find(|found| !found.is_empty()).unwrap_or_default()
}

pub fn is_rule(rules: &Rules, name: &str) -> bool {
    rules.judgements.iter().any(|judgement| !named(&judgement.rules, name).is_empty())
}

/// The name in what stands beside a bar or after `by`: `(Var)`, `rule Var`, `Var (3)`, `?`.
pub fn in_label<'t>(rules: &Rules, label: &'t str) -> Option<&'t str> {
    let label = label.trim_start_matches([' ', '(', '[']);
    let label = ["by ", "rule ", "Rule ", "the "].iter().fold(label, |rest, word| {
        rest.strip_prefix(word).map_or(rest, |rest| rest.trim_start_matches([' ', '(', '[']))
    });
    if label.starts_with('?') {
        return Some("?");
    }
    let is_in_name = |c: char| c.is_alphanumeric() || "-_'/".contains(c);
    let (name, rest) = label.split_at(label.find(|c| !is_in_name(c)).unwrap_or(label.len()));
    let words = &label[..label.find(|c| c != ' ' && !is_in_name(c)).unwrap_or(label.len())];
    if words.trim_end() != name && is_rule(rules, words.trim_end()) {
        return Some(words.trim_end());
    }
    // `x : a ∈ Γ` is a remark, and names no rule called `x`.
    let is_alone = rest.chars().all(|c| " ()[].,;".contains(c) || c.is_ascii_digit());
    (name.starts_with(char::is_alphabetic) && (is_alone || is_rule(rules, name))).then_some(name)
}
