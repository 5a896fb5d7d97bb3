//! Turns a program into one with `numbers float.`

use datalogo_pops::{Literal, Number, Rounding, Space, Value};

use crate::ast::{Kind, Program};

/// Brute force stays exact, so the facts become numbers that no double holds only where a small error stays small:
/// nothing compares values, and no sum cancels.
pub(super) fn in_floats(mut program: Program) -> Program {
    let mut compares_values = false;
    for rule in &program.rules {
        rule.body
            .walk(&mut |expr| compares_values |= matches!(expr.kind, Kind::CompareValues(..) | Kind::ValueAsKey(..)));
    }
    for fact in program.facts.iter_mut().filter(|_| !compares_values) {
        fact.value = inexact(&fact.value, &program.relations[fact.relation].space);
    }
    Program { floats: true, ..program }
}

fn inexact(value: &Value, space: &Space) -> Value {
    let can_cancel = space.value(&Literal::Number(Number::integer(-1))).is_some();
    match value {
        Value::Number(number) if space.in_floats().is_float() && !can_cancel => {
            Value::Number(number.times(&Number::scaled(7, 1), &Rounding::default()))
        }
        Value::Tuple(parts) => {
            Value::tuple(parts.iter().zip(space.parts()).map(|(it, part)| inexact(it, part)).collect())
        }
        _ => value.clone(),
    }
}
