//! The student's own trees, with a mark at each mistake.

use rustc_hash::FxHashSet;

use super::findings::Findings;
use super::forest::{Forest, NodeId};
use crate::base::deep;
use crate::course::check::Mistake;
use crate::render::{Block, Document, Proof};
use crate::syntax::{Mark, Name};

struct Marker<'a> {
    forest: &'a Forest,
    findings: &'a Findings,
    wrong_lines: FxHashSet<usize>,
}

pub fn document(forest: &Forest, findings: &Findings, mistakes: &[Mistake]) -> Document {
    let marker =
        Marker { forest, findings, wrong_lines: mistakes.iter().map(|it| it.line).collect() };
    Document { blocks: marker.proofs(&forest.roots).into_iter().map(Block::Proof).collect() }
}

impl Marker<'_> {
    /// A node that we supplied would give away the solution, so its premises stand in its place.
    fn proofs(&self, ids: &[NodeId]) -> Vec<Proof> {
        let shown = |&id: &NodeId| match &self.forest.nodes[id] {
            node if node.is_supplied => self.proofs(&node.premises),
            _ => vec![self.proof(id)],
        };
        deep(|| ids.iter().flat_map(shown).collect())
    }

    fn proof(&self, id: NodeId) -> Proof {
        let (node, finding) = (&self.forest.nodes[id], &self.findings.all[id]);
        // In a drawn tree one line holds several nodes, of which only some have a part in a mistake.
        let is_suspect = |it: NodeId| self.findings.all[it].inference.is_none();
        let is_wrong = self.wrong_lines.contains(&node.line)
            && (is_suspect(id) || finding.is_blamed || node.parent.is_none_or(is_suspect));
        let mut proof = Proof::leaf(node.judgement.clone());
        if is_wrong && !(finding.is_misnamed && finding.inference.is_some()) {
            proof.judgement = node.judgement.marked(Mark::Wrong);
        }
        proof.fails = is_wrong || finding.is_misnamed;
        let found =
            finding.inference.as_ref().filter(|_| !finding.is_misnamed).map(|(rule, _)| *rule);
        let written = node.label.as_ref().map(|label| label.name.as_str());
        let needs_bar = node.is_stated || !node.premises.is_empty() || !node.conditions.is_empty();
        proof.rule = found.or_else(|| written.or(needs_bar.then_some("?")).map(Name::new));
        proof.conditions.clone_from(&node.conditions);
        let supplied =
            node.premises.iter().map(|&it| &self.forest.nodes[it]).filter(|it| it.is_supplied);
        proof.conditions.extend(supplied.flat_map(|it| it.conditions.iter().cloned()));
        proof.premises.extend(self.proofs(&node.premises));
        proof
    }
}
