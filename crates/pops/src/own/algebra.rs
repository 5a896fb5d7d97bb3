//! A checked definition as a space that the engine can run.

use super::Definition;
use crate::{Key, Literal, Operation, Pops, Refusal, Rounding, Value};

/// What a space of the program's own has beyond its laws.
#[derive(PartialEq, Eq)]
pub struct Own {
    pub(super) definition: Definition,
    pub(super) likely_stability: Option<u32>,
}

impl Own {
    /// Whether its laws rest on samples.
    pub fn is_tested(&self) -> bool {
        self.definition.values.is_none()
    }

    /// A p that it could claim, as far as the samples show, if it claims none.
    pub fn likely_stability(&self) -> Option<u32> {
        self.likely_stability
    }

    /// The values that its definition spells out. The first ones may come again.
    pub fn named_values(&self) -> impl Iterator<Item = &Key> {
        let Definition { zero, one, bot, values, constants, .. } = &self.definition;
        let others = values.as_ref().unwrap_or(constants).iter().filter(|key| self.definition.admits(key));
        [zero, one, bot].into_iter().chain(others)
    }

    /// The value that a key is, if it is one.
    pub(crate) fn value_of(&self, key: Key) -> Option<Value> {
        self.definition.admits(&key).then(|| self.definition.to_value(key))
    }

    /// The key that a value of this space is.
    pub fn key_of(&self, value: &Value) -> Key {
        match value {
            Value::Number(number) => Key::Number(number.clone()),
            Value::Member(key) => key.clone(),
            Value::Blank(key) => Key::clone(key),
            word => Key::text(&word.to_string()),
        }
    }

    /// The definition, for a check on further values.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// A space that has a value called `zero`, as a sign analysis does, means that value by the word.
    pub(crate) fn named_by(&self, word: &Literal) -> Option<Value> {
        let key = word.as_key()?;
        self.named_values().any(|named| *named == key).then(|| self.definition.to_value(key))
    }
}

impl Definition {
    /// Numbers stay numbers, so that a column holds them in machine words. `inf` and `bot` are the language's own.
    pub(super) fn to_value(&self, key: Key) -> Value {
        match key {
            Key::Text(ref word) if &**word == "inf" => Value::Infinity,
            Key::Text(ref word) if &**word == "bot" && key == self.bot => Value::Bot,
            Key::Number(_) if key == self.bot && key != self.zero => Value::Blank(key.into()),
            Key::Number(number) => Value::Number(number),
            _ if key == self.zero || key == self.bot => Value::Blank(key.into()),
            _ => Value::Member(key),
        }
    }
}

pub(super) struct Algebra {
    own: Own,
    /// `zero`, if the functions never see it.
    hidden: Option<Value>,
}

impl Algebra {
    pub(super) fn new(own: Own) -> Self {
        let definition = &own.definition;
        Self { hidden: definition.bot_is_zero().then(|| definition.to_value(definition.zero.clone())), own }
    }

    /// Only the engine can report an operation without an answer. Elsewhere it counts as `bot`.
    fn or_bot(&self, answer: Result<Value, Refusal>) -> Value {
        answer.unwrap_or_else(|_| self.own.definition.to_value(self.own.definition.bot.clone()))
    }
}

impl Pops for Algebra {
    fn add(&self, a: &Value, b: &Value) -> Value {
        self.or_bot(self.try_apply(Operation::Plus, a, b, &Rounding::default()))
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        self.or_bot(self.try_apply(Operation::Times, a, b, rounding))
    }

    fn try_apply(&self, operation: Operation, a: &Value, b: &Value, rounding: &Rounding) -> Result<Value, Refusal> {
        let own = &self.own;
        if let Some(zero) = self.hidden.as_ref().filter(|zero| *zero == a || *zero == b) {
            let other = if zero == a { b } else { a };
            return Ok(if operation == Operation::Plus { other } else { zero }.clone());
        }
        let answer = own.definition.operations.apply(operation, &[own.key_of(a), own.key_of(b)], rounding)?;
        Ok(own.definition.to_value(answer))
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        self.own.definition.below(&self.own.key_of(a), &self.own.key_of(b)) == Ok(true)
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        match literal {
            // Such a word is not meant as mere text, unless the space names it.
            Literal::Bool(_) | Literal::Infinity => self.own.named_by(literal),
            _ => self.own.value_of(literal.as_key()?),
        }
    }

    fn own(&self) -> Option<&Own> {
        Some(&self.own)
    }
}
