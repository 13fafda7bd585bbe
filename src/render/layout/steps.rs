//! Formulas one under the other, each with the rule that justifies it: traces and outlines.

use super::flow::words;
use super::names::{Group, Names, Setting};
use super::page::entry;
use super::{Figure, Item, Layout, Line, Row, Style, Width};
use crate::base::Result;
use crate::render::{Abbreviate, Proof, Relation, TraceLine};
use crate::syntax::{Atom, Prose, Tree};

/// The columns before `by`.
const REASON_GAP: usize = 3;

/// An abbreviation is explained within about this many steps of its first use.
const LEGEND_EVERY: usize = 25;

/// Whether to pause after the step at `index`, of `count`, and explain the names met so far.
pub(super) fn is_legend_due(index: usize, count: usize, legend: &[(Tree, Tree)]) -> bool {
    let is_midway = (index + 1).is_multiple_of(LEGEND_EVERY) && count - index > LEGEND_EVERY / 2;
    index + 1 == count || is_midway && !legend.is_empty()
}

/// A formula that is broken into lines, and `by` some rule.
struct Justified {
    lines: Vec<Line>,
    reason: Option<Line>,
    number: Option<usize>,
}

impl Layout<'_> {
    pub(super) fn trace(&mut self, lines: &[TraceLine]) -> Result<()> {
        let wanted = self.wanted(lines)?;
        let lines = self.options.excerpt.trace(wanted);
        let arrows = lines.iter().skip(1).map(|line| self.arrow(line.relation).width);
        let margin = (arrows.max().unwrap_or(0) + self.columns(1)).max(self.columns(3));
        let room = self.measure.room.saturating_sub(margin);
        let groups: Vec<Group> =
            lines.iter().map(|line| Group { trees: vec![&line.term], room }).collect();
        let mut names = self.names(&groups, Setting::Trace)?;

        let step = |(index, line): (usize, &TraceLine)| {
            let mut arrow = (index > 0).then(|| self.arrow(line.relation));
            let term = self.broken(&names.shown(&line.term), room).into_iter();
            let indent = |it: Line| match arrow.take() {
                Some(arrow) => arrow.tab(margin).then(it),
                None => it.after(Item::Tab(margin), margin),
            };
            Justified {
                lines: term.map(indent).collect(),
                reason: line.rule.map(|rule| self.reason(self.words(Style::Rule, rule.as_str()))),
                number: None,
            }
        };
        let steps = self.justify(lines.iter().enumerate().map(step).collect());
        let (mut rows, mut legend) = (Vec::new(), Vec::new());
        for (index, (line, step)) in lines.iter().zip(steps).enumerate() {
            legend.extend(names.explain(step.iter()));
            rows.extend(entry(
                step.into_iter().chain(line.notes.iter().flat_map(|it| self.note(it, margin))),
            ));
            if !line.why.is_empty() {
                self.figures.push(Figure::Rows(std::mem::take(&mut rows)));
                self.indented(margin + self.columns(3), |this| {
                    line.why.iter().try_for_each(|it| this.proof(it))
                })?;
            }
            if is_legend_due(index, lines.len(), &legend) {
                self.figures.push(Figure::Rows(std::mem::take(&mut rows)));
                self.legend(std::mem::take(&mut legend));
            }
        }
        Ok(())
    }

    /// An unfolding between steps is no step, but in a calculation every line is one.
    fn wanted<'l>(&mut self, lines: &'l [TraceLine]) -> Result<&'l [TraceLine]> {
        let is_step = |line: &TraceLine| line.relation != Relation::Equal;
        let is_calculation = !lines.iter().skip(1).any(is_step);
        let is_counted = |at: &usize| *at == 0 || is_calculation || is_step(&lines[*at]);
        let counted: Vec<usize> = (0..lines.len()).filter(is_counted).collect();
        let range = self.range(counted.len())?;
        let end = if range.end == counted.len() { lines.len() } else { counted[range.end - 1] + 1 };
        Ok(&lines[counted.get(range.start).copied().unwrap_or(0)..end])
    }

    fn arrow(&self, relation: Relation) -> Line {
        match relation {
            Relation::Step => self.atoms([self.symbol("⟶")]),
            Relation::Parallel => self.atoms([self.symbol("⇛")]),
            Relation::Steps => self.atoms([self.symbol("⟶")]).then(self.words(Style::Plain, "*")),
            Relation::Equal => self.atoms([self.symbol("=")]),
        }
    }

    /// In plain text a note is a comment, so that the trace can be read back.
    fn note(&self, note: &Prose, margin: Width) -> Vec<Line> {
        let lead = match self.measure.plain {
            Some(_) => Line::default().tab(margin).then(self.words(Style::Remark, "-- ")),
            None => Line::default().tab(margin + self.columns(3)),
        };
        let lines =
            self.flow(&words(note, Style::Remark), self.measure.room.saturating_sub(lead.width));
        lines.into_iter().map(|line| lead.clone().then(line)).collect()
    }

    fn reason(&self, label: Line) -> Line {
        self.words(Style::Faint, self.connectives.reason).then(label)
    }

    /// Lines the reasons up after the formulas. One that has no room there gets a line of its own.
    fn justify(&self, entries: Vec<Justified>) -> Vec<Vec<Line>> {
        let (room, gap) = (self.measure.room, self.columns(REASON_GAP));
        let ends = || {
            entries
                .iter()
                .filter_map(|it| Some((it.lines.last()?.width + gap, it.reason.as_ref()?.width)))
        };
        let last_column = room.saturating_sub(ends().map(|(_, reason)| reason).max().unwrap_or(0));
        let column = ends().map(|(end, _)| end.min(last_column)).max().unwrap_or(0);
        let justified = |Justified { mut lines, reason, .. }| {
            if let Some(reason) = reason {
                let last = lines
                    .pop_if(|last| last.width + gap + reason.width <= room)
                    .unwrap_or_default();
                let stop = if last.width == 0 { column } else { column.max(last.width + gap) };
                lines.push(last.tab(stop).then(reason));
            }
            lines
        };
        entries.into_iter().map(justified).collect()
    }

    /// The conclusion, then its premises indented under it. Where the indentation would eat the
    /// line, the rest becomes a part of its own.
    pub(super) fn outline(&mut self, proof: &Proof) -> Result<()> {
        let (step, by) =
            (self.columns(2), self.reason(Line::default()).width + self.columns(REASON_GAP - 1));
        let groups = self.judgements(proof, |depth| depth * step + by);
        let (mut names, deepest) =
            if self.options.abbreviate != Abbreviate::Always && self.are_flat(&groups) {
                (self.without_names(&groups)?, usize::MAX)
            } else {
                let deepest = (self.measure.room / 3 / step).max(2);
                let groups = self.judgements(proof, |depth| depth.min(deepest) * step + by);
                (self.names(&groups, Setting::Derivation)?, deepest)
            };
        let mut unprinted = vec![(None, proof)];
        while let Some((name, part)) = unprinted.pop() {
            let (mut unvisited, mut entries, mut cited) = (vec![(0, part)], Vec::new(), Vec::new());
            while let Some((depth, node)) = unvisited.pop() {
                if depth >= deepest && !node.premises.is_empty() {
                    let name = self.next_part();
                    let line =
                        Line::default().tab(depth * step).then(self.atoms([Atom::Variable(name)]));
                    entries.push(Justified { lines: vec![line], reason: None, number: None });
                    cited.push((Some(name), node));
                } else {
                    entries.push(self.outline_entry(node, depth * step, &names));
                    unvisited.extend(node.premises.iter().rev().map(|it| (depth + 1, it)));
                }
            }
            let numbers = entries.iter().map(|it| it.number).collect::<Vec<_>>();
            let entries = self.justify(entries);
            let legend = names.explain(entries.iter().flatten());
            let rows = entries
                .into_iter()
                .zip(numbers)
                .flat_map(|(lines, number)| entry(lines).map(move |row| Row { number, ..row }));
            self.figures
                .push(Figure::Rows(entry(name.map(|name| self.title(name))).chain(rows).collect()));
            self.legend(legend);
            unprinted.extend(cited.into_iter().rev());
        }
        Ok(())
    }

    /// A judgement goes on until its `by`, and its later lines start further in than a premise would.
    fn outline_entry(&self, node: &Proof, indent: Width, names: &Names) -> Justified {
        let (tree, room) = (names.shown(&node.judgement), self.measure.room.saturating_sub(indent));
        let hang = if self.width_within(&tree, room).is_some() { 0 } else { self.columns(4) };
        let lines = self.broken(&tree, room.saturating_sub(hang)).into_iter().enumerate();
        Justified {
            lines: lines
                .map(|(index, it)| Line::default().tab(indent + index.min(1) * hang).then(it))
                .collect(),
            reason: self.label(node).map(|label| self.reason(label.line)),
            number: node.number,
        }
    }
}
