//! What the other conditions of a product say of a key's number.

use datalogo_pops::{Number, NumericOrder, Rounding};

use crate::{Comparison, Expr, ExprKind, Function, Operator, Side, Term};

/// A number that a key does not pass.
#[derive(Clone)]
pub(super) struct Limit {
    pub(super) number: Number,
    /// Whether the key does not reach it either.
    pub(super) is_strict: bool,
}

impl Limit {
    fn at(number: &Number) -> Self {
        Self { number: number.clone(), is_strict: false }
    }
}

/// The tightest limit on a term, from below or from above, where all the conditions hold and the term is a number.
pub(super) fn limit(term: &Term, is_lower: bool, conditions: &[Expr]) -> Option<Limit> {
    let stated = conditions.iter().filter_map(|condition| stated(term, is_lower, condition));
    let tightness = |it: &Limit| (if is_lower { it.number.clone() } else { it.number.negated() }, it.is_strict);
    stated.chain(computed(term, is_lower, conditions)).max_by_key(tightness)
}

fn stated(term: &Term, is_lower: bool, condition: &Expr) -> Option<Limit> {
    let (comparison, other) = match &condition.kind {
        ExprKind::CompareKeys(comparison, same, other) if same == term => (*comparison, other),
        ExprKind::CompareKeys(comparison, other, same) if same == term => (comparison.flipped(), other),
        ExprKind::InRange(terms) if terms[0] == *term => (Comparison::Equal, &terms[if is_lower { 1 } else { 2 }]),
        ExprKind::CompareValues(Comparison::Equal, sides) => {
            let ([Side::Key(same), Side::Value(space, _)] | [Side::Value(space, _), Side::Key(same)]) = &**sides else {
                return None;
            };
            let starts_at_zero = space.own().is_none() && space.laws().numeric == Some(NumericOrder::Ascending);
            return space.zero().as_number().filter(|_| same == term && is_lower && starts_at_zero).map(Limit::at);
        }
        _ => return None,
    };
    let is_strict = match if is_lower { comparison } else { comparison.flipped() } {
        Comparison::Greater => true,
        Comparison::GreaterOrEqual | Comparison::Equal => false,
        _ => return None,
    };
    Some(Limit { number: other.as_number()?.clone(), is_strict })
}

fn computed(term: &Term, is_lower: bool, conditions: &[Expr]) -> Option<Limit> {
    match term {
        Term::Call(Function::Builtin(it), _) if is_lower && matches!(it.name, "abs" | "length" | "sqrt") => {
            Some(Limit::at(&Number::ZERO))
        }
        Term::Chain(first, rest) => {
            rest.iter().try_fold(limit(first, is_lower, conditions)?, |left, (operator, term)| {
                let right = limit(term, is_lower != (*operator == Operator::Subtract), conditions)?;
                match operator {
                    Operator::Add | Operator::Subtract => Some(Limit {
                        number: operator.apply(&left.number, &right.number, &Rounding::default())?,
                        is_strict: left.is_strict || right.is_strict,
                    }),
                    // Rounding may move a product, but not past 0.
                    _ => (is_lower && !left.number.is_negative() && !right.number.is_negative())
                        .then(|| Limit::at(&Number::ZERO)),
                }
            })
        }
        _ => term.as_number().map(Limit::at),
    }
}
