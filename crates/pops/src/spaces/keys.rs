//! The space in which a key that is computed from values is held, until it is compared or bound to a variable.

use std::sync::LazyLock;

use crate::{Key, Laws, Literal, NumericOrder, Pops, Rounding, Space, Stability, Value};

/// Keys in their own order, with max and min. Below them all, `zero` stands for "no answer".
struct Keys;

impl Pops for Keys {
    fn add(&self, a: &Value, b: &Value) -> Value {
        a.max(b).clone()
    }

    fn mul(&self, a: &Value, b: &Value, _: &Rounding) -> Value {
        a.min(b).clone()
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        a <= b
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        matches!(literal, Literal::Number(_) | Literal::Text(_)).then(|| literal.as_key().map(Value::of_key))?
    }
}

impl Space {
    /// The space of an aggregate, and of arithmetic on values that serves as a key. No relation has it.
    ///
    /// Its `zero` is the lack of an answer. A key that was computed from an undefined value is [`Value::Bot`].
    pub fn keys() -> &'static Space {
        static KEYS: LazyLock<Space> = LazyLock::new(|| {
            let laws = Laws::semiring(Value::FALSE, Value::Top, Stability::Unordered, ["max", "min", "keys"]);
            Space::new("any key", Laws { numeric: Some(NumericOrder::Flat), ..laws }, Keys)
        });
        &KEYS
    }

    pub fn is_keys(&self) -> bool {
        self == Self::keys()
    }

    /// The key that a value stands for. In a built-in space, only a finite number has one.
    pub fn key_of_value(&self, value: &Value) -> Option<Key> {
        match value {
            Value::Number(number) => Some(Key::Number(number.clone())),
            Value::Member(key) if self.is_keys() => Some(key.clone()),
            // A program's own `zero` is like `inf` in `trop`: the value of a tuple that is not there.
            Value::Member(key) if self.own().is_some() && value != self.zero() => Some(key.clone()),
            _ => None,
        }
    }

    /// The value that a key stands for here, if any.
    pub fn value_of_key(&self, key: Key) -> Option<Value> {
        match key {
            _ if let Some(own) = self.own() => own.value_of(key),
            Key::Number(number) => self.read(&Literal::Number(number)),
            other => self.is_keys().then_some(Value::Member(other)),
        }
    }
}

impl Value {
    /// A key as a value of [`Space::keys`].
    pub fn of_key(key: Key) -> Self {
        if let Key::Number(number) = key { Self::Number(number) } else { Self::Member(key) }
    }
}
