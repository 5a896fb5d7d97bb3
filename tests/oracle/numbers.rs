//! What arithmetic on values and aggregates mean, by docs/arithmetic.md.

use datalogo_pops::{Literal, Number, Rounding, Space, Value};

use crate::ast::{Expr, Kind, Var};
use crate::fixpoint::Domain;
use crate::meaning::Meaning;
use crate::spaces;

/// Arithmetic on one or two operands.
#[derive(Debug)]
pub(crate) struct Formula {
    /// `A` and `B` stand for the operands.
    pub(crate) text: &'static str,
    apply: fn(&Number, &Number, &Rounding) -> Option<Number>,
}

const fn formula(text: &'static str, apply: fn(&Number, &Number, &Rounding) -> Option<Number>) -> Formula {
    Formula { text, apply }
}

const TWO: Number = Number::integer(2);

pub(crate) static FORMULAS: &[Formula] = &[
    formula("A - 1", |a, _, _| Some(a.minus(&Number::ONE))),
    formula("A - -1", |a, _, _| Some(a.plus(&Number::ONE))),
    formula("2 - A", |a, _, _| Some(TWO.minus(a))),
    formula("-A", |a, _, _| Some(a.negated())),
    formula("A / 2", |a, _, rounding| a.divided_by(&TWO, rounding)),
    formula("A / 0.5", |a, _, _| Some(a.plus(a))),
    formula("2 / A", |a, _, rounding| TWO.divided_by(a, rounding)),
    formula("2 - 2 / (A - -1)", |a, _, rounding| Some(TWO.minus(&TWO.divided_by(&a.plus(&Number::ONE), rounding)?))),
    formula("A mod 2", |a, _, _| a.modulo(&TWO)),
    formula("A div 2", |a, _, rounding| Some(a.divided_by(&TWO, rounding)?.floor())),
    formula("number(A)", |a, _, _| Some(a.clone())),
    formula("ceil(A / 2)", |a, _, rounding| Some(a.divided_by(&TWO, rounding)?.ceiling())),
    formula("max(0, A - 1)", |a, _, _| Some(a.minus(&Number::ONE).max(Number::ZERO))),
    formula("min(2, A - -1)", |a, _, _| Some(a.plus(&Number::ONE).min(TWO))),
    formula("min(1, max(0, A))", |a, _, _| Some(a.clone().clamp(Number::ZERO, Number::ONE))),
    formula("abs(A - 1)", |a, _, _| Some(a.minus(&Number::ONE).abs())),
    formula("abs(A)", |a, _, _| Some(a.abs())),
    formula("pow(A, 2)", |a, _, rounding| Some(a.times(a, rounding))),
    formula("A - B", |a, b, _| Some(a.minus(b))),
    formula("A / B", |a, b, rounding| a.divided_by(b, rounding)),
    formula("min(A, B)", |a, b, _| Some(a.min(b).clone())),
    formula("max(A, B)", |a, b, _| Some(a.max(b).clone())),
    formula("abs(number(A) * number(B))", |a, b, rounding| Some(a.times(b, rounding).abs())),
];

/// Something that gives a number, whatever the space round it.
#[derive(Clone, Debug)]
pub(crate) enum Numeric {
    /// With the space of each operand. If `through_variable`, it is written with `Q = operand`.
    Formula { formula: &'static Formula, spaces: Vec<Space>, through_variable: bool },
    /// Of its one operand, a condition.
    Count(Var),
    /// An element of this space, then a condition.
    Aggregate(&'static str, Var, Space),
}

/// What is left of a value where a number is needed.
enum Answer {
    Number(Number),
    /// `bot` or `top`.
    Special(Value),
    Text,
    None,
}

impl Answer {
    fn of(value: Value) -> Self {
        match value {
            Value::Number(number) => Self::Number(number),
            Value::Bot | Value::Top => Self::Special(value),
            _ => Self::None,
        }
    }
}

impl Meaning<'_> {
    pub(crate) fn numeric_value(&mut self, expr: &Expr, space: &Space) -> Value {
        let value = match self.answer(expr, space) {
            Answer::Number(number) => space.value(&Literal::Number(number)),
            Answer::Special(special) => Some(special),
            Answer::Text | Answer::None => None,
        };
        self.unanswered |= value.is_none();
        value.unwrap_or_else(|| space.zero().clone())
    }

    /// How it compares with a number, if it has an answer.
    pub(crate) fn numeric_order(&mut self, expr: &Expr, other: &Number) -> Option<std::cmp::Ordering> {
        match self.answer(expr, Space::bool()) {
            Answer::Number(number) => Some(number.cmp(other)),
            Answer::Text => Some(std::cmp::Ordering::Greater),
            Answer::Special(_) | Answer::None => None,
        }
    }

    fn answer(&mut self, expr: &Expr, space: &Space) -> Answer {
        let (Kind::Numeric(numeric), operands) = (&expr.kind, &expr.operands) else {
            unreachable!("it gives a number")
        };
        let answer = match numeric {
            Numeric::Formula { formula, spaces, .. } => {
                let values: Vec<Value> = operands.iter().zip(spaces).map(|(it, own)| self.term(it, own)).collect();
                let special = [Value::Bot, Value::Top].into_iter().find(|it| values.contains(it));
                match (special, values[0].as_number().zip(values[values.len() - 1].as_number())) {
                    (Some(special), _) => Answer::Special(special),
                    (_, Some((a, b))) => (formula.apply)(a, b, self.rounding).map_or(Answer::None, Answer::Number),
                    _ => Answer::None,
                }
            }
            Numeric::Count(var) => Answer::of(
                self.sum(&[*var], &spaces::named("nat"), &mut |this| Value::integer(this.holds(&operands[0]).into())),
            ),
            Numeric::Aggregate(word, var, own) => self.aggregate(word, *var, (&operands[0], own), &operands[1]),
        };
        match answer {
            Answer::Special(special) if special != *space.bot() && Some(&special) != space.laws().top.as_ref() => {
                Answer::None
            }
            answer => answer,
        }
    }

    fn aggregate(&mut self, word: &str, var: Var, (element, space): (&Expr, &Space), condition: &Expr) -> Answer {
        let (mut elements, mut is_undefined) = (Vec::new(), false);
        for key in self.domain.around(self.bindings.iter().map(|binding| binding.1)) {
            let is_new = Domain::is_unknown(key) && self.bindings.iter().all(|binding| binding.1 != key);
            self.bindings.push((var, key));
            if self.holds(condition) {
                self.endless |= is_new;
                let value = self.term(element, space);
                is_undefined |= value == Value::Bot;
                elements.extend(value.as_number().map(|number| (number.clone(), key)));
            }
            self.bindings.pop();
        }
        let numbers = elements.iter().map(|(number, _)| number.clone());
        let best = match word {
            _ if is_undefined => return Answer::Special(Value::Bot),
            "min" | "argmin" => numbers.min(),
            "max" | "argmax" => numbers.max(),
            _ => {
                let sum = numbers.fold(Number::ZERO, |sum, number| sum.plus(&number));
                sum.divided_by(&Number::integer(elements.len() as i64), self.rounding)
            }
        };
        match elements.iter().filter(|it| word.starts_with("arg") && Some(&it.0) == best.as_ref()).map(|it| it.1).min()
        {
            Some(key) => key.number().map_or(Answer::Text, Answer::Number),
            None => best.map_or(Answer::None, Answer::Number),
        }
    }
}
