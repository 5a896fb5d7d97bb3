//! `powerset(S)`: sets of possible values, combined in every way. Not distributive.

use crate::{Laws, Literal, Pops, Rounding, Space, Value};

struct Powerset {
    base: Space,
}

fn pairwise(a: &Value, b: &Value, combine: impl Fn(&Value, &Value) -> Value) -> Value {
    Value::set(a.members().iter().flat_map(|a| b.members().iter().map(|b| combine(a, b))).collect())
}

impl Pops for Powerset {
    fn add(&self, a: &Value, b: &Value) -> Value {
        pairwise(a, b, |a, b| self.base.add(a, b))
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        pairwise(a, b, |a, b| self.base.mul(a, b, rounding))
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        a.members().iter().all(|member| b.members().binary_search(member).is_ok())
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        let members = if let Literal::Set(members) = literal { members } else { std::slice::from_ref(literal) };
        members.iter().map(|member| self.base.read(member)).collect::<Option<_>>().map(Value::set)
    }

    fn with_doubles(&self, exact: &Space) -> Option<Space> {
        self.base.with_doubles(&self.base).map(|base| exact.computed_by(Self { base }))
    }

    fn is_overflow(&self, value: &Value) -> bool {
        value.members().iter().any(|member| self.base.is_overflow(member))
    }
}

pub(super) fn powerset(base: Space) -> Space {
    let only = |value: &Value| Value::set(vec![value.clone()]);
    let shared = super::lifted::undefined_absorbs(base.laws(), &format!("sets of {}", base.laws().values));
    let laws = Laws {
        zero: only(base.zero()),
        one: only(base.one()),
        bot: Value::set(vec![]),
        top: base.is_bool().then(|| Value::set(vec![Value::FALSE, Value::TRUE])),
        distributive: false,
        numeric: None,
        plus: format!("pairwise {}", shared.plus),
        times: format!("pairwise {}", shared.times),
        ..shared
    };
    Space::new(format!("powerset({base})"), laws, Powerset { base })
}
