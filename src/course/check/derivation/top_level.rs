//! A program of top-level definitions may have one tree for each, as `type` prints it.

use super::forest::{Forest, Node, NodeId};
use crate::rules::{Derivation, Rules, TopLevel};
use crate::syntax::alpha_equal;

impl Forest {
    /// The trees as premises of the nested `let`s of our solution, if they begin as its premises do.
    /// Those `let`s are then checked like any node, so they hold each tree to its context.
    pub(super) fn joined(
        &self,
        rules: &Rules,
        solution: &Derivation,
        top_level: TopLevel,
    ) -> Option<Forest> {
        let first = &self.nodes[*self.roots.first()?];
        let is_about = |node: &Node, ours: &Derivation| {
            node.judgement
                .subject()
                .zip(ours.judgement.subject())
                .is_some_and(|(a, b)| alpha_equal(a, b))
        };
        let is_whole = self.roots.iter().any(|&it| is_about(&self.nodes[it], solution));
        if is_whole || !solution.premises.iter().any(|it| is_about(first, it)) {
            return None;
        }
        let last = &self.nodes[*self.roots.last()?].judgement;
        let (mut forest, mut trees) = (self.clone(), self.roots.iter().copied().peekable());
        let (mut ours, mut below, root) = (solution, None, forest.nodes.len());
        for _ in 0..top_level.lets {
            let judgement = match top_level.has_expression {
                true => rules.filled(&rules.as_goal(&ours.judgement), last),
                false => ours.judgement.clone(),
            };
            let line = trees.peek().map_or(first.line, |&it| self.nodes[it].line);
            let node = forest.add(Node { parent: below, ..Node::supplied(ours, judgement, line) });
            let (rest, definitions) = ours.premises.split_last()?;
            trees.by_ref().take(definitions.len()).for_each(|tree| forest.adopt(node, tree));
            (ours, below) = (rest, Some(node));
        }
        if !top_level.has_expression {
            let unit = Node::supplied(ours, ours.judgement.clone(), first.line);
            forest.add(Node { parent: below, ..unit });
        } else if let Some(tree) = trees.next() {
            forest.adopt(below?, tree);
        }
        forest.roots = std::iter::once(root).chain(trees).collect();
        Some(forest)
    }

    fn adopt(&mut self, parent: NodeId, premise: NodeId) {
        self.nodes[premise].parent = Some(parent);
        self.nodes[parent].premises.push(premise);
    }
}
