//! The student's own trees, with a mark at each mistake.

use rustc_hash::FxHashSet;

use super::findings::Findings;
use super::tree::{Forest, NodeId};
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
    Document { blocks: forest.roots.iter().map(|&root| Block::Proof(marker.proof(root))).collect() }
}

impl Marker<'_> {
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
        deep(|| proof.premises.extend(node.premises.iter().map(|&it| self.proof(it))));
        proof
    }
}
