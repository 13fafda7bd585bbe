//! Judgements, contexts and side conditions as textbooks write them.

use super::{brackets, first_word, is_in_name, stem};

const EMPTY_CONTEXTS: [&str; 12] =
    ["·", "⋅", "∙", "•", ".", "∅", "Ø", "ø", "ε", "empty", "nil", ""];
/// What students call a context without saying which.
const USUAL_CONTEXTS: [&str; 5] = ["Γ", "G", "Gamma", "Δ", "Delta"];

type Test<'a> = &'a dyn Fn(&str) -> bool;

pub fn guesses(text: &str, is_type_variable: Test) -> Vec<String> {
    let text = text.trim().replace(" ==> ", " => ").replace(" not in ", " notin ");
    let text = with_our_substitutions(&with_empty_sets(&text));
    let Some(at) = super::turnstile(&text) else {
        let sets = (!text.contains("∅)")).then(|| text.replace('∅', "{}"));
        let others = [
            lookup(&text),
            membership(&text),
            swapped(&text),
            without_working(&text),
            with_stores(&text),
            sets,
        ];
        return std::iter::once(text).chain(others.into_iter().flatten()).collect();
    };
    let (before, after) = text.split_at(at);
    // λμ has a second context at the end.
    let after = match after.rsplit_once(" | ") {
        Some((typing, last)) => format!("{typing} | {}", context(last, is_type_variable)),
        None => after.to_string(),
    };
    // A semicolon may part two contexts, or two entries.
    let guess = |semicolon| {
        let before = before.replace(';', semicolon);
        let contexts = before.split('|').map(|it| context(it, is_type_variable));
        format!("{} {after}", contexts.collect::<Vec<_>>().join(" | "))
    };
    vec![guess("|"), guess(",")]
}

/// `·, x : a`, `{x : a}`, `Γ ∪ {x : a}` and `X, x : X`.
pub fn context(text: &str, is_type_variable: Test) -> String {
    let declares_type = |entry: &str| {
        let (name, kind) = first_word(entry);
        let kind = kind.trim_start_matches([' ', ':']);
        ["", "*", "⋆", "type", "Type"].contains(&kind) && is_type_variable(name)
    };
    let groups = brackets::split(text, &[",", "∪"]).into_iter();
    let entries = groups.flat_map(|group| match brackets::inside(group, "([{") {
        Some(inside) => brackets::split(inside, &[","]),
        None => vec![group],
    });
    let entries = entries.filter(|it| !EMPTY_CONTEXTS.contains(it) && !declares_type(it));
    entries.collect::<Vec<_>>().join(", ")
}

/// `int<∅>` as `int<>`.
pub fn with_empty_sets(text: &str) -> String {
    text.replace("<∅>", "⟨⟩").replace("⟨∅⟩", "⟨⟩")
}

/// `e[v/x]` as `e[x ← v]`.
fn with_our_substitutions(text: &str) -> String {
    let mut text = text.to_string();
    let opens: Vec<usize> = text.rmatch_indices('[').map(|(at, _)| at).collect();
    for open in opens {
        let Some((inside, _)) = brackets::leading(&text[open..], "[") else { continue };
        let Some((value, name)) = inside.rsplit_once('/') else { continue };
        if name.trim().chars().all(is_in_name) {
            let (ours, end) = (format!("{name} ← {value}"), open + 1 + inside.len());
            text.replace_range(open + 1..end, &ours);
        }
    }
    text
}

/// `e[x ← v] = e' ⇒ r` as `e' ⇒ r`.
fn without_working(text: &str) -> Option<String> {
    Some(text.split_once("] = ").filter(|(before, _)| !before.ends_with(']'))?.1.into())
}

/// A big step may leave out the store on the side where it is empty.
fn with_stores(text: &str) -> Option<String> {
    let (term, result) = ["=>", "⇒", "⇓"].iter().find_map(|it| text.split_once(it))?;
    let store =
        |side: &str| if side.contains("/ {") || side.contains("/ ∅") { "" } else { " / ∅" };
    (store(term) != store(result))
        .then(|| format!("{term}{} ⇒ {result}{}", store(term), store(result)))
}

/// `Γ(x) = a` as `x : a ∈ Γ`.
fn lookup(text: &str) -> Option<String> {
    let (applied, ty) = text.split_once('=')?;
    let (context, name) = applied.trim_end().strip_suffix(')')?.rsplit_once('(')?;
    name.chars().all(is_in_name).then(|| format!("{name} : {ty} ∈ {context}"))
}

/// `(x : a) ∈ Γ` as `x : a ∈ Γ`.
fn membership(text: &str) -> Option<String> {
    let (entry, rest) = brackets::leading(text, "(").filter(|(entry, _)| entry.contains(':'))?;
    Some(format!("{entry}{rest}"))
}

/// `1 + 2 = 3` as `3 = 1 + 2`, and `Gen(τ, Γ) = σ` likewise.
fn swapped(text: &str) -> Option<String> {
    let (computed, result) = text.rsplit_once('=')?;
    let is_computed = computed.starts_with("Gen")
        || computed.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    (is_computed && !result.starts_with('>')).then(|| format!("{result} = {computed}"))
}

/// `Γ`, `G1` or the like.
pub fn is_usual_context(name: &str) -> bool {
    USUAL_CONTEXTS.contains(&stem(name))
}

/// Whether the text, such as `Γ1 = x : a`, gives a name to a context.
pub fn is_context_definition(text: &str) -> bool {
    text.split_once('=').is_some_and(|(name, body)| {
        is_usual_context(name.trim_matches([' ', ':']))
            && body
                .trim_start_matches(|c| is_in_name(c) || " {".contains(c))
                .starts_with([':', ','])
    })
}
