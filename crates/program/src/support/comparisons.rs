//! What a comparison of values says of its keys: one that blank values fail confines them.

use datalogo_pops::{Key, Number, NumericOrder, Operation, Rounding, Space, Value};

use super::limits::limit;
use super::{Blank, Support, Supports};
use crate::{Comparison, Expr, ExprKind, Side, Term};

impl<'a> Supports<'a> {
    /// Where a comparison can have the value `truth`.
    pub(super) fn comparison(self, comparison: Comparison, [left, right]: [&'a Side; 2], truth: bool) -> Support<'a> {
        let mut parts =
            vec![self.side(left, comparison, right, truth), self.side(right, comparison.flipped(), left, truth)];
        match (left, right) {
            (Side::Value(left_space, left_value), Side::Value(right_space, right_value)) => {
                if Side::compare([left, right], comparison, [left_space.zero(), right_space.zero()]) != truth {
                    let sides = [(left_value, left_space), (right_value, right_space)];
                    parts.push(Support::or(sides.map(|(value, space)| self.outside(value, space, Blank::Zero))));
                }
            }
            (Side::Key(term), Side::Value(space, value)) | (Side::Value(space, value), Side::Key(term)) => {
                if comparison == Comparison::Equal && truth && term.as_number().is_none() {
                    parts.push(Support::ValueOf(term, space, value));
                }
            }
            (Side::Key(_), Side::Key(_)) => {}
        }
        Support::and(parts)
    }

    fn side(self, side: &'a Side, comparison: Comparison, other: &Side, truth: bool) -> Support<'a> {
        let Side::Value(space, expr) = side else { return Support::Everywhere };
        let can = |value: &Value| match other.constant() {
            Some(constant) => Side::compare([side, other], comparison, [value, &constant]) == truth,
            None if !truth || matches!(value, Value::Member(_)) && space.key_of_value(value).is_some() => true,
            None => !side.is_undefined(value) && can_hold(value, comparison, other),
        };
        if let ExprKind::Calculate(calculation) = &expr.kind
            && !can(space.zero())
            && space.is_keys()
        {
            return self.answers(calculation, space, &can);
        }
        let usual =
            match (side.constant().is_some() || can(space.zero()), side.constant().is_some() || can(space.bot())) {
                (false, false) => self.outside(expr, space, Blank::ZeroOrBot),
                (false, true) => self.outside(expr, space, Blank::Zero),
                (true, false) => self.outside(expr, space, Blank::Bot),
                (true, true) => Support::Everywhere,
            };
        let has_constants = matches!(expr.kind, ExprKind::Add(_) | ExprKind::Mul(_))
            && space.bot_is_zero()
            && space.laws().numeric.is_some();
        let resting = has_constants.then(|| self.resting_value(expr, space)).flatten();
        match resting.filter(|(value, _)| value != space.zero() && !can(value)) {
            Some((_, elsewhere)) => Support::and([usual, elsewhere]),
            None => usual,
        }
    }

    /// The value that an expression has outside a support: `D(X) + 1` is 1 wherever `D` lists nothing.
    fn resting_value(self, expr: &'a Expr, space: &'a Space) -> Option<(Value, Support<'a>)> {
        let (operation, operands) = match &expr.kind {
            ExprKind::Const(value) => return Some((value.clone(), Support::Nowhere)),
            ExprKind::Add(operands) => (Operation::Plus, operands),
            ExprKind::Mul(operands) => (Operation::Times, operands),
            _ => return Some((space.zero().clone(), self.outside(expr, space, Blank::Zero))),
        };
        let each: Option<Vec<_>> = operands.iter().map(|operand| self.resting_value(operand, space)).collect();
        let (values, supports): (Vec<_>, Vec<_>) = each?.into_iter().unzip();
        // An engine may combine three doubles in another order.
        if space.is_float() && values.iter().filter(|it| *it != space.zero()).count() > 2 {
            return None;
        }
        let rounding = Rounding::default();
        let apply = |so_far: Value, next| space.try_apply(operation, &so_far, next, &rounding).ok();
        let value = values[1..].iter().try_fold(values[0].clone(), apply)?;
        (space.is_float() || !rounding.happened()).then(|| (value, Support::or(supports)))
    }

    /// In `D(X) > K, K >= 0`, the two together say that `D(X) > 0`.
    fn beyond_limit(self, condition: &'a Expr, conditions: &[Expr]) -> Option<Support<'a>> {
        let ExprKind::CompareValues(comparison, sides) = &condition.kind else { return None };
        let (value, space, comparison, key) = match &**sides {
            [value @ Side::Value(space, _), Side::Key(key)] => (value, space, *comparison, key),
            [Side::Key(key), value @ Side::Value(space, _)] => (value, space, comparison.flipped(), key),
            _ => return None,
        };
        if !comparison.is_order() || matches!(key, Term::Const(_)) {
            return None;
        }
        let is_lower = matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual);
        let limit = limit(key, is_lower, conditions)?;
        let (comparison, number) = match limit.is_strict {
            // The key counts as the nearest double, which may be the limit's.
            _ if space.is_float() => (comparison, Number::from_f64(limit.number.to_f64())?),
            true => (if is_lower { Comparison::Greater } else { Comparison::Less }, limit.number),
            false => (comparison, limit.number),
        };
        Some(self.side(value, comparison, &Side::Key(Term::Const(Key::Number(number))), true))
    }

    /// What these conditions say of values only together. In `V = Total(X), V > 10`, the second comparison is really one
    /// of `Total(X)`.
    pub fn constrained_values(self, conditions: &'a [Expr]) -> Vec<Support<'a>> {
        let mut supports = Vec::from_iter(conditions.iter().filter_map(|it| self.beyond_limit(it, conditions)));
        for binding in conditions {
            let ExprKind::CompareValues(Comparison::Equal, sides) = &binding.kind else { continue };
            let ([Side::Key(Term::Var(var)), value] | [value, Side::Key(Term::Var(var))]) = &**sides else { continue };
            for condition in conditions {
                let (comparison, limit) = match &condition.kind {
                    ExprKind::CompareKeys(comparison, Term::Var(same), limit) if same == var => (*comparison, limit),
                    ExprKind::CompareKeys(comparison, limit, Term::Var(same)) if same == var => {
                        (comparison.flipped(), limit)
                    }
                    _ => continue,
                };
                supports
                    .extend(limit.as_number().map(|_| self.side(value, comparison, &Side::Key(limit.clone()), true)));
            }
        }
        supports
    }
}

/// Whether `value` compares so with some value that the other side can take.
fn can_hold(value: &Value, comparison: Comparison, other: &Side) -> bool {
    let (least, greatest) = match other {
        Side::Value(space, _) if space.is_keys() => return true,
        Side::Key(_) if comparison == Comparison::Equal => return value.as_number().is_some(),
        // Any finite number speaks for them all against an infinite one.
        Side::Key(_) => return value.as_number().is_some() || comparison.holds(value, &Value::integer(0)),
        // The `zero` of a space that the program defines need not be one end of its numbers.
        Side::Value(space, _) => match space.laws().numeric.filter(|_| space.own().is_none()) {
            Some(NumericOrder::Ascending) => (space.zero().clone(), Value::Infinity),
            Some(NumericOrder::Descending) => (Value::NegativeInfinity, space.zero().clone()),
            _ => (Value::NegativeInfinity, Value::Infinity),
        },
    };
    !comparison.is_order() || comparison.holds(value, &least) || comparison.holds(value, &greatest)
}
