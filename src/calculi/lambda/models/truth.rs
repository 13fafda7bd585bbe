//! Functions on the flat booleans, given by their truth tables.

use std::fmt;

use crate::base::{Error, Result, enumerate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    True,
    False,
    Bottom,
}

/// The order of a table's rows and columns.
pub const TRUTHS: [Truth; 3] = [Truth::True, Truth::False, Truth::Bottom];

const MOST_ARGUMENTS: u32 = 4;

const NAMED: [(&str, &str); 11] = [
    ("not", "FT_"),
    ("strict-or", "TT_ TF_ ___"),
    ("left-or", "TTT TF_ ___"),
    ("right-or", "TT_ TF_ T__"),
    ("parallel-or", "TTT TF_ T__"),
    ("strict-and", "TF_ FF_ ___"),
    ("left-and", "TF_ FFF ___"),
    ("right-and", "TF_ FF_ _F_"),
    ("parallel-and", "TF_ FFF _F_"),
    ("if", "TTT FFF ___  TF_ TF_ TF_  ___ ___ ___"),
    // Berry's function: stable, and yet no argument can be evaluated first.
    ("gustave", "_T_ TTT ___  TT_ T__ T__  _T_ ___ ___"),
];

impl Truth {
    pub fn is_below(self, other: Truth) -> bool {
        self == Truth::Bottom || self == other
    }

    pub fn meet(self, other: Truth) -> Truth {
        if self == other { self } else { Truth::Bottom }
    }
}

/// A value for each argument.
pub type Point = Vec<Truth>;

fn is_below(x: &Point, y: &Point) -> bool {
    x.iter().zip(y).all(|(x, &y)| x.is_below(y))
}

/// Whether some point is above both.
fn are_compatible(x: &Point, y: &Point) -> bool {
    x.iter().zip(y).all(|(&x, &y)| x.is_below(y) || y.is_below(x))
}

pub fn meet(x: &Point, y: &Point) -> Point {
    x.iter().zip(y).map(|(x, &y)| x.meet(y)).collect()
}

pub struct TruthTable {
    pub arity: usize,
    /// The last argument varies fastest.
    pub values: Vec<Truth>,
}

impl TruthTable {
    /// A function's name, or its values in the order of `points`.
    pub fn read(text: &str) -> Result<TruthTable> {
        let named = NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        let spelt = named.map_or(text, |(_, table)| table).replace("_|_", "_");
        let entries = spelt.chars().filter(|&it| !it.is_whitespace() && !",;/".contains(it));
        let value = |entry: char| match entry.to_ascii_uppercase() {
            'T' | 'V' => Some(Truth::True),
            'F' => Some(Truth::False),
            '_' | '⊥' => Some(Truth::Bottom),
            _ => None,
        };
        let values: Vec<Truth> = entries.map(value).collect::<Option<_>>().ok_or_else(|| {
            Error::unusable(format!("`{text}` is neither a truth table nor the name of one"))
                .note("a table lists its values, as in `TTT TF_ T__`, where `_` is ⊥")
                .note(format!("the names are {}", enumerate(&NAMED.map(|it| it.0), "and")))
        })?;
        let arity = (1..=MOST_ARGUMENTS).find(|&arity| 3usize.pow(arity) == values.len());
        let arity = arity.ok_or_else(|| {
            Error::unusable(format!("expected 3, 9, 27 or 81 values, found {}", values.len()))
                .note("each argument is T, F or ⊥, in that order, and the last varies fastest")
        })?;
        Ok(TruthTable { arity: arity as usize, values })
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        let places = (0..self.arity as u32).rev().map(|place| 3usize.pow(place));
        (0..self.values.len())
            .map(move |row| places.clone().map(|it| TRUTHS[row / it % 3]).collect())
    }

    pub fn at(&self, point: &Point) -> Truth {
        self.values[point.iter().fold(0, |row, &argument| 3 * row + argument as usize)]
    }

    fn pairs(&self) -> impl Iterator<Item = (Point, Point)> {
        self.points().flat_map(move |x| self.points().map(move |y| (x.clone(), y)))
    }

    /// Points x ≤ y where f(x) ≤ f(y) fails.
    pub fn against_monotone(&self) -> Option<(Point, Point)> {
        self.pairs().find(|(x, y)| is_below(x, y) && !self.at(x).is_below(self.at(y)))
    }

    /// Whether the function is ⊥ whenever this argument is.
    pub fn is_strict_in(&self, argument: usize) -> bool {
        self.points().all(|x| x[argument] != Truth::Bottom || self.at(&x) == Truth::Bottom)
    }

    /// Compatible points where f(x ⊓ y) = f(x) ⊓ f(y) fails.
    pub fn against_meets(&self) -> Option<(Point, Point)> {
        self.pairs().find(|(x, y)| {
            are_compatible(x, y) && self.at(&meet(x, y)) != self.at(x).meet(self.at(y))
        })
    }

    pub fn is_stable(&self) -> bool {
        self.against_monotone().is_none() && self.against_meets().is_none()
    }

    /// A point where f(x) ≤ g(x) fails.
    pub fn against_pointwise(&self, g: &TruthTable) -> Option<Point> {
        self.points().find(|x| !self.at(x).is_below(g.at(x)))
    }

    /// Points x ≤ y where f(x) = f(y) ⊓ g(x) fails.
    pub fn against_berry(&self, g: &TruthTable) -> Option<(Point, Point)> {
        self.pairs().find(|(x, y)| is_below(x, y) && self.at(x) != self.at(y).meet(g.at(x)))
    }
}

/// As `read` takes it.
impl fmt::Display for TruthTable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let row = |row: &[Truth]| row.iter().map(|&it| ['T', 'F', '_'][it as usize]).collect();
        out.write_str(&self.values.chunks(3).map(row).collect::<Vec<String>>().join(" "))
    }
}
