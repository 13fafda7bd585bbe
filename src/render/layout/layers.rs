//! Where the vertices of a picture go in their layers, so that edges are short and seldom cross.

use crate::render::Picture;

/// How many times the order, and then the positions, are improved from each end.
const SWEEPS: usize = 12;

/// A vertex, or the point at which a long edge passes a layer.
#[derive(Default)]
pub(super) struct Spot {
    pub layer: usize,
    pub width: f64,
    /// Of its centre.
    pub x: f64,
    above: Vec<usize>,
    pub below: Vec<usize>,
}

pub(super) struct Layers {
    /// The picture's vertices come first.
    pub spots: Vec<Spot>,
    /// The spots of each layer, from left to right.
    pub rows: Vec<Vec<usize>>,
    /// The spots of each edge, from its start to its end.
    pub routes: Vec<Vec<usize>>,
}

impl Layers {
    pub fn of(picture: &Picture) -> Layers {
        let spot = |layer| Spot { layer, ..Spot::default() };
        let mut spots: Vec<Spot> = picture.vertices.iter().map(|it| spot(it.layer)).collect();
        let mut routes = Vec::new();
        for edge in &picture.edges {
            let is_rising = spots[edge.from].layer > spots[edge.to].layer;
            let (top, bottom) = if is_rising { (edge.to, edge.from) } else { (edge.from, edge.to) };
            let (first, passed) = (spots.len(), spots[top].layer + 1..spots[bottom].layer);
            spots.extend(passed.map(spot));
            let mut route: Vec<usize> =
                [top].into_iter().chain(first..spots.len()).chain([bottom]).collect();
            for pair in route.windows(2).filter(|_| top != bottom) {
                if spots[pair[0]].layer != spots[pair[1]].layer {
                    spots[pair[0]].below.push(pair[1]);
                    spots[pair[1]].above.push(pair[0]);
                }
            }
            if is_rising {
                route.reverse();
            }
            routes.push(route);
        }
        let mut rows = vec![Vec::new(); spots.iter().map(|it| it.layer + 1).max().unwrap_or(0)];
        spots.iter().enumerate().for_each(|(at, spot)| rows[spot.layer].push(at));
        let mut layers = Layers { spots, rows, routes };
        layers.order(picture.is_forest());
        layers
    }

    /// The layers from the top and then from the bottom, each with whether it looks upwards.
    fn sweep(&self) -> impl Iterator<Item = (usize, bool)> + use<> {
        let layers = 0..self.rows.len();
        layers.clone().map(|it| (it, true)).chain(layers.rev().map(|it| (it, false)))
    }

    /// The mean position of a spot's neighbours on one side, or else its own.
    fn pull(&self, spot: usize, looks_up: bool) -> f64 {
        let Spot { above, below, x, .. } = &self.spots[spot];
        let neighbours = if looks_up { above } else { below };
        let sum: f64 = neighbours.iter().map(|&it| self.spots[it].x).sum();
        if neighbours.is_empty() { *x } else { sum / neighbours.len() as f64 }
    }

    /// Sorts each layer by where its neighbours are. In a tree, that once keeps children in order.
    fn order(&mut self, is_forest: bool) {
        (0..self.rows.len()).for_each(|layer| self.rank(layer));
        let once = if is_forest { self.rows.len() } else { usize::MAX };
        for (layer, looks_up) in
            (0..SWEEPS).flat_map(|_| self.sweep()).take(once).collect::<Vec<_>>()
        {
            let mut row = std::mem::take(&mut self.rows[layer]);
            row.sort_by(|&a, &b| self.pull(a, looks_up).total_cmp(&self.pull(b, looks_up)));
            self.rows[layer] = row;
            self.rank(layer);
        }
    }

    fn rank(&mut self, layer: usize) {
        let middle = self.rows[layer].len() as f64 / 2.0;
        for (rank, &spot) in self.rows[layer].iter().enumerate() {
            self.spots[spot].x = rank as f64 - middle;
        }
    }

    /// Gives the vertices these widths and finds positions from 0. Returns the whole width.
    pub fn place(&mut self, widths: &[f64], gap: f64) -> f64 {
        for (at, spot) in self.spots.iter_mut().enumerate() {
            // Lines may run closer to one another than labels.
            (spot.x, spot.width) = (0.0, widths.get(at).copied().unwrap_or(-gap / 2.0));
        }
        for (layer, looks_up) in (0..SWEEPS).flat_map(|_| self.sweep()).collect::<Vec<_>>() {
            self.spread(layer, looks_up, gap);
        }
        let half = |spot: &Spot| spot.width.max(0.0) / 2.0;
        let left = self.spots.iter().map(|it| it.x - half(it)).fold(f64::MAX, f64::min);
        self.spots.iter_mut().for_each(|spot| spot.x -= left);
        self.spots.iter().map(|it| it.x + half(it)).fold(0.0, f64::max)
    }

    /// Moves a layer's spots as near to their neighbours as their order and their widths allow:
    /// spots that would overlap move together, to the mean of what they want.
    fn spread(&mut self, layer: usize, looks_up: bool, gap: f64) {
        let (mut offsets, mut end) = (Vec::new(), 0.0);
        let mut blocks: Vec<(f64, usize)> = Vec::new();
        for &spot in &self.rows[layer] {
            let offset = end + self.spots[spot].width / 2.0;
            end += self.spots[spot].width + gap;
            offsets.push(offset);
            let (mut sum, mut count) = (self.pull(spot, looks_up) - offset, 1);
            while let Some(earlier) = blocks.pop_if(|it| it.0 / it.1 as f64 > sum / count as f64) {
                (sum, count) = (sum + earlier.0, count + earlier.1);
            }
            blocks.push((sum, count));
        }
        let starts = blocks.iter().flat_map(|&(sum, count)| vec![sum / count as f64; count]);
        for ((&spot, offset), start) in self.rows[layer].iter().zip(offsets).zip(starts) {
            self.spots[spot].x = start + offset;
        }
    }
}
