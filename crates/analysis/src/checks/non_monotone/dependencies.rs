//! Which relations each one reads, and with what sign.

use std::collections::BTreeSet;
use std::sync::Arc;

use datalogo_pops::{NumericOrder, Space};
use datalogo_program::{Calculation, Expr, ExprKind, Side};

use super::arithmetic::{Arithmetic, Effect};
use super::interval::Limits;
use super::polarity::{order_wanted, rises_with};
use crate::Checked;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Dependency {
    pub head: Arc<str>,
    pub used: Arc<str>,
    /// Under `not`, or in a comparison that can fail as the relation rises. Two negations cancel.
    pub is_negative: bool,
}

impl Checked {
    /// Sorted. A relation that a head reads in both ways is listed twice.
    pub fn dependencies(&self) -> Vec<Dependency> {
        let mut found = BTreeSet::new();
        for stratum in self.strata.iter().map(|info| &info.stratum) {
            for rule in &stratum.rules {
                let head = &stratum.members()[rule.head];
                Limits::of_rule(rule).each_atom(&rule.body, &head.space, Some(true), &mut |relation, rises| {
                    let used = stratum.scope.relations[relation].name.clone();
                    found.insert(Dependency { head: head.name.clone(), used, is_negative: rises != Some(true) });
                });
            }
        }
        found.into_iter().collect()
    }
}

/// Hears of a relation, and whether the head rises or falls with it; `None` if it may do either.
type Visit<'v> = &'v mut dyn FnMut(usize, Option<bool>);

impl Limits {
    fn each_atom(&self, expr: &Expr, space: &Space, rises: Option<bool>, visit: Visit<'_>) {
        match &expr.kind {
            ExprKind::Atom(atom) => visit(atom.relation, rises),
            ExprKind::Not(operand) => self.each_atom(operand, space, rises.map(|rises| !rises), visit),
            ExprKind::CompareValues(comparison, sides) => {
                for (side, comparison, other) in
                    [(&sides[0], *comparison, &sides[1]), (&sides[1], comparison.flipped(), &sides[0])]
                {
                    match side {
                        Side::Key(_) => {}
                        Side::Value(space, Expr { kind: ExprKind::Calculate(calculation), .. })
                            if space.is_keys() && comparison.is_order() =>
                        {
                            self.each_operand(calculation, (space, order_wanted(comparison)), rises, visit);
                        }
                        Side::Value(space, value) => {
                            self.each_atom(value, space, times(rises, rises_with(space, comparison, other)), visit);
                        }
                    }
                }
            }
            ExprKind::Calculate(calculation) => {
                let order = space.laws().numeric.unwrap_or(NumericOrder::Flat);
                self.each_operand(calculation, (space, order), rises, visit);
            }
            ExprKind::Aggregate(_) => expr.each_operand(space, &mut |it, space| self.each_atom(it, space, None, visit)),
            _ => expr.each_operand(space, &mut |operand, space| self.each_atom(operand, space, rises, visit)),
        }
    }

    fn each_operand(
        &self,
        calculation: &Calculation,
        result: (&Space, NumericOrder),
        rises: Option<bool>,
        visit: Visit<'_>,
    ) {
        let arithmetic = Arithmetic::new(calculation, self);
        for operand in &calculation.operands {
            let effect = arithmetic.follow(operand, result.0, result.1).0;
            let own = matches!(effect, Effect::Rises | Effect::Falls).then_some(effect == Effect::Rises);
            self.each_atom(&operand.expr, &operand.space, times(rises, own), visit);
        }
    }
}

fn times(outer: Option<bool>, inner: Option<bool>) -> Option<bool> {
    Some(outer? == inner?)
}
