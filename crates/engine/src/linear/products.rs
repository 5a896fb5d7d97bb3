//! Elimination on products, which demand may have rewritten. It is the schedule for `prob`.
//!
//! Iteration would work out "reachable in at most t steps" for each t, and those events have far larger diagrams than
//! the fixpoint does.

use datalogo_pops::Space;

use super::least_solution;
use crate::budget::Limit;
use crate::execute::{Executor, Member};
use crate::form::{Factor, Product};
use crate::ground::Ground;
use crate::history::History;
use crate::schedule::{self, Job, Order, Plans, Rules};
use crate::table::{Table, Tuples};

/// Whether polynomial rules are linear, and would have finitely many tuples even without their factors.
pub(crate) fn can_eliminate(rules: &Rules<'_>) -> bool {
    rules.products.iter().all(|product| {
        let copies_keys = product.head.iter().all(|slot| product.scans().any(|scan| scan.slots.contains(slot)));
        product.member_scans().count() <= 1
            && product.member_scans().all(|scan| scan.projection.is_none())
            && (copies_keys || product.factors.iter().all(|factor| matches!(factor, Factor::Row(_))))
    })
}

/// Fills the members with the least solution.
pub(crate) fn eliminate<'p>(job: Job<'_, 'p>, members: &mut [Member]) -> Result<(), Limit> {
    let space = job.rules.members[0].1;
    let possible = possible_tuples(job, space)?;
    let mut values = least_solution(job.store, &equations(job, &possible)?, space)?.into_iter();
    for (member, possible) in members.iter_mut().zip(possible) {
        let tuples = possible.all.into_tuples();
        let tuples = Tuples { values: values.by_ref().take(tuples.len()).collect(), ..tuples };
        member.all = Table::of(tuples.without(space.zero()), space);
    }
    Ok(())
}

/// Every tuple that has a derivation, each with the value `one`.
fn possible_tuples<'p>(job: Job<'_, 'p>, space: &Space) -> Result<Vec<Member>, Limit> {
    let as_join = |product: &Product<'p>| Product { space: Space::bool(), factors: Vec::new(), ..product.clone() };
    let joins = Rules {
        members: job.rules.members.iter().map(|&(arity, _)| (arity, Space::bool())).collect(),
        products: job.rules.products.iter().map(as_join).collect(),
    };
    let (mut found, mut members) = (joins.empty_members(), job.rules.empty_members());
    schedule::solve(Job::new(job.store, job.context, &joins), &Order::Steps, &mut found, &mut History::default())?;
    for (member, found) in members.iter_mut().zip(found) {
        member.all.insert_all(&found.all.keys(), found.all.len(), space.one());
    }
    Ok(members)
}

/// While the members are `one`, a product's value is the coefficient of the tuple that it reads.
fn equations<'p>(job: Job<'_, 'p>, members: &[Member]) -> Result<Ground, Limit> {
    let mut firsts = vec![0];
    members.iter().for_each(|member| firsts.push(firsts[firsts.len() - 1] + member.all.len() as u32));
    let mut ground = Ground::new(firsts[members.len()] as usize);
    for product in &job.rules.products {
        let read = product.member_scans().find_map(|scan| Some((scan.member()?, &scan.slots[..])));
        let head = [&product.head[..], read.map_or(&[], |(_, slots)| slots)].concat();
        let mut plans = Plans::new([Product { head, ..product.clone() }]);
        let derived = plans.derive_all(ground.atoms, Executor::new(job.store, job.context, members))?;
        for terms in derived.into_values().flat_map(|sum| sum.into_parts()) {
            let keys = terms.keys();
            let (head, body) = keys.split_at(product.head.len());
            let atoms = |member: usize, keys: &[&[u32]]| -> Vec<u32> {
                members[member].all.find_all(keys, terms.len()).into_iter().map(|row| firsts[member] + row).collect()
            };
            let (heads, bodies) = (atoms(product.member, head), read.map(|(member, _)| atoms(member, body)));
            for (row, head) in heads.into_iter().enumerate() {
                ground.push(head, terms.values.get(row), bodies.as_ref().map_or(&[], |bodies| &bodies[row..=row]));
            }
            job.store.fits(ground.len() * 64 + ground.coefficients.bytes())?;
        }
    }
    Ok(ground)
}
