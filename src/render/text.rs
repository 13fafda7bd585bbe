//! The terminal: `text`, which draws trees with bars, and `outline`.

use unicode_width::UnicodeWidthStr;

use super::terminal::{Ink, Row};
use super::{Block, Document, Format, Options, Production, Proof, Segment, TraceLine};
use crate::base::deep;
use crate::syntax::{Atom, Inline, Mark, Piece, Printer, Prose, Spelling, Tree};

pub(super) struct Text<'a> {
    printer: Printer<'a>,
    options: &'a Options,
}

pub fn render(document: &Document, printer: Printer, options: &Options) -> String {
    let (text, mut out) = (Text { printer, options }, String::new());
    for (index, block) in document.blocks.iter().enumerate() {
        if index > 0 {
            out.push('\n');
        }
        text.block(block).iter().for_each(|row| row.write(options.colour, &mut out));
    }
    out
}

/// A drawn tree, bottom row first, and where its conclusion is in that row.
struct Picture {
    rows: Vec<Row>,
    conclusion: std::ops::Range<usize>,
}

fn width_of(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.width).max().unwrap_or(0)
}

impl Text<'_> {
    fn choose<'s>(&self, unicode: &'s str, ascii: &'s str) -> &'s str {
        if self.printer.spelling == Spelling::Unicode { unicode } else { ascii }
    }

    fn row(&self, pieces: impl IntoIterator<Item = Piece>) -> Row {
        let (mut row, mut text) = (Row::default(), String::new());
        for piece in pieces {
            text.clear();
            self.printer.spelling.write(piece.atom, &mut text);
            row.push(piece.mark.map_or(Ink::Plain, Ink::Marked), &text);
        }
        row
    }

    pub(super) fn flat(&self, tree: &Tree) -> Row {
        self.row(self.printer.formula(tree).flat())
    }

    fn broken(&self, tree: &Tree, width: usize) -> Vec<Row> {
        let measure = |atom: Atom| self.printer.spelling.text([Piece { atom, mark: None }]).width();
        let lines = self.printer.formula(tree).lines(width, &measure).into_iter();
        lines
            .map(|line| Row::default().padded(2 * line.indent).then(&self.row(line.pieces)))
            .collect()
    }

    fn prose(&self, prose: &Prose) -> Row {
        prose.0.iter().fold(Row::default(), |row, inline| match inline {
            Inline::Text(text) => row.with(Ink::Plain, text),
            Inline::Math(tree) => row.then(&self.flat(tree)),
            Inline::Rule(name) => row.with(Ink::Rule, name.as_str()),
        })
    }

    pub(super) fn label(&self, node: &Proof) -> Row {
        let name = node.rule.map_or("", |rule| rule.as_str());
        let label = match node.number {
            Some(number) => Row::of(Ink::Node(number), &format!("{name} ({number})")),
            None => Row::of(Ink::Rule, name),
        };
        match node.fails {
            true => label.with(Ink::Marked(Mark::Wrong), self.choose(" ✗", " <- fails")),
            false => label,
        }
    }

    /// Labels line up after the longest row that leaves room for one.
    pub(super) fn label_column(&self, rows: &[Row]) -> usize {
        let room = self.options.width.saturating_sub(18);
        rows.iter().map(|row| row.width).filter(|&width| width <= room).max().unwrap_or(0)
    }

    fn block(&self, block: &Block) -> Vec<Row> {
        match block {
            Block::Heading(text) => {
                let rule = self.choose("═", "=").repeat(text.width());
                vec![Row::of(Ink::Heading, text), Row::of(Ink::Faint, &rule)]
            }
            Block::Paragraph(prose) => vec![self.prose(prose)],
            Block::Formula(tree) => self.broken(tree, self.options.width),
            Block::Proof(proof) => self.proof(proof),
            Block::Trace(lines) => self.trace(lines),
            Block::Rules(rules) => self.rules(rules),
            Block::Equations(equations) => {
                let mut rows = Vec::new();
                for it in equations {
                    let name = Row::of(Ink::Rule, it.name.as_str()).padded(11);
                    rows.push(name.then(&self.flat(&it.equation)));
                    let condition = |row: Row, it| row.with(Ink::Plain, "   ").then(&self.flat(it));
                    let start = Row::default().padded(13).with(Ink::Faint, "if");
                    rows.extend(
                        (!it.conditions.is_empty())
                            .then(|| it.conditions.iter().fold(start, condition)),
                    );
                }
                rows
            }
            Block::Grammar(productions) => {
                productions.iter().flat_map(|it| self.production(it)).collect()
            }
            Block::Code(code) => code.lines().map(|line| Row::of(Ink::Plain, line)).collect(),
            Block::Table(table) => table
                .rows
                .iter()
                .map(|cells| {
                    cells.iter().fold(Row::default(), |row, cell| {
                        row.then(&self.prose(cell)).with(Ink::Plain, "   ")
                    })
                })
                .collect(),
            Block::Listing(segments) => self.listing(segments),
        }
    }

    fn proof(&self, proof: &Proof) -> Vec<Row> {
        match self.options.format {
            Format::Outline => self.outline(proof),
            _ => self.picture(proof).rows.into_iter().rev().collect(),
        }
    }

    fn picture(&self, node: &Proof) -> Picture {
        let conclusion = self.flat(&node.judgement);
        if node.rule.is_none() {
            return Picture { conclusion: 0..conclusion.width, rows: vec![conclusion] };
        }
        let premises = node.premises.iter().map(|premise| deep(|| self.picture(premise)));
        let conditions = node.conditions.iter().map(|it| self.picture(&Proof::leaf(it.clone())));
        let above = side_by_side(premises.chain(conditions), 3);
        let bar = above.conclusion.len().max(conclusion.width);
        let overhang = (bar - above.conclusion.len()) / 2;
        let shift = overhang.saturating_sub(above.conclusion.start);
        let bar_start = above.conclusion.start + shift - overhang;
        let start = bar_start + (bar - conclusion.width) / 2;
        let ink = node.number.map_or(Ink::Faint, Ink::Node);
        let bar =
            Row::default().padded(bar_start).with(ink, &self.choose("─", "-").repeat(bar.max(3)));
        let mut rows = vec![
            Row::default().padded(start).then(&conclusion),
            bar.with(Ink::Plain, " ").then(&self.label(node)),
        ];
        rows.extend(above.rows.iter().map(|row| Row::default().padded(shift).then(row)));
        Picture { rows, conclusion: start..start + conclusion.width }
    }

    fn rules(&self, rules: &[Proof]) -> Vec<Row> {
        let mut shelves: Vec<(usize, Vec<Picture>)> = Vec::new();
        for picture in rules.iter().map(|rule| self.picture(rule)) {
            let width = width_of(&picture.rows);
            match shelves.last_mut().filter(|(used, _)| used + 5 + width <= self.options.width) {
                Some((used, shelf)) => {
                    *used += 5 + width;
                    shelf.push(picture);
                }
                None => shelves.push((width, vec![picture])),
            }
        }
        let drawn = shelves.into_iter().map(|(_, shelf)| side_by_side(shelf.into_iter(), 5).rows);
        drawn
            .map(|rows| rows.into_iter().rev().collect())
            .collect::<Vec<Vec<Row>>>()
            .join(&Row::default())
    }

    fn trace(&self, lines: &[TraceLine]) -> Vec<Row> {
        let arrow = self.choose("⟶  ", "--> ");
        let room = self.options.width.saturating_sub(arrow.width()).max(20);
        let terms: Vec<Vec<Row>> = lines.iter().map(|line| self.broken(&line.term, room)).collect();
        let lasts: Vec<Row> =
            terms.iter().skip(1).filter_map(|rows| rows.last().cloned()).collect();
        let column = arrow.width() + self.label_column(&lasts);
        let mut rows = Vec::new();
        for (line, term) in lines.iter().zip(terms) {
            for (index, part) in term.iter().enumerate() {
                let lead = if index == 0 && line.rule.is_some() { arrow } else { "" };
                let mut row = Row::of(Ink::Plain, lead).padded(arrow.width()).then(part);
                let underline = row.underline();
                if let Some(rule) = line.rule.filter(|_| index + 1 == term.len()) {
                    row = row
                        .padded(column)
                        .with(Ink::Faint, "   by ")
                        .with(Ink::Rule, rule.as_str());
                }
                rows.push(row);
                rows.extend(
                    underline
                        .filter(|_| !self.options.colour && self.options.format == Format::Text),
                );
            }
            let remark = Row::default().padded(arrow.width()).with(Ink::Faint, "-- ");
            rows.extend(line.notes.iter().map(|note| remark.clone().then(&self.prose(note))));
            for proof in &line.why {
                rows.push(Row::default());
                rows.extend(self.proof(proof).iter().map(|row| Row::default().padded(6).then(row)));
            }
            rows.extend((!line.why.is_empty()).then(Row::default));
        }
        rows
    }

    fn production(&self, production: &Production) -> Vec<Row> {
        let names: Vec<String> = production.names.iter().map(|it| self.printer.text(it)).collect();
        let mut rows = vec![Row::of(Ink::Faint, &production.description)];
        let mut row = Row::of(Ink::Plain, &format!("  {} ::=", names.join(", ")));
        let column = row.width - 2;
        for (index, alternative) in
            production.alternatives.iter().map(|it| self.flat(it)).enumerate()
        {
            if row.width + 3 + alternative.width > self.options.width {
                rows.push(std::mem::replace(&mut row, Row::default().padded(column)));
            }
            row = row.with(Ink::Faint, if index == 0 { " " } else { " | " }).then(&alternative);
        }
        rows.push(row);
        rows
    }

    fn listing(&self, segments: &[Segment]) -> Vec<Row> {
        let left = (self.options.width * 2 / 5).clamp(16, 60);
        let mut rows = Vec::new();
        for (position, segment) in segments.iter().enumerate() {
            rows.extend((segment.starts_function && position > 0).then(Row::default));
            let ink = Ink::Node(segment.number);
            let label = Row::of(ink, &format!("({}) {} ", segment.number, segment.rule));
            let (room, mut term) =
                (left.saturating_sub(label.width + 1), self.printer.text(&segment.term));
            if term.width() > room {
                term = term.chars().take(room.saturating_sub(3)).collect::<String>()
                    + self.choose("…", "...");
            }
            let mut node = label.with(Ink::Plain, &term);
            for line in &segment.code {
                let row = std::mem::take(&mut node).padded(left).with(ink, self.choose("│ ", "| "));
                let row = row.with(ink, &line.code);
                rows.push(match line.comment.is_empty() {
                    true => row,
                    false => {
                        row.padded(left + 26).with(Ink::Faint, &format!(" # {}", line.comment))
                    }
                });
            }
        }
        rows
    }
}

/// Sets pictures on one base line, each as far left as its rows allow.
fn side_by_side(pictures: impl Iterator<Item = Picture>, gap: usize) -> Picture {
    let mut all = Picture { rows: vec![], conclusion: 0..0 };
    for picture in pictures {
        let shared = all.rows.len().min(picture.rows.len());
        let offset = if all.rows.is_empty() { 0 } else { width_of(&all.rows[..shared]) + gap };
        let start =
            if all.rows.is_empty() { picture.conclusion.start } else { all.conclusion.start };
        all.conclusion = start..offset + picture.conclusion.end;
        all.rows.resize(all.rows.len().max(picture.rows.len()), Row::default());
        for (row, more) in all.rows.iter_mut().zip(&picture.rows) {
            *row = std::mem::take(row).padded(offset).then(more);
        }
    }
    all
}
