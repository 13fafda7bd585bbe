//! What students write on the lines of a trace beside its terms: numbers, remarks and working.

use super::arrows::Arrow;
use super::names::Names;
use super::reasons;
use crate::course::check::Line;
use crate::course::check::habits::remarks::{is_among, without_title};
use crate::course::check::habits::{after_number, is_in_name, starts_comment, words};
use crate::rules::Rules;

/// With one of these, words in brackets at the end of a line are a remark.
#[rustfmt::skip]
const REMARKS: [&str; 12] = [
    "rename", "renamed", "renaming", "substitute", "substituting", "substitution", "reduction",
    "conversion", "redex", "renommage", "renommant", "réduction",
];

/// A substitution that is working comes near the end of its line.
const MOST_BRACKETS: usize = 64;

/// The lines without their numbers and comments, and the first without its title.
pub fn plain(mut lines: Vec<Line>, rules: &Rules) -> Vec<Line> {
    for line in lines.iter_mut().filter(|it| !it.text.contains('"')) {
        let signs = [" // ", " # "].into_iter().filter(|sign| starts_comment(rules, sign));
        let end = signs.filter_map(|sign| line.text.find(sign)).min().unwrap_or(line.text.len());
        line.text.truncate(line.text[..end].trim_end().len());
    }
    let is_numbered =
        |at: usize| lines.get(at).is_some_and(|it| after_number(it.content()).is_some());
    // `(2) f x` may be a numeral with its arguments.
    if is_numbered(0) && (is_numbered(1) || !lines[0].content().starts_with(['(', '['])) {
        for line in &mut lines {
            line.text = after_number(line.content()).unwrap_or(&line.text).to_string();
        }
    }
    if let Some(first) = lines.first_mut() {
        first.text = without_title(&first.text).to_string();
    }
    lines
}

/// The lines without what follows their terms.
pub fn trimmed(mut lines: Vec<Line>, names: &Names) -> Vec<Line> {
    let last = lines.len().saturating_sub(1);
    for (at, line) in lines.iter_mut().enumerate().filter(|(_, it)| !it.text.contains('"')) {
        let mut text = without_remark(&line.text, names);
        if at == last {
            text = text.trim_end_matches("-/->").trim_end_matches(['✓', '∎', '↛', ' ']);
            text = text.strip_suffix('.').filter(|it| !it.ends_with('.')).unwrap_or(text);
        }
        line.text = with_greek_label(text, names);
    }
    lines
}

fn without_remark<'t>(text: &'t str, names: &Names) -> &'t str {
    let is_telling = |word: &str| is_among(&REMARKS, word) && !names.has(word);
    // Set apart from its term, `[x := u]` says what the step has substituted.
    if let Some((term, said)) = text.rsplit_once("  [").filter(|_| text.ends_with(']'))
        && !term.trim().is_empty()
        && is_substitution(said.trim_end_matches(']'))
    {
        return term.trim_end();
    }
    let is_remark = |said: &str| {
        (words(said).any(is_telling) || names.is_talk(said))
            && !reasons::is_rule(names.reader.rules(), said)
    };
    match text.strip_suffix(')').and_then(|it| it.rsplit_once(" (")) {
        // One word may be the name of a rule, which is checked.
        Some((term, said)) if said.contains(' ') && is_remark(said) => term.trim_end(),
        _ => text,
    }
}

/// `->b` as `->β`, unless `b` is a variable of the program.
fn with_greek_label(text: &str, names: &Names) -> String {
    let (arrow, term) = text.trim_start().split_once(' ').unwrap_or_default();
    let letter = match arrow.strip_prefix("->").or_else(|| arrow.strip_prefix("-->")) {
        Some(letter) if names.has(letter) => return text.into(),
        Some("a") => 'α',
        Some("b") => 'β',
        _ => return text.into(),
    };
    format!("-->{letter} {term}")
}

/// `--> t[x := u] = v` as `--> v`, even if the `=` starts the next line.
pub fn without_working(lines: Vec<Line>) -> Vec<Line> {
    let (mut kept, mut lines) = (Vec::new(), lines.into_iter().peekable());
    while let Some(line) = lines.next() {
        let content = line.content();
        let worked = Arrow::at(content).zip(end_of_substitution(content));
        let Some((arrow, end)) = worked else {
            kept.push(line);
            continue;
        };
        let sign = &line.text[..line.indent() + arrow.length];
        let step = |number, result: &str| Line { number, text: format!("{sign} {result}") };
        if let Some((_, result)) = content[end..].split_once(" = ") {
            kept.push(step(line.number, result));
        } else if let Some(next) = lines.next_if(|it| it.content().starts_with("= ")) {
            kept.push(step(next.number, &next.content()["= ".len()..]));
        } else {
            kept.push(line);
        }
    }
    kept
}

/// Whether this is what the brackets of `t[x := u]` or `t[u/x]` hold.
pub fn is_substitution(inside: &str) -> bool {
    let after_name = inside.trim_start_matches(is_in_name).trim_start();
    [":=", "←", "<-"].iter().any(|sign| after_name.starts_with(sign))
        || inside.trim_end_matches(char::is_alphabetic).trim_end().ends_with('/')
}

/// Where the last substitution, or μ-substitution `t⟨α ← E⟩`, has been recognised. Its bracket
/// touches the term.
pub fn end_of_substitution(text: &str) -> Option<usize> {
    let end = |(at, bracket): (usize, &str)| {
        let start = at + bracket.len();
        let touches = text[..at].ends_with(|c| is_in_name(c) || ")]".contains(c));
        let length = touches.then(|| text[start..].find(['[', ']', '>', '⟩']))??;
        is_substitution(&text[start..start + length]).then_some(start + length)
    };
    text.rmatch_indices(['[', '<', '⟨'])
        .take(MOST_BRACKETS)
        .find_map(end)
        .filter(|_| !text.contains('"'))
}
