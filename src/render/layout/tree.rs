//! Trees with bars: where each node goes, and where a tree that does not fit is cut into parts.

use super::measure::{BAR, LINE};
use super::names::{Group, Names, Setting};
use super::page::{Label, Place, Shelf, widest};
use super::{Figure, Layout, Line, Node, Style, Width};
use crate::base::{Result, deep};
use crate::render::{Abbreviate, Proof};
use crate::syntax::{Atom, Name, Tree};

/// The columns between two premises, and between two rules of a rule sheet.
pub(super) const PREMISE_GAP: usize = 3;
pub const SHELF_GAP: usize = 5;

impl Layout<'_> {
    pub(super) fn tree(&mut self, proof: &Proof) -> Result<()> {
        let groups = self.judgements(proof, |_| 0);
        let room = self.measure.room;
        if self.options.abbreviate != Abbreviate::Always && self.are_flat(&groups) {
            let whole = self.node(proof, &Names::default(), room);
            if self.fits(&whole) {
                self.without_names(&groups)?;
                self.shelve(None, whole);
                return Ok(());
            }
        }
        let mut names = self.names(&groups, Setting::Derivation)?;
        let mut root = self.node(proof, &names, room);
        if !self.fits(&root) {
            let bounds = self.bounds(groups.len());
            root = self.node(proof, &names, bounds.room);
            self.cut(&mut root, &bounds);
        }
        self.parts(root, &mut names);
        Ok(())
    }

    /// Inference rules, as many on each shelf as fit.
    pub(super) fn rules(&mut self, rules: &[Proof]) {
        let (room, mut used) = (self.measure.room, None);
        for rule in rules {
            let mut node = self.node(rule, &Names::default(), room);
            if !self.fits(&node) {
                self.stack_premises(&mut node, room);
            }
            let wider = used
                .map(|used| used + self.columns(SHELF_GAP) + node.place.width)
                .filter(|&it| it <= room);
            used = wider.or(Some(node.place.width));
            match self.figures.last_mut().filter(|_| wider.is_some()) {
                Some(Figure::Trees(shelf)) => shelf.trees.push(node),
                _ => self.shelve(None, node),
            }
        }
    }

    /// Each judgement and condition, with the room that its label and its indentation leave.
    pub(super) fn judgements<'p>(
        &self,
        proof: &'p Proof,
        indent: impl Fn(usize) -> Width,
    ) -> Vec<Group<'p>> {
        let groups = |(depth, node): (usize, &'p Proof)| {
            let room = self
                .beside(self.label(node).as_ref(), self.measure.room.saturating_sub(indent(depth)));
            [&node.judgement]
                .into_iter()
                .chain(&node.conditions)
                .map(move |tree| Group { trees: vec![tree], room })
        };
        proof.nodes().flat_map(groups).collect()
    }

    pub(super) fn are_flat(&self, groups: &[Group]) -> bool {
        groups
            .iter()
            .all(|it| it.trees.iter().all(|tree| self.width_within(tree, it.room).is_some()))
    }

    pub(super) fn label(&self, proof: &Proof) -> Option<Label> {
        let (rule, number) = (proof.rule?, proof.number);
        let mut line = self.words(Style::Rule, rule.as_str());
        if let Some(number) = number {
            line = line.then(self.words(Style::Rule, &format!(" ({number})")));
        }
        if proof.fails {
            let cross = if self.measure.plain.is_some() {
                self.choose_spelling(" ✗", " <- fails")
            } else {
                " ×"
            };
            line = line.then(self.words(Style::Wrong, cross));
        }
        Some(Label { line, number, rule, judgement: proof.judgement.as_form() })
    }

    pub(super) fn name(&self, name: Name) -> Line {
        self.atoms([Atom::Variable(name)])
    }

    /// `𝒟₁ =`, which introduces a part.
    pub(super) fn title(&self, name: Name) -> Line {
        let title = self.atoms([Atom::Variable(name), Atom::Space, self.symbol("=")]);
        if self.measure.plain.is_some() {
            self.words(Style::Faint, self.connectives.legend).then(title)
        } else {
            title
        }
    }

    pub(super) fn beside(&self, label: Option<&Label>, room: Width) -> Width {
        room.saturating_sub(label.map_or(0, |label| self.columns(1) + label.line.width))
    }

    fn fits(&self, node: &Node) -> bool {
        node.place.width <= self.measure.room
            && node.place.height <= self.measure.height
            && node.nodes().all(|it| it.premises.len() <= self.measure.most_premises)
    }

    pub(super) fn shelve(&mut self, name: Option<Name>, tree: Node) {
        let name = name.map(|name| self.title(name));
        self.figures.push(Figure::Trees(Shelf { name, indent: 0, trees: vec![tree] }));
    }

    fn node(&self, proof: &Proof, names: &Names, room: Width) -> Node {
        let label = self.label(proof);
        let inner = self.beside(label.as_ref(), room);
        let lines = |tree: &Tree| self.broken(&names.shown(tree), inner);
        let mut node = self.leaf(lines(&proof.judgement));
        if label.is_some() {
            // A premise without a bar is never cut off, so it leaves room for this label too.
            let premise = |it: &Proof| {
                deep(|| self.node(it, names, if it.rule.is_some() { room } else { inner }))
            };
            node.premises.extend(proof.premises.iter().map(premise));
            node.premises.extend(proof.conditions.iter().map(|it| self.leaf(lines(it))));
            node.label = label;
            self.arrange(&mut node);
        }
        node
    }

    pub(super) fn leaf(&self, lines: Vec<Line>) -> Node {
        let mut node = Node::default();
        let (width, height) = (widest(&lines), lines.len() * LINE);
        node.place = Place { offset: 0, width, height, bar: 0..width, conclusion: 0..width };
        node.lines = lines;
        node
    }

    /// Centres the conclusion under the premises, whose own places are known.
    pub(super) fn arrange(&self, node: &mut Node) {
        let (gap, mut end) = (self.columns(PREMISE_GAP), 0);
        for (index, premise) in node.premises.iter_mut().enumerate() {
            premise.place.offset = if index == 0 { 0 } else { end + gap };
            end = premise.place.offset + premise.place.width;
        }
        let foot = |it: &Node| {
            let foot =
                if self.measure.has_long_bars { &it.place.bar } else { &it.place.conclusion };
            it.place.offset + foot.start..it.place.offset + foot.end
        };
        let span = node
            .premises
            .first()
            .zip(node.premises.last())
            .map_or(0..0, |(first, last)| foot(first).start..foot(last).end);
        let own = widest(&node.lines);
        let length = span.len().max(own).max(self.columns(3));
        let overhang = (length - span.len()) / 2;
        let shift = overhang.saturating_sub(span.start);
        node.premises.iter_mut().for_each(|premise| premise.place.offset += shift);
        let bar = span.start + shift - overhang;
        let label = node.label.as_ref().map_or(0, |label| self.columns(1) + label.line.width);
        let above = node.premises.iter().map(|it| it.place.height).max().unwrap_or(0);
        node.place = Place {
            offset: 0,
            width: (end + shift).max(bar + length + label),
            height: above + BAR + node.lines.len() * LINE,
            bar: bar..bar + length,
            conclusion: bar + (length - own) / 2..bar + (length - own) / 2 + own,
        };
    }
}
