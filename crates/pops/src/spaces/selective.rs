//! Spaces of numbers whose ⊕ picks the better of two: `trop`, `viterbi`, `maxmin`, `minplus` and `maxplus`.

use super::precision::Precision;
use crate::{Growth, Laws, Literal, NumericOrder, Pops, Rounding, Space, Stability, Value, WordOps};

type Times = fn(Precision, &Value, &Value, &Rounding) -> Value;

#[derive(Clone, Copy)]
struct Selective {
    order: NumericOrder,
    times: Times,
    admits: fn(&Value) -> bool,
    precision: Precision,
}

impl Pops for Selective {
    fn add(&self, a: &Value, b: &Value) -> Value {
        if self.below(b, a) { a.clone() } else { b.clone() }
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        (self.times)(self.precision, a, b, rounding)
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        if self.order == NumericOrder::Ascending { a <= b } else { a >= b }
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        self.precision.read(literal, self.admits)
    }

    fn with_doubles(&self, exact: &Space) -> Option<Space> {
        Some(exact.computed_by(Self { precision: Precision::Double, ..*self }))
    }
}

pub(super) fn is_not_negative(value: &Value) -> bool {
    *value >= Value::integer(0)
}

fn space(name: &str, laws: Laws, order: NumericOrder, times: Times, admits: fn(&Value) -> bool) -> Space {
    let pops = Selective { order, times, admits, precision: Precision::Exact };
    Space::new(name, Laws { idempotent: true, selective: true, numeric: Some(order), ..laws }, pops)
}

const BEST: Stability = Stability::KeepsBest(0);
const IMPROVING: Stability = Stability::Unstable(Growth::ImprovingCycle);

pub(super) fn trop() -> Space {
    let laws = Laws::semiring(Value::Infinity, Value::integer(0), BEST, ["min", "+", "numbers ≥ 0 and `inf`"]);
    let laws = Laws { words: Some(WordOps::MinPlus), ..laws.absorptive() };
    space("trop", laws, NumericOrder::Descending, Precision::sum, is_not_negative)
}

pub(super) fn viterbi() -> Space {
    let laws = Laws::semiring(Value::integer(0), Value::integer(1), BEST, ["max", "×", "numbers from 0 to 1"]);
    let admits = |value: &Value| is_not_negative(value) && *value <= Value::integer(1);
    let laws = Laws { words: Some(WordOps::MaxTimes), ..laws.absorptive() };
    space("viterbi", laws, NumericOrder::Ascending, Precision::product, admits)
}

pub(super) fn maxmin() -> Space {
    let laws = Laws::semiring(Value::integer(0), Value::Infinity, BEST, ["max", "min", "numbers ≥ 0 and `inf`"]);
    let laws = Laws { words: Some(WordOps::MaxMin), ..laws.absorptive() };
    let times = |_, a: &Value, b: &Value, _: &Rounding| a.min(b).clone();
    space("maxmin", laws, NumericOrder::Ascending, times, is_not_negative)
}

pub(super) fn minplus() -> Space {
    let laws = Laws::semiring(Value::Infinity, Value::integer(0), IMPROVING, ["min", "+", "all numbers and `inf`"]);
    let laws = Laws { words: Some(WordOps::MinPlus), ..laws };
    let admits = |value: &Value| *value != Value::NegativeInfinity;
    space("minplus", laws, NumericOrder::Descending, Precision::sum, admits)
}

pub(super) fn maxplus() -> Space {
    let words = ["max", "+", "all numbers and `-inf`"];
    let laws = Laws::semiring(Value::NegativeInfinity, Value::integer(0), IMPROVING, words);
    let laws = Laws { words: Some(WordOps::MaxPlus), ..laws };
    let admits = |value: &Value| *value != Value::Infinity;
    space("maxplus", laws, NumericOrder::Ascending, Precision::sum, admits)
}
