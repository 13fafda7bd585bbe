//! `∀a b.` and `ΛX.`, which bind type variables that have no quote.

use std::borrow::Cow;
use std::ops::Range;

use super::{first_word, is_in_name, reads_as_variable};

const QUANTIFIERS: [&str; 4] = ["forall ", "∀", "Λ", "/\\"];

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
pub fn unquoted(text: &str) -> impl Iterator<Item = &str> {
    binder_lists(text).into_iter().flat_map(|list| names(&text[list])).filter(|it| lacks_quote(it))
}

/// `∀a, b.` as `∀'a. ∀'b.`
pub fn quoted(text: &str) -> Cow<'_, str> {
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

/// `[X ↦ c]` as `['X ↦ c]`: nothing else in an environment or a substitution tells the sort of its key.
pub fn with_quoted_keys(
    text: &str,
    signs: &[&str],
    is_type_variable: &dyn Fn(&str) -> bool,
) -> String {
    let quoted = |entry: &str| {
        let (name, rest) = first_word(entry.trim_start());
        let is_key = signs.iter().any(|it| rest.trim_start().starts_with(it));
        if is_key && is_type_variable(name) { format!("'{name}{rest}") } else { entry.into() }
    };
    text.split_inclusive(['[', '{', ',']).map(quoted).collect()
}
