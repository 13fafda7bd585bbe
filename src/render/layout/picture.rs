//! Fits a picture to the page. Labels are broken over lines, and failing that become numbers.
//! Plain text has an outline of a tree, and a list of any other graph.

use super::drawing::Plan;
use super::flow::{Word, words};
use super::layers::Layers;
use super::names::{Group, Names, Setting};
use super::page::entry;
use super::{EM, Figure, Layout, Line, Row, Style, Width};
use crate::base::Result;
use crate::render::{Edge, Extent, Picture};
use crate::syntax::{Prose, prose};

/// A picture may be this many hundredths of the page's width, since it is then shrunk to fit.
const SHRINKABLE: Width = 130;

impl Layout<'_> {
    pub(super) fn picture(&mut self, picture: &Picture) -> Result<()> {
        if picture.vertices.is_empty() {
            return Ok(());
        }
        let room = self.measure.room.saturating_sub(self.columns(6));
        let group = |label| Group { trees: Prose::formulas(label).collect(), room };
        let groups: Vec<Group> = picture.vertices.iter().map(|it| group(&it.label)).collect();
        let mut names = self.names(&groups, Setting::Trace)?;
        let label = |label: &Prose| words(&names.shown_in(label), Style::Plain);
        let labels: Vec<Vec<Word>> = picture.vertices.iter().map(|it| label(&it.label)).collect();
        let plain = self.measure.plain;
        let lattice = plain.and_then(|_| self.lattice(picture, &labels));
        let rows = match plain {
            Some(_) if lattice.is_some() => lattice.unwrap_or_default(),
            Some(_) if picture.is_forest() && !picture.is_numbered => {
                self.branches(picture, &labels)
            }
            Some(_) => self.list(&labels, &picture.leaving(), &names),
            None if self.drawn(picture, &labels) => vec![],
            None => self.list(&labels, &[], &names),
        };
        let flat: Vec<Line> = labels.iter().flat_map(|it| self.flow(it, room)).collect();
        let legend = names.explain(flat.iter().chain(rows.iter().map(|row| &row.line)));
        self.figures.push(Figure::Rows(rows));
        self.legend(legend);
        Ok(())
    }

    fn number(&self, vertex: usize) -> Line {
        self.words(Style::Strong, &(vertex + 1).to_string())
    }

    /// Draws the picture. False if it has numbers in place of its labels.
    fn drawn(&mut self, picture: &Picture, labels: &[Vec<Word>]) -> bool {
        let (mut layers, room) = (Layers::of(picture), self.measure.room);
        let short = |edge: &Edge| self.flow(&words(&edge.label, Style::Plain), room).swap_remove(0);
        let edge_labels: Vec<Line> = picture.edges.iter().map(short).collect();
        let broken = |width: Width| {
            let label = |(vertex, label): (usize, &Vec<Word>)| {
                let lead =
                    self.number(vertex).then(self.words(Style::Strong, ":")).gap(self.columns(1));
                let lead = if picture.is_numbered { lead } else { Line::default() };
                hanging(lead, self.flow(label, width))
            };
            labels.iter().enumerate().map(label).collect::<Vec<_>>()
        };
        let is_one_page = self.options.extent == Extent::Picture;
        let widest = (room * SHRINKABLE * if is_one_page { 2 } else { 1 } / 100 / EM) as f64;
        let mut width_of = |lines: &Vec<Vec<Line>>| {
            Plan::new(picture, &mut layers, lines.clone(), &edge_labels).width
        };
        let fitting = [room * 2 / 3, room / 3, room / 5]
            .map(broken)
            .into_iter()
            .find(|lines| lines.iter().all(|it| it.len() <= 6) && width_of(lines) <= widest);
        let numbers: Vec<Vec<Line>> = (0..labels.len()).map(|it| vec![self.number(it)]).collect();
        // Numbers are worth looking up only if they make the picture much narrower.
        let fitting = fitting
            .or_else(|| Some(broken(room)).filter(|it| width_of(it) < 1.5 * width_of(&numbers)));
        let has_labels = fitting.is_some();
        let plan = Plan::new(picture, &mut layers, fitting.unwrap_or(numbers), &edge_labels);
        let scale = (plan.width * EM as f64 / room as f64).max(1.0);
        let height =
            if is_one_page { f64::MAX } else { 0.95 * scale * (self.measure.height / EM) as f64 };
        self.figures
            .extend(plan.pages(height).into_iter().map(|it| Figure::Drawing(plan.draw(it))));
        has_labels
    }

    /// Each vertex after its number, and under it the edges that leave it.
    fn list(&self, labels: &[Vec<Word>], leaving: &[Vec<&Edge>], names: &Names) -> Vec<Row> {
        let margin = self.number(labels.len() - 1).width + self.columns(2);
        let beside = |lead: Line, words: &[Word]| {
            let room = self.measure.room.saturating_sub(lead.width).max(self.columns(4));
            hanging(lead, self.flow(words, room))
        };
        let mut rows = Vec::new();
        for (vertex, label) in labels.iter().enumerate() {
            let mut lines = beside(self.number(vertex).tab(margin), label);
            let edges = leaving.get(vertex).map_or(&[][..], Vec::as_slice);
            let said = |edge: &Edge| match edge.description.0.is_empty() {
                true => edge.label.clone(),
                false => edge.description.clone(),
            };
            let lead = |edge: &Edge| {
                Line::default().tab(margin).then(self.words(Style::Faint, self.sign(edge)))
            };
            for run in edges.chunk_by(|a, b| said(a).0.is_empty() && said(b).0.is_empty()) {
                let ends: Vec<String> = run.iter().map(|edge| (edge.to + 1).to_string()).collect();
                let text = prose![ends.join(", "), " "].then(names.shown_in(&said(run[0])));
                lines.extend(beside(lead(run[0]), &words(&text, Style::Plain)));
            }
            rows.extend(entry(lines));
        }
        rows
    }

    fn sign(&self, edge: &Edge) -> &'static str {
        match (edge.has_head, edge.is_strong) {
            (true, true) => self.choose_spelling("⟹  ", "==> "),
            (true, false) => self.choose_spelling("⟶  ", "--> "),
            (false, _) => self.choose_spelling("── ", "--- "),
        }
    }

    fn branches(&self, picture: &Picture, labels: &[Vec<Word>]) -> Vec<Row> {
        let (leaving, room, mut rows) = (picture.leaving(), self.measure.room, Vec::new());
        let roots = (0..labels.len()).rev().filter(|&it| picture.vertices[it].layer == 0);
        let mut open: Vec<_> = roots.map(|it| (it, None::<&Edge>, String::new(), true)).collect();
        while let Some((vertex, edge, trunk, is_last)) = open.pop() {
            let (branch, under) = match (edge, is_last) {
                (None, _) => ("", ""),
                (_, true) => (self.choose_spelling("└─ ", "`- "), "   "),
                (_, false) => {
                    (self.choose_spelling("├─ ", "|- "), self.choose_spelling("│  ", "|  "))
                }
            };
            let (mut lead, mut inner) = (trunk.clone() + branch, trunk + under);
            // Too deep for the page, a tree starts again at the margin, after its depth.
            if inner.chars().count() > room / 2 {
                lead = format!("({}) ", picture.vertices[vertex].layer);
                inner = " ".repeat(lead.len());
            }
            let label = edge.map(|edge| words(&edge.label, Style::Remark)).unwrap_or_default();
            let width = room.saturating_sub(inner.chars().count());
            let lines = self.flow(&[label, labels[vertex].clone()].concat(), width).into_iter();
            let led = |(row, line)| {
                self.words(Style::Faint, if row == 0 { &lead } else { &inner }).then(line)
            };
            rows.extend(entry(lines.enumerate().map(led)));
            let children = leaving[vertex].iter().rev().enumerate();
            open.extend(children.map(|(rank, &it)| (it.to, Some(it), inner.clone(), rank == 0)));
        }
        rows
    }
}

/// The lines, with the first after `lead` and the others under it.
fn hanging(mut lead: Line, lines: Vec<Line>) -> Vec<Line> {
    let under = Line::default().gap(lead.width);
    lines.into_iter().map(|line| std::mem::replace(&mut lead, under.clone()).then(line)).collect()
}
