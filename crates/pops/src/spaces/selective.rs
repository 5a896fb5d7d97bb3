//! Spaces of numbers whose ⊕ picks the better of two: `trop`, `viterbi`, `maxmin`, `minplus` and `maxplus`.

use crate::{Growth, Laws, Literal, NumericOrder, Pops, Rounding, Space, Stability, Value, WordOps};

struct Selective {
    order: NumericOrder,
    times: fn(&Value, &Value, &Rounding) -> Value,
    admits: fn(&Value) -> bool,
}

impl Pops for Selective {
    fn add(&self, a: &Value, b: &Value) -> Value {
        if self.below(b, a) { a.clone() } else { b.clone() }
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        (self.times)(a, b, rounding)
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        if self.order == NumericOrder::Ascending { a <= b } else { a >= b }
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        literal.as_numeric().filter(self.admits)
    }
}

/// Addition, in a space with one infinity.
pub(super) fn sum(a: &Value, b: &Value, _: &Rounding) -> Value {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => Value::Number(a.plus(b)),
        (Value::Number(_), infinite) | (infinite, _) => infinite.clone(),
    }
}

pub(super) fn is_not_negative(value: &Value) -> bool {
    *value >= Value::integer(0)
}

fn space(name: &str, laws: Laws, pops: Selective) -> Space {
    Space::new(name, Laws { idempotent: true, selective: true, numeric: Some(pops.order), ..laws }, pops)
}

const BEST: Stability = Stability::KeepsBest(0);
const IMPROVING: Stability = Stability::Unstable(Growth::ImprovingCycle);

pub(super) fn trop() -> Space {
    let laws = Laws::semiring(Value::Infinity, Value::integer(0), BEST, ["min", "+", "numbers ≥ 0 and `inf`"]);
    let laws = Laws { words: Some(WordOps::MinPlus), ..laws.absorptive() };
    space("trop", laws, Selective { order: NumericOrder::Descending, times: sum, admits: is_not_negative })
}

pub(super) fn viterbi() -> Space {
    let laws = Laws::semiring(Value::integer(0), Value::integer(1), BEST, ["max", "×", "numbers from 0 to 1"]);
    let admits = |value: &Value| is_not_negative(value) && *value <= Value::integer(1);
    let pops = Selective { order: NumericOrder::Ascending, times: super::arithmetic::product, admits };
    space("viterbi", laws.absorptive(), pops)
}

pub(super) fn maxmin() -> Space {
    let laws = Laws::semiring(Value::integer(0), Value::Infinity, BEST, ["max", "min", "numbers ≥ 0 and `inf`"]);
    let laws = Laws { words: Some(WordOps::MaxMin), ..laws.absorptive() };
    let times = |a: &Value, b: &Value, _: &Rounding| a.min(b).clone();
    space("maxmin", laws, Selective { order: NumericOrder::Ascending, times, admits: is_not_negative })
}

pub(super) fn minplus() -> Space {
    let laws = Laws::semiring(Value::Infinity, Value::integer(0), IMPROVING, ["min", "+", "all numbers and `inf`"]);
    let admits = |value: &Value| *value != Value::NegativeInfinity;
    space("minplus", laws, Selective { order: NumericOrder::Descending, times: sum, admits })
}

pub(super) fn maxplus() -> Space {
    let words = ["max", "+", "all numbers and `-inf`"];
    let laws = Laws::semiring(Value::NegativeInfinity, Value::integer(0), IMPROVING, words);
    let admits = |value: &Value| *value != Value::Infinity;
    space("maxplus", laws, Selective { order: NumericOrder::Ascending, times: sum, admits })
}
