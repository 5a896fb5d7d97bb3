//! Which relations each one reads, and with what sign.

use std::collections::BTreeSet;
use std::sync::Arc;

use datalogo_pops::Space;
use datalogo_program::{Expr, ExprKind, Side};

use super::polarity::rises_with;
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
                each_atom(&rule.body, &head.space, Some(true), &mut |relation, rises| {
                    let used = stratum.scope.relations[relation].name.clone();
                    found.insert(Dependency { head: head.name.clone(), used, is_negative: rises != Some(true) });
                });
            }
        }
        found.into_iter().collect()
    }
}

/// `rises` tells whether the head rises or falls with the expression; `None` if it may do either.
fn each_atom(expr: &Expr, space: &Space, rises: Option<bool>, visit: &mut impl FnMut(usize, Option<bool>)) {
    match &expr.kind {
        ExprKind::Atom(atom) => visit(atom.relation, rises),
        ExprKind::Not(operand) => each_atom(operand, space, rises.map(|rises| !rises), visit),
        ExprKind::CompareValues(comparison, sides) => {
            for (side, comparison, other) in
                [(&sides[0], *comparison, &sides[1]), (&sides[1], comparison.flipped(), &sides[0])]
            {
                let Side::Value(space, value) = side else { continue };
                let rises = rises.zip(rises_with(space, comparison, other)).map(|(outer, inner)| outer == inner);
                each_atom(value, space, rises, visit);
            }
        }
        _ => expr.each_operand(space, &mut |operand, space| each_atom(operand, space, rises, visit)),
    }
}
