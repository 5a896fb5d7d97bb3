//! How arithmetic on values moves in its space as an operand rises in its own.
//!
//! Its answer must move the right way, and must not be lost on the way: without one it is `zero`, the least value.

use datalogo_pops::{Key, Literal, Number, NumericOrder, Space, Value};
use datalogo_program::{Calculation, Expr, ExprKind, Operand, Operator, Slope, Var};

use super::interval::{Interval, Limits};
use super::trend::{Trend, flipped, lost};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    Rises,
    /// Its number moves the right way, but it can lose its answer as it does.
    LosesAnswer,
    Falls,
    Unknown,
}

/// The slope in a space's order, of something whose number has this one.
fn in_order(slope: Slope, order: NumericOrder) -> Slope {
    match order {
        NumericOrder::Ascending => slope,
        NumericOrder::Descending => flipped(slope),
        NumericOrder::Flat => lost(slope),
    }
}

/// A calculation, with what is known of the numbers in it.
pub(super) struct Arithmetic<'a> {
    calculation: &'a Calculation,
    limits: &'a Limits,
    /// For each operand.
    ranges: Vec<Interval>,
}

impl<'a> Arithmetic<'a> {
    pub(super) fn new(calculation: &'a Calculation, limits: &'a Limits) -> Self {
        let ranges = calculation.operands.iter().map(|it| range_of(&it.expr, &it.space, limits)).collect();
        Self { calculation, limits, ranges }
    }

    /// The effect of an operand on a result whose numbers lie in this order, and the order of the operand's own.
    pub(super) fn follow(&self, operand: &Operand, space: &Space, order: NumericOrder) -> (Effect, NumericOrder) {
        let own = operand.space.laws().numeric.unwrap_or(NumericOrder::Flat);
        let with_order = |own| (self.effect(operand, space, [own, order]), own);
        if space.own().is_some() {
            // Nothing is known of which numbers its `valid` accepts.
            return (Effect::Unknown, own);
        } else if operand.space.is_keys() {
            // A key has no order but the one that suits its use.
            let [up, down] = [NumericOrder::Ascending, NumericOrder::Descending].map(with_order);
            return if down.0 < up.0 { down } else { up };
        } else if !operand.space.bot_is_zero() {
            // A number, once there, stays. `bot` and `top` must give what they are.
            let (top, own_top) = (&space.laws().top, &operand.space.laws().top);
            let passes_on = *space.bot() == Value::Bot && (own_top.is_none() || own_top == top);
            return (if passes_on { Effect::Rises } else { Effect::Unknown }, own);
        }
        with_order(own)
    }

    /// `orders` says how the numbers of the operand, and then of the result, lie in the orders of their spaces.
    fn effect(&self, operand: &Operand, space: &Space, orders: [NumericOrder; 2]) -> Effect {
        let mut trend = self.trend(Some(operand.var)).within(&Interval::of_space(space));
        for (infinity, slope) in [(Literal::Infinity, Slope::Falls), (Literal::NegativeInfinity, Slope::Rises)] {
            trend.answer = trend.answer.and(operand.space.value(&infinity).map_or(Slope::Level, |_| slope));
        }
        let number = in_order(in_order(trend.number, orders[1]), orders[0]);
        // A key starts without an answer of its own, and so does a value whose `zero` is a mere name.
        let starts_blank = operand.space.is_keys() || matches!(operand.space.zero(), Value::Blank(_));
        let start = if starts_blank { Slope::Rises } else { Slope::Level };
        match (number, number.and(in_order(trend.answer, orders[0])).and(start)) {
            (_, Slope::Level | Slope::Rises) => Effect::Rises,
            (_, Slope::Falls) => Effect::Falls,
            (Slope::Level | Slope::Rises, _) => Effect::LosesAnswer,
            _ => Effect::Unknown,
        }
    }

    fn trend(&self, moving: Option<Var>) -> Trend {
        let operands = &self.calculation.operands;
        Trend::of_term(&self.calculation.term, &|var| match operands.iter().position(|it| it.var == var) {
            Some(index) => Trend {
                number: if moving == Some(var) { Slope::Rises } else { Slope::Level },
                may_be_text: operands[index].space.is_keys(),
                ..Trend::level(self.ranges[index].clone())
            },
            None => Trend { may_be_text: true, ..Trend::level(self.limits.of(var)) },
        })
    }
}

/// Where the number of a value lies, if it has one.
fn range_of(expr: &Expr, space: &Space, limits: &Limits) -> Interval {
    let is_arithmetic = space.own().is_none()
        && space.one().as_number() == Some(&Number::ONE)
        && space.value_of_key(Key::Number(Number::integer(2))) == Some(space.add(space.one(), space.one()));
    let all = |operands: &[Expr], operator| {
        operands.iter().map(|it| range_of(it, space, limits)).reduce(|left, right| left.operate(operator, &right))
    };
    let range = match &expr.kind {
        ExprKind::Const(Value::Number(number)) => Some(Interval::exactly(number)),
        ExprKind::Add(operands) if is_arithmetic => all(operands, Operator::Add),
        ExprKind::Mul(operands) if is_arithmetic && !space.is_float() => all(operands, Operator::Multiply),
        // Elsewhere `zero` is a number, which a calculation without an answer has too.
        ExprKind::Calculate(calculation) if space.zero().as_number().is_none() => {
            Some(Arithmetic::new(calculation, limits).trend(None).range)
        }
        _ => None,
    };
    range.unwrap_or(Interval::ALL).intersection(&Interval::of_space(space))
}
