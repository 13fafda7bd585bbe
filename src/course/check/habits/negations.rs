//! `¬A` and `~A`, for `A → ⊥`.

use super::{brackets, first_word};

pub const SIGNS: [char; 2] = ['¬', '~'];
/// In one phrase.
const MOST_NEGATIONS: usize = 256;

/// From the right, so that what is negated is always a name or in brackets.
pub fn usual(text: &str) -> String {
    let mut out = text.to_string();
    for (at, sign) in text.rmatch_indices(SIGNS).take(MOST_NEGATIONS) {
        let negated = out[at + sign.len()..].trim_start();
        let bottom = || negated.strip_prefix('⊥').map(|rest| ("⊥", rest));
        let (ty, rest) =
            brackets::leading(negated, "(").or_else(bottom).unwrap_or_else(|| first_word(negated));
        if !ty.is_empty() {
            out = format!("{}(({ty}) → ⊥){rest}", &out[..at]);
        }
    }
    out
}
