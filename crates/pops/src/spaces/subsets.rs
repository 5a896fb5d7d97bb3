//! `subsets(a, b, …)`: union and intersection over a fixed universe.

use crate::{Key, Laws, Literal, Pops, Rounding, Space, Stability, Value};

struct Subsets {
    universe: Value,
}

fn holds(set: &Value, member: &Value) -> bool {
    set.members().binary_search(member).is_ok()
}

impl Pops for Subsets {
    fn add(&self, a: &Value, b: &Value) -> Value {
        // Most unions add nothing, and then share their set.
        if self.below(b, a) { a.clone() } else { Value::set([a.members(), b.members()].concat()) }
    }

    fn mul(&self, a: &Value, b: &Value, _: &Rounding) -> Value {
        Value::set(a.members().iter().filter(|member| holds(b, member)).cloned().collect())
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        a.members().iter().all(|member| holds(b, member))
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        let Literal::Set(members) = literal else { return None };
        let member = |literal: &Literal| literal.as_key().map(Value::Member).filter(|key| holds(&self.universe, key));
        members.iter().map(member).collect::<Option<_>>().map(Value::set)
    }
}

pub(super) fn subsets(keys: Vec<Key>) -> Space {
    let universe = Value::set(keys.into_iter().map(Value::Member).collect());
    let values = format!("subsets of `{universe}`");
    let laws = Laws::semiring(Value::set(vec![]), universe.clone(), Stability::Uniform(0), ["∪", "∩", &values]);
    let laws = Laws { height: Some(universe.members().len() as u32), ..laws.absorptive() };
    Space::new(format!("subsets({})", super::listed(universe.members())), laws, Subsets { universe })
}
