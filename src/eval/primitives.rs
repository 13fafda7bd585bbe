//! Arithmetic, comparisons, references and strings.

use super::code::Atom;
use super::execute::{Evaluator, Run};
use super::heap::{Chain, Link, Value};
use super::term::{Fault, Operator, Primitive, Site, Tag};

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
            let culprit = if matches!(left, Value::Int(_)) { right } else { left };
            return self.stuck(Fault::Needs("an integer"), culprit, site);
        };
        Ok(match operator {
            Operator::Plus => Value::Int(a.wrapping_add(b)),
            Operator::Minus => Value::Int(a.wrapping_sub(b)),
            Operator::Times => Value::Int(a.wrapping_mul(b)),
            Operator::Divide | Operator::Modulo if b == 0 => {
                return self.stuck(Fault::Because("it divides by zero"), right, site);
            }
            Operator::Divide => Value::Int(a.wrapping_div(b)),
            Operator::Modulo => Value::Int(a.wrapping_rem(b)),
            Operator::Equal => truth(a == b),
            Operator::Unequal => truth(a != b),
            Operator::Less => truth(a < b),
            Operator::AtMost => truth(a <= b),
            Operator::Greater => truth(a > b),
            Operator::AtLeast => truth(a >= b),
        })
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
        })
    }

    fn cell(&mut self, location: Value, site: Site) -> Run<Chain> {
        match location {
            Value::Location(link) => Ok(link.chain()),
            other => self.stuck(Fault::Needs("a reference"), other, site),
        }
    }
}
