//! Finite cpos, and the first stages of Scott's D∞. On a finite order, continuous is monotone.

/// The points are numbered so that none is above a later one. So ⊥ is 0.
pub struct Cpo {
    /// `order[a][b]` is a ≤ b.
    order: Vec<Vec<bool>>,
}

/// A function, as its value at each point.
pub type Table = Vec<usize>;

impl Cpo {
    fn new(size: usize, is_below: impl Fn(usize, usize) -> bool) -> Cpo {
        Cpo { order: (0..size).map(|a| (0..size).map(|b| is_below(a, b)).collect()).collect() }
    }

    /// ⊥ under so many values that cannot be compared.
    pub fn flat(values: usize) -> Cpo {
        Cpo::new(values + 1, |a, b| a == 0 || a == b)
    }

    pub fn size(&self) -> usize {
        self.order.len()
    }

    pub fn is_below(&self, a: usize, b: usize) -> bool {
        self.order[a][b]
    }

    /// The edges of the Hasse diagram: a < b with nothing between.
    pub fn covers(&self) -> Vec<(usize, usize)> {
        let pairs = (0..self.size()).flat_map(|a| (a + 1..self.size()).map(move |b| (a, b)));
        let is_direct = |a, b| !(a + 1..b).any(|it| self.is_below(a, it) && self.is_below(it, b));
        pairs.filter(|&(a, b)| self.is_below(a, b) && is_direct(a, b)).collect()
    }

    /// For each point, the length of the longest chain from ⊥ to it.
    pub fn heights(&self) -> Vec<usize> {
        let mut heights = vec![0; self.size()];
        for (a, b) in self.covers() {
            heights[b] = heights[b].max(heights[a] + 1);
        }
        heights
    }

    /// The monotone functions from this cpo to itself, in lexicographic order.
    fn monotone_functions(&self) -> Vec<Table> {
        let mut tables = vec![vec![]];
        for point in 0..self.size() {
            let fits = |table: &Table, value| {
                (0..point).all(|it| !self.is_below(it, point) || self.is_below(table[it], value))
            };
            let longer = |table: Table| {
                let values = (0..self.size()).filter(|&value| fits(&table, value));
                values.map(|value| [&table[..], &[value]].concat()).collect::<Vec<_>>()
            };
            tables = tables.into_iter().flat_map(longer).collect();
        }
        tables
    }
}

/// Dₖ₊₁ = [Dₖ → Dₖ], ordered pointwise, and how Dₖ lies in it.
pub struct Stage {
    pub cpo: Cpo,
    /// Each point, as a function on the stage before. Empty for D₀, as the next two are.
    pub functions: Vec<Table>,
    /// i, from the stage before into this one.
    pub injection: Table,
    /// r, from this stage onto the one before.
    pub retraction: Table,
}

/// D₀, D₁ and D₂ over the two-point cpo. D₃ has 120,549 points.
pub fn stages() -> [Stage; 3] {
    let d0 = Stage { cpo: Cpo::flat(1), functions: vec![], injection: vec![], retraction: vec![] };
    let d1 = d0.next();
    let d2 = d1.next();
    [d0, d1, d2]
}

impl Stage {
    fn next(&self) -> Stage {
        let (functions, points) = (self.cpo.monotone_functions(), 0..self.cpo.size());
        let is_below = |f: usize, g: usize| {
            points.clone().all(|it| self.cpo.is_below(functions[f][it], functions[g][it]))
        };
        Stage {
            cpo: Cpo::new(functions.len(), is_below),
            injection: points.clone().map(|it| position(&functions, &self.inject(it))).collect(),
            retraction: functions.iter().map(|it| self.retract(it)).collect(),
            functions,
        }
    }

    /// i₀(x) is constant; iₖ₊₁(x) = iₖ ∘ x ∘ rₖ.
    fn inject(&self, point: usize) -> Table {
        match self.functions.get(point) {
            None => vec![point; self.cpo.size()],
            Some(x) => self.retraction.iter().map(|&it| self.injection[x[it]]).collect(),
        }
    }

    /// r₀(f) = f(⊥); rₖ₊₁(f) = rₖ ∘ f ∘ iₖ.
    fn retract(&self, f: &Table) -> usize {
        if self.functions.is_empty() {
            return f[0];
        }
        position(
            &self.functions,
            &self.injection.iter().map(|&it| self.retraction[f[it]]).collect(),
        )
    }
}

/// Where a monotone function is among all of them, which are sorted.
fn position(functions: &[Table], function: &Table) -> usize {
    functions.partition_point(|it| it < function)
}
