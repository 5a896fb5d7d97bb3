//! How a rule's value moves when a recursive atom rises.

use datalogo_pops::{Negation, NumericOrder, Space, Stability};
use datalogo_program::{Calculation, Comparison, Expr, ExprKind, Rule, Side, Site, Stratum};
use rustc_hash::FxHashSet;

use super::arithmetic::{Arithmetic, Effect};
use super::interval::Limits;
use crate::finding::Spot;

pub(super) struct Offence<'a> {
    /// The operation.
    pub(super) spot: Spot,
    pub(super) cause: Cause<'a>,
    /// The recursive atom under it, and that atom's member.
    pub(super) atom: Site,
    pub(super) used: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Cause<'a> {
    Negation,
    Comparison(&'a Space),
    /// A condition guards a value of this space, whose `bot` is not `zero`.
    Guard(&'a Space),
    Unordered(&'a Space),
    Arithmetic(Effect, &'a Space),
    Aggregate,
}

#[derive(Clone, Copy)]
enum Polarity<'a> {
    Rises,
    /// Because of this operation; another like it cancels it.
    Falls(Site, Cause<'a>),
    Either(Site, Cause<'a>),
}

impl<'a> Polarity<'a> {
    fn flipped(self, site: Site, cause: Cause<'a>) -> Self {
        match self {
            Self::Rises => Self::Falls(site, cause),
            Self::Falls(..) => Self::Rises,
            Self::Either(..) => self,
        }
    }

    fn lost(self, site: Site, cause: Cause<'a>) -> Self {
        if let Self::Either(..) = self { self } else { Self::Either(site, cause) }
    }
}

/// One for each offending atom, by member and in the order of the text.
pub(super) fn all_offences(stratum: &Stratum) -> Vec<Offence<'_>> {
    let mut found = Vec::new();
    for rule in stratum.rules.iter().filter(|_| stratum.recursive) {
        let space = &stratum.members()[rule.head].space;
        let mut walk = Walk { stratum, rule, limits: Limits::of_rule(rule), head_space: space, found: &mut found };
        walk.visit(&rule.body, space, Polarity::Rises);
    }
    found
}

/// One for each offending operation.
pub(super) fn offences(stratum: &Stratum) -> Vec<Offence<'_>> {
    let (mut found, mut seen) = (all_offences(stratum), FxHashSet::default());
    // Without an order every recursive atom offends, and one of them says it all.
    found.retain(|it| {
        seen.insert(if let Cause::Unordered(_) = it.cause { Spot { site: 0, ..it.spot } } else { it.spot })
    });
    found
}

struct Walk<'a, 'f> {
    stratum: &'a Stratum,
    rule: &'a Rule,
    limits: Limits,
    head_space: &'a Space,
    found: &'f mut Vec<Offence<'a>>,
}

impl<'a> Walk<'a, '_> {
    fn visit(&mut self, expr: &'a Expr, space: &'a Space, polarity: Polarity<'a>) {
        match &expr.kind {
            ExprKind::Atom(atom) if atom.relation < self.stratum.scope.members => {
                let own = &self.stratum.members()[atom.relation].space;
                let unordered =
                    [space, own, self.head_space].into_iter().find(|it| it.laws().stability == Stability::Unordered);
                let polarity = unordered.map_or(polarity, |space| Polarity::Either(expr.site, Cause::Unordered(space)));
                if let Polarity::Falls(site, cause) | Polarity::Either(site, cause) = polarity {
                    self.found.push(Offence {
                        spot: Spot::in_rule(self.rule, site),
                        cause,
                        atom: expr.site,
                        used: atom.relation,
                    });
                }
            }
            ExprKind::Not(operand) if space.has_events() => {
                self.visit(operand, space, polarity.lost(expr.site, Cause::Negation))
            }
            ExprKind::Not(operand) if space.laws().negation == Negation::Antitone => {
                self.visit(operand, space, polarity.flipped(expr.site, Cause::Negation))
            }
            ExprKind::Guard { body, condition } => {
                self.visit_guard(condition, space, polarity);
                self.visit(body, space, polarity);
            }
            ExprKind::Tuple(parts) => parts.iter().zip(space.parts()).for_each(|(part, own)| {
                let polarity = if own.is_bool() { self.as_guard(part, space, polarity) } else { polarity };
                self.visit(part, own, polarity)
            }),
            ExprKind::CompareValues(comparison, sides) => {
                for (side, comparison, other) in
                    [(&sides[0], *comparison, &sides[1]), (&sides[1], comparison.flipped(), &sides[0])]
                {
                    let Side::Value(space, value) = side else { continue };
                    if let ExprKind::Calculate(calculation) = &value.kind
                        && space.is_keys()
                        && comparison.is_order()
                    {
                        self.visit_calculation((calculation, expr.site), space, order_wanted(comparison), polarity);
                        continue;
                    }
                    let polarity = match rises_with(space, comparison, other) {
                        Some(true) => polarity,
                        Some(false) => polarity.flipped(expr.site, Cause::Comparison(space)),
                        None if matches!(value.kind, ExprKind::Aggregate(_)) => polarity,
                        None => polarity.lost(expr.site, Cause::Comparison(space)),
                    };
                    self.visit(value, space, polarity);
                }
            }
            ExprKind::Calculate(calculation) => {
                let order = space.laws().numeric.unwrap_or(NumericOrder::Flat);
                self.visit_calculation((calculation, expr.site), space, order, polarity);
            }
            ExprKind::Aggregate(_) => {
                let polarity = Polarity::Either(expr.site, Cause::Aggregate);
                expr.each_operand(space, &mut |operand, space| self.visit(operand, space, polarity));
            }
            _ => expr.each_operand(space, &mut |operand, space| self.visit(operand, space, polarity)),
        }
    }

    /// `order` says which way the result's number should move.
    fn visit_calculation(
        &mut self,
        (calculation, site): (&'a Calculation, Site),
        space: &'a Space,
        order: NumericOrder,
        polarity: Polarity<'a>,
    ) {
        let members = self.stratum.scope.members;
        let arithmetic = Arithmetic::new(calculation, &self.limits);
        let recursive = calculation.operands.iter().filter(|operand| operand.expr.mentions_member(members));
        for (operand, (effect, own_order)) in
            Vec::from_iter(recursive.map(|it| (it, arithmetic.follow(it, space, order))))
        {
            let shown = [space, &operand.space].into_iter().find(|it| !it.is_keys()).unwrap_or(self.head_space);
            let polarity = match effect {
                Effect::Rises => polarity,
                Effect::Falls => polarity.flipped(site, Cause::Arithmetic(effect, shown)),
                _ => polarity.lost(site, Cause::Arithmetic(effect, shown)),
            };
            match &operand.expr.kind {
                ExprKind::Calculate(inner) => {
                    self.visit_calculation((inner, operand.expr.site), &operand.space, own_order, polarity);
                }
                _ => self.visit(&operand.expr, &operand.space, polarity),
            }
        }
    }

    fn visit_guard(&mut self, condition: &'a Expr, space: &'a Space, polarity: Polarity<'a>) {
        let parts = if let ExprKind::Mul(parts) = &condition.kind { parts } else { std::slice::from_ref(condition) };
        parts.iter().for_each(|part| self.visit(part, Space::bool(), self.as_guard(part, space, polarity)));
    }

    fn as_guard(&self, condition: &Expr, space: &'a Space, polarity: Polarity<'a>) -> Polarity<'a> {
        let dense = [space, self.head_space].into_iter().find(|space| !space.bot_is_zero());
        dense.map_or(polarity, |space| polarity.lost(condition.site, Cause::Guard(space)))
    }
}

/// Which way the left side of `<` or `>` must move for the comparison to stay true.
pub(super) fn order_wanted(comparison: Comparison) -> NumericOrder {
    let wants_more = matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual);
    if wants_more { NumericOrder::Ascending } else { NumericOrder::Descending }
}

/// Whether a comparison can only become true as its left side rises in its space, or only false; `None` if neither.
pub(super) fn rises_with(space: &Space, comparison: Comparison, other: &Side) -> Option<bool> {
    let (laws, constant) = (space.laws(), other.constant());
    let is_equal = comparison == Comparison::Equal;
    if space.is_keys() {
        return None;
    } else if !comparison.is_order() && constant.as_ref() == Some(space.bot()) {
        return Some(!is_equal);
    } else if laws.height == Some(1) && !space.bot_is_zero() {
        // Every comparison fails while the value is undefined, and once defined it stays.
        return Some(true);
    } else if !comparison.is_order() {
        let constant = constant?;
        let is_top = laws.top.as_ref() == Some(&constant);
        let has_greater = laws.top.is_some() && !is_top;
        return match space.bot_is_zero() {
            true => is_top.then_some(is_equal),
            // `!=` fails at `bot`, so it is no mirror of `=`. In a flat space, only `top` lies above a defined value.
            false if is_equal => is_top.then_some(true),
            false => (has_greater && laws.height == Some(2) && space.parts().is_empty()).then_some(true),
        };
    }
    let wants_more = matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual);
    let rises = match laws.numeric? {
        NumericOrder::Ascending => wants_more,
        NumericOrder::Descending => !wants_more,
        NumericOrder::Flat => return None,
    };
    // A `zero` that is no number fails every comparison, so one that later fails again goes both ways.
    (rises || space.zero().compare_numbers(space.zero()).is_some()).then_some(rises)
}
