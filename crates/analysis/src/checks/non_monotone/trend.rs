//! How ordinary arithmetic moves as one of its operands does.
//!
//! Its answer must move the right way, and must not be lost on the way: without an answer it is `zero`, the least value.

use datalogo_pops::{Key, Literal, Number, NumericOrder, Space, Value};
use datalogo_program::{Calculation, Expr, ExprKind, Operand, Operator, Term, Var};

use super::interval::{Interval, Limits};

/// How a calculation moves in its space as an operand rises in its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    Rises,
    Falls,
    /// Its number moves one way, but it can lose its answer as it does.
    LosesAnswer,
    Unknown,
}

/// How something moves as the number of an operand grows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slope {
    Level,
    Up,
    Down,
    Either,
}

impl Slope {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Level, slope) | (slope, Self::Level) => slope,
            _ if self == other => self,
            _ => Self::Either,
        }
    }

    fn flipped(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
            other => other,
        }
    }

    fn lost(self) -> Self {
        self.and(self.flipped())
    }

    /// The slope of this times a number in the interval.
    fn scaled(self, by: &Interval) -> Self {
        let up = if by.may_be_positive() { self } else { Self::Level };
        up.and(if by.may_be_negative() { self.flipped() } else { Self::Level })
    }

    /// The slope in a space's order, of something whose number has this one.
    fn in_order(self, order: NumericOrder) -> Self {
        match order {
            NumericOrder::Ascending => self,
            NumericOrder::Descending => self.flipped(),
            NumericOrder::Flat => self.lost(),
        }
    }
}

struct Trend {
    range: Interval,
    number: Slope,
    /// Up if an answer can appear as the operand grows, and down if one can vanish.
    answer: Slope,
}

impl Trend {
    fn level(range: Interval) -> Self {
        Self { range, number: Slope::Level, answer: Slope::Level }
    }

    fn operate(self, operator: Operator, right: Self) -> Self {
        let (range, mut answer) = (self.range.operate(operator, &right.range), self.answer.and(right.answer));
        let number = match operator {
            Operator::Add => self.number.and(right.number),
            Operator::Subtract => self.number.and(right.number.flipped()),
            Operator::Multiply => self.number.scaled(&right.range).and(right.number.scaled(&self.range)),
            Operator::Modulo => self.number.and(right.number).lost(),
            _ if right.range.may_be_negative() && right.range.may_be_positive() => self.number.and(right.number).lost(),
            _ => {
                if right.range.may_be_zero() {
                    answer = answer.and(right.number.scaled(&right.range));
                }
                self.number.scaled(&right.range).and(right.number.flipped().scaled(&self.range))
            }
        };
        Self { range, number, answer }
    }

    /// Only what lies in the interval is an answer.
    fn within(mut self, interval: &Interval) -> Self {
        if self.range.least < interval.least {
            self.answer = self.answer.and(self.number);
        }
        if self.range.greatest > interval.greatest {
            self.answer = self.answer.and(self.number.flipped());
        }
        if interval.is_whole && !self.range.is_whole {
            self.answer = self.answer.and(self.number.lost());
        }
        self
    }
}

/// A calculation, with what its rule says of the keys in it.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a> {
    pub(super) calculation: &'a Calculation,
    pub(super) limits: &'a Limits,
}

impl Arithmetic<'_> {
    /// The effect of an operand on a result whose numbers lie in this order, and the order of the operand's own.
    pub(super) fn follow(self, operand: &Operand, space: &Space, order: NumericOrder) -> (Effect, NumericOrder) {
        let own = operand.space.laws().numeric.unwrap_or(NumericOrder::Flat);
        if operand.space.is_keys() {
            // A key has no order but the one that suits its use.
            let [up, down] = [NumericOrder::Ascending, NumericOrder::Descending]
                .map(|own| (self.effect(operand, space, [own, order]), own));
            return if down.0 == Effect::Rises || down.0 == Effect::LosesAnswer && up.0 != Effect::Rises {
                down
            } else {
                up
            };
        } else if !operand.space.bot_is_zero() {
            // A number, once there, stays. `bot` and `top` must give what they are.
            let (top, own_top) = (&space.laws().top, &operand.space.laws().top);
            let passes_on = *space.bot() == Value::Bot && (own_top.is_none() || own_top == top);
            return (if passes_on { Effect::Rises } else { Effect::Unknown }, own);
        }
        (self.effect(operand, space, [own, order]), own)
    }

    /// `orders` says how the numbers of the operand, and then of the result, lie in the orders of their spaces.
    fn effect(self, operand: &Operand, space: &Space, orders: [NumericOrder; 2]) -> Effect {
        let mut trend = self.trend(&self.calculation.term, Some(operand.var)).within(&Interval::of_space(space));
        let has = |infinity| operand.space.value(&infinity).is_some();
        if has(Literal::Infinity) {
            trend.answer = trend.answer.and(Slope::Down);
        }
        if has(Literal::NegativeInfinity) {
            trend.answer = trend.answer.and(Slope::Up);
        }
        let number = trend.number.in_order(orders[1]).in_order(orders[0]);
        let mut answer = trend.answer.in_order(orders[0]);
        if operand.space.is_keys() {
            // It starts without an answer of its own.
            answer = answer.and(Slope::Up);
        }
        match (number, number.and(answer)) {
            (_, Slope::Level | Slope::Up) => Effect::Rises,
            (_, Slope::Down) => Effect::Falls,
            (Slope::Up | Slope::Level, _) => Effect::LosesAnswer,
            _ => Effect::Unknown,
        }
    }

    fn trend(self, term: &Term, moving: Option<Var>) -> Trend {
        match term {
            Term::Var(var) => {
                let range = match self.calculation.operands.iter().find(|operand| operand.var == *var) {
                    Some(operand) => self.range_of(&operand.expr, &operand.space),
                    None => self.limits.of(*var),
                };
                Trend { number: if moving == Some(*var) { Slope::Up } else { Slope::Level }, ..Trend::level(range) }
            }
            Term::Const(key) => Trend::level(key.as_number().map_or(Interval::ALL, Interval::exactly)),
            Term::Chain(first, rest) => rest.iter().fold(self.trend(first, moving), |left, (operator, right)| {
                left.operate(*operator, self.trend(right, moving))
            }),
            _ if moving.is_some_and(|var| term.mentions(var)) => {
                Trend { range: Interval::ALL, number: Slope::Either, answer: Slope::Either }
            }
            _ => Trend::level(Interval::ALL),
        }
    }

    /// Where the number of a value lies, if it has one.
    fn range_of(self, expr: &Expr, space: &Space) -> Interval {
        let is_arithmetic = space.one().as_number() == Some(&Number::ONE)
            && space.value_of_key(Key::Number(Number::integer(2))) == Some(space.add(space.one(), space.one()));
        let all = |operands: &[Expr], operator| {
            operands.iter().map(|it| self.range_of(it, space)).reduce(|left, right| left.operate(operator, &right))
        };
        let range = match &expr.kind {
            ExprKind::Const(Value::Number(number)) => Some(Interval::exactly(number)),
            ExprKind::Add(operands) if is_arithmetic => all(operands, Operator::Add),
            ExprKind::Mul(operands) if is_arithmetic && !space.is_float() => all(operands, Operator::Multiply),
            ExprKind::Calculate(calculation) if space.zero().as_number().is_none() => {
                Some(Arithmetic { calculation, limits: self.limits }.trend(&calculation.term, None).range)
            }
            _ => None,
        };
        range.unwrap_or(Interval::ALL).intersection(&Interval::of_space(space))
    }
}
