//! Arithmetic on operands of 1 to 8 bytes, and the flags that it sets.

use super::decode::{Arithmetic, Condition, Test};
use crate::base::{Error, Result};

#[derive(Clone, Copy, Default)]
pub struct Flags {
    zero: bool,
    sign: bool,
    pub carry: bool,
    overflow: bool,
}

pub fn truncate(value: u64, size: usize) -> u64 {
    value & (u64::MAX >> (64 - 8 * size))
}

pub fn signed(value: u64, size: usize) -> i64 {
    (value << (64 - 8 * size)) as i64 >> (64 - 8 * size)
}

impl Flags {
    pub fn compute(&mut self, how: Arithmetic, left: u64, right: u64, size: usize) -> u64 {
        use Arithmetic::*;
        let (a, b) = (i128::from(signed(left, size)), i128::from(signed(right, size)));
        let (bits, count) = (8 * size as u32, right as u32 & if size == 8 { 63 } else { 31 });
        let carried = i128::from(self.carry && matches!(how, Adc | Sbb));
        let shifted_out = (a << 1 >> count) & 1 == 1;
        let (exact, carry) = match how {
            Shl | Shr | Sar | Rol | Ror if count == 0 => return left,
            Add | Adc => {
                (a + b + carried, (i128::from(left) + i128::from(right) + carried) >> bits != 0)
            }
            Sub | Sbb => (a - b - carried, i128::from(left) < i128::from(right) + carried),
            Imul => (a * b, a * b != signed((a * b) as u64, size).into()),
            And => (a & b, false),
            Or => (a | b, false),
            Xor => (a ^ b, false),
            Shl => (a << count, (a << count >> bits) & 1 == 1),
            Shr => ((left >> count).into(), shifted_out),
            Sar => (a >> count, shifted_out),
            Rol | Ror => {
                let up = if how == Rol { count % bits } else { bits - count % bits };
                let doubled = u128::from(left) << bits | u128::from(left);
                let value = truncate((doubled >> (bits - up)) as u64, size);
                self.carry = if how == Rol { value & 1 == 1 } else { signed(value, size) < 0 };
                return value;
            }
        };
        let value = signed(exact as u64, size);
        *self = Flags { zero: value == 0, sign: value < 0, carry, overflow: exact != value.into() };
        value as u64
    }

    /// The lower half of the product, and the upper.
    pub fn multiply(&mut self, left: u64, right: u64, size: usize, is_signed: bool) -> [u64; 2] {
        let product = widen(left, size, is_signed).wrapping_mul(widen(right, size, is_signed));
        let halves = [product, product >> (8 * size)].map(|it| truncate(it as u64, size));
        self.carry = widen(halves[0], size, is_signed) != product;
        self.overflow = self.carry;
        halves
    }

    pub fn holds(self, Condition(test, is_negated): Condition) -> bool {
        let Flags { zero, sign, carry, overflow } = self;
        let holds = match test {
            Test::Always => true,
            Test::Equal => zero,
            Test::Less => sign != overflow,
            Test::LessOrEqual => zero || sign != overflow,
            Test::Below => carry,
            Test::BelowOrEqual => carry || zero,
            Test::Sign => sign,
            Test::Overflow => overflow,
        };
        holds != is_negated
    }
}

fn widen(value: u64, size: usize, is_signed: bool) -> i128 {
    if is_signed { signed(value, size).into() } else { truncate(value, size).into() }
}

/// The quotient and the remainder.
pub fn divide(
    [lower, upper]: [u64; 2],
    divisor: u64,
    size: usize,
    is_signed: bool,
) -> Result<[u64; 2]> {
    if divisor == 0 {
        return Err(Error::no("this divides by zero"));
    }
    let dividend = widen(upper, size, is_signed) << (8 * size) | i128::from(lower);
    let divisor = widen(divisor, size, is_signed);
    let quotient = match is_signed {
        true => dividend.wrapping_div(divisor),
        false => (dividend as u128 / divisor as u128) as i128,
    };
    if widen(quotient as u64, size, is_signed) != quotient {
        let hint = match (is_signed, size) {
            (false, _) => "`%rdx` is the upper half of the dividend: should it be 0?",
            (true, 8) => "is a `cqto` missing?",
            (true, _) => "is a `cltd` missing?",
        };
        return Err(Error::no(format!("the quotient does not fit in {} bits", 8 * size)).note(hint));
    }
    let remainder = dividend.wrapping_sub(quotient.wrapping_mul(divisor));
    Ok([quotient, remainder].map(|it| truncate(it as u64, size)))
}
