//! What surrounds a trace and is no part of it: sentences, and the trees of `step --why`.

use super::arrows::Arrow;
use crate::course::check::Line;
use crate::course::check::habits::words;

/// With one of these, a few words after the last term say how it ends.
const ENDINGS: [&str; 13] = [
    "value",
    "normal",
    "nf",
    "stuck",
    "loop",
    "loops",
    "diverges",
    "forever",
    "uncaught",
    "unhandled",
    "done",
    "qed",
    "etc",
];

/// The lines that are not blank, and belong to the trace.
pub fn without(lines: &[Line]) -> Vec<Line> {
    let mut kept: Vec<Line> = Vec::new();
    // The column of the last arrow, if its step has ended with the name of a rule.
    let (mut column, mut is_justified) = (0, false);
    for paragraph in lines.split(Line::is_blank).filter(|it| !it.is_empty()) {
        let (first, last) = (&paragraph[0], &paragraph[paragraph.len() - 1]);
        let opens_step = Arrow::at(first.content()).is_some();
        let has_step = || paragraph.iter().any(|it| it.indent() == 0 && starts_step(it));
        let is_sentence = first.content().starts_with(char::is_uppercase)
            && last.text.ends_with(['.', ':'])
            && !has_step();
        if !opens_step && (is_sentence || is_justified && first.indent() > column) {
            continue;
        }
        column = paragraph.iter().rfind(|it| starts_step(it)).map_or(column, Line::indent);
        is_justified = words(&last.text).any(|word| word == "by");
        let is_title = |line: &&Line| kept.is_empty() && line.text.ends_with(':');
        let titles = paragraph.iter().take_while(is_title).count();
        kept.extend_from_slice(&paragraph[titles..]);
    }
    drop_ending(&mut kept);
    kept
}

fn starts_step(line: &Line) -> bool {
    Arrow::at(line.content()).is_some_and(|arrow| !arrow.is_doubtful || line.indent() == 0)
}

/// Takes off `(normal form)`, a last line such as `stuck`, and `--> ...`.
fn drop_ending(lines: &mut Vec<Line>) {
    let Some((last, earlier)) = lines.split_last_mut() else { return };
    let says_how_it_ends = |text: &str| {
        let is_ending = |word: &str| {
            ENDINGS.iter().any(|it| it.eq_ignore_ascii_case(word))
                && !earlier.iter().any(|line| words(&line.text).any(|it| it == word))
        };
        text.chars().all(|it| it.is_alphabetic() || " ()[],.!:".contains(it))
            && words(text).any(is_ending)
    };
    let content = last.content();
    let after_arrow = &content[Arrow::at(content).map_or(0, |arrow| arrow.length)..];
    let is_dots = ["...", "…", "⋮", "-/->", "↛"].contains(&after_arrow.trim());
    if earlier.is_empty() {
        return;
    }
    if is_dots || says_how_it_ends(after_arrow) {
        lines.pop();
    } else if let Some(open) = last.text.rfind(" (").filter(|_| last.text.ends_with(')'))
        && says_how_it_ends(&last.text[open..])
    {
        last.text.truncate(last.text[..open].trim_end().len());
    }
}
