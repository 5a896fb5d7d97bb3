//! `product(P, Q, …)`: tuples of values, combined part by part.

use super::listed;
use crate::{Laws, Literal, Operation, Pops, Refusal, Rounding, Space, Stability, Value};

struct Product {
    parts: Vec<Space>,
}

impl Product {
    fn zip<'a>(&'a self, a: &'a Value, b: &'a Value) -> impl Iterator<Item = (&'a Space, (&'a Value, &'a Value))> {
        self.parts.iter().zip(a.members().iter().zip(b.members()))
    }
}

impl Pops for Product {
    fn add(&self, a: &Value, b: &Value) -> Value {
        Value::tuple(self.zip(a, b).map(|(part, (a, b))| part.add(a, b)).collect())
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        Value::tuple(self.zip(a, b).map(|(part, (a, b))| part.mul(a, b, rounding)).collect())
    }

    fn try_apply(&self, operation: Operation, a: &Value, b: &Value, rounding: &Rounding) -> Result<Value, Refusal> {
        let mut answers = Vec::with_capacity(self.parts.len());
        for (part, (a, b)) in self.zip(a, b) {
            answers.push(part.try_apply(operation, a, b, rounding)?);
        }
        Ok(Value::tuple(answers))
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        self.zip(a, b).all(|(part, (a, b))| part.below(a, b))
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        let Literal::Tuple(members) = literal else { return None };
        let values: Option<Vec<Value>> = self.parts.iter().zip(members).map(|(part, m)| part.value(m)).collect();
        values.filter(|_| members.len() == self.parts.len()).map(Value::tuple)
    }

    fn parts(&self) -> &[Space] {
        &self.parts
    }

    fn with_doubles(&self, exact: &Space) -> Option<Space> {
        let parts: Vec<Space> = self.parts.iter().map(Space::in_floats).collect();
        parts.iter().any(Space::is_float).then(|| exact.computed_by(Self { parts }))
    }

    fn is_overflow(&self, value: &Value) -> bool {
        self.parts.iter().zip(value.members()).any(|(part, member)| part.is_overflow(member))
    }
}

pub(super) fn product(parts: Vec<Space>) -> Space {
    let each = || parts.iter().map(Space::laws);
    let tuple = |of: fn(&Laws) -> &Value| Value::tuple(each().map(|laws| of(laws).clone()).collect());
    let words = |of: fn(&Laws) -> &String| format!("({})", listed(&each().map(of).collect::<Vec<_>>()));
    let is_ordered = each().all(|laws| laws.stability != Stability::Unordered);
    let stability = if is_ordered { Stability::ByParts } else { Stability::Unordered };
    let values = format!("tuples of {} parts, such as `{}`", parts.len(), tuple(|laws| &laws.one));
    let words = [words(|laws| &laws.plus), words(|laws| &laws.times), values];
    let laws = Laws {
        bot: tuple(|laws| &laws.bot),
        top: each().map(|laws| laws.top.clone()).collect::<Option<_>>().map(Value::tuple),
        height: each().map(|laws| laws.height).sum(),
        idempotent: each().all(|laws| laws.idempotent),
        distributive: each().all(|laws| laws.distributive),
        zero_absorbs: each().all(|laws| laws.zero_absorbs),
        blanks_absorb: parts.iter().all(Space::bot_is_zero),
        strict: each().all(|laws| laws.strict),
        bot_absorbs_sums: each().all(|laws| laws.bot_absorbs_sums),
        one_absorbs_sums: each().all(|laws| laws.one_absorbs_sums),
        ..Laws::semiring(tuple(|laws| &laws.zero), tuple(|laws| &laws.one), stability, words.each_ref().map(|w| &**w))
    };
    Space::new(format!("product({})", listed(&parts)), laws, Product { parts })
}
