//! A second reading of an answer that is not right as it stands. The better mark counts, so a wrong
//! guess here costs the student nothing.

use crate::course::check::habits::{
    brackets, is_in_name, replace_words, starts_comment, without_title, words,
};
use crate::course::check::{Answer, Line};
use crate::course::sheet::{Kind, Question};
use crate::rules::Rules;

/// As other languages spell our constants and types.
const CAPITALISED: [&str; 6] = ["True", "False", "Int", "Bool", "Unit", "String"];

/// What starts the words that follow an answer. None of them can start a second guess.
#[rustfmt::skip]
const REMARKS: [&str; 18] = [
    "because", "since", "explanation", "justification", "reason", "proof", "qed", "∎", "□", "✓",
    "thanks", "thank you", "regards", "parce qu", "puisque", "explication", "cqfd", "merci",
];

/// None if it would be the same answer, or an empty one.
pub fn lenient(answer: &Answer, question: &Question, rules: &Rules) -> Option<Answer> {
    let mut other = (question.kind != Kind::Assembly).then(|| answer.clone())?;
    let instance = &question.instance;
    let given = [&instance.term, &instance.template, &instance.ty].into_iter().flatten();
    let given: Vec<&str> = given.map(|it| it.text.as_str()).collect();
    let lowered = |word: &str| {
        let is_given = || given.iter().any(|text| words(text).any(|it| it == word));
        (CAPITALISED.contains(&word) && !is_given()).then(|| word.to_lowercase())
    };
    for line in &mut other.lines {
        if starts_comment(rules, "//") {
            cut(line, |text, at| text[at..].starts_with("// "));
        }
        if CAPITALISED.iter().any(|it| line.text.contains(it)) {
            line.text = replace_words(&line.text, lowered);
        }
    }
    if let Some(first) = other.lines.iter_mut().find(|line| !line.is_blank()) {
        first.text =
            without_title(&format!("{}\n", first.text.replace("**", ""))).trim_end().into();
    }
    // The readers of derivations and traces pass over sentences by themselves.
    if matches!(question.kind, Kind::Type | Kind::Value | Kind::Translation | Kind::Term) {
        let end = other.lines.iter_mut().position(|line| cut(line, starts_remark));
        other.lines.truncate(end.map_or(usize::MAX, |at| at + 1));
    }
    // A program cannot hold `where` lines.
    if matches!(question.kind, Kind::Value | Kind::Term) {
        other = other.written_out().unwrap_or(other);
    }
    let is_same = other.lines.iter().map(|it| &it.text).eq(answer.lines.iter().map(|it| &it.text));
    (!is_same && !other.lines.iter().all(Line::is_blank)).then_some(other)
}

fn starts_remark(text: &str, at: usize) -> bool {
    let says = |remark: &&str| {
        let said =
            text.get(at..at + remark.len()).is_some_and(|it| it.eq_ignore_ascii_case(remark));
        said && (remark.ends_with("qu") || !text[at + remark.len()..].starts_with(is_in_name))
    };
    (at == 0 || text[..at].ends_with([' ', '('])) && REMARKS.iter().any(says)
}

/// Ends the line where `starts` first holds outside a string, and says whether it did.
fn cut(line: &mut Line, starts: impl Fn(&str, usize) -> bool) -> bool {
    let end = brackets::nested(&line.text).map(|(at, _, _)| at).find(|&at| starts(&line.text, at));
    let Some(end) = end else { return false };
    line.text.truncate(line.text[..end].trim_end_matches([' ', ',', '(']).len());
    true
}
