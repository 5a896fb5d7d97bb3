//! Where a number can lie, whatever the data.

use datalogo_pops::{Key, Number, Rounding, Space, Value};
use datalogo_program::{Comparison, ExprKind, Operator, Rule, Side, Term, Var};

/// A longer end is dropped, so that a chain of products stays cheap.
const MAX_DIGITS: u64 = 100;

const ZERO: Value = Value::integer(0);

/// It includes its ends, where they are finite.
#[derive(Clone)]
pub(super) struct Interval {
    pub(super) least: Value,
    pub(super) greatest: Value,
    pub(super) is_whole: bool,
}

impl Interval {
    pub(super) const ALL: Self = Self { least: Value::NegativeInfinity, greatest: Value::Infinity, is_whole: false };

    pub(super) fn exactly(number: &Number) -> Self {
        let end = Value::Number(number.clone());
        Self { least: end.clone(), greatest: end, is_whole: number.is_integer() }
    }

    pub(super) fn of_space(space: &Space) -> Self {
        if space.own().is_some() {
            return Self::ALL;
        }
        let admits = |number| space.value_of_key(Key::Number(number)).is_some();
        Self {
            least: if admits(Number::integer(-1)) { Value::NegativeInfinity } else { ZERO },
            greatest: if admits(Number::integer(2)) { Value::Infinity } else { Value::integer(1) },
            is_whole: !admits(Number::scaled(5, 1)),
        }
    }

    pub(super) fn intersection(self, other: &Self) -> Self {
        Self {
            least: self.least.max(other.least.clone()),
            greatest: self.greatest.min(other.greatest.clone()),
            is_whole: self.is_whole || other.is_whole,
        }
    }

    pub(super) fn may_be_positive(&self) -> bool {
        self.greatest > ZERO
    }

    pub(super) fn may_be_negative(&self) -> bool {
        self.least < ZERO
    }

    pub(super) fn may_be_zero(&self) -> bool {
        self.least <= ZERO && self.greatest >= ZERO
    }

    pub(super) fn has_both_signs(&self) -> bool {
        self.may_be_negative() && self.may_be_positive()
    }

    /// Where the least or the greatest of two numbers lies.
    pub(super) fn picking(self, other: &Self, pick: fn(Value, Value) -> Value) -> Self {
        Self {
            least: pick(self.least, other.least.clone()),
            greatest: pick(self.greatest, other.greatest.clone()),
            is_whole: self.is_whole && other.is_whole,
        }
    }

    pub(super) fn rounded_outwards(&self) -> Self {
        let round = |end: &Value, round: fn(&Number) -> Number| {
            end.as_number().map_or(end.clone(), |it| Value::Number(round(it)))
        };
        Self {
            least: round(&self.least, Number::floor),
            greatest: round(&self.greatest, Number::ceiling),
            is_whole: true,
        }
    }

    /// Each operation but `mod` has its extremes at the corners. Rounding keeps them there.
    pub(super) fn operate(&self, operator: Operator, right: &Self) -> Self {
        let is_whole = operator != Operator::Divide && self.is_whole && right.is_whole;
        if operator == Operator::FloorDivide {
            return self.operate(Operator::Divide, right).rounded_outwards();
        } else if operator == Operator::Modulo {
            return Self { least: right.least.clone().min(ZERO), greatest: right.greatest.clone().max(ZERO), is_whole };
        } else if operator == Operator::Divide && right.has_both_signs() {
            return Self { is_whole, ..Self::ALL };
        }
        let corners = [&self.least, &self.greatest].map(|a| [&right.least, &right.greatest].map(|b| (a, b)));
        let ends = corners.into_iter().flatten().filter_map(|(a, b)| corner(a, operator, b, right.may_be_negative()));
        let end = |end: Option<Value>, unknown| end.filter(|it| it.digits() <= MAX_DIGITS).unwrap_or(unknown);
        let (least, greatest) = (ends.clone().min(), ends.max());
        Self { least: end(least, Value::NegativeInfinity), greatest: end(greatest, Value::Infinity), is_whole }
    }
}

/// What an operation tends to at two ends; `None` where the other corners tell that.
fn corner(a: &Value, operator: Operator, b: &Value, is_divisor_negative: bool) -> Option<Value> {
    let infinity = |is_negative| if is_negative { Value::NegativeInfinity } else { Value::Infinity };
    if let Some(answer) = a.as_number().zip(b.as_number()).and_then(|(a, b)| operator.apply(a, b, &Rounding::default()))
    {
        return Some(Value::Number(answer));
    }
    match operator {
        Operator::Add | Operator::Subtract => {
            let added = infinity((*b < ZERO) == (operator == Operator::Add));
            match (a, b) {
                (Value::Number(_), _) => Some(added),
                _ => (b.as_number().is_some() || *a == added).then(|| a.clone()),
            }
        }
        _ if *a == ZERO => Some(ZERO),
        Operator::Multiply if *b == ZERO => Some(ZERO),
        Operator::Multiply => Some(infinity((*a < ZERO) != (*b < ZERO))),
        _ if a.as_number().is_some() && *b != ZERO => Some(ZERO),
        _ => Some(infinity((*a < ZERO) != is_divisor_negative)),
    }
}

/// What the conditions of a whole rule say of its variables, where those are numbers.
pub(super) struct Limits(Vec<(Var, Interval)>);

impl Limits {
    pub(super) fn of_rule(rule: &Rule) -> Self {
        let mut limits = Vec::new();
        let mut compared = |left: &Term, comparison, right: &Term| {
            let (Term::Var(var), Some(number)) = (left, right.as_number()) else { return };
            let Interval { least, greatest, .. } = Interval::exactly(number);
            let interval = match comparison {
                Comparison::Equal => Interval::exactly(number),
                Comparison::NotEqual => Interval::ALL,
                Comparison::Less | Comparison::LessOrEqual => Interval { greatest, ..Interval::ALL },
                Comparison::Greater | Comparison::GreaterOrEqual => Interval { least, ..Interval::ALL },
            };
            limits.push((*var, interval));
        };
        let mut others = Vec::new();
        for condition in rule.term().1.conjuncts() {
            match &condition.kind {
                ExprKind::CompareKeys(comparison, left, right) => {
                    compared(left, *comparison, right);
                    compared(right, comparison.flipped(), left);
                }
                ExprKind::InRange(terms) if let [key @ Term::Var(var), least, greatest] = &**terms => {
                    compared(key, Comparison::GreaterOrEqual, least);
                    compared(key, Comparison::LessOrEqual, greatest);
                    others.push((*var, Interval { is_whole: true, ..Interval::ALL }));
                }
                ExprKind::CompareValues(Comparison::Equal, sides) => {
                    if let [Side::Key(Term::Var(var)), Side::Value(space, _)]
                    | [Side::Value(space, _), Side::Key(Term::Var(var))] = &**sides
                    {
                        others.push((*var, Interval::of_space(space)));
                    }
                }
                _ => {}
            }
        }
        limits.extend(others);
        Self(limits)
    }

    pub(super) fn of(&self, var: Var) -> Interval {
        self.0.iter().filter(|it| it.0 == var).fold(Interval::ALL, |all, (_, interval)| all.intersection(interval))
    }
}
