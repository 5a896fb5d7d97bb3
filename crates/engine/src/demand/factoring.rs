//! Rewrites of a linear recursion that only hands some of its columns on, as `Y` is in
//! `Anc(X, Y) :- Parent(X, Z), Anc(Z, Y)`.

use datalogo_program::Stratum;

use super::Guard;
use crate::context::Context;
use crate::form::{Literal, Origin, Part, Product, Scan, Slot};
use crate::lower::multiplies_out;
use crate::schedule::{Rules, carried_columns};

fn is_linear<'p>(stratum: &Stratum, rules: &Rules<'p>, context: &Context<'p>) -> bool {
    let is_plain = |product: &Product<'p>| {
        product.is_polynomial(context) && multiplies_out(product.space) && product.member_scans().count() <= 1
    };
    stratum.polynomial && rules.products.iter().all(is_plain)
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
/// in one more member for each, and applies the other rules where it gets to. It pays if the seeds are few.
pub(super) fn factored<'p>(
    stratum: &Stratum,
    rules: &Rules<'p>,
    context: &Context<'p>,
    (asked, pattern, seeds): &Guard,
    guards: &[Guard],
) -> Option<Rules<'p>> {
    let count = rules.members.len();
    let has_one_each = guards.len() == count && guards.iter().enumerate().all(|(member, guard)| guard.0 == member);
    let reached: usize = guards.iter().map(|(.., keys)| keys.len()).sum();
    if !has_one_each
        || guards[*asked].1 != *pattern
        || seeds.len().pow(2) >= reached
        || !is_linear(stratum, rules, context)
    {
        return None;
    }
    let known = |member: usize, slots: &[Slot]| Vec::from_iter(guards[member].1.iter().map(|&column| slots[column]));
    let free = |member: usize| Vec::from_iter((0..rules.members[member].0).filter(|it| !guards[member].1.contains(it)));
    let fits = |product: &Product<'p>| {
        product.member_scans().all(|scan| {
            let (to, from) = (free(product.member), scan.member().map(free).unwrap_or_default());
            to.len() == from.len() && to.into_iter().zip(from).all(|(to, from)| hands_on(product, scan, to, from))
        })
    };
    if free(*asked).is_empty() || !rules.products.iter().all(fits) {
        return None;
    }
    let space = rules.members[*asked].1;
    let mut start = Product::new(count + asked, pattern.len(), pattern.len(), space);
    start.join(Origin::Own(seeds.clone()), start.head.clone());
    start.head = start.head.repeat(2);
    let mut products = vec![start];
    for mut product in rules.products.iter().cloned() {
        let seed: Vec<Slot> = pattern.iter().map(|_| product.new_slot()).collect();
        let walk = Origin::Member(count + product.member, Part::All);
        let from = [seed.clone(), known(product.member, &product.head)].concat();
        if let Some(scan) = member_scan(&mut product) {
            let next = scan.member()?;
            let to = [seed, known(next, &scan.slots)].concat();
            (scan.origin, scan.slots, scan.atom) = (walk, from, None);
            (product.member, product.head) = (count + next, to);
        } else {
            product.multiply(walk, from);
            let mut head = vec![0; rules.members[*asked].0];
            pattern.iter().zip(seed).for_each(|(&column, slot)| head[column] = slot);
            free(*asked).into_iter().zip(free(product.member)).for_each(|(to, from)| head[to] = product.head[from]);
            (product.member, product.head) = (*asked, head);
        }
        products.push(product);
    }
    let walks = guards.iter().map(|(_, own, _)| (pattern.len() + own.len(), space));
    Some(Rules { members: rules.members.iter().copied().chain(walks).collect(), products })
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
