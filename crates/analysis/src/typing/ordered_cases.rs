//! A `case` on a recursive condition, as a sum of what each arm adds to the next lower one.
//!
//! `case { c: 10; else: 2 }` is `{ 10 | c } + { 2 | not c }`, which reads `c` both ways. It is also `2 + { 8 | c }`,
//! which the checks, the bounds and the engines all see to be monotone.

use datalogo_pops::{Literal, Operation, Rounding, Space, Value};
use datalogo_program::{Expr, ExprKind, Site};

use super::{Typer, add, constant, guarded, is_wildcard, mul};
use crate::item::Arm;

/// Each arm is compared with every other.
const MAX_ARMS: usize = 16;

impl Typer<'_> {
    /// `None` unless a condition is recursive and the arms from there on are in some order.
    ///
    /// The arms of a whole body each sum over their own variables, so there they must all have the same.
    pub(super) fn ordered_case(&mut self, arms: &[Arm], space: &Space, site: Site, is_body: bool) -> Option<Expr> {
        let is_semiring = space.bot_is_zero() && space.laws().distributive && space.laws().zero_absorbs;
        if !self.orders_cases || !is_semiring || space.has_events() || !(2..=MAX_ARMS).contains(&arms.len()) {
            return None;
        }
        self.attempt(|this| {
            let outer = this.implicit.len();
            let mut conditions = Vec::new();
            for condition in arms.iter().filter_map(|arm| arm.condition.as_ref()) {
                conditions.push(this.condition(condition).ok()?);
            }
            if this.implicit[outer..].iter().any(|&var| is_body || is_wildcard(&this.variables[var])) {
                return None;
            }
            let first = conditions.iter().position(|it| it.mentions_member(this.scope.members))?;
            let mut terms = Vec::new();
            for index in 0..first {
                terms.push(this.arm(&arms[..=index], space, Self::negated_condition).ok()?);
            }
            let mut values = Vec::new();
            for arm in &arms[first..] {
                values.push(this.value(&arm.value, space).ok()?);
            }
            let has_all_variables = |it: &Expr| this.implicit.iter().all(|&var| it.free_variables().contains(var));
            if is_body && !terms.iter().chain(&values).all(has_all_variables) {
                return None;
            }
            let mut reached = vec![false; first];
            reached.resize(arms.len(), true);
            for (index, excess) in ascent(&values, space)? {
                if let Some(excess) = excess {
                    let conditions = this.picks_one_of(arms, &reached)?;
                    terms.push(guarded(excess, conditions, space, arms[first + index].site));
                }
                reached[first + index] = false;
            }
            Some(if terms.is_empty() { constant(space.zero().clone(), site) } else { add(terms, site) })
        })
    }

    /// The conditions under which the arm that applies is a wanted one. Each arm's is read in just one way.
    fn picks_one_of(&mut self, arms: &[Arm], wanted: &[bool]) -> Option<Vec<Expr>> {
        // `None` is false, and no conditions are true.
        let mut later: Option<Vec<Expr>> = None;
        for (arm, &is_wanted) in arms.iter().zip(wanted).rev() {
            later = match (&arm.condition, is_wanted, later) {
                (None, ..) => is_wanted.then(Vec::new),
                (Some(_), false, None) => None,
                (Some(condition), false, Some(rest)) => {
                    Some([vec![self.negated_condition(condition).ok()?], rest].concat())
                }
                (Some(_), true, Some(rest)) if rest.is_empty() => Some(rest),
                (Some(condition), true, rest) => {
                    let rest = rest.map(|rest| mul(rest, Space::bool(), arm.site));
                    let ways = [self.condition(condition).ok()?].into_iter().chain(rest).collect();
                    Some(vec![add(ways, arm.site)])
                }
            };
        }
        later
    }
}

/// The places of the values from the least to the greatest, each with what it adds to the one before, if anything.
fn ascent(values: &[Expr], space: &Space) -> Option<Vec<(usize, Option<Expr>)>> {
    let sums: Vec<Vec<Monomial<'_>>> = values.iter().map(|value| monomials(value, space)).collect();
    let mut order: Vec<usize> = (0..sums.len()).rev().collect();
    order.sort_by_cached_key(|&it| sums.iter().filter(|lower| excess(&sums[it], lower, space).is_some()).count());
    let mut lower = &[][..];
    let step = |index: usize| {
        let rest = excess(&sums[index], std::mem::replace(&mut lower, &sums[index]), space)?;
        let terms: Vec<Expr> = rest.iter().map(|it| it.expr(space)).collect();
        Some((index, (!terms.is_empty()).then(|| add(terms, values[index].site))))
    };
    order.into_iter().map(step).collect()
}

/// A constant times other factors.
#[derive(Clone)]
struct Monomial<'a> {
    coefficient: Value,
    factors: Vec<&'a Expr>,
    site: Site,
}

fn monomials<'a>(expr: &'a Expr, space: &Space) -> Vec<Monomial<'a>> {
    let mut factors: Vec<&Expr> = match &expr.kind {
        ExprKind::Add(operands) => return operands.iter().flat_map(|it| monomials(it, space)).collect(),
        ExprKind::Mul(factors) => factors.iter().collect(),
        _ => vec![expr],
    };
    let place = factors.iter().position(|it| matches!(it.kind, ExprKind::Const(_)));
    let coefficient = match place.map(|place| &factors.remove(place).kind) {
        Some(ExprKind::Const(value)) => value.clone(),
        _ => space.one().clone(),
    };
    Vec::from_iter((coefficient != *space.zero()).then_some(Monomial { coefficient, factors, site: expr.site }))
}

impl Monomial<'_> {
    fn expr(&self, space: &Space) -> Expr {
        let coefficient = (self.coefficient != *space.one()).then(|| constant(self.coefficient.clone(), self.site));
        mul(coefficient.into_iter().chain(self.factors.iter().copied().cloned()).collect(), space, self.site)
    }

    /// Whether it has the other's factors. It may lack some where a factor can only lower a product.
    fn has_factors_of(&self, lower: &Self, space: &Space) -> bool {
        let mut rest: Vec<Expr> = lower.factors.iter().map(|it| without_sites(it)).collect();
        let mut take = |factor: Expr| rest.iter().position(|it| *it == factor).map(|place| rest.swap_remove(place));
        self.factors.iter().all(|it| take(without_sites(it)).is_some())
            && (rest.is_empty() || space.laws().one_absorbs_sums)
    }
}

fn without_sites(expr: &Expr) -> Expr {
    fn clear(expr: &mut Expr) {
        expr.site = 0;
        expr.each_operand_mut(&mut clear);
    }
    let mut copy = expr.clone();
    clear(&mut copy);
    copy
}

/// What added to `lower` gives `upper`, if that can be seen term by term.
fn excess<'a>(upper: &[Monomial<'a>], lower: &[Monomial<'a>], space: &Space) -> Option<Vec<Monomial<'a>>> {
    let mut rest = upper.to_vec();
    for term in lower {
        let mut alike = rest.iter_mut().filter(|it| it.has_factors_of(term, space));
        alike.find_map(|it| difference(&it.coefficient, &term.coefficient, space).map(|left| it.coefficient = left))?;
    }
    rest.retain(|it| it.coefficient != *space.zero());
    Some(rest)
}

fn difference(upper: &Value, lower: &Value, space: &Space) -> Option<Value> {
    let numbers = upper.as_number().zip(lower.as_number()).filter(|_| !space.laws().idempotent);
    let of_numbers = numbers.and_then(|(upper, lower)| space.value(&Literal::Number(upper.minus(lower))));
    let makes_up =
        |it: &Value| space.try_apply(Operation::Plus, lower, it, &Rounding::default()).is_ok_and(|sum| sum == *upper);
    of_numbers.into_iter().chain([upper.clone()]).find(makes_up)
}
