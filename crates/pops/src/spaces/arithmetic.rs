//! Spaces of numbers with ordinary + and ×: `nat`, `natinf`, `nnreal`, `int` and `real`.

use super::precision::Precision;
use super::selective::is_not_negative;
use crate::{Growth, Laws, Literal, Number, NumericOrder, Pops, Rounding, Space, Stability, Value, WordOps};

#[derive(Clone, Copy)]
struct Arithmetic {
    ordered: bool,
    admits: fn(&Value) -> bool,
    precision: Precision,
}

impl Pops for Arithmetic {
    fn add(&self, a: &Value, b: &Value) -> Value {
        self.precision.sum(a, b, &Rounding::default())
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        // A factor of zero would hide that a sum had overflowed.
        if self.is_overflow(a) || self.is_overflow(b) {
            rounding.note_overflow();
        }
        self.precision.product(a, b, rounding)
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        if self.ordered { a <= b } else { a == b }
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        self.precision.read(literal, self.admits)
    }

    fn with_doubles(&self, exact: &Space) -> Option<Space> {
        let has_fractions = (self.admits)(&Value::Number(Number::scaled(5, 1)));
        has_fractions.then(|| exact.computed_by(Self { precision: Precision::Double, ..*self }))
    }

    fn is_overflow(&self, value: &Value) -> bool {
        self.precision == Precision::Double && matches!(value, Value::Infinity | Value::NegativeInfinity)
    }
}

fn space(name: &str, values: &str, growth: Option<Growth>, admits: fn(&Value) -> bool) -> Space {
    let stability = growth.map_or(Stability::Unordered, Stability::Unstable);
    let laws = Laws {
        top: Some(Value::Infinity).filter(admits),
        numeric: Some(if growth.is_some() { NumericOrder::Ascending } else { NumericOrder::Flat }),
        words: Some(WordOps::PlusTimes),
        ..Laws::semiring(Value::integer(0), Value::integer(1), stability, ["+", "×", values])
    };
    Space::new(name, laws, Arithmetic { ordered: growth.is_some(), admits, precision: Precision::Exact })
}

fn is_whole(value: &Value) -> bool {
    value.as_number().is_some_and(Number::is_integer)
}

const COUNTING: Option<Growth> = Some(Growth::AnyCycle { may_approach_limit: false });

pub(super) fn nat() -> Space {
    space("nat", "whole numbers ≥ 0", COUNTING, |value| is_whole(value) && is_not_negative(value))
}

pub(super) fn natinf() -> Space {
    let admits = |value: &Value| *value == Value::Infinity || is_whole(value) && is_not_negative(value);
    space("natinf", "whole numbers ≥ 0 and `inf`", COUNTING, admits)
}

pub(super) fn nnreal() -> Space {
    let growth = Some(Growth::AnyCycle { may_approach_limit: true });
    space("nnreal", "numbers ≥ 0", growth, |value| value.as_number().is_some() && is_not_negative(value))
}

pub(super) fn int() -> Space {
    space("int", "whole numbers", None, is_whole)
}

pub(super) fn real() -> Space {
    space("real", "all numbers", None, |value| value.as_number().is_some())
}
