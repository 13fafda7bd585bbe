//! `fun x => e` and `λx^a. e`.

use std::borrow::Cow;

use super::{brackets, first_word, is_in_name};

const BINDERS: [&str; 4] = ["λ", "\\", "fun ", "lambda "];
const LONGEST_PARAMETERS: usize = 200;

/// With a dot after the parameters of each function, and a colon before their types.
pub fn usual(text: &str) -> Cow<'_, str> {
    if !text.contains(['^', '⇒']) && !text.contains("=>") {
        return Cow::Borrowed(text);
    }
    let (mut out, mut copied) = (String::new(), 0);
    for (at, _, _) in brackets::nested(text) {
        let Some(binder) = BINDERS.iter().find(|it| text[at..].starts_with(*it)) else { continue };
        let start = at + binder.len();
        let is_in_word = binder.ends_with(' ') && text[..at].ends_with(is_in_name);
        if at >= copied
            && !is_in_word
            && let Some((parameters, length)) = parameters(&text[start..])
        {
            out += &format!("{}{}.", &text[copied..start], with_colons(parameters));
            copied = start + length;
        }
    }
    Cow::Owned(out + &text[copied..])
}

/// What stands before the dot or the double arrow, and its length with that sign.
fn parameters(text: &str) -> Option<(&str, usize)> {
    let text = &text[..text.floor_char_boundary(LONGEST_PARAMETERS)];
    let mut is_annotated = false;
    for (at, character) in brackets::outside(text) {
        if let Some(end) = [".", "=>", "⇒"].iter().find(|it| text[at..].starts_with(*it)) {
            return Some((&text[..at], at + end.len()));
        }
        is_annotated |= character == ':';
        let is_in_type = is_annotated && ":->→*×".contains(character);
        if !is_in_name(character) && !" ,^(){}".contains(character) && !is_in_type {
            return None;
        }
    }
    None
}

/// `x^a f^{a → b}` as `(x : a) (f : a → b)`.
fn with_colons(parameters: &str) -> String {
    let (mut out, mut rest) = (String::new(), parameters);
    while let Some((before, raised)) = rest.split_once('^') {
        let (earlier, name) = before.split_at(before.trim_end_matches(is_in_name).len());
        let (ty, after) = brackets::leading(raised, "({").unwrap_or_else(|| first_word(raised));
        out += &format!("{earlier}({name} : {ty})");
        rest = after;
    }
    out + rest
}
