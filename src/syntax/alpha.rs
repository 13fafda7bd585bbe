//! Equality up to the names of bound variables.

use super::binding::{binders_of, binding_in, bound_in};
use super::{Head, Sort, Tree, Var};
use crate::base::deep;

pub fn alpha_equal(left: &Tree, right: &Tree) -> bool {
    Scope::default().equal(left, right, None)
}

/// The binders crossed so far, paired left with right.
#[derive(Default)]
struct Scope {
    pairs: Vec<(Var, Var)>,
    /// How many pairs have two different names. While none has, a node equals itself.
    differing: usize,
}

impl Scope {
    fn equal(&mut self, left: &Tree, right: &Tree, binding: Option<Sort>) -> bool {
        if self.differing == 0 && left.is_same(right) {
            return true;
        }
        if left.shape() != right.shape() || left.children().len() != right.children().len() {
            return false;
        }
        match (left.head(), right.head()) {
            (Head::Name(a), Head::Name(b)) if binding == Some(a.sort) => a.sort == b.sort,
            (Head::Name(a), Head::Name(b)) => self.same_variable(a, b),
            (a, b) => {
                let mut positions = 0..left.children().len();
                a == b && deep(|| positions.all(|at| self.equal_child(left, right, at, binding)))
            }
        }
    }

    fn same_variable(&self, left: Var, right: Var) -> bool {
        if self.differing == 0 {
            return left == right;
        }
        let innermost = self.pairs.iter().rev().find(|&&(a, b)| a == left || b == right);
        innermost.map_or(left == right, |&pair| pair == (left, right))
    }

    fn equal_child(&mut self, left: &Tree, right: &Tree, at: usize, binding: Option<Sort>) -> bool {
        if !repeat_alike(&binders_of(left, at), &binders_of(right, at)) {
            return false;
        }
        let (outer, differing) = (self.pairs.len(), self.differing);
        for pair in bound_in(left, at).into_iter().zip(bound_in(right, at)) {
            self.differing += usize::from(pair.0 != pair.1);
            self.pairs.push(pair);
        }
        let binding = binding_in(left, at, binding);
        let equal = self.equal(&left.children()[at], &right.children()[at], binding);
        self.pairs.truncate(outer);
        self.differing = differing;
        equal
    }
}

/// One pattern may name a variable twice, as in `(x, 0) | (0, x)`; the other must do so in step.
fn repeat_alike(left: &[Var], right: &[Var]) -> bool {
    let first = |vars: &[Var], at: usize| vars.iter().position(|&var| var == vars[at]);
    left.len() == right.len() && (1..left.len()).all(|at| first(left, at) == first(right, at))
}
