//! The words, in English and in French, that students write around an answer.

use super::{is_in_name, words};
use crate::syntax::{Prose, prose};

/// What comes before the name of a rule.
pub const BY: [&str; 2] = ["by", "par"];

#[rustfmt::skip]
const TITLES: [&str; 14] = [
    "answer", "result", "value", "type", "solution", "term", "proof", "translation",
    "réponse", "résultat", "valeur", "terme", "preuve", "traduction",
];

/// What starts the words that follow an answer. None of them can start a second guess.
#[rustfmt::skip]
const REASONS: [&str; 20] = [
    "because", "since", "explanation", "justification", "reason", "proof", "qed", "∎", "□", "✓",
    "thanks", "thank", "regards", "parce", "puisque", "puisqu'", "car", "explication", "cqfd",
    "merci",
];

/// What starts a second guess.
const HEDGES: [&str; 7] = ["or", "maybe", "perhaps", "otherwise", "ou", "sinon", "peut"];

pub const STUCK: [&str; 4] = ["stuck", "bloqué", "bloquée", "bloque"];

/// The words that lead up to what a sentence says, as in "so the term is".
#[rustfmt::skip]
const LEADS: [&str; 53] = [
    "the", "this", "that", "which", "it", "its", "it's", "we", "there", "so", "thus", "hence",
    "therefore", "now", "already", "term", "program", "expression", "evaluation", "answer",
    "result", "is", "are", "gets", "has", "have", "an", "le", "la", "ce", "cet", "cette", "son",
    "sa", "il", "elle", "qui", "donc", "ainsi", "déjà", "terme", "programme", "l'expression",
    "l'évaluation", "résultat", "est", "c'est", "n'est", "n'a", "reste", "un", "une", "en",
];

const VERBS: [&str; 3] = [" is ", " est ", " vaut "];
const BINDERS: [&str; 6] = ["\\", "λ", "fun ", "let ", "rec ", "μ"];
/// In bytes, for the parameters of one binder.
const LONGEST_BINDING: usize = 200;

pub fn is_among(list: &[&str], word: &str) -> bool {
    list.contains(&word)
        || word.contains(char::is_uppercase) && list.contains(&&*word.to_lowercase())
}

pub fn is_lead(word: &str) -> bool {
    is_among(&LEADS, word)
}

/// The word or the sign that the text starts with, if a reason or a farewell starts with it.
pub fn reason(text: &str) -> Option<&str> {
    REASONS.iter().find_map(|reason| {
        let (said, rest) = text.split_at_checked(reason.len())?;
        let is_whole = reason.ends_with('\'') || !rest.starts_with(is_in_name);
        (said.eq_ignore_ascii_case(reason) && is_whole).then_some(said)
    })
}

/// The names after each λ or `let`. Such a word is a variable, whatever it means in a sentence.
pub fn bound_names(text: &str) -> impl Iterator<Item = &str> {
    let starts = BINDERS.iter().flat_map(|it| text.match_indices(it));
    starts.flat_map(|(at, binder)| {
        let rest = &text[at + binder.len()..];
        let rest = &rest[..rest.floor_char_boundary(LONGEST_BINDING)];
        words(&rest[..rest.find(|c| !is_in_name(c) && !" (,)".contains(c)).unwrap_or(0)])
    })
}

/// What follows `by `, if the text starts with that.
pub fn after_by(text: &str) -> Option<&str> {
    BY.iter().find_map(|by| text.strip_prefix(by)?.strip_prefix(' '))
}

/// Each word `by` after the last string, from the right: where it is, and how it is spelt.
pub fn places_of_by(text: &str) -> Vec<(usize, &str)> {
    let start = text.rfind('"').unwrap_or(0);
    let is_word = |&(at, by): &(usize, &str)| {
        (at == 0 || text[..at].ends_with([' ', '(', '[']))
            && text[at + by.len()..].chars().next().is_none_or(|next| next == ' ')
    };
    let all = BY.iter().flat_map(|by| text.match_indices(by));
    let mut places: Vec<_> = all.filter(|(at, _)| *at >= start).filter(is_word).collect();
    places.sort_by_key(|(at, _)| std::cmp::Reverse(*at));
    places
}

/// Without `Answer:` or the like before it.
pub fn without_title(text: &str) -> &str {
    let is_title = |(title, rest): &(&str, &str)| {
        is_among(&TITLES, title.trim()) && rest.starts_with([' ', '\n'])
    };
    text.split_once(':').filter(is_title).map_or(text, |(_, rest)| rest.trim_start())
}

/// What stands before and after the first "is".
pub fn around_verb(text: &str) -> Option<(&str, &str)> {
    VERBS.iter().filter_map(|verb| text.split_once(verb)).min_by_key(|(subject, _)| subject.len())
}

pub fn is_only_words(text: &str) -> bool {
    text.chars().all(|c| c.is_alphabetic() || " '".contains(c))
}

/// Without the words before it, as in "The result is 3" or "Result: 3".
pub fn without_opening(text: &str) -> &str {
    let text = without_title(text);
    let is_opening = |said: &str| words(said).next().is_some_and(is_lead) && is_only_words(said);
    around_verb(text).filter(|(said, _)| is_opening(said)).map_or(text, |(_, rest)| rest)
}

/// Whether the text starts with one of these phrases, after a subject such as "the term is". A
/// reason may follow, but a second guess is an error. `is_answer` tells one that no word announces.
pub fn starts_by_saying(
    text: &str,
    phrases: &[&str],
    is_answer: impl Fn(&str) -> bool,
) -> Result<bool, Prose> {
    let text = without_title(text).trim_start_matches(|c: char| !c.is_alphanumeric());
    let said: Vec<&str> = text.split_whitespace().skip_while(|word| is_lead(word)).collect();
    let said = said.join(" ");
    let is_guess = |rest: &str| {
        let other = rest.trim_matches([' ', ',', ';', '.', '!', '?']);
        words(rest).next().is_some_and(|word| is_among(&HEDGES, word))
            || rest.trim_start().starts_with(['?', '/', '|']) && !other.is_empty()
            // After a colon or in brackets it may be the part that is at fault.
            || !other.is_empty() && !other.starts_with([':', '(']) && is_answer(other)
    };
    let rest = phrases.iter().find_map(|phrase| {
        let (start, rest) = said.split_at_checked(phrase.len())?;
        (is_among(&[phrase], start) && !rest.starts_with(char::is_alphanumeric)).then_some(rest)
    });
    match rest {
        Some(rest) if is_guess(rest) => Err(prose!["this gives two answers: keep only one"]),
        _ => Ok(rest.is_some()),
    }
}
