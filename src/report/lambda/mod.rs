//! What the commands say only about the pure λ-calculus.

pub mod anatomy;
pub mod bohm;
pub mod model;
pub mod result;

use crate::syntax::{Inline, Prose, Tree, prose};

/// `a, b and c`, or `none`.
fn listed<'t>(trees: impl IntoIterator<Item = &'t Tree>) -> Prose {
    let trees: Vec<&Tree> = trees.into_iter().collect();
    let mut list = if trees.is_empty() { prose!["none"] } else { Prose::default() };
    for (index, tree) in trees.iter().enumerate() {
        let separator = if index + 1 == trees.len() { " and " } else { ", " };
        list.0.extend((index > 0).then(|| separator.into()));
        list.0.push(Inline::from(*tree));
    }
    list
}
