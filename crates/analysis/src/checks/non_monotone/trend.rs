//! How a term moves as one of its variables grows: its number, and whether it has one.

use std::cell::Cell;

use datalogo_pops::{Number, Value};
use datalogo_program::{Builtin, Function, Operator, Slope, Sort, Term, Var};

use super::interval::Interval;

/// How many parts of a term, and of the functions that it calls, are looked at.
const FUEL: u32 = 20_000;

#[derive(Clone)]
pub(super) struct Trend {
    /// Where it lies, if it is a number.
    pub(super) range: Interval,
    pub(super) may_be_text: bool,
    pub(super) number: Slope,
    /// It rises if an answer can appear, and falls if one can vanish.
    pub(super) answer: Slope,
}

pub(super) fn flipped(slope: Slope) -> Slope {
    Slope::Falls.after(slope)
}

pub(super) fn lost(slope: Slope) -> Slope {
    Slope::Varies.after(slope)
}

/// The slope of something times a number in an interval.
fn scaled(slope: Slope, by: &Interval) -> Slope {
    let up = if by.may_be_positive() { slope } else { Slope::Level };
    up.and(if by.may_be_negative() { flipped(slope) } else { Slope::Level })
}

impl Trend {
    pub(super) fn of_term(term: &Term, of_variable: &dyn Fn(Var) -> Self) -> Self {
        Self::follow(term, of_variable, &Cell::new(FUEL))
    }

    /// A number that does not move.
    pub(super) fn level(range: Interval) -> Self {
        Self { range, may_be_text: false, number: Slope::Level, answer: Slope::Level }
    }

    /// Only what lies in the interval is an answer.
    pub(super) fn within(mut self, interval: &Interval) -> Self {
        if self.range.least < interval.least {
            self.answer = self.answer.and(self.number);
        }
        if self.range.greatest > interval.greatest {
            self.answer = self.answer.and(flipped(self.number));
        }
        if interval.is_whole && !self.range.is_whole {
            self.answer = self.answer.and(lost(self.number));
        }
        self
    }

    fn follow(term: &Term, of_variable: &dyn Fn(Var) -> Self, fuel: &Cell<u32>) -> Self {
        let each = |term: &Term| Self::follow(term, of_variable, fuel);
        fuel.set(fuel.get().saturating_sub(1));
        match term {
            Term::Var(var) => of_variable(*var),
            Term::Const(key) => key.as_number().map_or(Self::unknown([]), |it| Self::level(Interval::exactly(it))),
            Term::Chain(first, rest) => {
                rest.iter().fold(each(first), |left, (operator, right)| left.operate(*operator, each(right)))
            }
            Term::Call(Function::Builtin(builtin), arguments) => {
                Self::call(builtin, arguments.iter().map(each).collect())
            }
            Term::Call(Function::Defined(definition), arguments)
                if fuel.get() > 0 && definition.parameters().iter().zip(0..).all(|(it, var)| *it == Term::Var(var)) =>
            {
                let arguments: Vec<Self> = arguments.iter().map(each).collect();
                let body = Self::follow(definition.body(), &|var| arguments[var].clone(), fuel);
                Self { answer: arguments.iter().fold(body.answer, |all, it| all.and(it.answer)), ..body }
            }
            _ => Self::unknown(term.variables().iter().map(of_variable)),
        }
    }

    /// Some function of these.
    fn unknown(operands: impl IntoIterator<Item = Self>) -> Self {
        let slope = operands.into_iter().fold(Slope::Level, |all, it| all.and(lost(it.number)).and(lost(it.answer)));
        Self { range: Interval::ALL, may_be_text: true, number: slope, answer: slope }
    }

    fn operate(self, operator: Operator, right: Self) -> Self {
        let (range, mut answer) = (self.range.operate(operator, &right.range), self.answer.and(right.answer));
        let number = match operator {
            Operator::Add => self.number.and(right.number),
            Operator::Subtract => self.number.and(flipped(right.number)),
            Operator::Multiply => scaled(self.number, &right.range).and(scaled(right.number, &self.range)),
            Operator::Modulo | Operator::Divide | Operator::FloorDivide => {
                if right.range.may_be_zero() {
                    answer = answer.and(scaled(right.number, &right.range));
                }
                match operator == Operator::Modulo || right.range.has_both_signs() {
                    true => lost(self.number.and(right.number)),
                    false => scaled(self.number, &right.range).and(scaled(flipped(right.number), &self.range)),
                }
            }
        };
        Self { range, may_be_text: false, number, answer }
    }

    /// The table of functions has their slopes. What is known here is where their results and domains lie.
    fn call(builtin: &Builtin, arguments: Vec<Self>) -> Self {
        let (first, one) = (&arguments[0], Value::integer(1));
        let slopes = arguments.iter().enumerate().map(|(index, it)| builtin.parameter(index).slope.after(it.number));
        let mut number = slopes.fold(Slope::Level, Slope::and);
        let mut answer = arguments.iter().fold(Slope::Level, |all, it| all.and(it.answer));
        let Interval { least, greatest, is_whole } = first.range.clone();
        let not_negative = |is_at_most_one| Interval {
            least: Value::integer(0),
            greatest: if is_at_most_one { one.clone() } else { Value::Infinity },
            is_whole: false,
        };
        let range = match (builtin.name, &arguments[1..]) {
            ("number", _) if !first.may_be_text => first.range.clone(),
            ("min", rest) => rest.iter().fold(first.range.clone(), |all, it| all.picking(&it.range, Value::min)),
            ("max", rest) => rest.iter().fold(first.range.clone(), |all, it| all.picking(&it.range, Value::max)),
            ("floor" | "ceil" | "round", _) => first.range.rounded_outwards(),
            ("abs", _) => {
                number = scaled(first.number, &first.range);
                Interval { is_whole, ..not_negative(least >= Value::integer(-1) && greatest <= one) }
            }
            ("exp", _) => not_negative(!first.range.may_be_positive()),
            ("sigmoid", _) => not_negative(true),
            ("tanh", _) if first.range.may_be_negative() => {
                Interval { least: Value::integer(-1), ..not_negative(true) }
            }
            ("tanh", _) => not_negative(true),
            ("sqrt", _) => {
                answer = answer.and(if first.range.may_be_negative() { number } else { Slope::Level });
                not_negative(greatest <= one)
            }
            ("ln", _) => {
                answer = answer.and(if least <= Value::integer(0) { number } else { Slope::Level });
                if least >= one { not_negative(false) } else { Interval::ALL }
            }
            ("pow", [exponent]) if !first.range.may_be_negative() => {
                let above_one = first.range.operate(Operator::Subtract, &Interval::exactly(&Number::ONE));
                number = scaled(first.number, &exponent.range).and(scaled(exponent.number, &above_one));
                let is_inverse = exponent.range.may_be_negative();
                if is_inverse && first.range.may_be_zero() {
                    answer = answer.and(first.number).and(exponent.number);
                }
                let is_whole = is_whole && exponent.range.is_whole && !is_inverse;
                Interval { is_whole, ..not_negative(greatest <= one && !is_inverse) }
            }
            _ => {
                answer = answer.and(if builtin.is_total { Slope::Level } else { lost(number) });
                Interval::ALL
            }
        };
        let gives_text = builtin.result != Sort::Number && !matches!(builtin.name, "min" | "max");
        let may_be_text = gives_text || builtin.result != Sort::Number && arguments.iter().any(|it| it.may_be_text);
        Self { range, may_be_text, number, answer }
    }
}
