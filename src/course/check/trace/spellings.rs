//! Rewrites of an answer's text, for what students and our own tables write and no grammar reads.

use std::borrow::Cow;

use super::{Checker, table};
use crate::course::check::Line;
use crate::course::check::legend::is_in_name;

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_in_name(character)).filter(|word| !word.is_empty())
}

pub fn usual<'l>(checker: &Checker, lines: &'l [Line]) -> Cow<'l, [Line]> {
    let mut lines = Cow::Borrowed(lines);
    if checker.is_machine() {
        lines = table::as_trace(&lines).map_or(lines, Cow::Owned);
        lines.to_mut().iter_mut().for_each(|line| line.text = with_angles(&line.text));
    }
    with_locations(lines)
}

/// With our names for the cells of stores, and our braces around them.
pub fn with_locations(mut lines: Cow<'_, [Line]>) -> Cow<'_, [Line]> {
    let locations = location_names(&lines);
    if !locations.is_empty() {
        let respell = |line: &mut Line| line.text = with_braces(&renamed(&line.text, &locations));
        lines.to_mut().iter_mut().for_each(respell);
    }
    lines
}

/// In ASCII a bracket touches what it holds, and a comparison stands between spaces.
fn with_angles(text: &str) -> String {
    let (characters, mut out): (Vec<char>, _) = (text.chars().collect(), String::new());
    let mut in_string = false;
    for (at, &character) in characters.iter().enumerate() {
        let before = out.chars().next_back().unwrap_or(' ');
        let after = |count: usize| characters.get(at + count).copied().unwrap_or(' ');
        let opens = !" =>-".contains(after(1)) || after(1) == '-' && after(2).is_ascii_digit();
        out.push(match character {
            '"' if before != '\\' => {
                in_string = !in_string;
                character
            }
            _ if in_string => character,
            '<' if opens && " ([{<⟨>".contains(before) => '⟨',
            '>' if !" -=~<>".contains(before) && " ,)]}>/".contains(after(1)) => '⟩',
            _ => character,
        });
    }
    out
}

/// The keys of the store on a line.
fn keys(text: &str) -> impl Iterator<Item = &str> {
    let store = text.split_once('/').map_or("", |(_, store)| store);
    let is_first = |at: usize| store[..at].chars().all(|it| " {[".contains(it));
    let arrows = ["↦", "|->", "->", "→", "<-", "←"].into_iter();
    arrows.flat_map(move |arrow| store.match_indices(arrow)).filter_map(move |(at, arrow)| {
        let before = store[..at].trim_end();
        let start = before.trim_end_matches(|it| is_in_name(it) || it == '@').len();
        let follows_cell = store[..start].trim_end().ends_with(',');
        let key = &before[start..];
        let is_named_so = key.starts_with(['l', 'L', 'ℓ', '@']) && key.len() <= "loc99".len();
        let is_cell = ["↦", "|->"].contains(&arrow) || is_named_so;
        (!key.is_empty() && is_cell && (is_first(start) || follows_cell)).then_some(key)
    })
}

/// For each key of a store, the location that it means: `ℓ1` for `l1`, and a free one for `r`.
fn location_names(lines: &[Line]) -> Vec<(String, String)> {
    let mut names: Vec<(String, Option<usize>)> = Vec::new();
    // A word of the program is a variable, even in what looks like a store.
    let program = lines.iter().find(|line| !line.is_blank()).map_or("", |line| &line.text);
    let is_variable = |key: &str| !program.contains('/') && words(program).any(|word| word == key);
    for key in lines.iter().flat_map(|line| keys(&line.text)).filter(|key| !is_variable(key)) {
        if names.len() < MOST_LOCATIONS && names.iter().all(|(known, _)| known != key) {
            names.push((key.into(), key.trim_start_matches(['ℓ', '@']).parse().ok()));
        }
    }
    for at in 0..names.len() {
        let own = names[at].0.trim_start_matches(char::is_alphabetic).parse().ok();
        let is_free = |number: &usize| names.iter().all(|(_, taken)| *taken != Some(*number));
        let number = names[at].1.or_else(|| own.into_iter().chain(1..).find(is_free));
        names[at].1 = number;
    }
    names.into_iter().filter_map(|(name, number)| Some((name, format!("ℓ{}", number?)))).collect()
}

/// Nobody names more by hand, and ours need no renaming.
const MOST_LOCATIONS: usize = 64;

fn renamed(text: &str, names: &[(String, String)]) -> String {
    let mut out = String::new();
    for (index, part) in text.split('"').enumerate() {
        out.extend((index > 0).then_some('"'));
        for piece in part.split_inclusive(|character| !is_in_name(character)) {
            let word = piece.trim_end_matches(|character| !is_in_name(character));
            let known = names.iter().find(|(name, _)| name == word && index % 2 == 0);
            out += known.map_or(word, |(_, location)| location);
            out += &piece[word.len()..];
        }
    }
    out
}

/// `e / ℓ1 ↦ 0` and `e / [ℓ1 ↦ 0]` as `e / {ℓ1 ↦ 0}`.
fn with_braces(text: &str) -> String {
    let Some((term, rest)) = text.split_once('/').filter(|_| keys(text).next().is_some()) else {
        return text.into();
    };
    let (store, reason) = rest.split_at(rest.rfind(" by ").unwrap_or(rest.len()));
    let store = store.trim();
    match store.strip_prefix('[').and_then(|cells| cells.strip_suffix(']')) {
        Some(cells) => format!("{term}/ {{{cells}}}{reason}"),
        None if store.starts_with(['ℓ', '@']) && !store.contains('{') => {
            format!("{term}/ {{{store}}}{reason}")
        }
        None => text.into(),
    }
}
