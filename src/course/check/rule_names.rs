//! The names of rules, as students spell them.

use crate::rules::Rule;
use crate::syntax::{Name, greek};

/// The letters of a name, in lower case: `If-True` and `IfTrue` are one, and so are `β` and `beta`.
fn letters(name: &str) -> impl Iterator<Item = char> {
    let name = ["-reduction", " reduction", "-réduction"]
        .iter()
        .fold(name, |name, it| name.trim_end_matches(it));
    name.chars().filter(|c| !"-_/ ".contains(*c)).flat_map(|letter| {
        let letter = if letter == 'ᵦ' { 'β' } else { letter };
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

/// Whether the two differ only in case, in punctuation and in a `T-` or `E-`.
pub fn are_alike(written: &str, known: &str) -> bool {
    written == known || letters(without_prefix(written)).eq(letters(without_prefix(known)))
}

/// `beta` for `beta-let`.
pub fn is_family_of(written: &str, rule: Name) -> bool {
    rule.as_str().split_once('-').is_some_and(|(family, _)| are_alike(written, family))
}

/// Those of the rules that the name means. `T-App` is `App` even where there is a `TApp`.
pub fn named<'r>(rules: &'r [Rule], name: &str) -> Vec<&'r Rule> {
    let called = |name: &str| -> Vec<&Rule> {
        let is_called =
            |rule: &&Rule| letters(without_prefix(rule.name.as_str())).eq(letters(name));
        rules.iter().filter(is_called).collect()
    };
    let exact: Vec<&Rule> = rules.iter().filter(|rule| rule.name == name).collect();
    let run_together =
        name.strip_prefix(['T', 'E']).filter(|it| it.starts_with(char::is_uppercase));
    let near = [Some(without_prefix(name)), Some(name), run_together].into_iter().flatten();
    std::iter::once(exact).chain(near.map(called)).find(|it| !it.is_empty()).unwrap_or_default()
}
