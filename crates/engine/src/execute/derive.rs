//! Runs a plan to its head, on all cores where there is work for them.
//!
//! The work is cut into tasks by its size alone, and their tuples are put together in order. So nothing depends on the
//! number of threads: not the order of the rows, nor the rounding of a sum of doubles.

use datalogo_pops::{Space, positions};
use rayon::prelude::*;

use super::{Action, BATCH_ROWS, Batch, Executor, Plan, had_enough};
use crate::budget::Limit;
use crate::store::Store;
use crate::table::{NO_ROW, Table, Tuples};

/// How many tasks are gathered before they run.
const TASKS_PER_WAVE: usize = 64;
/// With fewer, waking a thread costs more than it gains.
const TASKS_OF_THREADS: usize = 4;

/// How many loose tuples a task may have, and a whole sum, before they are added up.
const LOOSE_ROWS_OF_TASK: usize = 1 << 16;
const LOOSE_ROWS: usize = 1 << 21;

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

    pub(crate) fn is_empty(&self) -> bool {
        self.added.len() + self.loose_rows == 0
    }

    pub(crate) fn push(&mut self, store: &Store<'_>, tuples: Tuples) -> Result<(), Limit> {
        if tuples.len() == 0 {
            return Ok(());
        }
        (self.loose_rows, self.loose_bytes) = (self.loose_rows + tuples.len(), self.loose_bytes + tuples.bytes());
        let is_many = self.loose_rows > self.max_loose_rows || self.loose_bytes > store.meter.budget.memory / 16;
        self.loose.push(tuples);
        // Once some have been added up, the table is there, and the rest are best added while they are in the cache.
        if is_many || self.added.len() > 0 || self.added.arity() == 0 { self.add_up(store) } else { Ok(()) }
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
        let (first, rest) = plan.steps.split_at(self.steps_before_tasks(plan));
        let run = |batch: Batch, sum: &mut Sum<'p>| {
            let emit = &mut |batch: Batch| Ok(sum.push(self.store, executor.tuples(plan, &batch, known)?)?);
            had_enough(executor.run(rest, batch, emit)).map(drop)
        };
        if first.is_empty() {
            return run(Batch::new(1), sum);
        }
        let task = |batch: Batch| {
            let mut part = Sum { max_loose_rows: LOOSE_ROWS_OF_TASK, ..Sum::new(plan.head.len(), plan.space) };
            run(batch, &mut part).map(|()| part)
        };
        let mut run_wave = |wave: Vec<Batch>| {
            let is_shared = wave.len() >= TASKS_OF_THREADS && plan.is_shareable && self.store.meter.is_divisible();
            let parts: Vec<_> =
                if is_shared { wave.into_par_iter().map(task).collect() } else { wave.into_iter().map(task).collect() };
            parts.into_iter().try_for_each(|part| part?.into_parts().try_for_each(|it| sum.push(self.store, it)))
        };
        // A task that joins each row to many is cut smaller, so that a wave's tuples fit the memory.
        let growth: f64 = rest.iter().map(|step| step.fan_out).product();
        let rows_per_task = ((LOOSE_ROWS_OF_TASK as f64 / growth) as usize).clamp(BATCH_ROWS / 16, 2 * BATCH_ROWS);
        let mut wave = Vec::new();
        had_enough(executor.run(first, Batch::new(1), &mut |batch| {
            if batch.len <= rows_per_task {
                wave.push(batch);
            } else {
                let rows = Vec::from_iter(0..batch.len as u32);
                wave.extend(rows.chunks(rows_per_task).map(|rows| batch.subset(rows).into_owned()));
            }
            Ok(if wave.len() >= TASKS_PER_WAVE {
                run_wave(std::mem::take(&mut wave))?
            })
        }))?;
        run_wave(wave)
    }

    /// How many steps it takes to have rows for several tasks; none if there will never be so many.
    fn steps_before_tasks(self, plan: &Plan<'p>) -> usize {
        let mut rows = 1.0;
        let has_enough = plan.steps.iter().position(|step| {
            rows *= match &step.action {
                Action::Join(join) if join.scan.is_delta() => self.table(&join.scan.origin).len() as f64,
                _ => step.fan_out,
            };
            rows >= (2 * BATCH_ROWS) as f64
        });
        has_enough.map_or(0, |index| index + 1)
    }

    pub(crate) fn tuples(self, plan: &Plan<'p>, batch: &Batch, known: Option<&Table>) -> Result<Tuples, Limit> {
        self.store.meter.spend(batch.len as u64)?;
        let (keys, values) = (batch.keys(&plan.head), self.product(plan, batch)?);
        let wanted = match known.map(|table| (table, table.find_all(&keys, batch.len))) {
            Some((_, rows)) if plan.space.is_bool() && plan.factors.is_empty() => {
                Some(positions(rows.iter().map(|&row| row == NO_ROW)))
            }
            Some((table, rows)) => {
                let (mut old, each) = (table.values.gather_or(&rows, plan.space.zero()), 0..batch.len as u32);
                Some(self.store.raise_at(plan.space, &mut old, &Vec::from_iter(each), values.clone())?)
            }
            None => values.rows_without(plan.space.zero()),
        };
        Ok(match wanted.filter(|rows| rows.len() < batch.len) {
            Some(rows) => {
                let columns = keys.iter().map(|column| crate::table::gather(column, &rows)).collect();
                Tuples { columns, values: values.gather(&rows) }
            }
            None => Tuples { columns: keys.iter().map(|column| column.to_vec()).collect(), values },
        })
    }
}
