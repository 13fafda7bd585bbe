//! Cutting a tree that does not fit into parts that do, called 𝒟₁, 𝒟₂ and so on.

use rustc_hash::FxHashMap;

use super::measure::{BAR, LINE};
use super::names::Names;
use super::tree::PREMISE_GAP;
use super::{Item, Layout, Line, Node, Width};
use crate::base::deep;
use crate::syntax::Name;

/// Parts with this many levels in all share one legend. Beyond that each part has its own.
const AT_A_GLANCE: usize = 14;

/// The bounds on each part of a tree that is being cut.
pub(super) struct Bounds {
    pub room: Width,
    height: Width,
    /// The width of the name that takes the place of a part.
    name: Width,
}

/// The parts of one tree that have names. Parts that read the same are printed once.
#[derive(Default)]
struct Parts {
    /// A number for each text of a node, over the numbers of what is above it.
    identities: FxHashMap<(String, Vec<usize>), usize>,
    names: FxHashMap<usize, Name>,
}

impl Layout<'_> {
    pub(super) fn bounds(&self, nodes: usize) -> Bounds {
        let (name, page) = (self.name(self.widest_part(nodes)).width, self.measure.height);
        // Typeset, a part has its name beside it.
        let title = if self.measure.plain.is_some() { 0 } else { name + self.columns(5) };
        // Parts half a page tall leave smaller holes at the foot of pages.
        let height = (page / 2).max(page.min(10 * (LINE + BAR)));
        Bounds { room: self.measure.room.saturating_sub(title), height, name }
    }

    /// Works from the leaves down, so that each part is as large as it can be.
    pub(super) fn cut(&self, node: &mut Node, bounds: &Bounds) {
        if node.label.is_none() {
            return;
        }
        node.premises.iter_mut().for_each(|premise| deep(|| self.cut(premise, bounds)));
        let own = BAR + node.lines.len() * LINE;
        let is_crowded =
            node.premises.len() > self.measure.most_premises.min(bounds.room / self.columns(6));
        for premise in node.premises.iter_mut().filter(|it| it.label.is_some()) {
            if is_crowded || premise.place.height + own > bounds.height {
                self.detach(premise, bounds);
            }
        }
        self.narrow(node, bounds);
        if node.place.width > bounds.room || node.premises.len() > self.measure.most_premises {
            self.stack_premises(node, bounds.room);
        }
    }

    /// Cuts off the largest premises until the rest fit, then takes back those that it need not have.
    fn narrow(&self, node: &mut Node, bounds: &Bounds) {
        let mut largest_last: Vec<usize> =
            (0..node.premises.len()).filter(|&it| node.premises[it].label.is_some()).collect();
        largest_last
            .sort_by_key(|&it| (node.premises[it].place.height, node.premises[it].place.width));
        let mut detached = Vec::new();
        self.arrange(node);
        while node.place.width > bounds.room
            && let Some(largest) = largest_last.pop()
        {
            self.detach(&mut node.premises[largest], bounds);
            self.arrange(node);
            detached.push(largest);
        }
        // The last to go is known not to fit.
        for &index in detached.iter().rev().skip(1) {
            let Some(part) = node.premises[index].parts.pop() else { continue };
            node.premises[index] = part;
            self.arrange(node);
            if node.place.width > bounds.room {
                self.detach(&mut node.premises[index], bounds);
                self.arrange(node);
            }
        }
    }

    fn detach(&self, premise: &mut Node, bounds: &Bounds) {
        let part = std::mem::replace(
            premise,
            self.leaf(vec![Line::of(Item::Blank(bounds.name), bounds.name)]),
        );
        premise.parts.push(part);
    }

    /// Sets premises that have no bars of their own in several rows.
    pub(super) fn stack_premises(&self, node: &mut Node, room: Width) {
        let (room, gap) = (self.beside(node.label.as_ref(), room), self.columns(PREMISE_GAP));
        let (mut stack, mut may_share) = (Node::default(), false);
        for mut premise in node.premises.drain(..) {
            let (mut lines, is_flat) =
                (std::mem::take(&mut premise.lines), premise.place.height == LINE);
            if let Some(last) = stack.lines.pop_if(|last| {
                may_share && is_flat && last.width + gap + premise.place.width <= room
            }) {
                lines = vec![last.gap(gap).then(lines.remove(0))];
            }
            stack.lines.extend(lines);
            stack.parts.append(&mut premise.parts);
            may_share = is_flat;
        }
        let mut leaf = self.leaf(std::mem::take(&mut stack.lines));
        leaf.parts = std::mem::take(&mut stack.parts);
        node.premises.push(leaf);
        self.arrange(node);
    }

    /// Prints the tree, then each part that it cites, with the legend in between.
    pub(super) fn parts(&mut self, mut root: Node, names: &mut Names) {
        let mut parts = Parts::default();
        self.identify(&mut root, &mut parts);
        let (mut unvisited, mut in_order) = (vec![(None, root)], Vec::new());
        while let Some((name, mut part)) = unvisited.pop() {
            unvisited.extend(self.cite(&mut part, &mut parts).into_iter().rev());
            in_order.push((name, part));
        }
        let height: Width = in_order.iter().map(|(_, part)| part.place.height).sum();
        let mut legend = Vec::new();
        for (name, part) in in_order {
            legend.extend(names.explain(part.nodes().flat_map(|node| &node.lines)));
            self.shelve(name, part);
            if height > AT_A_GLANCE * (LINE + BAR) {
                self.legend(std::mem::take(&mut legend));
            }
        }
        self.legend(legend);
    }

    fn identify(&self, node: &mut Node, parts: &mut Parts) {
        let above = node.premises.iter_mut().chain(&mut node.parts).map(|it| {
            deep(|| self.identify(it, parts));
            it.identity
        });
        let (above, mut text) = (above.collect(), String::new());
        for item in
            node.lines.iter().chain(node.label.as_ref().map(|it| &it.line)).flat_map(|it| &it.items)
        {
            match item {
                Item::Math(pieces) => {
                    pieces.iter().for_each(|it| self.spelling().write(it.atom, &mut text))
                }
                Item::Words(_, words) => text += words,
                _ => {}
            }
            text.push('\n');
        }
        let next = parts.identities.len();
        node.identity = *parts.identities.entry((text, above)).or_insert(next);
    }

    /// Fills the blanks of a part with names, from left to right, and hands over the parts that are new.
    fn cite(&mut self, root: &mut Node, parts: &mut Parts) -> Vec<(Option<Name>, Node)> {
        let (mut unvisited, mut cited) = (vec![root], Vec::new());
        while let Some(node) = unvisited.pop() {
            let mut unnamed = std::mem::take(&mut node.parts).into_iter();
            for line in &mut node.lines {
                for item in std::mem::take(&mut line.items) {
                    let Item::Blank(width) = item else {
                        line.items.push(item);
                        continue;
                    };
                    let Some(part) = unnamed.next() else { continue };
                    let name = *parts.names.entry(part.identity).or_insert_with(|| {
                        let name = self.next_part();
                        cited.push((Some(name), part));
                        name
                    });
                    let name = self.name(name);
                    let spare = width.saturating_sub(name.width);
                    line.items.extend(
                        Line::default().gap(spare / 2).then(name).gap(spare - spare / 2).items,
                    );
                }
            }
            unvisited.extend(node.premises.iter_mut().rev());
        }
        cited
    }
}
