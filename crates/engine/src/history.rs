//! The record of an iteration J(0), J(1), …, and its limit.

use crate::budget::Limit;
use crate::store::Store;
use crate::table::{Table, Tuples};

#[derive(Default)]
pub(crate) struct History {
    pub(crate) max_steps: Option<u64>,
    /// A limit on the steps that, unlike `max_steps`, does not limit the search for keys.
    pub(crate) stop_at: Option<u64>,
    pub(crate) keys_may_not_end: bool,
    pub(crate) changes: Vec<u64>,
    pub(crate) trace: Option<Vec<Vec<Tuples>>>,
    /// A member, and the furthest that each step moved one of its values.
    pub(crate) movements: Option<(usize, Vec<f64>)>,
}

impl History {
    pub(crate) fn steps(&self) -> u64 {
        self.changes.len() as u64
    }

    /// Whether nobody looks at J(t) before the end.
    pub(crate) fn is_unwatched(&self) -> bool {
        self.max_steps.is_none() && self.stop_at.is_none() && self.trace.is_none()
    }

    pub(crate) fn allow_step(&self) -> Result<(), Limit> {
        match self.max_steps.into_iter().chain(self.stop_at).min() {
            Some(max_steps) if self.steps() >= max_steps => Err(Limit::Steps(max_steps)),
            _ => Ok(()),
        }
    }

    /// Counts a step that is about to change the members, if one more is allowed.
    pub(crate) fn begin_step(&mut self, changes: u64) -> Result<(), Limit> {
        self.allow_step().map(|()| self.changes.push(changes))
    }

    /// Records the members' tables as the latest J(t).
    pub(crate) fn record<'t>(
        &mut self,
        store: &Store<'_>,
        tables: impl Iterator<Item = &'t Table> + Clone,
    ) -> Result<(), Limit> {
        if self.keys_may_not_end {
            store.meter.budget.allows_endless(tables.clone().map(|table| table.len() as u64).sum())?;
        }
        let Some(trace) = &mut self.trace else { return Ok(()) };
        store.meter.hold(tables.clone().map(|table| table.bytes() + 128).sum())?;
        trace.push(tables.map(|table| (**table).clone()).collect());
        Ok(())
    }
}
