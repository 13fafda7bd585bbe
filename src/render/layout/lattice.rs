//! A small order in plain text, as a Hasse diagram of `/`, `|` and `\`.

use super::flow::Word;
use super::page::entry;
use super::{Layout, Line, Row, Style};
use crate::render::Picture;

/// Places are searched for, so the picture must be small.
const MOST_VERTICES: usize = 12;
/// The columns between two places, and so the widest label.
const PITCH: usize = 4;

impl Layout<'_> {
    /// `None` unless every line can be one upright or slanting stroke between short labels.
    pub(super) fn lattice(&self, picture: &Picture, labels: &[Vec<Word>]) -> Option<Vec<Row>> {
        let layer = |vertex: usize| picture.vertices[vertex].layer;
        let is_stroke = |edge: &crate::render::Edge| {
            !edge.has_head && edge.label.0.is_empty() && layer(edge.from) + 1 == layer(edge.to)
        };
        let is_branching_tree =
            picture.is_forest() && picture.leaving().iter().any(|it| it.len() > 1);
        if picture.is_numbered
            || is_branching_tree
            || labels.len() > MOST_VERTICES
            || !picture.edges.iter().all(is_stroke)
        {
            return None;
        }
        let short = |label: &Vec<Word>| {
            self.flow(label, self.measure.room).pop().filter(|it| it.width < PITCH)
        };
        let labels: Vec<Line> = labels.iter().map(short).collect::<Option<_>>()?;
        let places = places(picture, &mut vec![])?;
        let leftmost = places.iter().copied().min()?;
        let column = |vertex: usize| places[vertex].abs_diff(leftmost) * PITCH;
        if (0..labels.len()).any(|vertex| column(vertex) + PITCH > self.measure.room) {
            return None;
        }
        let mut rows: Vec<Vec<(usize, Line)>> =
            vec![vec![]; 2 * (0..labels.len()).map(layer).max()? + 1];
        for (vertex, label) in labels.into_iter().enumerate() {
            rows[2 * layer(vertex)].push((column(vertex), label));
        }
        for edge in &picture.edges {
            let (upper, lower) = (column(edge.from), column(edge.to));
            let stroke = ["\\", "|", "/"][(upper.cmp(&lower) as i8 + 1) as usize];
            rows[2 * layer(edge.from) + 1]
                .push(((upper + lower) / 2, self.words(Style::Faint, stroke)));
        }
        let line = |mut parts: Vec<(usize, Line)>| {
            parts.sort_by_key(|(column, _)| *column);
            parts
                .into_iter()
                .fold(Line::default(), |line, (column, part)| line.tab(column).then(part))
        };
        Some(entry(rows.into_iter().map(line)).collect())
    }
}

/// Extends the places of the first vertices to all, so that neighbours are at most one place apart
/// and those of one layer at least two, which leaves no lines crossing.
fn places(picture: &Picture, placed: &mut Vec<isize>) -> Option<Vec<isize>> {
    let vertex = placed.len();
    let Some(layer) = picture.vertices.get(vertex).map(|it| it.layer) else {
        return Some(placed.clone());
    };
    let ends = picture.edges.iter().filter(|edge| edge.from.max(edge.to) == vertex);
    let neighbours: Vec<isize> = ends.map(|edge| placed[edge.from.min(edge.to)]).collect();
    let near = neighbours.first().copied().or((vertex == 0).then_some(0))?;
    [near, near - 1, near + 1].into_iter().find_map(|place| {
        let mut earlier = placed.iter().zip(&picture.vertices);
        let is_crowded = earlier.any(|(other, it)| it.layer == layer && *other + 2 > place);
        if is_crowded || neighbours.iter().any(|other| other.abs_diff(place) > 1) {
            return None;
        }
        placed.push(place);
        places(picture, placed).or_else(|| placed.pop().and(None))
    })
}
