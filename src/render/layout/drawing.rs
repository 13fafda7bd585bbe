//! A picture after layout: curves and labels at their places, in ems from the top left corner.

use std::ops::RangeInclusive;

use super::layers::Layers;
use super::page::widest;
use super::{EM, Line};
use crate::render::{Edge, Frame, Picture};

pub type Point = (f64, f64);

#[derive(Default)]
pub struct Drawing {
    pub width: f64,
    pub height: f64,
    pub curves: Vec<Curve>,
    pub labels: Vec<Placed>,
}

/// A quadratic curve, which is all that plain LaTeX can draw.
pub struct Curve {
    /// The start, the control point and the end.
    pub points: [Point; 3],
    pub is_strong: bool,
}

pub struct Placed {
    pub centre: Point,
    pub line: Line,
    /// It is an edge's.
    pub is_small: bool,
}

const LINE: f64 = 1.25;
const PADDING: Point = (0.45, 0.25);
const MARGIN: f64 = 0.3;
/// The room that an edge from a vertex to itself takes, on the vertex's right.
const LOOP: f64 = 1.2;
const HEAD: f64 = 0.42;

/// A picture whose labels are broken into lines, and whose vertices have their places.
pub(super) struct Plan<'a> {
    picture: &'a Picture,
    layers: &'a Layers,
    labels: Vec<Vec<Line>>,
    edge_labels: &'a [Line],
    /// For each vertex, the room on its right for loops.
    loops: Vec<f64>,
    /// The top and the bottom of each layer.
    bands: Vec<(f64, f64)>,
    pub width: f64,
}

fn ems(line: usize) -> f64 {
    line as f64 / EM as f64
}

fn size(lines: &[Line]) -> Point {
    (ems(widest(lines)) + 2.0 * PADDING.0, lines.len() as f64 * LINE + 2.0 * PADDING.1)
}

impl<'a> Plan<'a> {
    pub fn new(
        picture: &'a Picture,
        layers: &'a mut Layers,
        labels: Vec<Vec<Line>>,
        edge_labels: &'a [Line],
    ) -> Plan<'a> {
        let mut loops = vec![0.0; labels.len()];
        for (edge, label) in picture.edges.iter().zip(edge_labels) {
            loops[edge.from] += if edge.from == edge.to { LOOP + ems(label.width) } else { 0.0 };
        }
        // The room for loops is kept on both sides, so that a vertex stays under its edges.
        let widths = labels.iter().zip(&loops).map(|(lines, room)| size(lines).0 + 2.0 * room);
        let is_plain = picture.edges.iter().all(|edge| !edge.has_head);
        let width = layers.place(&widths.collect::<Vec<_>>(), if is_plain { 0.4 } else { 1.2 });
        let overhang = ems(widest(edge_labels));
        let (mut bands, mut top) = (Vec::new(), 0.0);
        for (layer, row) in layers.rows.iter().enumerate() {
            let heights = row.iter().filter_map(|&it| Some(size(labels.get(it)?).1));
            let bottom = top + heights.fold(0.0, f64::max);
            bands.push((top, bottom));
            let least = if is_plain { 1.1 } else { 2.0 };
            top = bottom + (reach(layers, layer) / 6.0).clamp(least, 5.0);
        }
        let width = width + overhang + 2.0 * MARGIN;
        Plan { picture, layers, labels, edge_labels, loops, bands, width }
    }

    pub fn height(&self, layers: &RangeInclusive<usize>) -> f64 {
        self.bands[*layers.end()].1 - self.bands[*layers.start()].0 + 2.0 * MARGIN
    }

    /// Runs of layers that are each at most this high. Each starts with the last of the one before.
    pub fn pages(&self, height: f64) -> Vec<RangeInclusive<usize>> {
        let (mut pages, mut first) = (Vec::new(), 0);
        for last in 1..self.bands.len() {
            if self.height(&(first..=last)) > height && last > first + 1 {
                pages.push(first..=last - 1);
                first = last - 1;
            }
        }
        pages.push(first..=self.bands.len() - 1);
        pages
    }

    pub fn draw(&self, shown: RangeInclusive<usize>) -> Drawing {
        let mut drawing =
            Drawing { width: self.width, height: self.height(&shown), ..Drawing::default() };
        let is_shown = |spot: &usize| shown.contains(&self.layers.spots[*spot].layer);
        (0..self.labels.len()).filter(is_shown).for_each(|it| self.vertex(it, &mut drawing));
        let (mut looped, ports) = (vec![0.0; self.labels.len()], self.ports());
        for (at, (edge, route)) in self.picture.edges.iter().zip(&self.layers.routes).enumerate() {
            if edge.from == edge.to {
                if is_shown(&edge.from) {
                    self.circle(at, &mut looped[edge.from], &mut drawing);
                }
                continue;
            }
            for (leg, pair) in
                route.windows(2).enumerate().filter(|(_, it)| it.iter().all(is_shown))
            {
                let ends = [
                    (leg == 0).then_some(ports[at].0),
                    (pair[1] == edge.to).then_some(ports[at].1),
                ];
                self.leg(at, [pair[0], pair[1]], ends, &mut drawing);
            }
        }
        let shift = |(x, y): Point| (x + MARGIN, y + MARGIN - self.bands[*shown.start()].0);
        drawing.curves.iter_mut().for_each(|curve| curve.points = curve.points.map(shift));
        drawing.labels.iter_mut().for_each(|label| label.centre = shift(label.centre));
        drawing
    }

    /// The centre of a spot, and half its size.
    fn extent(&self, spot: usize) -> (Point, Point) {
        let (top, bottom) = self.bands[self.layers.spots[spot].layer];
        let (width, height) = self.labels.get(spot).map_or((0.0, bottom - top), |it| size(it));
        ((self.layers.spots[spot].x, (top + bottom) / 2.0), (width / 2.0, height / 2.0))
    }

    fn vertex(&self, vertex: usize, drawing: &mut Drawing) {
        let ((x, y), half) = self.extent(vertex);
        for (row, line) in self.labels[vertex].iter().enumerate() {
            let centre = (
                x - half.0 + PADDING.0 + ems(line.width) / 2.0,
                y - half.1 + PADDING.1 + (row as f64 + 0.5) * LINE,
            );
            drawing.labels.push(Placed { centre, line: line.clone(), is_small: false });
        }
        let (insets, sides): (&[f64], _) = match self.picture.vertices[vertex].frame {
            Frame::None => (&[], 0),
            Frame::Single => (&[0.0], 4),
            Frame::Double => (&[0.0, 0.14], 4),
            Frame::Open => (&[0.0], 3),
        };
        for inset in insets {
            let corners = [(-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
                .map(|(dx, dy)| (x + dx * (half.0 - inset), y + dy * (half.1 - inset)));
            corners.windows(2).take(sides).for_each(|it| drawing.line(it[0], it[1], false));
        }
    }

    /// For each edge, how far from the middle of its two vertices it meets them. Arrows are kept
    /// apart, in the order of where they go; the lines of a tree meet in the middle.
    fn ports(&self) -> Vec<(f64, f64)> {
        let mut sides = vec![[Vec::new(), Vec::new()]; self.labels.len()];
        for (at, route) in self.layers.routes.iter().enumerate() {
            let last = route.len() - 1;
            for (end, own, next) in [(0, route[0], route[1]), (1, route[last], route[last - 1])] {
                let spots = &self.layers.spots;
                if self.picture.edges[at].has_head && own != next {
                    let is_below = spots[next].layer >= spots[own].layer;
                    sides[own][usize::from(is_below)].push((spots[next].x, at, end));
                }
            }
        }
        let mut ports = vec![[0.0; 2]; self.picture.edges.len()];
        for (vertex, mut side) in
            sides.into_iter().enumerate().flat_map(|(at, it)| it.map(|it| (at, it)))
        {
            side.sort_by(|a, b| a.0.total_cmp(&b.0));
            let step = (2.0 * self.extent(vertex).1.0 / side.len() as f64).min(2.6);
            for (rank, &(_, edge, end)) in side.iter().enumerate() {
                ports[edge][end] = (rank as f64 - (side.len() - 1) as f64 / 2.0) * step;
            }
        }
        ports.into_iter().map(|[start, end]| (start, end)).collect()
    }

    /// The part of an edge between two spots. At an end of the edge, `ends` has its port.
    fn leg(&self, at: usize, spots: [usize; 2], ends: [Option<f64>; 2], drawing: &mut Drawing) {
        let (edge, [from, to]) = (&self.picture.edges[at], spots.map(|it| self.extent(it)));
        let is_level = from.0.1 == to.0.1;
        let down = if to.0.1 >= from.0.1 { 1.0 } else { -1.0 };
        let start = (from.0.0 + ends[0].unwrap_or(0.0), from.0.1 + down * from.1.1);
        let side = if is_level { -1.0 } else { down };
        let end = (to.0.0 + ends[1].unwrap_or(0.0), to.0.1 - side * to.1.1);
        let mut middle = ((start.0 + end.0) / 2.0, (start.1 + end.1) / 2.0);
        middle.1 += if is_level { 1.6 } else { 0.0 };
        // An edge bends into the layers that it only passes.
        let control = match ends {
            [Some(_), None] => (end.0, middle.1),
            [None, Some(_)] => (start.0, start.1 + (end.1 - start.1) / 4.0),
            _ => middle,
        };
        if let [None, None] = ends {
            let bend = (end.1 - start.1) / 3.0;
            drawing.curve([start, (start.0, start.1 + bend), middle], edge.is_strong);
            drawing.curve([middle, (end.0, end.1 - bend), end], edge.is_strong);
        } else {
            drawing.curve([start, control, end], edge.is_strong);
        }
        match ends[1] {
            Some(_) => drawing.head(edge, control, end),
            None => drawing.line(end, (end.0, end.1 + 2.0 * down * to.1.1), edge.is_strong),
        }
        let label = &self.edge_labels[at];
        if ends[0].is_some() && label.width > 0 {
            let on_curve = ((middle.0 + control.0) / 2.0, (middle.1 + control.1) / 2.0);
            // Above a slanting edge there is more room than beside it.
            let slant = ((end.0 - start.0) / (end.1 - start.1).abs().max(1.0)).clamp(-1.0, 1.0);
            let centre =
                (on_curve.0 + 0.2 + 0.4 * ems(label.width), on_curve.1 - 0.4 * down * slant);
            drawing.labels.push(Placed { centre, line: label.clone(), is_small: true });
        }
    }

    /// An edge from a vertex to itself, beyond those that have `used` some of the room.
    fn circle(&self, at: usize, used: &mut f64, drawing: &mut Drawing) {
        let (edge, label) = (&self.picture.edges[at], &self.edge_labels[at]);
        let ((x, y), half) = self.extent(edge.from);
        let (side, rise) = (x + half.0, 0.35 + 0.3 * *used / self.loops[edge.from]);
        let (far, end) = (side + *used + LOOP - 0.2, (side, y + rise));
        drawing.curve([(side, y - rise), (far, y - rise - 0.4), (far, y)], edge.is_strong);
        drawing.curve([(far, y), (far, y + rise + 0.4), end], edge.is_strong);
        drawing.head(edge, (far, y + rise + 0.3), end);
        let centre = (far + 0.2 + 0.4 * ems(label.width), y);
        drawing.labels.extend((label.width > 0).then(|| Placed {
            centre,
            line: label.clone(),
            is_small: true,
        }));
        *used += LOOP + ems(label.width);
    }
}

/// How far sideways the edges under a layer go.
fn reach(layers: &Layers, layer: usize) -> f64 {
    let across = |&spot: &usize| {
        let spot = &layers.spots[spot];
        spot.below.iter().map(|&it| (layers.spots[it].x - spot.x).abs()).fold(0.0, f64::max)
    };
    layers.rows[layer].iter().map(across).fold(0.0, f64::max)
}

impl Drawing {
    fn curve(&mut self, points: [Point; 3], is_strong: bool) {
        self.curves.push(Curve { points, is_strong });
    }

    fn line(&mut self, from: Point, to: Point, is_strong: bool) {
        self.curve([from, ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0), to], is_strong);
    }

    fn head(&mut self, edge: &Edge, from: Point, tip: Point) {
        let length = (from.0 - tip.0).hypot(from.1 - tip.1);
        let (x, y) = ((from.0 - tip.0) * HEAD / length, (from.1 - tip.1) * HEAD / length);
        for turn in [0.4, -0.4].into_iter().filter(|_| edge.has_head && length > 0.0) {
            self.line((tip.0 + x - turn * y, tip.1 + y + turn * x), tip, edge.is_strong);
        }
    }
}
