//! `bool`, Kleene's `three` and Belnap's `four`.

use crate::{Laws, Literal, Negation, Pops, Rounding, Space, Stability, Value, WordOps};

struct Logic {
    knowledge_order: bool,
}

/// Whether there is evidence for a value, and against it.
fn evidence(value: &Value) -> (bool, bool) {
    match value {
        Value::Bool(truth) => (*truth, !truth),
        Value::Top => (true, true),
        _ => (false, false),
    }
}

fn from_evidence(supported: bool, refuted: bool) -> Value {
    match (supported, refuted) {
        (true, true) => Value::Top,
        (false, false) => Value::Bot,
        _ => Value::Bool(supported),
    }
}

impl Pops for Logic {
    fn add(&self, a: &Value, b: &Value) -> Value {
        let (a, b) = (evidence(a), evidence(b));
        from_evidence(a.0 || b.0, a.1 && b.1)
    }

    fn mul(&self, a: &Value, b: &Value, _: &Rounding) -> Value {
        let (a, b) = (evidence(a), evidence(b));
        from_evidence(a.0 && b.0, a.1 || b.1)
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        let (a, b) = (evidence(a), evidence(b));
        a.0 <= b.0 && (!self.knowledge_order || a.1 <= b.1)
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        match literal {
            Literal::Bool(truth) => Some(Value::Bool(*truth)),
            _ => None,
        }
    }
}

fn two_valued(stability: Stability, values: &str) -> Laws {
    Laws::semiring(Value::FALSE, Value::TRUE, stability, ["or", "and", values]).absorptive()
}

pub(super) fn bool() -> Space {
    let laws = Laws {
        height: Some(1),
        selective: true,
        negation: Negation::Antitone,
        words: Some(WordOps::OrAnd),
        ..two_valued(Stability::KeepsBest(0), "`true` and `false`")
    };
    Space::new("bool", laws, Logic { knowledge_order: false })
}

fn by_knowledge(values: &str) -> Laws {
    Laws { bot: Value::Bot, strict: false, negation: Negation::Monotone, ..two_valued(Stability::ByHeight, values) }
}

pub(super) fn three() -> Space {
    let laws = Laws { top: None, height: Some(1), selective: true, ..by_knowledge("`true`, `false` and `bot`") };
    Space::new("three", laws, Logic { knowledge_order: true })
}

pub(super) fn four() -> Space {
    let laws = Laws { top: Some(Value::Top), height: Some(2), ..by_knowledge("`true`, `false`, `bot` and `top`") };
    Space::new("four", laws, Logic { knowledge_order: true })
}
