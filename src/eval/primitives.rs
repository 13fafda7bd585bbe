//! Arithmetic, comparisons, references and strings.

use std::cmp::Ordering;

use super::code::Atom;
use super::execute::{Evaluator, Halt, Halted, Run};
use super::heap::{Chain, Link, MOST_CELLS, Value};
use super::term::{Fault, Operator, Primitive, Site, Tag};

/// Work on strings counts against the limit on steps too, or a loop over long ones would seem to hang.
pub(super) const BYTES_IN_A_STEP: usize = 64;

fn truth(holds: bool) -> Value {
    if holds { Tag::TRUE } else { Tag::FALSE }.alone()
}

impl Evaluator<'_> {
    /// Integers have 64 bits and wrap.
    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        site: Site,
    ) -> Run<Value> {
        let (Value::Int(a), Value::Int(b)) = (left, right) else {
            return self.binary_on_data(operator, [left, right], site);
        };
        Ok(match operator {
            Operator::Plus => Value::Int(a.wrapping_add(b)),
            Operator::Minus => Value::Int(a.wrapping_sub(b)),
            Operator::Times => Value::Int(a.wrapping_mul(b)),
            Operator::Divide | Operator::Modulo if b == 0 => return self.divide_by_zero(site),
            Operator::Divide => Value::Int(a.wrapping_div(b)),
            Operator::Modulo => Value::Int(a.wrapping_rem(b)),
            Operator::Equal | Operator::Identical | Operator::Matches => truth(a == b),
            Operator::Unequal | Operator::Distinct => truth(a != b),
            Operator::Less => truth(a < b),
            Operator::AtMost => truth(a <= b),
            Operator::Greater => truth(a > b),
            Operator::AtLeast => truth(a >= b),
            Operator::Concatenate => return self.stuck(Fault::Needs("a string"), left, site),
        })
    }

    #[inline(never)]
    fn binary_on_data(&mut self, operator: Operator, both: [Value; 2], site: Site) -> Run<Value> {
        let [left, right] = both;
        let holds = match operator {
            Operator::Concatenate => return self.concatenate(left, right, site),
            Operator::Matches => {
                let (Value::Text(a), Value::Text(b)) = (left, right) else {
                    return Ok(truth(false));
                };
                return Ok(truth(
                    a.label() == b.label() && self.heap.bytes(a) == self.heap.bytes(b),
                ));
            }
            Operator::Equal | Operator::Identical => Some(Ordering::is_eq as fn(_) -> _),
            Operator::Unequal | Operator::Distinct => Some(Ordering::is_ne as _),
            Operator::Less => Some(Ordering::is_lt as _),
            Operator::AtMost => Some(Ordering::is_le as _),
            Operator::Greater => Some(Ordering::is_gt as _),
            Operator::AtLeast => Some(Ordering::is_ge as _),
            _ => None,
        };
        let Some((holds, exceptions)) = holds.zip(self.core.exceptions) else {
            let culprit = if matches!(left, Value::Int(_)) { right } else { left };
            return self.stuck(Fault::Needs("an integer"), culprit, site);
        };
        let reads_cells = !matches!(operator, Operator::Identical | Operator::Distinct);
        if let Some(order) = self.compare(left, right, reads_cells, site)? {
            return Ok(truth(holds(order)));
        }
        let reason = self.heap.text(b"compare: functional value");
        let exception = exceptions.invalid_argument.with(self.heap.push(reason, Chain::EMPTY));
        self.raise(exception, site)
    }

    #[cold]
    fn divide_by_zero(&mut self, site: Site) -> Run<Value> {
        match self.core.exceptions {
            Some(exceptions) => self.raise(exceptions.division_by_zero.alone(), site),
            None => self.stuck(Fault::Because("it divides by zero"), Value::Int(0), site),
        }
    }

    fn raise(&mut self, exception: Value, site: Site) -> Run<Value> {
        self.raised = Some((exception, site));
        Err(Halted)
    }

    fn concatenate(&mut self, left: Value, right: Value, site: Site) -> Run<Value> {
        let (left, right) = (self.string(left, site)?, self.string(right, site)?);
        let length = left.label() as usize + right.label() as usize;
        if length > MOST_CELLS {
            return self.stop(Halt::Memory);
        }
        self.spend(length / BYTES_IN_A_STEP)?;
        Ok(self.heap.text(&[self.heap.bytes(left), self.heap.bytes(right)].concat()))
    }

    fn string(&mut self, value: Value, site: Site) -> Run<Link> {
        match value {
            Value::Text(text) => Ok(text),
            other => self.stuck(Fault::Needs("a string"), other, site),
        }
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &[Atom],
        env: Chain,
        site: Site,
    ) -> Run<Value> {
        let operand = |index: usize| self.atom(operands[index], env);
        Ok(match primitive {
            Primitive::Construct(tag) => tag.with(self.gather(operands, env)),
            Primitive::Allocate => {
                let cell = self.gather(operands, env);
                self.locations = self.locations.wrapping_add(1);
                Value::Location(Link::new(self.locations, cell))
            }
            Primitive::Read => {
                let cell = self.cell(operand(0), site)?;
                self.heap[cell].value
            }
            Primitive::Write => {
                let (location, value) = (operand(0), operand(1));
                let cell = self.cell(location, site)?;
                self.heap[cell].value = value;
                value
            }
            Primitive::StringOfInt => match operand(0) {
                Value::Int(number) => self.heap.text(number.to_string().as_bytes()),
                other => return self.stuck(Fault::Needs("an integer"), other, site),
            },
            Primitive::StringLength => Value::Int(self.string(operand(0), site)?.label().into()),
        })
    }

    fn cell(&mut self, location: Value, site: Site) -> Run<Chain> {
        match location {
            Value::Location(link) => Ok(link.chain()),
            other => self.stuck(Fault::Needs("a reference"), other, site),
        }
    }
}
