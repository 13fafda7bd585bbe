//! Everything that is set in columns: tables, grammars, equations and legends.

use super::columns::{Cell, NARROWEST};
use super::flow::{Chunk, words};
use super::names::{Group, Setting};
use super::page::{entry, widest};
use super::steps::is_legend_due;
use super::{Figure, Item, Layout, Line, Row, Style, Width};
use crate::base::Result;
use crate::render::{Equation, Production, Table};
use crate::syntax::{Atom, Mark, Prose, Tree, prose};

/// A page does not end inside a table of this many rows.
const SHORT_TABLE: usize = 4;

impl Layout<'_> {
    pub(super) fn table(&mut self, table: &Table) -> Result<()> {
        let range =
            if table.has_steps() { self.range(table.rows.len())? } else { 0..table.rows.len() };
        let (shown, gap) =
            (&table.rows[range], self.columns(if table.header.len() > 4 { 2 } else { 3 }));
        // What a row has beside its formulas is mostly the name of a rule.
        let room = self.measure.room.saturating_sub(gap * table.header.len() + self.columns(6));
        let group =
            |row| Group { trees: <[_]>::iter(row).flat_map(Prose::formulas).collect(), room };
        let mut names = self
            .names(&shown.iter().map(|row| group(&row[..])).collect::<Vec<_>>(), Setting::Table)?;

        let header: Vec<Cell> =
            table.header.iter().map(|it| words(&prose![it.as_str()], Style::Strong)).collect();
        let cells =
            |row: &Vec<_>| row.iter().map(|it| words(&names.shown_in(it), Style::Plain)).collect();
        let body: Vec<Vec<Cell>> = shown.iter().map(cells).collect();
        let widths = self.column_widths(body.iter().chain([&header]), gap, Width::MAX);
        let widths = widths.filter(|widths| self.stay_in_columns(&header, &body, widths));
        let head =
            widths.iter().filter(|_| !header.is_empty()).flat_map(|it| self.head(&header, it, gap));
        let (head, mut rows): (Vec<Line>, Vec<Row>) = (head.collect(), Vec::new());
        let mut legend = Vec::new();
        for (index, cells) in body.iter().enumerate() {
            if rows.is_empty() {
                rows.extend(entry(head.clone()).map(|row| Row { stays_with_next: true, ..row }));
            }
            let first = rows.len();
            match &widths {
                Some(widths) => rows.extend(entry(self.across(cells, widths, gap))),
                None => rows.extend(self.record(&header, cells)),
            }
            if body.len() <= SHORT_TABLE && index + 1 < body.len() {
                rows[first..].iter_mut().for_each(|row| row.stays_with_next = true);
            }
            legend.extend(names.explain(rows[first..].iter().map(|row| &row.line)));
            if is_legend_due(index, body.len(), &legend) {
                self.figures.push(Figure::Rows(std::mem::take(&mut rows)));
                self.legend(std::mem::take(&mut legend));
            }
        }
        Ok(())
    }

    /// No title may be cut. Plain text is read back by its columns, so there no name may run over.
    fn stay_in_columns(&self, header: &[Cell], body: &[Vec<Cell>], widths: &[Width]) -> bool {
        let fits = |(cell, &width): (&Cell, &Width)| widest(&self.flow(cell, width)) <= width;
        let is_whole = |(title, &width): (&Cell, &Width)| {
            title.chunks(1).all(|word| self.flow(word, width).len() == 1)
        };
        header.iter().zip(widths).all(is_whole)
            && (self.measure.plain.is_none()
                || body.iter().all(|row| row.iter().zip(widths).all(fits)))
    }

    fn head(&self, header: &[Cell], widths: &[Width], gap: Width) -> Vec<Line> {
        let length = widths.iter().map(|width| width + gap).sum::<Width>() - gap;
        [self.across(header, widths, gap), vec![Line::of(Item::Stroke(length), length)]].concat()
    }

    pub(super) fn grammar(&mut self, productions: &[Production]) {
        // Half a column is nothing in plain text, and sets the alternatives apart when typeset.
        let air = self.columns(1) / 2;
        let bar = Chunk::Fixed(
            Line::default().gap(air).then(self.atoms([self.symbol("|"), Atom::Space])).gap(air),
        );
        let row = |it: &Production| {
            let mut alternatives: Cell = it
                .alternatives
                .iter()
                .map(|it| vec![bar.clone(), Chunk::Math(it.clone())])
                .collect();
            alternatives.iter_mut().take(1).for_each(|first| drop(first.remove(0)));
            let defines = vec![vec![Chunk::Fixed(self.atoms([self.symbol("::=")]))]];
            let description = words(&prose![it.description.as_str()], Style::Remark);
            vec![self.listed(&it.names), defines, alternatives, description]
        };
        self.grid(
            &productions.iter().map(row).collect::<Vec<_>>(),
            (self.measure.room / 4).max(self.columns(NARROWEST + 4)),
        );
    }

    pub(super) fn equations(&mut self, equations: &[Equation]) {
        let rows = |it: &Equation| {
            let name = vec![vec![Chunk::Words(Style::Rule, it.name.to_string())]];
            let mut proviso = vec![vec![
                Chunk::Fixed(Line::default().gap(self.columns(2))),
                Chunk::Words(Style::Faint, self.connectives.proviso.into()),
            ]];
            proviso.extend(self.listed(&it.conditions));
            let proviso = (!it.conditions.is_empty()).then(|| vec![vec![], proviso]);
            [vec![name, vec![vec![Chunk::Math(it.equation.clone())]]]].into_iter().chain(proviso)
        };
        self.grid(&equations.iter().flat_map(rows).collect::<Vec<_>>(), Width::MAX);
    }

    /// `where Γ₁ = …`, one name to a line.
    pub(super) fn legend(&mut self, definitions: Vec<(Tree, Tree)>) {
        let mut rows = Vec::new();
        for (index, (name, body)) in definitions.iter().enumerate() {
            // Plain text repeats the word, so that each line can be read back on its own.
            let word = self.words(Style::Faint, self.connectives.legend);
            let lead = if index == 0 || self.measure.plain.is_some() {
                word.clone()
            } else {
                Line::default()
            };
            let equals = self.atoms([Atom::Space, self.symbol("="), Atom::Space]);
            let mut lead = lead.tab(word.width).then(self.flat(name)).then(equals);
            let margin = lead.width;
            let mut lines = self.broken(body, self.measure.room.saturating_sub(margin));
            lines.iter_mut().for_each(|line| line.forget(Mark::Substituted));
            let line = |line| match std::mem::take(&mut lead) {
                lead if lead.width > 0 => lead.then(line),
                _ => Line::default().tab(margin).then(line),
            };
            rows.extend(entry(lines.into_iter().map(line)));
        }
        self.figures.extend((!rows.is_empty()).then_some(Figure::Rows(rows)));
    }

    fn listed(&self, trees: &[Tree]) -> Cell {
        let comma =
            |index| (index + 1 < trees.len()).then(|| Chunk::Words(Style::Plain, ",".into()));
        trees
            .iter()
            .enumerate()
            .map(|(index, it)| [Chunk::Math(it.clone())].into_iter().chain(comma(index)).collect())
            .collect()
    }

    fn grid(&mut self, body: &[Vec<Cell>], widest_last: Width) {
        let gap = self.columns(2);
        let rows = match self.column_widths(body.iter(), gap, widest_last) {
            Some(widths) => {
                body.iter().flat_map(|row| entry(self.across(row, &widths, gap))).collect()
            }
            None => body
                .iter()
                .flat_map(|row| entry(self.flow(&row.concat(), self.measure.room)))
                .collect(),
        };
        self.figures.push(Figure::Rows(rows));
    }

    fn across(&self, cells: &[Cell], widths: &[Width], gap: Width) -> Vec<Line> {
        let (mut lines, mut start) = (vec![Line::default()], 0);
        for (cell, &width) in cells.iter().zip(widths) {
            let column = self.flow(cell, width);
            lines.resize(lines.len().max(column.len()), Line::default());
            for (line, more) in lines.iter_mut().zip(column).filter(|(_, more)| more.width > 0) {
                *line = std::mem::take(line).tab(start).then(more);
            }
            start += width + gap;
        }
        lines
    }

    /// A row of a table that has too many columns for the page: each cell under the one before.
    fn record(&self, header: &[Cell], row: &[Cell]) -> Vec<Row> {
        let field = |(index, cell): (usize, &Cell)| {
            let mut title = header.get(index).cloned().unwrap_or_default();
            title
                .last_mut()
                .into_iter()
                .for_each(|word| word.push(Chunk::Words(Style::Strong, ":".into())));
            self.flow(&[title, cell.clone()].concat(), self.measure.room)
        };
        let mut rows: Vec<Row> =
            entry(row.iter().enumerate().filter(|(_, it)| !it.is_empty()).flat_map(field))
                .collect();
        rows.iter_mut().take(1).for_each(|first| first.spacing = super::Spacing::NewGroup);
        rows
    }
}
