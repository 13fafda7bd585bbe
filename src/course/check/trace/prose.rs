//! What surrounds a trace and is no part of it: sentences, and the trees of `step --why`.

use super::arrows::Arrow;
use super::endings;
use crate::course::check::Line;
use crate::course::check::derivation::has_bar;
use crate::course::check::habits::{remarks, words};

/// The lines that are not blank, and belong to the trace.
pub fn without(lines: &[Line]) -> Vec<Line> {
    let mut kept: Vec<Line> = Vec::new();
    // The column of the last arrow, if its step has ended with the name of a rule.
    let (mut column, mut is_justified) = (0, false);
    for paragraph in lines.split(Line::is_blank).filter(|it| !it.is_empty()) {
        let (first, last) = (&paragraph[0], &paragraph[paragraph.len() - 1]);
        let opens_step = Arrow::at(first.content()).is_some();
        let is_result = !kept.is_empty() && endings::announced(&first.text).is_some();
        let is_tree = is_justified && first.indent() > column && is_tree(paragraph, column);
        if !opens_step
            && (is_tree || is_sentence(paragraph) && !(is_result && paragraph.len() == 1))
        {
            continue;
        }
        column = paragraph.iter().rfind(|it| starts_step(it)).map_or(column, Line::indent);
        is_justified = cites_rule(last);
        let is_title =
            |line: &&Line| kept.is_empty() && line.text.ends_with(':') && !has_steps(line);
        let titles = paragraph.iter().take_while(is_title).count();
        kept.extend_from_slice(&paragraph[titles..]);
    }
    kept
}

pub fn starts_step(line: &Line) -> bool {
    Arrow::at(line.content()).is_some_and(|arrow| !arrow.is_doubtful || line.indent() == 0)
}

/// A sentence may quote a step.
fn has_steps(line: &Line) -> bool {
    starts_step(line) || endings::has_step(&line.text) && !words(&line.text).any(remarks::is_lead)
}

fn cites_rule(line: &Line) -> bool {
    !remarks::places_of_by(&line.text).is_empty()
}

/// `K a --> b.` starts and ends as one does.
fn is_sentence(paragraph: &[Line]) -> bool {
    paragraph.first().is_some_and(|it| it.content().starts_with(char::is_uppercase))
        && paragraph.last().is_some_and(|it| it.text.ends_with(['.', ':']))
        && !paragraph.iter().any(has_steps)
}

/// `column` is that of the trace's arrows.
fn is_tree(paragraph: &[Line], column: usize) -> bool {
    paragraph.iter().any(|it| has_bar(it) || cites_rule(it))
        && !paragraph.iter().any(|it| it.indent() <= column && starts_step(it))
}
