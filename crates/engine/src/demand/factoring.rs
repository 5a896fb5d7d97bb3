//! Rewrites of a linear recursion that only hands some of its columns on, as `Y` is in
//! `Anc(X, Y) :- Parent(X, Z), Anc(Z, Y)`.

use std::sync::Arc;

use datalogo_program::Stratum;

use super::Pattern;
use crate::context::Context;
use crate::form::{Literal, Origin, Part, Product, Scan, Slot};
use crate::lower::multiplies_out;
use crate::schedule::{Rules, carried_columns};
use crate::table::Table;

fn is_linear<'p>(stratum: &Stratum, rules: &Rules<'p>, context: &Context<'p>) -> bool {
    let is_plain = |product: &Product<'p>| product.is_polynomial(context) && multiplies_out(product.space);
    stratum.polynomial && stratum.linear && rules.products.iter().all(is_plain)
}

/// Whether the product takes this column of its head from that of its member's atom, and does nothing else with it.
fn hands_on(product: &Product<'_>, scan: &Scan<'_>, to: usize, from: usize) -> bool {
    let slot = product.head[to];
    let uses = product.literals.iter().map(Literal::slots).chain(product.factors.iter().map(|factor| factor.slots()));
    scan.projection.is_none() && scan.slots[from] == slot && uses.filter(|slots| slots.contains(slot)).count() == 1
}

fn member_scan<'a, 'p>(product: &'a mut Product<'p>) -> Option<&'a mut Scan<'p>> {
    product.literals.iter_mut().find_map(|literal| match literal {
        Literal::Scan(scan) if scan.member().is_some() => Some(scan),
        _ => None,
    })
}

/// Magic sets would find the ancestors of everybody on the way. This walks from each seed, keeping the product so far
/// in a second member, and applies the other rules where it gets to.
pub(super) fn factored<'p>(
    stratum: &Stratum,
    rules: &Rules<'p>,
    context: &Context<'p>,
    pattern: &Pattern,
    seeds: Arc<Table>,
) -> Option<Rules<'p>> {
    let [(arity, space)] = rules.members[..] else { return None };
    let free = || (0..arity).filter(|column| !pattern.contains(column));
    let fits =
        |product: &Product<'p>| product.member_scans().all(|scan| free().all(|it| hands_on(product, scan, it, it)));
    if !is_linear(stratum, rules, context) || free().count() == 0 || !rules.products.iter().all(fits) {
        return None;
    }
    let (walk, known) =
        (Origin::Member(1, Part::All), |slots: &[Slot]| Vec::from_iter(pattern.iter().map(|&it| slots[it])));
    let mut start = Product::new(1, pattern.len(), pattern.len(), space);
    start.join(Origin::Own(seeds), start.head.clone());
    start.head = start.head.repeat(2);
    let mut products = vec![start];
    for mut product in rules.products.iter().cloned() {
        let seed: Vec<Slot> = pattern.iter().map(|_| product.new_slot()).collect();
        let from = [seed.clone(), known(&product.head)].concat();
        if let Some(scan) = member_scan(&mut product) {
            let to = [seed, known(&scan.slots)].concat();
            (scan.origin, scan.slots, scan.atom) = (walk.clone(), from, None);
            (product.member, product.head) = (1, to);
        } else {
            product.multiply(walk.clone(), from);
            pattern.iter().zip(seed).for_each(|(&column, slot)| product.head[column] = slot);
        }
        products.push(product);
    }
    Some(Rules { members: vec![(arity, space), (pattern.len() * 2, space)], products })
}

/// The recursion without the column that it hands on. It adds up the problems of all that column's keys, so it meets
/// every cycle that any of them does, at the price of one.
pub(super) fn shadow<'p>(stratum: &Stratum, rules: &Rules<'p>, context: &Context<'p>) -> Option<Rules<'p>> {
    let has_finite_keys = !stratum.unbounded_keys && !stratum.has_limits_from_data;
    if !has_finite_keys || stratum.tolerance().is_some() || !is_linear(stratum, rules, context) {
        return None;
    }
    let (columns, mut shadow) = (carried_columns(rules, context)?, rules.clone());
    shadow.members.iter_mut().for_each(|(arity, _)| *arity -= 1);
    for product in &mut shadow.products {
        let to = columns[product.member];
        if !product.member_scans().all(|scan| scan.member().is_some_and(|it| hands_on(product, scan, to, columns[it])))
        {
            return None;
        }
        product.head.remove(to);
        if let Some(scan) = member_scan(product) {
            scan.slots.remove(columns[scan.member()?]);
            scan.atom = None;
        }
    }
    Some(shadow)
}
