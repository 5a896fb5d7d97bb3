//! Finds a count that every rule raises, such as `I` in `Rank(I, Y)`, or `I + J` in a table of edit distances.

use super::{Order, Rules};
use crate::form::Product;

/// Only so many columns are tried, alone and in pairs.
const MAX_COLUMNS: usize = 6;

/// The products must be polynomial.
pub(crate) fn counter(rules: &Rules<'_>) -> Option<Order> {
    let columns = rules.members.iter().map(|(arity, _)| *arity).min()?.min(MAX_COLUMNS);
    let singles = || (0..columns).flat_map(|column| [(column, 1), (column, -1)]);
    let pairs = singles().flat_map(|a| singles().filter(move |b| a.0 < b.0).map(move |b| vec![a, b]));
    let mut candidates = singles().map(|single| vec![single]).chain(pairs);
    candidates.find(|weights| rules.products.iter().all(|product| raises(product, weights))).map(Order::Count)
}

fn raises(product: &Product<'_>, weights: &[(usize, i64)]) -> bool {
    product.member_scans().all(|scan| {
        let rise = |&(column, weight): &(usize, i64)| {
            Some(weight * product.distance(*scan.slots.get(column)?, product.head[column])?)
        };
        scan.projection.is_none() && weights.iter().map(rise).sum::<Option<i64>>() > Some(0)
    })
}
