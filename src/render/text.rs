//! The terminal, and plain text.

use super::layout::{Figure, Item, Line, Node, Row, SHELF_GAP, Shelf, Spacing, Style};
use super::terminal::{Ink, InkedLine};
use super::{Format, Options};
use crate::syntax::{Mark, Spelling};

struct Text<'a> {
    spelling: Spelling,
    options: &'a Options,
}

pub fn render(figures: &[Figure], spelling: Spelling, options: &Options) -> String {
    let (text, mut out) = (Text { spelling, options }, String::new());
    for (index, figure) in figures.iter().enumerate() {
        if index > 0 {
            out.push('\n');
        }
        let write = |line: InkedLine| line.write(options.colour, &mut out);
        match figure {
            Figure::Heading(lines) => text.heading(lines).into_iter().for_each(write),
            Figure::Rows(rows) => text.rows(rows).for_each(write),
            Figure::Trees(shelf) => text.shelf(shelf).into_iter().for_each(write),
            Figure::Drawing(_) => {}
        }
    }
    out
}

impl Text<'_> {
    fn choose<'s>(&self, unicode: &'s str, ascii: &'s str) -> &'s str {
        if self.spelling == Spelling::Unicode { unicode } else { ascii }
    }

    fn heading(&self, lines: &[Line]) -> Vec<InkedLine> {
        let mut inked = vec![InkedLine::default(); lines.len() + 1];
        for (line, out) in lines.iter().zip(&mut inked) {
            for item in &line.items {
                if let Item::Words(_, words) = item {
                    out.push(Ink::Strong, words);
                }
            }
        }
        let width = inked.iter().map(|line| line.width).max().unwrap_or(0);
        inked[lines.len()].push(Ink::Faint, &self.choose("═", "=").repeat(width));
        inked
    }

    fn rows(&self, rows: &[Row]) -> impl Iterator<Item = InkedLine> {
        rows.iter().enumerate().flat_map(|(index, row)| {
            let blank = (index > 0 && row.spacing == Spacing::NewGroup).then(InkedLine::default);
            blank.into_iter().chain(self.underlined(&row.line, row.number))
        })
    }

    fn underlined(&self, line: &Line, number: Option<usize>) -> impl Iterator<Item = InkedLine> {
        let mut inked = InkedLine::with_capacity(2 * line.width);
        self.write(line, number, &mut inked);
        let underlines = !self.options.colour && self.options.format == Format::Text;
        let underline = underlines.then(|| inked.underline()).flatten();
        [inked].into_iter().chain(underline)
    }

    /// Draws from the bottom up and from left to right. No two boxes overlap, so lines only grow.
    fn shelf(&self, shelf: &Shelf) -> Vec<InkedLine> {
        let (mut lines, mut left) = (Vec::<InkedLine>::new(), shelf.indent);
        for tree in &shelf.trees {
            let mut undrawn: Vec<(&Node, usize, usize)> = vec![(tree, left, 0)];
            while let Some((node, x, y)) = undrawn.pop() {
                let judgement: Vec<InkedLine> =
                    node.lines.iter().flat_map(|it| self.underlined(it, None)).collect();
                let bar = y + judgement.len();
                let height = bar + usize::from(node.label.is_some());
                lines.resize(lines.len().max(height), InkedLine::default());
                for (line, out) in judgement.iter().rev().zip(&mut lines[y..]) {
                    out.pad(x + node.place.conclusion.start);
                    out.append(line);
                }
                let Some(label) = &node.label else { continue };
                let (out, ink) = (&mut lines[bar], label.number.map_or(Ink::Faint, Ink::Node));
                out.pad(x + node.place.bar.start);
                out.push(ink, &self.choose("─", "-").repeat(node.place.bar.len()));
                out.push(Ink::Plain, " ");
                self.write(&label.line, label.number, out);
                undrawn.extend(
                    node.premises.iter().rev().map(|it| (it, x + it.place.offset, bar + 1)),
                );
            }
            left += tree.place.width + SHELF_GAP;
        }
        if let Some(name) = &shelf.name {
            let mut title = InkedLine::default();
            title.pad(shelf.indent);
            self.write(name, None, &mut title);
            lines.push(title);
        }
        lines.reverse();
        lines
    }

    fn write(&self, line: &Line, number: Option<usize>, out: &mut InkedLine) {
        let own = |otherwise| number.map_or(otherwise, Ink::Node);

        for item in &line.items {
            match item {
                Item::Math(pieces) => {
                    for run in pieces.chunk_by(|a, b| a.mark == b.mark) {
                        out.push_with(run[0].mark.map_or(Ink::Plain, Ink::Marked), |text| {
                            run.iter().for_each(|piece| self.spelling.write(piece.atom, text));
                        });
                    }
                }
                Item::Words(style, words) => {
                    let ink = match style {
                        Style::Plain => Ink::Plain,
                        Style::Strong => Ink::Strong,
                        Style::Faint | Style::Remark => Ink::Faint,
                        Style::Rule => own(Ink::Rule),
                        Style::Code => own(Ink::Plain),
                        Style::Wrong => Ink::Marked(Mark::Wrong),
                    };
                    out.push(ink, words);
                }
                Item::Gap(width) | Item::Blank(width) => out.pad(out.width + width),
                Item::Tab(stop) => out.pad(*stop),
                Item::Gutter => out.push(own(Ink::Faint), self.choose("│", "|")),
                Item::Stroke(length) => {
                    out.push(Ink::Faint, &self.choose("─", "-").repeat(*length))
                }
            }
        }
    }
}
