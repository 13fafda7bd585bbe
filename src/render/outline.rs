//! The `outline` of a derivation: the conclusion, then its premises indented under it.

use super::Proof;
use super::terminal::{Ink, Row};
use super::text::Text;

impl Text<'_> {
    pub(super) fn outline(&self, proof: &Proof) -> Vec<Row> {
        let line = |(depth, node): (usize, &Proof)| {
            Row::default().padded(2 * depth).then(&self.flat(&node.judgement))
        };
        let rows: Vec<Row> = proof.nodes().map(line).collect();
        let column = self.label_column(&rows);
        let labelled = |(row, (_, node)): (Row, (usize, &Proof))| match node.rule {
            Some(_) => row.padded(column).with(Ink::Faint, "   by ").then(&self.label(node)),
            None => row,
        };
        rows.into_iter().zip(proof.nodes()).map(labelled).collect()
    }
}
