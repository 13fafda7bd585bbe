//! Which of the lines that look like headings are headings, given the rest of the file.

use std::ops::Range;

use super::headings::{self, Heading, Style};
use crate::course::check::habits::is_in_name;
use crate::course::sheet::{Kind, Question};

/// A doubtful heading counts only for a question that has no surer one.
pub fn headings_in<'a>(lines: &[&'a str], questions: &[Question]) -> Vec<(usize, Heading<'a>)> {
    let candidates: Vec<(usize, Heading)> = lines
        .iter()
        .enumerate()
        .filter_map(|(at, line)| Some((at, headings::heading(line, questions)?)))
        .collect();
    let mut candidates = without_answers(candidates, lines);
    // A lone question needs no heading, and its function may be named after it.
    if let [Question { kind: Kind::Assembly, id, .. }] = questions {
        candidates.retain(|(at, _)| {
            !(id.starts_with(char::is_alphabetic)
                && id.chars().all(is_in_name)
                && lines[*at].trim_start().starts_with(&format!("{id}:")))
        });
    }
    let mut surest = vec![Style::Misspelt; questions.len()];
    candidates.iter().for_each(|(_, it)| surest[it.question] = surest[it.question].max(it.style));
    let has_sure_ones = surest.iter().any(|&it| it >= Style::Titled);
    // Under headings such as `1.`, a line of an answer may be numbered `(2)`.
    let look = candidates.iter().find(|(_, it)| it.style >= Style::Punctuated).map(|it| it.1.look);
    let mut has_usual = vec![false; questions.len()];
    candidates.iter().for_each(|(_, it)| has_usual[it.question] |= Some(it.look) == look);
    let mut found: Vec<(usize, Heading)> = Vec::new();
    let mut is_seen = vec![false; questions.len()];
    for (at, heading) in candidates {
        let current = found.last().map(|(start, it)| (*start, it.question));
        let is_in_assembly = current.is_some_and(|(_, it)| questions[it].kind == Kind::Assembly);
        let follows_gap = at == 0 || lines[at - 1].trim().is_empty();
        let is_first_line = current.is_some_and(|(start, _)| {
            lines[start + 1..at].iter().rev().all(|it| it.trim().is_empty())
        });
        let is_new = !is_seen[heading.question];
        let comes_next = found
            .last()
            .is_none_or(|(_, it)| it.style == Style::Bare && it.question + 1 == heading.question);
        let counts = match heading.style {
            Style::Exact if is_in_assembly => {
                let is_own = current.is_some_and(|(_, it)| it == heading.question);
                is_new && lines[at].starts_with('#') || follows_gap && !is_own
            }
            Style::Exact => true,
            Style::Titled if is_in_assembly => {
                is_new && follows_gap && surest[heading.question] == Style::Titled
            }
            Style::Titled => !is_new || surest[heading.question] == Style::Titled,
            Style::Misspelt => {
                is_new
                    && surest[heading.question] <= Style::Bare
                    && (follows_gap || !is_in_assembly)
            }
            _ if !is_new || heading.style < surest[heading.question] => false,
            Style::Punctuated if has_sure_ones => follows_gap && !is_in_assembly && !is_first_line,
            Style::Punctuated => Some(heading.look) == look || !has_usual[heading.question],
            Style::Bare => !has_sure_ones && !is_first_line && (follows_gap || comes_next),
        };
        if counts {
            is_seen[heading.question] = true;
            found.push((at, heading));
        }
    }
    found
}

/// Drops what is an answer, such as `**3**` or `3.`: it stands alone between headings of another look.
fn without_answers<'a>(
    all: Vec<(usize, Heading<'a>)>,
    lines: &[&str],
) -> Vec<(usize, Heading<'a>)> {
    let is_blank = |between: Range<usize>| lines[between].iter().all(|it| it.trim().is_empty());
    let mut kept: Vec<(usize, Heading)> = Vec::new();
    for (index, &(at, heading)) in all.iter().enumerate() {
        let next = all.get(index + 1);
        let is_answer = kept.last().is_some_and(|(start, above)| {
            above.style >= Style::Punctuated
                && above.rest.is_empty()
                && (heading.rest.is_empty() || heading.look.0 == "**")
                && !heading.look.0.contains(|c: char| c == '#' || c.is_alphabetic())
                && heading.look != above.look
                && next.is_none_or(|(_, it)| it.look == above.look)
                && is_blank(start + 1..at)
                && is_blank(at + 1..next.map_or(lines.len(), |(end, _)| *end))
        });
        kept.extend((!is_answer).then_some((at, heading)));
    }
    kept
}
