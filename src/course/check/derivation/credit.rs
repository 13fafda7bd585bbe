//! Partial credit. Each node of our solution can be earned once, by the written node in its place.

use rustc_hash::FxHashMap;

use super::findings::Findings;
use super::forest::{Forest, NodeId};
use super::goal::{Likeness, likeness, subject};
use crate::base::deep;
use crate::course::check::Credit;
use crate::rules::{Derivation, Rules};
use crate::syntax::{Tree, alpha_equal};

/// One for the inference, and one for not giving its rule a wrong name.
const PER_NODE: usize = 2;

/// The credit of an answer that earns none of the solution's nodes.
pub fn nothing(solution: &Derivation) -> Credit {
    Credit { earned: 0, needed: PER_NODE * solution.nodes().count() }
}

/// A position in `Places::nodes`.
type Place = usize;

/// The nodes of our solution, and which of them a written node has taken.
struct Places<'a> {
    nodes: Vec<&'a Derivation>,
    premises: Vec<Vec<Place>>,
    is_taken: Vec<bool>,
    /// By the shape of the term that they are about.
    by_subject: FxHashMap<u64, Vec<Place>>,
}

impl<'a> Places<'a> {
    fn new(solution: &'a Derivation) -> Places<'a> {
        let (mut nodes, mut premises) = (Vec::new(), Vec::<Vec<Place>>::new());
        let mut by_subject: FxHashMap<u64, Vec<Place>> = FxHashMap::default();
        let mut unvisited = vec![(solution, None::<Place>)];
        while let Some((node, parent)) = unvisited.pop() {
            let place = nodes.len();
            nodes.push(node);
            premises.push(vec![]);
            parent.into_iter().for_each(|parent| premises[parent].push(place));
            by_subject.entry(subject(&node.judgement).shape()).or_default().push(place);
            unvisited.extend(node.premises.iter().rev().map(|it| (it, Some(place))));
        }
        Places { is_taken: vec![false; nodes.len()], nodes, premises, by_subject }
    }

    fn is_about(&self, place: Place, judgement: &Tree) -> bool {
        let ours = &self.nodes[place].judgement;
        ours.head() == judgement.head() && alpha_equal(subject(ours), subject(judgement))
    }

    /// The first free place of these that is about the same term.
    fn find(&self, among: &[Place], judgement: &Tree) -> Option<Place> {
        among.iter().copied().find(|&it| !self.is_taken[it] && self.is_about(it, judgement))
    }
}

pub struct Tally<'a> {
    rules: &'a Rules,
    forest: &'a Forest,
    findings: &'a Findings,
    places: Places<'a>,
    /// The judgements that have taken a place, by shape.
    seen: FxHashMap<u64, Vec<&'a Tree>>,
}

impl<'a> Tally<'a> {
    pub fn new(
        rules: &'a Rules,
        forest: &'a Forest,
        findings: &'a Findings,
        solution: &'a Derivation,
    ) -> Self {
        Tally { rules, forest, findings, places: Places::new(solution), seen: FxHashMap::default() }
    }

    /// What the tree earns, in halves of a node. Its root is about our goal.
    pub fn credit(mut self, root: NodeId) -> Credit {
        let (mut credit, mut unvisited) = (nothing(self.places.nodes[0]), vec![(root, Some(0))]);
        self.take(root, 0);
        while let Some((node, place)) = unvisited.pop() {
            match place {
                Some(_) if self.forest.nodes[node].is_supplied => credit.needed -= PER_NODE,
                Some(place) => credit.earned += self.worth(node, place),
                None => {}
            }
            let premises = self.forest.nodes[node].premises.iter().copied();
            unvisited.extend(premises.zip(self.place_premises(node, place)).rev());
        }
        Credit { needed: credit.needed.max(PER_NODE), ..credit }
    }

    fn worth(&self, id: NodeId, place: Place) -> usize {
        let (node, finding) = (&self.forest.nodes[id], &self.findings.all[id]);
        // Over a hole nearly anything follows, so the judgement must be ours.
        let is_supported = node.premises.iter().all(|&it| self.forest.nodes[it].is_stated)
            || likeness(self.rules, &self.places.nodes[place].judgement, &node.judgement)
                == Likeness::Same;
        match finding.inference.is_some() && is_supported && !finding.is_blamed {
            true => PER_NODE - usize::from(finding.is_misnamed),
            false => 0,
        }
    }

    fn take(&mut self, node: NodeId, place: Place) {
        let judgement = &self.forest.nodes[node].judgement;
        self.places.is_taken[place] = true;
        self.seen.entry(judgement.shape()).or_default().push(judgement);
    }

    fn is_repeat(&self, judgement: &Tree) -> bool {
        let earlier = self.seen.get(&judgement.shape());
        earlier.is_some_and(|all| all.iter().any(|it| alpha_equal(it, judgement)))
    }

    /// The place of each premise of a node, if it has one.
    fn place_premises(&mut self, node: NodeId, place: Option<Place>) -> Vec<Option<Place>> {
        let (forest, findings) = (self.forest, self.findings);
        let premises = &forest.nodes[node].premises;
        let ours = place.map_or(vec![], |place| self.places.premises[place].clone());
        let mut found = vec![None; premises.len()];
        // What a right inference needs is no padding, even if an earlier slip has changed its term.
        let order = findings.all[node].inference.iter().flat_map(|(_, order)| order);
        for (&at, &place) in order.zip(&ours) {
            found[at] = Some(place).filter(|&it| !self.places.is_taken[it]);
            found[at].into_iter().for_each(|place| self.take(premises[at], place));
        }
        let ways = [Tally::same_premise, Tally::same_term, Tally::similar_premise];
        for way in ways {
            for (&premise, found) in premises.iter().zip(&mut found).filter(|(_, it)| it.is_none())
            {
                *found = way(self, &ours, &forest.nodes[premise].judgement);
                found.iter().for_each(|&place| self.take(premise, place));
            }
        }
        found
    }

    fn same_premise(&self, ours: &[Place], judgement: &Tree) -> Option<Place> {
        self.places.find(ours, judgement)
    }

    /// For a tree that leaves a level out, or has one too many.
    fn same_term(&self, _: &[Place], judgement: &Tree) -> Option<Place> {
        let among = self.places.by_subject.get(&subject(judgement).shape())?;
        self.places.find(among, judgement).filter(|_| !self.is_repeat(judgement))
    }

    /// For a premise whose term is renamed or miscopied, or that is a hole.
    fn similar_premise(&self, ours: &[Place], judgement: &Tree) -> Option<Place> {
        let is_similar = |place: &Place| {
            let (ours, written) =
                (subject(&self.places.nodes[*place].judgement), subject(judgement));
            judgement.is_absent() || 2 * in_common(ours, written) > ours.size().max(written.size())
        };
        let mut free = ours.iter().copied().filter(|&it| !self.places.is_taken[it]);
        free.find(is_similar).filter(|_| judgement.is_absent() || !self.is_repeat(judgement))
    }
}

/// The number of nodes that two trees share from the root down. All names are alike.
fn in_common(left: &Tree, right: &Tree) -> usize {
    if left.head() != right.head() {
        return usize::from(left.as_var().is_some() && right.as_var().is_some());
    }
    let pairs = left.children().iter().zip(right.children());
    1 + deep(|| pairs.map(|(left, right)| in_common(left, right)).sum::<usize>())
}
