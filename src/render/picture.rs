//! A graph to draw: labelled vertices in layers, and the edges between them.

use crate::syntax::Prose;

#[derive(Default)]
pub struct Picture {
    /// Of two with one parent, the earlier is drawn on the left.
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// Each vertex shows its position, from 1, so that a sentence can cite it.
    pub is_numbered: bool,
}

pub struct Vertex {
    pub label: Prose,
    /// From 0, at the top.
    pub layer: usize,
    pub frame: Frame,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frame {
    None,
    Single,
    Double,
    /// Open at the bottom, for a vertex whose edges are not all shown.
    Open,
}

/// Its ends are positions among the vertices, in any layers.
#[derive(Default)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// A word or two, written beside it.
    pub label: Prose,
    /// What plain text says of it in place of the label, having room for more.
    pub description: Prose,
    pub has_head: bool,
    pub is_strong: bool,
}

impl Picture {
    /// Adds a vertex with no frame, and returns its position.
    pub fn add(&mut self, label: Prose, layer: usize) -> usize {
        self.vertices.push(Vertex { label, layer, frame: Frame::None });
        self.vertices.len() - 1
    }

    /// Adds a vertex to a tree, under its parent.
    pub fn add_under(&mut self, parent: Option<usize>, label: Prose) -> usize {
        let child = self.add(label, parent.map_or(0, |it| self.vertices[it].layer + 1));
        parent.into_iter().for_each(|parent| self.join(parent, child));
        child
    }

    /// Adds a plain line.
    pub fn join(&mut self, from: usize, to: usize) {
        self.edges.push(Edge { from, to, ..Edge::default() });
    }

    /// For each vertex, the edges that leave it.
    pub(super) fn leaving(&self) -> Vec<Vec<&Edge>> {
        let mut leaving = vec![Vec::new(); self.vertices.len()];
        self.edges.iter().for_each(|edge| leaving[edge.from].push(edge));
        leaving
    }

    /// Whether each vertex below the top has one edge to it, from the layer above.
    pub(super) fn is_forest(&self) -> bool {
        let mut parents = vec![0; self.vertices.len()];
        self.edges.iter().for_each(|edge| parents[edge.to] += 1);
        let layer = |vertex: usize| self.vertices[vertex].layer;
        self.edges.iter().all(|edge| layer(edge.from) + 1 == layer(edge.to))
            && parents.iter().enumerate().all(|(at, &count)| count == usize::from(layer(at) > 0))
    }
}
