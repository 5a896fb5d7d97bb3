//! Takes up each tuple once all its derivations are in, as Kahn's topological sort does. No ground graph is kept: a
//! first pass counts each tuple's derivations, and the second counts them off.

use std::sync::LazyLock;

use datalogo_pops::{Space, Values};

use super::frontier::Frontier;
use super::{Job, Order, Rules};
use crate::budget::Limit;
use crate::execute::Member;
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

/// The products must be polynomial. Says whether the tuples form no cycle, so that `members` is the fixpoint.
pub(crate) fn in_dependency_order<'p>(job: Job<'_, 'p>, members: &mut [Member]) -> Result<bool, Limit> {
    let counted = |product: &Product<'p>| Product { space: &COUNTING, factors: Vec::new(), ..product.clone() };
    let rules = Rules {
        members: job.rules.members.iter().map(|&(arity, _)| (arity, &*COUNTING)).collect(),
        products: job.rules.products.iter().map(counted).collect(),
    };
    let (counting, once) = (Job { rules: &rules, ..job }, Order::Count(Vec::new()));
    let mut first_pass = Frontier::new(counting, &once, counting.plans(&once));
    if !first_pass.run(counting.seeds()?, &mut History::default())? {
        return Ok(false);
    }
    let lacking = first_pass.members.iter().map(|member| as_counts(&member.all.values));
    let Some(mut lacking) = lacking.collect::<Option<Vec<_>>>() else { return Ok(false) };

    let mut frontier = Frontier::new(job, &Order::Dependencies, job.plans(&once));
    for ((member, counted), (_, space)) in frontier.members.iter_mut().zip(first_pass.members).zip(&job.rules.members) {
        member.all = counted.all;
        *member.all.values_mut() = Values::Same { value: space.zero().clone(), len: member.all.len() };
        frontier.bytes += member.all.bytes();
    }
    let (mut count_plans, mut unsettled) = (first_pass.plans, first_pass.rows);
    let (mut values, mut counts) = (job.seeds()?, counting.seeds()?);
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
        job.context.report(job.store, 0, first_pass.rows - unsettled);
        let products = count_plans.begin_round(rows, Some(&changed));
        counts = count_plans.derive(&products, job.executor(&frontier.members), false)?;
        values = frontier.derive(&changed, rows)?;
    }
    for ((member, found), (_, space)) in members.iter_mut().zip(frontier.members).zip(&job.rules.members) {
        member.all = Table::of(Tuples::without(found.all.into_tuples(), space.zero()), space);
    }
    Ok(unsettled == 0)
}
