//! A derivation as a list of judgements, numbered or not. The rules say which is a premise of which.

use super::forest::{Forest, Node, NodeId};
use super::goal::subject;
use crate::rules::{Claim, Examiner, Rule, Rules};
use crate::syntax::{Tree, alpha_equal};

/// A line may be a premise several times, so the tree can be far larger than the list.
const MOST_NODES: usize = 1_000;

struct Grouping<'a> {
    rules: &'a Rules,
    list: &'a Forest,
    examiner: Examiner<'a>,
    /// By node of the list.
    is_used: Vec<bool>,
}

impl Forest {
    /// Whether there are several judgements, and none has a premise.
    pub fn is_list(&self) -> bool {
        self.roots.len() > 1 && self.roots.len() == self.nodes.len()
    }

    /// The tree of the first judgement of a list, and then those of the lines that it leaves over.
    pub fn grouped(&self, rules: &Rules, fuel: usize) -> Option<Forest> {
        let (examiner, is_used) = (Examiner::new(rules, fuel), vec![false; self.nodes.len()]);
        let mut grouping = Grouping { rules, list: self, examiner, is_used };
        let mut forest = Forest { mistakes: self.mistakes.clone(), ..Forest::default() };
        // The line that each node is a copy of.
        let mut origins = Vec::new();
        while let Some(root) = grouping.is_used.iter().position(|it| !it) {
            grouping.is_used[root] = true;
            let mut unbuilt = vec![(root, None)];
            while let Some((line, parent)) = unbuilt.pop() {
                if origins.len() > MOST_NODES || grouping.examiner.is_exhausted() {
                    return None;
                }
                let node = forest.add(Node { parent, ..self.nodes[line].clone() });
                origins.push(line);
                let below: Vec<NodeId> = forest.ancestors(node).map(|it| origins[it]).collect();
                let premises = grouping.premises(line, &below);
                premises.iter().for_each(|&it| grouping.is_used[it] = true);
                unbuilt.extend(premises.into_iter().rev().map(|it| (it, Some(node))));
            }
        }
        Some(forest)
    }
}

impl<'a> Grouping<'a> {
    /// By the rule that finds most. The lines `below` are being derived, and cannot serve.
    fn premises(&mut self, line: NodeId, below: &[NodeId]) -> Vec<NodeId> {
        let (node, mut best) = (&self.list.nodes[line], Vec::new());
        for rule in node.applying_rules(self.rules) {
            let found = self.premises_by(rule, line, below);
            let judgements: Vec<Tree> = found.iter().map(|&it| self.judgement(it)).collect();
            if self.examiner.follows(rule, &claim(&node.judgement, &judgements)).is_some() {
                return found;
            }
            best = if found.len() > best.len() { found } else { best };
        }
        best
    }

    /// A blank if the line cannot be read.
    fn judgement(&self, line: NodeId) -> Tree {
        let node = &self.list.nodes[line];
        if node.is_stated { node.judgement.clone() } else { Tree::absent() }
    }

    /// Each premise tells more about the next. A wrong result must not hide them, so it is left out.
    fn premises_by(&mut self, rule: &'a Rule, line: NodeId, below: &[NodeId]) -> Vec<NodeId> {
        let conclusion = self.judgement(line);
        let goal = self.rules.as_goal(&conclusion);
        let (mut found, mut known) = (Vec::new(), Vec::<Tree>::new());
        while let Some(missing) = self.examiner.missing_premises(rule, &claim(&goal, &known))
            && let Some(wanted) = missing.first()
        {
            let mut follows = |conclusion: &Tree, premise: Tree| {
                let blanks = vec![Tree::absent(); missing.len() - 1];
                let premises = [&known[..], &[premise], &blanks].concat();
                self.examiner.follows(rule, &claim(conclusion, &premises)).is_some()
            };
            let mut ranked = Vec::new();
            for (at, node) in self.list.nodes.iter().enumerate() {
                let (ours, theirs) = (subject(wanted), subject(&node.judgement));
                let is_alike = node.judgement.head() == wanted.head()
                    && (ours.is_absent() || ours.shape() == theirs.shape());
                let is_free = !self.is_used[at] && !found.contains(&at);
                if below.contains(&at) || node.is_stated && !is_alike {
                    continue;
                }
                let fits = node.is_stated && follows(&conclusion, node.judgement.clone());
                let nearness = std::cmp::Reverse(at.abs_diff(line));
                let rank = (fits, alpha_equal(ours, theirs), node.is_stated, is_free, nearness);
                ranked.extend((fits || is_free).then_some((rank, at)));
            }
            let chosen = ranked.into_iter().max().map(|(_, at)| at);
            let stated = chosen.map(|at| &self.list.nodes[at]).filter(|it| it.is_stated);
            let premise =
                stated.map(|it| it.judgement.clone()).filter(|it| follows(&goal, it.clone()));
            known.push(premise.unwrap_or_else(Tree::absent));
            found.extend(chosen);
        }
        found
    }
}

pub fn claim<'c>(judgement: &'c Tree, premises: &'c [Tree]) -> Claim<'c, Tree> {
    Claim { judgement, premises, conditions: &[] }
}
