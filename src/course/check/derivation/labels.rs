//! What stands beside a bar, or after `by`.

use crate::course::check::rule_names::named;
use crate::rules::Rules;

pub fn is_rule(rules: &Rules, name: &str) -> bool {
    rules.judgements.iter().any(|judgement| !named(&judgement.rules, name).is_empty())
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "-_'/".contains(character)
}

fn first_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()))
}

/// The name in `(Var)`, `rule Var`, `Var (3)` or `?`. That in `Abs or App` is all of it, and wrong.
pub fn name_in<'t>(rules: &Rules, label: &'t str) -> Option<&'t str> {
    let label = label.trim_start_matches([' ', '(', '[']);
    let label = ["by ", "par ", "rule ", "Rule ", "the ", "la ", "règle "].iter().fold(
        label,
        |rest, word| {
            rest.strip_prefix(word).map_or(rest, |rest| rest.trim_start_matches([' ', '(', '[']))
        },
    );
    if label.starts_with('?') {
        return Some("?");
    }
    let (name, rest) = first_name(label);
    let words = &label[..label.find(|c| c != ' ' && !is_in_name(c)).unwrap_or(label.len())];
    if words.trim_end() != name && is_rule(rules, words.trim_end()) {
        return Some(words.trim_end());
    }
    // `x : a ∈ Γ` is a remark, and names no rule called `x`.
    let is_alone = rest.chars().all(|c| " ()[].,;".contains(c) || c.is_ascii_digit());
    let is_name = name.starts_with(char::is_alphabetic) && (is_alone || is_rule(rules, name));
    let end = after_another_rule(rules, rest).map_or(name.len(), |it| label.len() - it.len());
    is_name.then_some(&label[..end])
}

/// What follows the second name, in a label that hedges between two.
fn after_another_rule<'t>(rules: &Rules, rest: &'t str) -> Option<&'t str> {
    const JOINS: [&str; 7] = ["or ", "and ", "ou ", ",", "/", "|", "+"];
    let joined = |text: &'t str| {
        let text = text.trim_start_matches([' ', '(']);
        JOINS.iter().find_map(|it| text.strip_prefix(it))
    };
    let next = joined(rest).unwrap_or(rest);
    let (name, later) = first_name(joined(next).unwrap_or(next).trim_start());
    let is_last = later.chars().all(|c| " )].?".contains(c));
    let end =
        later.strip_prefix(')').filter(|_| rest.trim_start().starts_with('(')).unwrap_or(later);
    (is_rule(rules, name) && (is_last || joined(later).is_some())).then_some(end)
}
