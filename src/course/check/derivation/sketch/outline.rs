//! Outlines: the conclusion first, and its premises indented under it.

use super::{EntryId, Label, Sketch};
use crate::course::check::Line;
use crate::course::check::derivation::labels;
use crate::course::check::habits::{after_number, brackets, has_turnstile, words};
use crate::course::check::phrases::joined;

/// We indent the later lines of a judgement by at least this much more than its first.
const HANG: usize = 4;

type Row = (Line, Option<Label>);

impl Sketch<'_> {
    pub fn outline(&mut self, lines: &[Line]) -> Vec<EntryId> {
        let mut rows: Vec<Row> = Vec::new();
        // Unless the whole outline is a list, a sign is an operator on a later line of a judgement.
        let is_list = lines.iter().skip(1).all(|it| it.content().starts_with(['-', '*']))
            && lines.iter().any(|it| has_turnstile(&it.text))
            || lines
                .first()
                .is_some_and(|it| ["- ", "* "].iter().any(|sign| it.content().starts_with(sign)));
        let is_numbered =
            lines.len() > 1 && lines.iter().all(|it| after_number(it.content()).is_some());
        for line in lines {
            let line = match after_number(line.content()).filter(|_| is_numbered) {
                Some(rest) => Line {
                    text: " ".repeat(line.indent()) + &self.without_citations(rest),
                    ..*line
                },
                None => without_bullet(line, is_list),
            };
            match (self.split_label(&line), rows.last_mut()) {
                ((text, label), Some((_, last @ None))) if text.is_blank() => *last = label,
                ((text, _), _) if text.is_blank() => {}
                (row, _) => rows.push(row),
            }
        }
        let (mut roots, mut rest) = (Vec::new(), &rows[..]);
        // The entries that may still get premises, each with its indentation.
        let mut open: Vec<(usize, EntryId)> = Vec::new();
        while let Some((first, _)) = rest.first() {
            let (own, later) = rest.split_at(self.length_of_entry(rest));
            let lines = own.iter().map(|(line, _)| line.clone()).collect();
            let entry = self.add(lines, own.last().and_then(|(_, label)| label.clone()));
            while open.pop_if(|(indent, _)| *indent >= first.indent()).is_some() {}
            self.attach(entry, open.last().map(|(_, parent)| *parent), &mut roots);
            open.push((first.indent(), entry));
            rest = later;
        }
        roots
    }

    /// `(App 1, 2)` as `(App)`. The rules show which lines are meant.
    fn without_citations(&self, text: &str) -> String {
        let is_citation =
            |word: &str| word.parse::<usize>().is_ok() || ["from", "on", "and"].contains(&word);
        let shortened = || {
            let (before, said) = brackets::trailing(text)?;
            let (name, cited) = said.split_once([' ', ','])?;
            let is_label = labels::is_rule(self.rules, name)
                && words(cited).all(is_citation)
                && (words(before).all(|it| it != name) || self.stops_at(before, text));
            is_label.then(|| format!("{before}({name})"))
        };
        shortened().unwrap_or_else(|| text.into())
    }

    /// How many of the rows the first entry takes.
    fn length_of_entry(&self, rows: &[Row]) -> usize {
        let indent = rows[0].0.indent();
        let may_go_on = |pair: &[Row]| pair[0].1.is_none() && pair[1].0.indent() >= indent;
        // One judgement has one turnstile.
        let mut turnstiles = usize::from(has_turnstile(&rows[0].0.text));
        let run = rows.windows(2).take_while(|pair| {
            turnstiles +=
                usize::from(has_turnstile(&pair[1].0.text) && !pair[1].0.text.contains('"'));
            may_go_on(pair) && turnstiles < 2 && self.budget.spend(1)
        });
        let run = &rows[..1 + run.count()];
        if run.len() == 1 || self.is_placeholder(rows[0].0.content()) {
            return 1;
        }
        let is_whole = |length: usize| {
            self.is_whole(&joined(&run[..length].iter().map(|it| it.0.clone()).collect::<Vec<_>>()))
        };
        let hanging = 1 + run[1..].iter().take_while(|it| it.0.indent() >= indent + HANG).count();
        let ends_in_label = hanging == run.len() && run[hanging - 1].1.is_some();
        if ends_in_label && is_whole(hanging) {
            return hanging;
        }
        let is_cut = |length: usize| run.get(length).is_some_and(|it| goes_on(it.0.content()));
        let lengths = (1..=run.len().min(64)).filter(|&length| !is_cut(length));
        let is_alone = |row: &Row| self.is_whole(&row.0.text);
        match lengths.into_iter().find(|&length| is_whole(length)) {
            Some(length) => length,
            None if run[1..hanging].iter().any(is_alone) => 1,
            None => hanging,
        }
    }
}

/// Whether no judgement starts like this.
pub(super) fn goes_on(text: &str) -> bool {
    let starts = ["→", "->", "-->", "⟶", "⇒", "=", ": ", "×", "* ", "+ ", "/ ", ")", ","];
    starts.iter().any(|it| text.starts_with(it)) || text.starts_with("| ") && !has_turnstile(text)
}

/// The line without `-`, `•` or `2.` before it. The marker's column is its indentation.
fn without_bullet(line: &Line, allows_signs: bool) -> Line {
    let content = line.content();
    let number = content.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_numbered = content.starts_with(|c: char| c.is_ascii_digit());
    let rest = match content.strip_prefix(['•', '◦', '▪', '‣']) {
        Some(rest) => Some(rest),
        None if is_numbered && content[..content.len() - number.len()].ends_with('.') => {
            Some(number)
        }
        None => content.strip_prefix(['-', '*']).filter(|_| allows_signs),
    };
    match rest.filter(|rest| rest.starts_with(' ')) {
        Some(rest) => {
            Line { number: line.number, text: " ".repeat(line.indent()) + rest.trim_start() }
        }
        None => line.clone(),
    }
}
