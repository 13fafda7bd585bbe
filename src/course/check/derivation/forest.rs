//! A written derivation with its judgements parsed, and its parts put in their places.

use super::Budget;
use super::sketch::Label;
use crate::course::check::{Mistake, Phrases, rule_names};
use crate::rules::abbreviations::Definitions;
use crate::rules::{Derivation, Rule, Rules};
use crate::syntax::Tree;

/// A position in `Forest::nodes`.
pub type NodeId = usize;

/// What each node costs, whatever its size.
pub const WORK_PER_NODE: usize = 200;

#[derive(Clone)]
pub struct Node {
    pub line: usize,
    /// Absent if it is all a hole, or cannot be read.
    pub judgement: Tree,
    /// It can be read, and has no hole.
    pub is_stated: bool,
    /// The answer leaves it implicit, so it is ours, and worth nothing.
    pub is_supplied: bool,
    /// Its `...` stands for the context of a line that is a hole, or cannot be read.
    pub is_guessed: bool,
    pub label: Option<Label>,
    pub parent: Option<NodeId>,
    pub premises: Vec<NodeId>,
    pub conditions: Vec<Tree>,
}

#[derive(Clone, Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
    /// The first line that has `...` for a context, though it is a premise of nothing.
    pub stray_dots: Option<usize>,
    /// Holes and syntax errors.
    pub mistakes: Vec<Mistake>,
}

impl Node {
    pub fn new(line: usize, judgement: Tree, label: Option<Label>) -> Node {
        Node {
            line,
            is_stated: !judgement.is_absent(),
            judgement,
            is_supplied: false,
            is_guessed: false,
            label,
            parent: None,
            premises: vec![],
            conditions: vec![],
        }
    }

    /// A use of the same rule as `ours`.
    pub fn supplied(ours: &Derivation, judgement: Tree, line: usize) -> Node {
        let label = Some(Label { line, name: ours.rule.to_string() });
        let is_stated = !judgement.children().iter().any(Tree::is_absent);
        Node { is_stated, is_supplied: true, ..Node::new(line, judgement, label) }
    }

    /// The rules that it names, if it names any for such a judgement.
    pub fn named_rules<'r>(&self, rules: &'r Rules) -> Vec<&'r Rule> {
        let all = rules.rules_like(&self.judgement);
        self.label.as_ref().map_or(vec![], |label| rule_names::named(all, &label.name))
    }

    /// The rules that are about its term, whatever it names.
    pub fn applying_rules<'r>(&self, rules: &'r Rules) -> impl Iterator<Item = &'r Rule> {
        let all = rules.rules_like(&self.judgement).iter();
        all.filter(move |rule| self.is_stated && rules.applies(rule, &self.judgement))
    }
}

impl Forest {
    /// Adds the node as the last premise of its parent, or else as the last root.
    pub fn add(&mut self, node: Node) -> NodeId {
        let id = self.nodes.len();
        node.parent.map_or(&mut self.roots, |it| &mut self.nodes[it].premises).push(id);
        self.nodes.push(node);
        id
    }

    /// A premise may be stated, and derived as a tree of its own.
    pub fn graft_lemmas(&mut self, rules: &Rules, budget: &Budget) {
        for lemma in self.roots.clone().into_iter().rev() {
            if self.roots.len() < 2 || !budget.spend(self.nodes.len()) {
                return;
            }
            let Node { judgement, premises, is_stated, .. } = &self.nodes[lemma];
            let cites = |&it: &NodeId| {
                let node = &self.nodes[it];
                node.premises.is_empty()
                    && node.parent.is_some()
                    && rules.equivalent(&node.judgement, judgement)
                    && self.ancestors(it).all(|ancestor| ancestor != lemma)
            };
            let is_derived = *is_stated && !premises.is_empty();
            let citations: Vec<NodeId> =
                (0..self.nodes.len()).filter(|it| is_derived && cites(it)).collect();
            for &citation in &citations {
                self.copy_over(lemma, citation, budget);
            }
            self.roots.retain(|&root| root != lemma || citations.is_empty());
        }
    }

    /// Puts a copy of the tree `original` in the place of the leaf `target`.
    fn copy_over(&mut self, original: NodeId, target: NodeId, budget: &Budget) {
        let mut uncopied = vec![(original, target, self.nodes[target].parent)];
        while let Some((original, copy, parent)) = uncopied.pop() {
            let mut node = Node { parent, ..self.nodes[original].clone() };
            node.premises.retain(|_| budget.spend(WORK_PER_NODE));
            for premise in &mut node.premises {
                uncopied.push((*premise, self.nodes.len(), Some(copy)));
                self.nodes.push(self.nodes[*premise].clone());
                *premise = self.nodes.len() - 1;
            }
            self.nodes[copy] = node;
        }
    }

    /// The node, its parent, and so on.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&it| self.nodes[it].parent)
    }

    /// The nodes of these trees, each before its premises.
    pub fn under(&self, roots: &[NodeId]) -> impl Iterator<Item = NodeId> {
        let mut unvisited: Vec<NodeId> = roots.iter().rev().copied().collect();
        std::iter::from_fn(move || {
            let node = unvisited.pop()?;
            unvisited.extend(self.nodes[node].premises.iter().rev());
            Some(node)
        })
    }

    /// The same with each abbreviation replaced by its term, if there is any.
    pub fn unfolded(
        &self,
        rules: &Rules,
        definitions: &Definitions,
        budget: &Budget,
    ) -> Option<Forest> {
        if !definitions.has_numerals() && definitions.iter().next().is_none() {
            return None;
        }
        let (mut plain, mut differs) = (self.clone(), false);
        for node in plain.nodes.iter_mut().filter(|node| node.is_stated) {
            let unfolded = definitions.unfold(&node.judgement).ok();
            let unfolded = unfolded.filter(|it| budget.spend(it.size()))?;
            differs |= !rules.equivalent(&unfolded, &node.judgement);
            node.judgement = unfolded;
        }
        differs.then_some(plain)
    }

    /// The same with the sugar of its terms removed, if they have any.
    pub fn without_sugar(&self, phrases: &Phrases) -> Option<Forest> {
        phrases.language.calculus.prepare?;
        let (mut plain, mut differs) = (self.clone(), false);
        for node in &mut plain.nodes {
            let prepared = phrases.prepared(&node.judgement, &[]);
            differs |= !phrases.language.rules.equivalent(&prepared, &node.judgement);
            node.judgement = prepared;
            node.conditions.iter_mut().for_each(|it| *it = phrases.prepared(it, &[]));
        }
        differs.then_some(plain)
    }
}
