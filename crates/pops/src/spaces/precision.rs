//! Ordinary + and × on values, exactly or in doubles.

use crate::{Literal, Number, Rounding, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Exact,
    Double,
}

impl Precision {
    /// Addition, in a space with one infinity.
    pub(super) fn sum(self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => match self {
                Self::Exact => Value::Number(a.plus(b)),
                Self::Double => computed(a.to_f64() + b.to_f64(), rounding),
            },
            (Value::Number(_), infinite) | (infinite, _) => infinite.clone(),
        }
    }

    pub(super) fn product(self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => match self {
                Self::Exact => Value::Number(a.times(b, rounding)),
                Self::Double => computed(a.to_f64() * b.to_f64(), rounding),
            },
            (Value::Number(finite), _) | (_, Value::Number(finite)) if finite.is_zero() => Value::integer(0),
            _ => Value::Infinity,
        }
    }

    /// The number or infinity that a literal means, if the space admits it as written and it fits this precision.
    pub(super) fn read(self, literal: &Literal, admits: fn(&Value) -> bool) -> Option<Value> {
        match literal.as_numeric().filter(admits)? {
            Value::Number(number) if self == Self::Double => Number::from_f64(number.to_f64()).map(Value::Number),
            value => Some(value),
        }
    }
}

/// The result of an operation on finite doubles.
fn computed(double: f64, rounding: &Rounding) -> Value {
    rounding.note();
    if !double.is_finite() {
        rounding.note_overflow();
    }
    Value::from_f64(double)
}
