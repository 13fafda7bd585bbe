//! An answer that lists what goes in the numbered blanks of a given tree.

use std::collections::BTreeMap;

use super::written::without_ending;
use crate::course::check::habits::{brackets, is_in_name, numbered, remarks};
use crate::course::check::{Answer, Line, Mistake, MistakeKind};
use crate::rules::Rules;
use crate::syntax::prose;

/// The given tree with each entry in its blank. `None` if the answer is no such list.
pub fn filled(given: &str, answer: &Answer, rules: &Rules) -> Option<Result<Answer, Mistake>> {
    let tree = Answer::new(given, 1);
    let blanks = tree.lines.iter().map(|line| places(&line.text).count()).sum();
    let (entries, others) = match entries(answer, &tree, blanks) {
        Ok((entries, _)) if entries.is_empty() => return None,
        Ok(both) => both,
        Err(mistake) => return Some(Err(mistake)),
    };
    let mut next = (1..).map(|number| entries.get(&number).filter(|it| !it.is_blank()));
    let mut lines = Vec::new();
    for Line { text, .. } in &tree.lines {
        // A mistake is reported at the student's own line, if one has gone into this.
        let (mut line, mut copied) = (Line { number: answer.first_line(), text: String::new() }, 0);
        for (at, entry) in places(text).zip(next.by_ref()) {
            let Some(entry) = entry else { continue };
            let (before, after) = (&text[..at], &text[at + 1..]);
            line.text += &text[copied..at];
            copied = at + 1;
            if let Some(judgement) = line.text.trim_end().strip_suffix(" by") {
                lines.push(Line { text: judgement.trim_end().into(), ..line });
                line.text = format!("by {}", remarks::after_by(&entry.text).unwrap_or(&entry.text));
            } else if !remarks::places_of_by(after).is_empty() {
                line.text += &bracketed(before, without_ending(&entry.text, rules), after);
            } else {
                line.text += &bracketed(before, &entry.text, after);
            }
            line.number = entry.number;
        }
        line.text += &text[copied..];
        lines.push(line);
    }
    lines.push(Line { number: answer.first_line(), text: String::new() });
    lines.extend(others);
    Some(Ok(Answer::from(lines)))
}

fn places(text: &str) -> impl Iterator<Item = usize> {
    brackets::nested(text).filter(|(_, it, _)| *it == '?').map(|(at, _, _)| at)
}

/// The entries by number, and the lines that are neither those nor a copy of the tree.
fn entries(
    answer: &Answer,
    tree: &Answer,
    blanks: usize,
) -> Result<(BTreeMap<usize, Line>, Vec<Line>), Mistake> {
    let (mut entries, mut others) = (BTreeMap::<usize, Line>::new(), Vec::new());
    // The last entry, and the column after which a line goes on with it.
    let mut open = None;
    for line in &answer.lines {
        let refuse = |why: String| Err(Mistake::new(line.number, MistakeKind::Syntax, prose![why]));
        let is_copy = |it: &Line| it.text.split_whitespace().eq(line.text.split_whitespace());
        if let Some((number, text)) = numbered(line.content()) {
            let entry = Line { text: text.trim().into(), ..*line };
            if !(1..=blanks).contains(&number) {
                return refuse(format!("there is no blank {number}: the last is {blanks}"));
            } else if let Some(first) = entries.insert(number, entry).filter(|it| !it.is_blank()) {
                return refuse(format!("blank {number} is filled on line {} too", first.number));
            }
            open = Some((number, line.indent()));
        } else if line.is_blank() || tree.lines.iter().any(is_copy) {
            open = None;
        } else if let Some((number, _)) = open.filter(|(_, column)| line.indent() > *column) {
            entries.entry(number).and_modify(|it| it.text += &format!(" {}", line.content()));
        } else {
            others.push(line.clone());
            open = None;
        }
    }
    Ok((entries, others))
}

/// In `? -> int`, `a -> b` needs brackets. A judgement or a context must have none.
fn bracketed(before: &str, entry: &str, after: &str) -> String {
    let (before, after) = (before.trim_end(), after.trim_start());
    let is_operand = before.ends_with(['*', '×', '+'])
        || ["->", "→", "*", "×", "+", "<", "⟨"].iter().any(|it| after.starts_with(it))
        || after.starts_with(is_in_name) && remarks::after_by(after).is_none();
    if is_operand && entry.contains(' ') { format!("({entry})") } else { entry.into() }
}
