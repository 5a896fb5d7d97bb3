//! Takes up each tuple once all its derivations are in, as Kahn's topological sort does. No ground graph is kept: a
//! first pass counts each tuple's derivations, and the second counts them off.

use std::sync::LazyLock;

use datalogo_pops::{Space, Values};

use super::frontier::Frontier;
use super::plans::{Derived, Plans};
use super::{Job, Order, Rules};
use crate::budget::Limit;
use crate::execute::Sum;
use crate::form::Product;
use crate::history::History;
use crate::table::{Table, Tuples};

static COUNTING: LazyLock<Space> = LazyLock::new(|| Space::named("nat", &[]).expect("`nat` is built in"));

fn as_counts(values: &Values) -> Option<Vec<i64>> {
    match values {
        Values::Words { digits, scale: 0 } => Some(digits.clone()),
        _ => (0..values.len()).map(|row| values.get(row).as_number()?.to_i64()).collect(),
    }
}

fn counting<'p>(plans: &Plans<'p>) -> Plans<'p> {
    let counted = |product: &Product<'p>| Product { space: &COUNTING, factors: Vec::new(), ..product.clone() };
    Plans::new(plans.products().iter().map(counted))
}

/// The products must be polynomial. Says whether the tuples form no cycle, so that the members are the fixpoint.
pub(super) fn in_dependency_order<'p>(frontier: &mut Frontier<'_, 'p>, seeds: Derived<'p>) -> Result<bool, Limit> {
    let job = frontier.job;
    let [mut values, first_counts, mut counts] = with_counts(job, seeds)?;
    let members = job.rules.members.iter().map(|&(arity, _)| (arity, &*COUNTING)).collect();
    let (rules, once) = (Rules { members, products: Vec::new() }, Order::Count(Vec::new()));
    let count_plans = frontier.counting.take().unwrap_or_else(|| counting(&frontier.plans));
    let mut first_pass = Frontier::with_plans(Job { rules: &rules, ..job }, &once, count_plans);
    (first_pass.rows_elsewhere, first_pass.bytes) = (frontier.rows_elsewhere, frontier.bytes);
    if !first_pass.run(first_counts, &mut History::default())? {
        return Ok(false);
    }
    let lacking = first_pass.members.iter().map(|member| as_counts(&member.all.values));
    let Some(mut lacking) = lacking.collect::<Option<Vec<_>>>() else { return Ok(false) };

    for ((member, counted), (_, space)) in frontier.members.iter_mut().zip(first_pass.members).zip(&job.rules.members) {
        member.all = counted.all;
        *member.all.values_mut() = Values::Same { value: space.zero().clone(), len: member.all.len() };
        frontier.bytes += member.all.bytes();
    }
    frontier.rows = first_pass.rows;
    let (mut count_plans, mut unsettled) = (first_pass.plans, first_pass.rows);
    loop {
        frontier.merge(values)?;
        for (member, sum) in counts {
            for derivations in sum.into_parts() {
                let rows = frontier.members[member].all.find_all(&derivations.keys(), derivations.len());
                let is_last = |&(row, count): &(u32, i64)| {
                    lacking[member][row as usize] -= count;
                    lacking[member][row as usize] == 0
                };
                let ready = rows.into_iter().zip(as_counts(&derivations.values).unwrap_or_default()).filter(is_last);
                frontier.agenda.push(0, member, ready.map(|(row, _)| row));
            }
        }
        let (changed, rows) = frontier.advance();
        if rows == 0 {
            break;
        }
        unsettled -= rows;
        job.context.report(job.store, 0, frontier.rows_elsewhere + frontier.rows - unsettled);
        let products = count_plans.begin_round(rows, Some(&changed));
        counts = count_plans.derive(&products, job.executor(&frontier.members), false)?;
        values = frontier.derive(&changed, rows)?;
    }
    for (member, (_, space)) in frontier.members.iter_mut().zip(&job.rules.members) {
        member.all = Table::of(std::mem::take(&mut member.all).into_tuples().without(space.zero()), space);
    }
    frontier.counting = Some(count_plans);
    Ok(unsettled == 0)
}

/// The seeds again, and for each pass their counts: one derivation each.
fn with_counts<'p>(job: Job<'_, 'p>, seeds: Derived<'p>) -> Result<[Derived<'p>; 3], Limit> {
    let mut all: [Derived<'p>; 3] = Default::default();
    for (member, sum) in seeds {
        let (arity, space) = job.rules.members[member];
        for tuples in sum.into_parts() {
            let ones = Values::Same { value: COUNTING.one().clone(), len: tuples.len() };
            let counts = Tuples { columns: tuples.columns.clone(), values: ones };
            let parts = [(tuples, space), (counts.clone(), &*COUNTING), (counts, &*COUNTING)];
            for (derived, (tuples, space)) in all.iter_mut().zip(parts) {
                derived.entry(member).or_insert_with(|| Sum::new(arity, space)).push(job.store, tuples)?;
            }
        }
    }
    Ok(all)
}
