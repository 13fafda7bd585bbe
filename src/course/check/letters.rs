//! The λ-calculus as textbooks write it, in which `λxy.xy` has four variables.

use super::Answer;
use crate::calculi::Selection;
use crate::report::Language;
use crate::rules::abbreviations::Reading;

/// `None` if the language has no such reading, or has it already.
pub fn with_short_names(language: &Language) -> Option<Language> {
    let Language { calculus, selection, .. } = *language;
    let reading = Reading { short_names: true, ..selection.reading };
    let applies = calculus.is_based_on_lambda() && !selection.reading.short_names;
    applies.then(|| Language::load(calculus, Selection { reading, ..selection }, false).ok())?
}

/// Whether the answer has a word such as `xy`, each letter of which may be a variable.
pub fn are_run_together(answer: &Answer, is_variable: impl Fn(char) -> bool) -> bool {
    let mut all =
        answer.lines.iter().flat_map(|line| line.text.split(|c: char| !c.is_ascii_alphabetic()));
    all.any(|word| word.len() > 1 && word.chars().all(&is_variable))
}
