//! `lifted(S)`, with `bot` for "undefined", and `completed(S)`, which adds `top` for "contradictory".

use crate::{Laws, Literal, NumericOrder, Pops, Rounding, Space, Stability, Value};

struct Flat {
    base: Space,
}

fn special(a: &Value, b: &Value) -> Option<Value> {
    [Value::Bot, Value::Top].into_iter().find(|special| special == a || special == b)
}

impl Pops for Flat {
    fn add(&self, a: &Value, b: &Value) -> Value {
        special(a, b).unwrap_or_else(|| self.base.add(a, b))
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        special(a, b).unwrap_or_else(|| self.base.mul(a, b, rounding))
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        *a == Value::Bot || *b == Value::Top || a == b
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        self.base.read(literal)
    }

    fn with_doubles(&self, exact: &Space) -> Option<Space> {
        self.base.with_doubles(&self.base).map(|base| exact.computed_by(Self { base }))
    }

    fn is_overflow(&self, value: &Value) -> bool {
        self.base.is_overflow(value)
    }
}

/// The laws shared by the spaces in which `bot` absorbs everything, so that the core is trivial.
pub(super) fn undefined_absorbs(base: &Laws, values: &str) -> Laws {
    let words = [base.plus.as_str(), &base.times, values];
    Laws {
        bot: Value::Bot,
        idempotent: base.idempotent,
        zero_absorbs: false,
        bot_absorbs_sums: true,
        numeric: base.numeric.map(|_| NumericOrder::Flat),
        ..Laws::semiring(base.zero.clone(), base.one.clone(), Stability::Uniform(0), words)
    }
}

pub(super) fn lifted(base: Space) -> Space {
    let values = format!("{}, and `bot`", base.laws().values);
    let laws = Laws { height: Some(1), ..undefined_absorbs(base.laws(), &values) };
    Space::new(format!("lifted({base})"), laws, Flat { base })
}

pub(super) fn completed(base: Space) -> Space {
    let values = format!("{}, `bot` and `top`", base.laws().values);
    let laws = undefined_absorbs(base.laws(), &values);
    let laws = Laws { top: Some(Value::Top), height: Some(2), blanks_absorb: false, ..laws };
    Space::new(format!("completed({base})"), laws, Flat { base })
}
