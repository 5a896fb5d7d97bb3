//! `prob`: events, which show as their probabilities.
//!
//! The engine makes an [`Event`](crate::Event) of each uncertain fact. Until then a number stands for an event of its
//! own, which is what `0.5 * 0.5` means as the value of a fact.

use crate::{Laws, Literal, Negation, Number, NumericOrder, Operation, Pops, Rounding, Space, Stability, Value};

struct Prob;

fn combine(operation: Operation, a: &Value, b: &Value, rounding: &Rounding) -> Value {
    let neutral = Value::integer((operation == Operation::Times).into());
    match (a, b) {
        (Value::Event(a), Value::Event(b)) => a.combine(operation, b, u64::MAX).expect("there is no limit").0,
        (Value::Number(a), Value::Number(b)) if operation == Operation::Times => Value::Number(a.times(b, rounding)),
        (Value::Number(a), Value::Number(b)) => Value::Number(a.plus(b).minus(&a.times(b, rounding))),
        // Beside an event, a number is 0 or 1.
        (event @ Value::Event(_), number) | (number, event) => if *number == neutral { event } else { number }.clone(),
    }
}

impl Pops for Prob {
    fn add(&self, a: &Value, b: &Value) -> Value {
        combine(Operation::Plus, a, b, &Rounding::default())
    }

    fn mul(&self, a: &Value, b: &Value, rounding: &Rounding) -> Value {
        combine(Operation::Times, a, b, rounding)
    }

    fn below(&self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Event(a), Value::Event(b)) => a.implies(b),
            (Value::Number(a), Value::Number(b)) => a <= b,
            _ => *a == Value::integer(0) || *b == Value::integer(1),
        }
    }

    fn read(&self, literal: &Literal) -> Option<Value> {
        match literal {
            Literal::Number(number) if !number.is_negative() && *number <= Number::ONE => {
                Some(Value::Number(number.clone()))
            }
            _ => None,
        }
    }

    fn has_events(&self) -> bool {
        true
    }
}

pub(super) fn prob() -> Space {
    let words = ["or, of events", "and, of events", "probabilities, from 0 to 1"];
    let laws = Laws::semiring(Value::integer(0), Value::integer(1), Stability::Uniform(0), words).absorptive();
    Space::new("prob", Laws { negation: Negation::Antitone, numeric: Some(NumericOrder::Ascending), ..laws }, Prob)
}
