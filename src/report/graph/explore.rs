//! The terms that a program reduces to, up to α, and the steps between them.

use rustc_hash::FxHashMap;

use crate::base::{ErrorKind, Result, limits};
use crate::report::Job;
use crate::rules::{Rules, Step};
use crate::syntax::{Name, Tree, alpha_equal};

pub struct Graph {
    /// From the top layer down. The first is the program.
    pub nodes: Vec<Node>,
    pub edges: Vec<Arc>,
    /// The nodes that the strategy goes through.
    pub path: Vec<usize>,
    /// The strategy's next step leaves the graph.
    pub path_goes_on: bool,
    /// It was the size of the terms that stopped the search, rather than their number.
    pub is_too_large: bool,
}

pub struct Node {
    pub term: Tree,
    /// With the abbreviations that no step has needed yet.
    pub shown: Tree,
    pub layer: usize,
    /// All its steps are among the edges.
    pub is_whole: bool,
    pub is_normal: bool,
    pub is_on_cycle: bool,
}

pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub rule: Name,
    pub redex: Tree,
    /// Where the redex is.
    pub place: Vec<usize>,
    /// The strategy takes it.
    pub is_chosen: bool,
}

struct Explorer<'a> {
    job: &'a Job,
    graph: Graph,
    by_shape: FxHashMap<u64, Vec<usize>>,
    max_nodes: usize,
    /// The nodes of all the terms that were made so far.
    size: usize,
}

impl Graph {
    /// An edge for each step under `all`, and the path of the job's own strategy.
    pub fn of(job: &Job, all: &Rules, max_nodes: usize) -> Result<Graph> {
        let start = all.start(&job.runnable()?.term)?;
        let (path_goes_on, is_too_large) = (false, false);
        let graph =
            Graph { nodes: vec![], edges: vec![], path: vec![], path_goes_on, is_too_large };
        let mut explorer =
            Explorer { job, graph, by_shape: FxHashMap::default(), max_nodes, size: 0 };
        explorer.add(job.program.folded.clone().unwrap_or(start.clone()), start);
        // A graph that is cut should still show where the strategy goes.
        explorer.follow_strategy(max_nodes / 2)?;
        let mut next = 0;
        while next < explorer.graph.nodes.len() {
            explorer.expand(next, all)?;
            next += 1;
        }
        explorer.follow_strategy(0)?;
        let mut graph = explorer.graph;
        graph.arrange();
        Ok(graph)
    }

    pub fn is_whole(&self) -> bool {
        self.nodes.iter().all(|node| node.is_whole)
    }

    pub fn has_several_rules(&self) -> bool {
        self.edges.iter().any(|edge| edge.rule != self.edges[0].rule)
    }

    pub fn select(&self, test: impl Fn(&Node) -> bool) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&at| test(&self.nodes[at])).collect()
    }

    /// Puts each node under all that lead to it, but for cycles, and numbers them from the top.
    fn arrange(&mut self) {
        let (mut after, mut before) =
            (vec![vec![]; self.nodes.len()], vec![vec![]; self.nodes.len()]);
        for edge in &self.edges {
            after[edge.from].push(edge.to);
            before[edge.to].push(edge.from);
        }
        let mut visited = vec![false; self.nodes.len()];
        let mut sorted: Vec<usize> =
            (0..self.nodes.len()).flat_map(|root| finished(root, &after, &mut visited)).collect();
        sorted.reverse();
        let (mut is_placed, mut visited) = (vec![false; sorted.len()], vec![false; sorted.len()]);
        for &node in &sorted {
            let above = before[node].iter().filter(|&&it| is_placed[it]);
            self.nodes[node].layer = above.map(|&it| self.nodes[it].layer + 1).max().unwrap_or(0);
            is_placed[node] = true;
            // In this order, a search against the edges stays within one strongly connected part.
            let part = finished(node, &before, &mut visited);
            for &member in &part {
                self.nodes[member].is_on_cycle = part.len() > 1 || after[member].contains(&member);
            }
        }
        let mut numbered: Vec<(usize, Node)> = self.nodes.drain(..).enumerate().collect();
        numbered.sort_by_key(|(old, node)| (node.layer, *old));
        let mut new = vec![0; numbered.len()];
        numbered.iter().enumerate().for_each(|(at, (old, _))| new[*old] = at);
        self.nodes = numbered.into_iter().map(|(_, node)| node).collect();
        self.edges.iter_mut().for_each(|it| (it.from, it.to) = (new[it.from], new[it.to]));
        self.edges.sort_by_key(|edge| edge.from);
        self.path.iter_mut().for_each(|node| *node = new[*node]);
    }
}

/// The unvisited nodes that `root` leads to, in the order in which a depth-first search leaves them.
fn finished(root: usize, next: &[Vec<usize>], visited: &mut [bool]) -> Vec<usize> {
    let is_new = !std::mem::replace(&mut visited[root], true);
    let (mut open, mut left) = (Vec::from_iter(is_new.then(|| (root, next[root].iter()))), vec![]);
    while let Some((node, rest)) = open.last_mut() {
        match rest.find(|&&it| !std::mem::replace(&mut visited[it], true)) {
            Some(&found) => open.push((found, next[found].iter())),
            None => {
                left.push(*node);
                open.pop();
            }
        }
    }
    left
}

impl Explorer<'_> {
    fn add(&mut self, shown: Tree, term: Tree) -> usize {
        let at = self.graph.nodes.len();
        self.by_shape.entry(term.shape()).or_default().push(at);
        let (is_whole, is_normal, is_on_cycle) = (false, false, false);
        self.graph.nodes.push(Node { term, shown, layer: 0, is_whole, is_normal, is_on_cycle });
        at
    }

    /// The node that a step leads to, which is added if there are fewer than `most`.
    fn reach(&mut self, from: usize, step: &Step, most: usize) -> Result<Option<usize>> {
        self.size += step.term.size();
        let alike = self.by_shape.get(&step.term.shape()).into_iter().flatten();
        let known = alike.copied().find(|&it| alpha_equal(&self.graph.nodes[it].term, &step.term));
        if known.is_some() || self.graph.nodes.len() >= most || self.is_full() {
            return Ok(known);
        }
        let (_, shown) = self.job.shown_step(&self.graph.nodes[from].shown, step)?;
        Ok(Some(self.add(shown.unmarked(), step.term.unmarked())))
    }

    fn is_full(&self) -> bool {
        self.size > limits::NODES
    }

    fn expand(&mut self, from: usize, all: &Rules) -> Result<()> {
        let steps =
            match (!self.is_full()).then(|| all.successors(&self.graph.nodes[from].term, &mut 0)) {
                Some(Ok(steps)) => steps,
                Some(Err(error)) if error.kind != ErrorKind::Limit => return Err(error),
                _ => {
                    self.size = usize::MAX / 2;
                    self.graph.is_too_large = true;
                    return Ok(());
                }
            };
        let mut is_whole = true;
        for step in &steps {
            let Some(to) = self.reach(from, step, self.max_nodes)? else {
                is_whole = false;
                self.graph.is_too_large |= self.is_full();
                continue;
            };
            let (before, _) = self.job.shown_step(&self.graph.nodes[from].shown, step)?;
            let redex = before.at(&step.redex).unwrap_or(&before).unmarked();
            let (rule, place) = (step.rule, step.redex.clone());
            self.graph.edges.push(Arc { from, to, rule, redex, place, is_chosen: false });
        }
        let node = &mut self.graph.nodes[from];
        (node.is_whole, node.is_normal) = (is_whole, steps.is_empty());
        Ok(())
    }

    /// Finds the strategy's path, adding its nodes while there are fewer than `most`.
    fn follow_strategy(&mut self, most: usize) -> Result<()> {
        let (mut at, mut path) = (0, vec![0]);
        self.graph.path_goes_on = false;
        while let Some(step) = self.job.language.rules.step(&self.graph.nodes[at].term, &mut 0)? {
            // A parallel step is no edge, so only other edges could lead to its term.
            let most = if step.rule == "parallel" { 0 } else { most };
            let Some(next) = self.reach(at, &step, most)? else {
                self.graph.path_goes_on = true;
                break;
            };
            let is_it =
                |edge: &&mut Arc| (edge.from, edge.to, &edge.place) == (at, next, &step.redex);
            self.graph.edges.iter_mut().filter(is_it).for_each(|edge| edge.is_chosen = true);
            let has_looped = path.contains(&next);
            path.push(next);
            at = next;
            if has_looped {
                break;
            }
        }
        self.graph.path = path;
        Ok(())
    }
}

impl Job {
    /// The terms before and after a step as a reader sees them, given how the last was `shown`.
    /// An abbreviation is opened only as far as the step needs.
    pub fn shown_step(&self, shown: &Tree, step: &Step) -> Result<(Tree, Tree)> {
        if self.program.folded.is_none() {
            return Ok((shown.clone(), step.term.clone()));
        }
        let followed =
            self.program.definitions.follow(shown, step, self.language.selection.capture)?;
        Ok((followed.opened.unwrap_or_else(|| shown.clone()), followed.term))
    }
}
