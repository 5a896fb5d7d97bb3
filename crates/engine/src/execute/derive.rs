//! Runs a plan to its head, on all cores where there is work for them.
//!
//! The work is cut into tasks by its size alone, and their tuples are put together in order. So nothing depends on the
//! number of threads: not the order of the rows, nor the rounding of a sum of doubles.

use datalogo_pops::{Space, positions};

use super::{Action, BATCH_ROWS, Batch, Executor, Plan, had_enough};
use crate::budget::Limit;
use crate::store::Store;
use crate::table::{NO_ROW, Table, Tuples, gather};
use crate::threads;

/// How many tasks are gathered before they run.
const TASKS_PER_WAVE: usize = 32;
/// With fewer, waking a thread costs more than it gains.
const TASKS_OF_THREADS: usize = 4;

/// With so many loose tuples, a sum adds them up. It goes on doing that only if it makes them fewer.
const LOOSE_ROWS: usize = 1 << 17;
const MAX_LOOSE_ROWS: usize = 1 << 21;
/// About how many tuples a task should give.
const ROWS_OF_TASK: usize = 1 << 13;

/// Tuples to be added up. That is put off while they are few, since whoever takes them will add them to a table anyway.
pub(crate) struct Sum<'p> {
    space: &'p Space,
    added: Table,
    loose: Vec<Tuples>,
    loose_rows: usize,
    loose_bytes: usize,
    max_loose_rows: usize,
}

impl<'p> Sum<'p> {
    pub(crate) fn new(arity: usize, space: &'p Space) -> Self {
        let added = Table::of(Tuples::new(arity), space);
        Self { space, added, loose: Vec::new(), loose_rows: 0, loose_bytes: 0, max_loose_rows: LOOSE_ROWS }
    }

    /// At least the number of its distinct tuples.
    pub(crate) fn len(&self) -> usize {
        self.added.len() + self.loose_rows
    }

    pub(crate) fn push(&mut self, store: &Store<'_>, mut tuples: Tuples) -> Result<(), Limit> {
        if tuples.len() == 0 {
            return Ok(());
        } else if tuples.arity() == 0 {
            tuples.values = store.total(self.space, tuples.values)?;
        }
        (self.loose_rows, self.loose_bytes) = (self.loose_rows + tuples.len(), self.loose_bytes + tuples.bytes());
        let is_many = self.loose_rows > self.max_loose_rows || self.loose_bytes > store.meter.budget.memory / 16;
        self.loose.push(tuples);
        if is_many || self.added.arity() == 0 {
            let (offered, before) = (self.loose_rows, self.added.len());
            self.add_up(store)?;
            let is_shrinking = (self.added.len() - before) * 4 < offered * 3;
            self.max_loose_rows = if is_shrinking { 0 } else { MAX_LOOSE_ROWS };
        }
        Ok(())
    }

    pub(crate) fn append(&mut self, store: &Store<'_>, other: Self) -> Result<(), Limit> {
        other.into_parts().try_for_each(|tuples| self.push(store, tuples))
    }

    fn add_up(&mut self, store: &Store<'_>) -> Result<(), Limit> {
        for tuples in self.loose.drain(..) {
            store.add_to(&mut self.added, tuples, self.space)?;
        }
        (self.loose_rows, self.loose_bytes) = (0, 0);
        store.fits(self.added.bytes())
    }

    pub(crate) fn into_parts(self) -> impl Iterator<Item = Tuples> {
        Some(self.added.into_tuples()).filter(|added| added.len() > 0).into_iter().chain(self.loose)
    }

    /// Sums of opposite signs can cancel, and a table holds no `zero`.
    pub(crate) fn into_table(mut self, store: &Store<'_>) -> Result<Table, Limit> {
        if self.added.len() == 0 {
            let mut all = Tuples::new(self.added.arity());
            all.reserve(self.loose_rows);
            self.loose.drain(..).for_each(|tuples| all.append(tuples));
            if all.is_ascending() {
                return store.fits(all.bytes()).map(|()| Table::of(all, self.space));
            }
            self.loose.push(all);
        }
        self.add_up(store)?;
        Ok(match self.added.values.rows_without(self.space.zero()) {
            Some(rows) => Table::of(self.added.select(&rows), self.space),
            None => self.added,
        })
    }
}

impl<'a, 'p> Executor<'a, 'p> {
    /// Adds the tuples of a plan to `sum`; with `known`, only those that would raise that table.
    pub(crate) fn derive(self, plan: &'a Plan<'p>, known: Option<&Table>, sum: &mut Sum<'p>) -> Result<(), Limit> {
        let executor = self.in_frame(&plan.frame, plan.rule);
        if known.is_some() && sum.max_loose_rows == LOOSE_ROWS {
            // Few of those are repeats.
            sum.max_loose_rows = MAX_LOOSE_ROWS;
        }
        let (first, rest) = plan.steps.split_at(self.steps_before_tasks(plan));
        let run = |batch: Batch, sum: &mut Sum<'p>| {
            let emit = &mut |batch: Batch| Ok(sum.push(self.store, executor.tuples(plan, batch, known)?)?);
            had_enough(executor.run(rest, batch, emit)).map(drop)
        };
        if first.is_empty() {
            return run(Batch::new(1), sum);
        }
        let task = |batch: Batch| {
            let mut part = Sum::new(plan.head.len(), plan.space);
            run(batch, &mut part).map(|()| part)
        };
        let mut add =
            |parts: Vec<Result<Sum<'p>, Limit>>| parts.into_iter().try_for_each(|it| sum.append(self.store, it?));
        // One wave is added to the sum while the next runs.
        let mut finished = Vec::new();
        let mut run_wave = |wave: Vec<Batch>| {
            let earlier = std::mem::take(&mut finished);
            let is_shared = wave.len() >= TASKS_OF_THREADS && plan.is_shareable && self.store.meter.is_divisible();
            let mut added = Ok(());
            finished = threads::map(wave, is_shared, task, || added = add(earlier));
            added
        };
        // A task that joins each row to many is cut smaller, so that a wave's tuples fit the cache.
        let growth: f64 = rest.iter().map(|step| step.fan_out).product();
        let rows_per_task = ((ROWS_OF_TASK as f64 / growth) as usize).clamp(BATCH_ROWS / 32, 2 * BATCH_ROWS);
        let mut wave = Vec::new();
        had_enough(executor.run(first, Batch::new(1), &mut |batch| {
            if batch.len <= rows_per_task {
                wave.push(batch);
            } else {
                let rows = Vec::from_iter(0..batch.len as u32);
                wave.extend(rows.chunks(rows_per_task).map(|rows| batch.subset(rows).into_owned()));
            }
            if wave.len() >= TASKS_PER_WAVE {
                run_wave(std::mem::take(&mut wave))?;
            }
            Ok(())
        }))?;
        run_wave(wave)?;
        add(finished)
    }

    /// How many steps it takes to have rows for several tasks; none if there will never be so many.
    fn steps_before_tasks(self, plan: &Plan<'p>) -> usize {
        self.likely_rows(plan).position(|rows| rows >= BATCH_ROWS as f64).map_or(0, |index| index + 1)
    }

    /// About how many rows each step gives, from the delta as it is now.
    pub(crate) fn likely_rows(self, plan: &Plan<'p>) -> impl Iterator<Item = f64> {
        plan.steps.iter().scan(1.0, move |rows, step| {
            *rows *= match &step.action {
                Action::Join(join) if join.scan.is_delta() => self.table(&join.scan.origin).len() as f64,
                _ => step.fan_out,
            };
            Some(*rows)
        })
    }

    pub(crate) fn tuples(self, plan: &Plan<'p>, batch: Batch, known: Option<&Table>) -> Result<Tuples, Limit> {
        self.store.meter.spend(batch.len as u64)?;
        let (keys, values) = (batch.keys(&plan.head), self.product(plan, &batch)?);
        let wanted = match known.map(|table| (table, table.find_all(&keys, batch.len))) {
            Some((_, rows)) if plan.space.is_bool() && plan.factors.is_empty() => {
                Some(positions(rows.iter().map(|&row| row == NO_ROW)))
            }
            Some((table, rows)) => {
                Some(table.values.raised_by(&rows, &values, plan.space, &|a, b| self.store.add(plan.space, a, b))?)
            }
            None => values.rows_without(plan.space.zero()),
        };
        Ok(match wanted.filter(|rows| rows.len() < batch.len) {
            Some(rows) => {
                let columns = keys.iter().map(|column| gather(column, &rows)).collect();
                Tuples { columns, values: values.gather(&rows) }
            }
            None => {
                drop(keys);
                Tuples { columns: batch.into_columns(&plan.head), values }
            }
        })
    }
}
