//! The notation of textbooks and blackboards, where it is not ours but can mean only one thing.

use std::borrow::Cow;
use std::ops::Range;

use super::legend::is_in_name;
use crate::syntax::greek;

const QUANTIFIERS: [&str; 4] = ["forall ", "∀", "Λ", "/\\"];
const EMPTY_CONTEXTS: [&str; 11] = ["·", "⋅", "∙", ".", "[]", "()", "Ø", "ø", "ε", "empty", "nil"];
/// What students call a context without saying which.
pub const USUAL_CONTEXTS: [&str; 5] = ["Γ", "G", "Gamma", "Δ", "Delta"];

/// Without the digits and primes that end it.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_numeric() || "'_".contains(c))
}

/// On paper `a`, `T1` and `tau` are variables as much as `'a` is; `string` is not.
pub fn reads_as_variable(name: &str) -> bool {
    let stem = stem(name);
    stem.chars().count() == 1 || ('α'..='ω').any(|letter| greek::name_of(letter) == Some(stem))
}

fn names(list: &str) -> impl Iterator<Item = &str> {
    list.split([' ', ',']).filter(|name| !name.is_empty())
}

/// Where the names of each `∀a b.` and `ΛX.` are, from left to right.
fn binder_lists(text: &str) -> Vec<Range<usize>> {
    let starts = QUANTIFIERS.iter().flat_map(|it| text.match_indices(it));
    let list = |(at, quantifier): (usize, &str)| {
        let start = at + quantifier.len();
        let end =
            start + text[start..].find(|c| c == 'Λ' || !is_in_name(c) && !" ,".contains(c))?;
        let is_word = quantifier != QUANTIFIERS[0] || !text[..at].ends_with(is_in_name);
        let is_list = names(&text[start..end]).all(|it| reads_as_variable(it.trim_matches('\'')));
        (is_word && is_list && text[end..].starts_with('.')).then_some(start..end)
    };
    let mut lists: Vec<_> = starts.filter_map(list).collect();
    lists.sort_by_key(|list| list.start);
    lists
}

fn lacks_quote(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
}

/// The type variables that the text binds without their quotes.
pub fn unquoted_binders(text: &str) -> impl Iterator<Item = &str> {
    binder_lists(text).into_iter().flat_map(|list| names(&text[list])).filter(|it| lacks_quote(it))
}

/// `∀a, b.` as `∀'a. ∀'b.`
pub fn with_quoted_binders(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    for list in binder_lists(&text).into_iter().rev() {
        let quoted = |name| format!(" {}{name}", if lacks_quote(name) { "'" } else { "" });
        let before = &text[..list.start];
        let quantifier = QUANTIFIERS.iter().find(|it| before.ends_with(*it)).unwrap_or(&"∀");
        let all: Vec<String> = names(&text[list.clone()]).map(quoted).collect();
        let all = all.join(&format!(". {quantifier}"));
        text.to_mut().replace_range(list, &all);
    }
    text
}

/// A judgement that could not be read, in our notation, if it has one of the usual others.
pub fn judgement(text: &str) -> Option<String> {
    let text = text.trim();
    match ["|-", "⊢"].iter().filter_map(|it| text.find(it)).min() {
        Some(at) => Some(format!("{} {}", context(text[..at].trim())?, &text[at..])),
        None if text.contains(" ==> ") => Some(text.replace(" ==> ", " => ")),
        None => lookup(text),
    }
}

/// `·, x : a`, `{x : a}` and `[x : a; y : b]`.
fn context(text: &str) -> Option<String> {
    let (first, others) = text.split_once(',').unwrap_or((text, ""));
    if EMPTY_CONTEXTS.contains(&first.trim()) {
        return Some(others.into());
    }
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    Some([('{', '}'), ('[', ']')].into_iter().find_map(inside)?.replace(';', ","))
}

/// `Γ(x) = a` as `x : a ∈ Γ`.
fn lookup(text: &str) -> Option<String> {
    let (applied, ty) = text.split_once('=')?;
    let (context, name) = applied.trim_end().strip_suffix(')')?.rsplit_once('(')?;
    name.chars().all(is_in_name).then(|| format!("{name} : {ty} ∈ {context}"))
}

/// Where the name starts, in a line such as `Let Γ1 = x : a` that defines a context.
pub fn context_definition(line: &str) -> Option<usize> {
    let content = line.trim_start();
    let content =
        ["Let ", "let "].iter().find_map(|it| content.strip_prefix(it)).unwrap_or(content);
    let (name, body) = content.split_once('=')?;
    let is_context = USUAL_CONTEXTS.contains(&stem(name.trim_end_matches([' ', ':'])))
        && body.trim_start_matches(|c| is_in_name(c) || c == ' ').starts_with([':', ',']);
    is_context.then_some(line.len() - content.len())
}
