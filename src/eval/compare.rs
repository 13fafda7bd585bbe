//! ML's order on values of any type.

use std::cmp::Ordering;

use super::execute::{Evaluator, Halt, Run};
use super::heap::{Chain, MOST_CELLS, Value};
use super::primitives::BYTES_IN_A_STEP;
use super::term::{Fault, Shape, Site};
use crate::syntax::{Rank, Ranks};

/// Whether it has an argument, where it was declared, and its name.
type Place = (bool, Option<Rank>, &'static str);

/// The kind of data with this shape, then its place in that kind: what has no argument comes first.
fn rank(shape: Shape, ranks: &Ranks) -> ((&'static str, usize), Place) {
    match shape {
        Shape::Form(name @ ("false" | "true")) => (("boolean", 0), (false, None, name)),
        Shape::Form(name @ ("nil" | "cons")) => (("list", 0), (name == "cons", None, "")),
        Shape::Form(name) => ((name, 0), (false, None, "")),
        Shape::Name(var) => (("variant", 0), (false, ranks.of(var), var.name.as_str())),
        Shape::Constructed(var) => (("variant", 0), (true, ranks.of(var), var.name.as_str())),
        Shape::Tuple(size) => (("tuple", size), (false, None, "")),
        Shape::TypeFunction => (("function", 0), (false, None, "")),
    }
}

impl Evaluator<'_> {
    /// `None` if the comparison meets a function before it finds a difference.
    pub(super) fn compare(
        &mut self,
        left: Value,
        right: Value,
        reads_cells: bool,
        site: Site,
    ) -> Run<Option<Ordering>> {
        // The fields that are still to compare, the next ones last.
        let mut later: Vec<(Chain, Chain)> = Vec::new();
        let mut pair = (left, right);
        loop {
            self.spend(1)?;
            let order = match pair {
                (Value::Closure(_), _) | (_, Value::Closure(_)) => return Ok(None),
                (Value::Int(a), Value::Int(b)) => a.cmp(&b),
                (Value::Text(a), Value::Text(b)) => {
                    self.spend(a.label().max(b.label()) as usize / BYTES_IN_A_STEP)?;
                    self.heap.bytes(a).cmp(&self.heap.bytes(b))
                }
                (Value::Location(a), Value::Location(b)) if reads_cells => {
                    later.push((a.chain(), b.chain()));
                    Ordering::Equal
                }
                (Value::Location(a), Value::Location(b)) => a.label().cmp(&b.label()),
                (Value::Data(a), Value::Data(b)) if a.label() == b.label() => {
                    later.extend((a.chain() != Chain::EMPTY).then_some((a.chain(), b.chain())));
                    Ordering::Equal
                }
                (Value::Data(a), Value::Data(b)) => {
                    let shapes = [a, b].map(|data| self.core.shapes[data.label() as usize]);
                    let [a, b] = shapes.map(|shape| rank(shape, &self.core.ranks));
                    if a.0 != b.0 {
                        return self.stuck(DIFFERENT_TYPES, right, site);
                    }
                    a.1.cmp(&b.1)
                }
                _ => return self.stuck(DIFFERENT_TYPES, right, site),
            };
            let (Ordering::Equal, Some((a, b))) = (order, later.pop()) else {
                return Ok(Some(order));
            };
            let (a, b) = (self.heap[a], self.heap[b]);
            later.extend((a.next != Chain::EMPTY).then_some((a.next, b.next)));
            if later.len() > MOST_CELLS {
                return self.stop(Halt::Memory);
            }
            pair = (a.value, b.value);
        }
    }
}

const DIFFERENT_TYPES: Fault = Fault::Because("it compares values of different types");
