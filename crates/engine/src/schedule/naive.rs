//! The paper's naive algorithm: J(t + 1) is computed afresh from J(t), until the two are equal.

use std::collections::BTreeMap;

use datalogo_pops::{Space, Values, positions};
use datalogo_program::Stratum;

use super::Job;
use super::plans::{Derived, Plans};
use crate::budget::Limit;
use crate::execute::Member;
use crate::form::{Origin, Part, Product};
use crate::history::History;
use crate::outcome::Ending;
use crate::table::{Table, Tuples};

/// Which tuples a step computes afresh.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Recompute {
    All,
    /// Those that read something that the last step changed.
    Reached,
}

pub(crate) fn iterate<'p>(
    job: Job<'_, 'p>,
    stratum: &Stratum,
    recompute: Recompute,
    members: &mut [Member],
    history: &mut History,
) -> Result<Ending, Limit> {
    history.record(job.store, members.iter().map(|member| &member.all))?;
    Iteration::new(job, stratum, stratum.recursive.then_some(recompute)).run(members, history)
}

pub(super) struct Iteration<'a, 'p> {
    job: Job<'a, 'p>,
    stratum: &'a Stratum,
    whole: Plans<'p>,
    incremental: Option<Incremental<'p>>,
    is_recursive: bool,
    /// Whether the rules derive all the rows of their members, so that a step can replace the tables.
    owns_members: bool,
    /// How many rows its last run derived.
    last_rows: usize,
}

impl<'a, 'p> Iteration<'a, 'p> {
    /// Without `recompute` the rules are not recursive, and take one step.
    pub(super) fn new(job: Job<'a, 'p>, stratum: &'a Stratum, recompute: Option<Recompute>) -> Self {
        let whole = Plans::new(job.rules.products.iter().cloned());
        let incremental = (recompute == Some(Recompute::Reached)).then(|| Incremental::new(job));
        Self { job, stratum, whole, incremental, is_recursive: recompute.is_some(), owns_members: true, last_rows: 0 }
    }

    pub(super) fn beside_other_rows(self) -> Self {
        Self { owns_members: false, ..self }
    }

    pub(super) fn run(&mut self, members: &mut [Member], history: &mut History) -> Result<Ending, Limit> {
        let (job @ Job { store, context, rules, .. }, stratum) = (self.job, self.stratum);
        let (mut changed, mut count, mut rows) = (Vec::new(), 0, 0);
        let (rows_before, mut bytes) =
            members.iter().fold((0, 0), |sum, it| (sum.0 + it.all.len(), sum.1 + it.all.bytes()));
        loop {
            let partial = match &mut self.incremental {
                Some(incremental) if count > 0 => incremental.step(job, members, (&changed, count), rows)?,
                _ => None,
            };
            let replaces = partial.is_none() && self.owns_members;
            let derived = partial.map_or_else(|| self.whole.derive_all(self.last_rows, job.executor(members)), Ok)?;
            let (mut next, mut is_beyond_tolerance) = (Vec::new(), false);
            let (watched, mut furthest) = (history.movements.as_ref().map(|(member, _)| *member), 0.0);
            for (member, sum) in derived {
                let (table, old) = (sum.into_table(store)?, &members[member].all);
                store.meter.spend(table.len() as u64)?;
                let (moved, is_far) =
                    movement(stratum, member, old, &table, (watched == Some(member)).then_some(&mut furthest));
                is_beyond_tolerance |= is_far;
                next.extend((moved.as_ref().map_or(table.len(), Vec::len) > 0).then_some((member, table, moved)));
            }
            count = next.iter().map(|(_, table, moved)| moved.as_ref().map_or(table.len(), Vec::len)).sum();
            if count == 0 {
                return Ok(Ending::Fixpoint);
            }
            history.begin_step(count as u64)?;
            history.movements.iter_mut().for_each(|(_, sizes)| sizes.push(furthest));
            changed = next.iter().map(|(member, ..)| *member).collect();
            for (index, table, moved) in next {
                let (member, space) = (&mut members[index], rules.members[index].1);
                let (old_rows, old_bytes) = (member.all.len(), member.all.bytes());
                if self.incremental.is_some() || !replaces {
                    member.delta = Table::of(moved.map_or_else(|| (*table).clone(), |rows| table.select(&rows)), space);
                }
                if replaces {
                    member.all = table;
                } else {
                    overwrite(job, &mut member.all, (*member.delta).clone(), space)?;
                }
                (rows, bytes) = (rows + member.all.len() - old_rows, bytes + member.all.bytes() - old_bytes);
            }
            self.last_rows = rows;
            context.report(store, history.steps(), rows_before + rows);
            history.record(store, members.iter().map(|member| &member.all))?;
            store.fits(bytes)?;
            if !self.is_recursive {
                return Ok(Ending::Fixpoint);
            } else if !is_beyond_tolerance {
                return Ok(Ending::WithinTolerance);
            }
        }
    }
}

/// The rows of `new` whose values are not those in `old`, unless that is all of them; and whether any of them moved
/// by more than the tolerance. It raises `furthest` to the greatest distance.
fn movement(
    stratum: &Stratum,
    member: usize,
    old: &Table,
    new: &Table,
    furthest: Option<&mut f64>,
) -> (Option<Vec<u32>>, bool) {
    let signature = &stratum.members()[member];
    let tolerance = signature.tolerance.as_ref().or(stratum.tolerance());
    if old.len() == 0 && tolerance.is_none() {
        return (None, true);
    }
    let mut before = old.values.gather_or(&old.find_all(&new.keys(), new.len()), signature.space.zero());
    let moved = match (&before, &new.values) {
        (Values::Same { value: a, .. }, Values::Same { value: b, .. }) => positions((0..new.len()).map(|_| a != b)),
        _ => match before.compare(&mut new.values.clone()) {
            Some(orders) => positions(orders.into_iter().map(|order| order.is_ne())),
            None => positions((0..new.len()).map(|row| before.get(row) != new.values.get(row))),
        },
    };
    let distance = |&row: &u32| {
        let (before, after) = (before.get(row as usize), new.values.get(row as usize));
        before.as_number().zip(after.as_number()).map(|(before, after)| after.minus(before).abs())
    };
    if let Some(furthest) = furthest {
        let sizes = moved.iter().map(|row| distance(row).map_or(f64::INFINITY, |it| it.to_f64()));
        *furthest = sizes.fold(*furthest, f64::max);
    }
    let is_far =
        moved.iter().any(|row| tolerance.zip(distance(row)).is_none_or(|(tolerance, distance)| distance > *tolerance));
    (Some(moved), is_far)
}

fn overwrite(job: Job<'_, '_>, table: &mut Table, new: Tuples, space: &Space) -> Result<(), Limit> {
    if !space.is_bool() {
        let rows = table.insert_all(&new.keys(), new.len(), space.zero());
        table.values_mut().fill(&rows, space.zero());
    }
    job.store.add_to(table, new, space)
}

struct Incremental<'p> {
    /// They give the tuples that a delta reaches, without values.
    reach: Plans<'p>,
    /// They give the values of the tuples in a delta.
    recompute: Plans<'p>,
}

impl<'p> Incremental<'p> {
    fn new(job: Job<'_, 'p>) -> Self {
        let variants = job.rules.products.iter().flat_map(|product| product.with_deltas(job.context));
        let at_delta = |product: &Product<'p>| {
            let mut product = product.clone();
            product.join(Origin::Member(product.member, Part::Delta), product.head.clone());
            product
        };
        Self {
            reach: Plans::new(variants.map(|product| Product { space: Space::bool(), factors: Vec::new(), ..product })),
            recompute: Plans::new(job.rules.products.iter().map(at_delta)),
        }
    }

    /// The new values of the tuples that the deltas reach; `None` if one join for all tuples is cheaper.
    fn step(
        &mut self,
        job: Job<'_, 'p>,
        members: &mut [Member],
        (changed, count): (&[usize], usize),
        rows: usize,
    ) -> Result<Option<Derived<'p>>, Limit> {
        let most = rows / 2 + job.rules.products.len() * 16;
        if count > most {
            return Ok(None);
        }
        let products = self.reach.begin_round(count, Some(changed));
        let reached = self.reach.derive(&products, job.executor(members), false)?.into_iter();
        let reached: BTreeMap<usize, Table> =
            reached.map(|(member, sum)| Ok((member, sum.into_table(job.store)?))).collect::<Result<_, _>>()?;
        let count = reached.values().map(|table| table.len()).sum();
        if count > most {
            return Ok(None);
        }
        let products = self.recompute.begin_round(count, Some(&Vec::from_iter(reached.keys().copied())));
        reached.into_iter().for_each(|(member, table)| members[member].delta = table);
        self.recompute.derive(&products, job.executor(members), false).map(Some)
    }
}
