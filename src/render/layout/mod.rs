//! Fits a document to the page, for every format. It knows a format only by its [`Measure`].
//!
//! What fits is left alone. Otherwise, in this order: repeated contexts, terms and types get names;
//! long formulas are broken over lines; trees are cut into parts. Shrinking is left to the
//! templates, for when a font turns out wider than the measure. The work is linear in what is printed.

mod columns;
mod cutting;
mod drawing;
mod flow;
mod lattice;
mod layers;
mod letters;
mod listing;
mod measure;
mod names;
mod page;
mod picture;
mod sharing;
mod steps;
mod table;
mod tree;

use std::cell::OnceCell;
use std::ops::Range;

pub use drawing::{Drawing, Point};
pub use measure::{EM, Width, display_width};
pub use page::{Figure, Item, Line, Node, Row, Shelf, Spacing, Style};
pub use tree::SHELF_GAP;

use super::{Block, Connectives, Document, Format, Options, Proof};
use crate::base::Result;
use crate::syntax::{Inline, Printer, Prose, Spelling, prose};
use measure::Measure;
use names::{Group, Setting};

struct Layout<'a> {
    document: &'a Document,
    printer: Printer<'a>,
    options: &'a Options,
    connectives: Connectives,
    measure: Measure,
    figures: Vec<Figure>,
    counts: letters::Counts,
    numbered: OnceCell<letters::Numbered>,
    /// The nodes of all the formulas so far.
    printed: usize,
}

pub fn lay_out(
    document: &Document,
    printer: Printer,
    options: &Options,
    connectives: Connectives,
) -> Result<Vec<Figure>> {
    let mut layout = Layout {
        document,
        printer,
        options,
        connectives,
        measure: Measure::new(options, printer.spelling),
        figures: Vec::new(),
        counts: letters::Counts::default(),
        numbered: OnceCell::new(),
        printed: 0,
    };
    for (index, block) in document.blocks.iter().enumerate() {
        layout.block(block)?;
        let introduces = matches!(
            (block, document.blocks.get(index + 1)),
            (
                Block::Paragraph(_),
                Some(Block::Rules(_) | Block::Equations(_) | Block::Proof(_) | Block::Picture(_))
            )
        );
        if let (true, Some(Figure::Rows(rows))) = (introduces, layout.figures.last_mut()) {
            rows.iter_mut().rev().take(2).for_each(|row| row.stays_with_next = true);
        }
    }
    layout.figures.retain(|figure| !matches!(figure, Figure::Rows(rows) if rows.is_empty()));
    Ok(layout.figures)
}

impl Layout<'_> {
    fn block(&mut self, block: &Block) -> Result<()> {
        match block {
            Block::Heading(title) => {
                let words = flow::words(&prose![title.as_str()], Style::Plain);
                self.figures.push(Figure::Heading(self.flow(&words, self.measure.room)));
            }
            Block::Paragraph(prose) => self.paragraph(prose)?,
            Block::Formula(tree) => self.paragraph(&Prose(vec![Inline::Math(tree.clone())]))?,
            Block::Proof(proof) => self.proof(proof)?,
            Block::Trace(lines) => self.trace(lines)?,
            Block::Rules(rules) => self.rules(rules),
            Block::Equations(equations) => self.equations(equations),
            Block::Grammar(productions) => self.grammar(productions),
            Block::Listing(segments) => self.listing(segments),
            Block::Table(table) => self.table(table)?,
            Block::Picture(picture) => self.picture(picture)?,
            Block::Code(code) => self.code(code),
        }
        Ok(())
    }

    fn paragraph(&mut self, prose: &Prose) -> Result<()> {
        let room = self.measure.room;
        let mut names =
            self.names(&[Group { trees: prose.formulas().collect(), room }], Setting::Display)?;
        let words = match self.measure.plain {
            Some(_) => flow::words(&names.shown_in(prose), Style::Plain),
            None => flow::words_with_code(&names.shown_in(prose)),
        };
        let lines = self.flow(&words, room);
        let legend = names.explain(lines.iter());
        self.figures.push(Figure::Rows(page::entry(lines).collect()));
        self.legend(legend);
        Ok(())
    }

    fn proof(&mut self, proof: &Proof) -> Result<()> {
        let proof =
            self.options.excerpt.proof(proof, &self.stand_in(self.choose_spelling("⋮", "...")));
        if self.options.format == Format::Outline {
            self.outline(&proof)
        } else {
            self.tree(&proof)
        }
    }

    /// The lines of a trace or a table that the user asked for.
    fn range(&mut self, lines: usize) -> Result<Range<usize>> {
        let (range, sentence) = self.options.excerpt.range(lines)?;
        sentence.iter().try_for_each(|sentence| self.paragraph(sentence))?;
        Ok(range)
    }

    fn indented(&mut self, by: Width, lay_out: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (first, by) = (self.figures.len(), by.min(self.measure.room / 10));
        self.measure.room -= by;
        lay_out(self)?;
        self.measure.room += by;
        self.figures[first..].iter_mut().for_each(|figure| figure.indent(by));
        Ok(())
    }

    /// `--ascii` is about plain text: what is typeset has every symbol.
    fn spelling(&self) -> Spelling {
        self.measure.plain.unwrap_or(Spelling::Unicode)
    }

    fn choose_spelling<'s>(&self, unicode: &'s str, ascii: &'s str) -> &'s str {
        if self.spelling() == Spelling::Unicode { unicode } else { ascii }
    }
}
