//! Products that start from the delta: the tuples that the last round changed.

use datalogo_program::{Support, Supports};

use super::Draft;
use crate::context::Context;
use crate::form::{Age, Literal, Origin, Part, Product, Scan};

pub(super) fn reads_recent_rows(support: &Support<'_>) -> bool {
    match support {
        Support::Rows(rows) => rows.recent,
        Support::And(parts) => parts.iter().any(reads_recent_rows),
        Support::Exists(_, body) => reads_recent_rows(body),
        _ => false,
    }
}

impl<'p> Product<'p> {
    /// Products that, between them, have every row of this one whose value a delta can have raised.
    pub(crate) fn with_deltas(&self, context: &Context<'p>) -> Vec<Self> {
        let mut variants = self.with_each_delta(|_, _| {});
        let supports: Supports<'p> = context.supports;
        for change in self.expressions().into_iter().flat_map(|(expr, space)| supports.changes(expr, space)) {
            let Some(variant) = Draft::new(context, self.clone()).satisfying(&change) else { continue };
            let delta = variant.scans().find(|scan| scan.is_delta());
            let is_it =
                |scan: &Scan<'_>| delta.is_some_and(|it| it.member() == scan.member() && it.slots == scan.slots);
            if !self.member_scans().any(|scan| scan.projection.is_none() && is_it(scan)) {
                variants.push(variant);
            }
        }
        variants
    }

    /// Products that have each row of this one exactly once: in the round that settles the last of its atoms.
    pub(crate) fn with_last_settled(&self) -> Vec<Self> {
        self.with_each_delta(|scan, is_earlier| {
            scan.origin = Origin::Member(scan.member().unwrap_or_default(), Part::Settled);
            scan.age = if is_earlier { Age::Old } else { Age::Any };
        })
    }

    /// A copy for each scan of a member, which reads the delta there. `others` hears of the other such scans, and
    /// whether they come earlier.
    fn with_each_delta(&self, others: impl Fn(&mut Scan<'p>, bool)) -> Vec<Self> {
        let variant = |row| {
            let (mut product, mut is_earlier) = (self.clone(), true);
            for literal in &mut product.literals {
                match literal {
                    Literal::Scan(Scan { origin: Origin::Member(_, part), row: own, .. }) if *own == row => {
                        (*part, is_earlier) = (Part::Delta, false);
                    }
                    Literal::Scan(scan) if scan.member().is_some() => others(scan, is_earlier),
                    _ => {}
                }
            }
            product
        };
        self.member_scans().map(|scan| variant(scan.row)).collect()
    }

    /// Whether it reads members only by multiplying by their atoms.
    pub(crate) fn is_polynomial(&self, context: &Context<'p>) -> bool {
        !self.expressions().iter().any(|(expr, _)| expr.mentions_member(context.scope.members))
    }
}
