//! What stands between two lines of a trace, however it is spelt.

use crate::course::check::habits::brackets;
use crate::render::Relation;

/// A longer spelling comes before its prefixes.
const SIGNS: [(&str, Relation); 27] = {
    use Relation::{Equal, Step, Steps};
    [
        ("-->>", Steps),
        ("->>", Steps),
        ("↠", Steps),
        ("--->", Step),
        ("-->", Step),
        ("->", Step),
        ("⟶", Step),
        ("→", Step),
        ("==>", Step),
        ("=>", Step),
        ("⇒", Step),
        ("⇛", Step),
        ("~~>", Step),
        ("~>", Step),
        ("⇝", Step),
        ("↝", Step),
        ("|-->", Step),
        ("|->", Step),
        ("↦", Step),
        ("⟼", Step),
        ("▷", Step),
        ("↪", Step),
        ("==", Equal),
        ("=", Equal),
        ("≡", Equal),
        ("≝", Equal),
        ("≜", Equal),
    ]
};

/// The signs that some term may have in it too.
const IN_TERMS: [&str; 8] = ["->", "→", "=>", "⇒", "|->", "↦", "==", "="];

/// What may be written against an arrow, as in `→β`.
const LABELS: [&str; 12] =
    ["β", "ᵦ", "η", "μ", "δ", "α", "beta", "eta", "mu", "delta", "alpha", "def"];

pub struct Arrow<'t> {
    pub relation: Relation,
    pub label: Option<&'t str>,
    /// In bytes, with its label.
    pub length: usize,
    /// It may be a part of a term that is broken over lines.
    pub is_doubtful: bool,
}

impl Arrow<'_> {
    /// The arrow that `text` starts with.
    pub fn at(text: &str) -> Option<Arrow<'_>> {
        let signed =
            SIGNS.iter().find_map(|(sign, it)| Some((*it, None, text.strip_prefix(sign)?)));
        let (mut relation, mut label, mut rest) = signed.or_else(|| around_label(text))?;
        let sign = &text[..text.len() - rest.len()];
        // The star and the label come in either order.
        for _ in 0..2 {
            let unraised = rest.strip_prefix('^').unwrap_or(rest);
            if let Some(after) = unraised.strip_prefix(['*', '+', '⁺']) {
                (relation, rest) = (Relation::Steps, after);
            } else if let Some((name, after)) = attached_label(rest) {
                (label, rest) = (Some(name), after);
            }
        }
        let length = text.len() - rest.len();
        let is_doubtful = length == sign.len() && IN_TERMS.contains(&sign);
        Some(Arrow { relation, label, length, is_doubtful })
    }
}

/// `-beta->` and `--[beta]-->`.
fn around_label(text: &str) -> Option<(Relation, Option<&str>, &str)> {
    let word = text.strip_prefix('-')?.split(' ').next()?;
    let end = word.find("->")?;
    let label = word[..end].trim_matches(['-', '[', ']', '(', ')']);
    let is_name = label.starts_with(char::is_alphabetic);
    is_name.then(|| (Relation::Step, Some(label), &text[1 + end + "->".len()..]))
}

/// `β`, `_beta` or `_{beta}`, and what follows it.
fn attached_label(text: &str) -> Option<(&str, &str)> {
    let (word, rest) = text.split_at(text.find([' ', '*', '^'])?);
    if let Some(lowered) = word.strip_prefix('_').filter(|it| !it.is_empty()) {
        return Some((lowered.trim_matches(['{', '}']), rest));
    }
    // In `->mu a. t` the word is a binder.
    let is_in_name = |c: char| c.is_alphanumeric() && !"λμ".contains(c);
    let binds = ["mu", "μ"].contains(&word)
        && rest.trim_start().trim_start_matches(is_in_name).starts_with('.');
    (LABELS.contains(&word) && !binds).then_some((word, rest))
}

/// Where each arrow starts, outside strings and brackets.
pub fn within(text: &str) -> impl Iterator<Item = (usize, Arrow<'_>)> {
    let mut resume = 0;
    brackets::outside(text).filter_map(move |(at, character)| {
        let may_start = at >= resume && ("-=~|".contains(character) || !character.is_ascii());
        let is_signed = may_start && SIGNS.iter().any(|(sign, _)| text[at..].starts_with(sign));
        let arrow = is_signed.then(|| Arrow::at(&text[at..]))??;
        resume = at + arrow.length;
        Some((at, arrow))
    })
}
