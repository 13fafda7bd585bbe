//! A document after layout: every line is broken, every tree cut and every column placed.

use std::ops::Range;

use super::{Drawing, Width};
use crate::base::deep;
use crate::syntax::{Atom, Form, Mark, Name, Piece};

pub enum Figure {
    Heading(Vec<Line>),
    /// A page may end between any two.
    Rows(Vec<Row>),
    Trees(Shelf),
    /// Only what is typeset has these.
    Drawing(Drawing),
}

/// Trees side by side.
pub struct Shelf {
    /// `𝒟₁ =`, for a part of a derivation.
    pub name: Option<Line>,
    pub indent: Width,
    pub trees: Vec<Node>,
}

#[derive(Clone, Default)]
pub struct Line {
    pub items: Vec<Item>,
    pub width: Width,
}

#[derive(Clone)]
pub enum Item {
    Math(Vec<Piece>),
    Words(Style, String),
    Gap(Width),
    /// A gap that is kept for the name of a part, until the parts are numbered.
    Blank(Width),
    /// What follows starts this far from the margin. Only rows have these.
    Tab(Width),
    /// An upright stroke, which joins those of the rows around it.
    Gutter,
    /// A stroke across the page, this long.
    Stroke(Width),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Strong,
    /// The small words that hold formulas together: by, if, where.
    Faint,
    Remark,
    Rule,
    Code,
    Wrong,
}

pub struct Row {
    pub line: Line,
    pub spacing: Spacing,
    /// A page should not end after it.
    pub stays_with_next: bool,
    /// The numbered node of a derivation that the row belongs to.
    pub number: Option<usize>,
}

/// How a row stands to the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Continues,
    /// A little apart, where the format can do less than a blank line.
    NewEntry,
    NewGroup,
}

/// A judgement under its premises.
#[derive(Default)]
pub struct Node {
    pub lines: Vec<Line>,
    /// Without one there is no bar.
    pub label: Option<Label>,
    pub premises: Vec<Node>,
    pub place: Place,
    /// While a tree is being cut: the parts whose names will fill the blanks in `lines`.
    pub(super) parts: Vec<Node>,
    /// The same for two nodes of a tree whose derivations read the same.
    pub(super) identity: usize,
}

pub struct Label {
    pub line: Line,
    pub number: Option<usize>,
    /// Two judgements may each have a rule of one name, so it takes both to find the rule.
    pub rule: Name,
    pub judgement: Option<&'static Form>,
}

/// The box around a node and its premises. Positions count from its left edge.
#[derive(Clone, Default)]
pub struct Place {
    /// Where the box starts in that of the node below.
    pub offset: Width,
    pub width: Width,
    pub height: Width,
    pub bar: Range<Width>,
    pub conclusion: Range<Width>,
}

impl Style {
    /// Its name in the templates.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Style::Plain => None,
            Style::Strong => Some("strong"),
            Style::Faint => Some("faint"),
            Style::Remark => Some("remark"),
            Style::Rule => Some("rule"),
            Style::Code => Some("code"),
            Style::Wrong => Some("wrong"),
        }
    }
}

impl Line {
    pub(super) fn of(item: Item, width: Width) -> Line {
        // Most lines get an indentation and a tab too.
        let mut items = Vec::with_capacity(3);
        items.push(item);
        Line { items, width }
    }

    pub(super) fn then(mut self, more: Line) -> Line {
        self.width += more.width;
        for item in more.items {
            match (self.items.last_mut(), item) {
                (Some(Item::Words(last, words)), Item::Words(style, more)) if *last == style => {
                    words.push_str(&more);
                }
                (Some(Item::Math(pieces)), Item::Math(more)) => pieces.extend(more),
                (_, item) => self.items.push(item),
            }
        }
        self
    }

    /// With an item of this width before it, unless that is none.
    pub(super) fn after(mut self, item: Item, width: Width) -> Line {
        if width > 0 {
            self.items.insert(0, item);
            self.width += width;
        }
        self
    }

    pub(super) fn gap(self, width: Width) -> Line {
        if width == 0 { self } else { self.then(Line::of(Item::Gap(width), width)) }
    }

    pub(super) fn tab(mut self, stop: Width) -> Line {
        self.width = self.width.max(stop);
        self.items.extend((self.width > 0).then_some(Item::Tab(self.width)));
        self
    }

    /// The stretches between tabs, each with its width unless it is the last.
    pub fn cells(&self) -> impl Iterator<Item = (Option<Width>, &[Item])> {
        let mut start = 0;
        let cells = self.items.split_inclusive(|item| matches!(item, Item::Tab(_)));
        cells.map(move |cell| match cell {
            [items @ .., Item::Tab(stop)] => {
                (Some(stop - std::mem::replace(&mut start, *stop)), items)
            }
            items => (None, items),
        })
    }

    pub(super) fn is_blank(&self) -> bool {
        self.items.iter().all(|item| match item {
            Item::Math(pieces) => pieces.iter().all(|piece| matches!(piece.atom, Atom::Space)),
            item => matches!(item, Item::Gap(_)),
        })
    }

    pub(super) fn is_caret(&self) -> bool {
        self.pieces().any(|piece| matches!(piece.atom, Atom::Symbol(it) if it.unicode == "^"))
    }

    /// Drops the spaces that end a formula, each of this width.
    pub(super) fn trim_end(&mut self, space: Width) {
        if let Some(Item::Math(pieces)) = self.items.last_mut() {
            while pieces.pop_if(|piece| matches!(piece.atom, Atom::Space)).is_some() {
                self.width -= space;
            }
        }
    }

    pub(super) fn forget(&mut self, mark: Mark) {
        for item in &mut self.items {
            if let Item::Math(pieces) = item {
                pieces
                    .iter_mut()
                    .for_each(|piece| piece.mark = piece.mark.filter(|it| *it != mark));
            }
        }
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.items
            .iter()
            .flat_map(|item| if let Item::Math(pieces) = item { &pieces[..] } else { &[] })
    }
}

pub(super) fn widest<'l>(lines: impl IntoIterator<Item = &'l Line>) -> Width {
    lines.into_iter().map(|line| line.width).max().unwrap_or(0)
}

/// The rows of one entry in a list. A page does not end inside a short one.
pub(super) fn entry(lines: impl IntoIterator<Item = Line>) -> impl Iterator<Item = Row> {
    const SHORT: usize = 5;
    let lines: Vec<Line> = lines.into_iter().collect();
    let count = lines.len();
    lines.into_iter().enumerate().map(move |(index, line)| Row {
        line,
        spacing: if index == 0 { Spacing::NewEntry } else { Spacing::Continues },
        stays_with_next: count <= SHORT && index + 1 < count,
        number: None,
    })
}

impl Node {
    /// Every node, the conclusion first.
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.premises.iter().rev());
            Some(node)
        })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| drop((std::mem::take(&mut self.premises), std::mem::take(&mut self.parts))));
    }
}

impl Figure {
    pub(super) fn indent(&mut self, by: Width) {
        match self {
            Figure::Heading(_) | Figure::Drawing(_) => {}
            Figure::Trees(shelf) => shelf.indent += by,
            Figure::Rows(rows) => {
                for Row { line, .. } in rows {
                    for item in &mut line.items {
                        if let Item::Tab(stop) = item {
                            *stop += by;
                        }
                    }
                    line.items.insert(0, Item::Tab(by));
                    line.width += by;
                }
            }
        }
    }

    pub fn width(&self) -> Width {
        match self {
            Figure::Heading(lines) => widest(lines) * 3 / 2,
            Figure::Drawing(drawing) => drawing.width.ceil() as Width * super::EM,
            Figure::Rows(rows) => widest(rows.iter().map(|row| &row.line)),
            Figure::Trees(Shelf { name, trees, .. }) => {
                let widths =
                    name.iter().map(|name| name.width).chain(trees.iter().map(|it| it.place.width));
                widths.map(|width| width + 2 * super::EM).sum::<Width>() - 2 * super::EM
            }
        }
    }
}
