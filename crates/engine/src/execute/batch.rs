use std::borrow::Cow;

use datalogo_pops::positions;

use super::{Emit, Flow, NO_KEY};
use crate::form::Slot;
use crate::table::{Columns, gather};

/// Enough rows to spread the cost of a step thin, and few enough to stay in the cache.
pub(crate) const BATCH_ROWS: usize = 2048;

/// The rows of a first portion. Later ones take as many as are likely to have so many matches.
const ROWS_OF_FIRST_PORTION: usize = 16;
const MATCHES_PER_PORTION: usize = 32_768;
/// Rows that are in order may have ever more matches, so a portion is at most so many times the last.
const GROWTH_OF_PORTION: usize = 4;

/// At least one row, as a column of words for each slot that is bound.
#[derive(Clone)]
pub(crate) struct Batch {
    pub(crate) len: usize,
    columns: Vec<Vec<u32>>,
    /// The product of the lengths of the ranges that are being listed.
    pub(super) combinations: u64,
}

impl Batch {
    pub(crate) fn new(len: usize) -> Self {
        Self { len, columns: Vec::new(), combinations: 1 }
    }

    pub(crate) fn has(&self, slot: Slot) -> bool {
        self.columns.get(slot).is_some_and(|column| !column.is_empty())
    }

    pub(crate) fn column(&self, slot: Slot) -> &[u32] {
        &self.columns[slot]
    }

    pub(crate) fn keys(&self, slots: &[Slot]) -> Columns<'_> {
        slots.iter().map(|&slot| self.column(slot)).collect()
    }

    pub(super) fn into_columns(mut self, slots: &[Slot]) -> Vec<Vec<u32>> {
        let column = |(place, &slot): (usize, &Slot)| match slots[place + 1..].contains(&slot) {
            true => self.columns[slot].clone(),
            false => std::mem::take(&mut self.columns[slot]),
        };
        slots.iter().enumerate().map(column).collect()
    }

    pub(crate) fn set(&mut self, slot: Slot, column: Vec<u32>) {
        if self.columns.len() <= slot {
            self.columns.resize(slot + 4, Vec::new());
        }
        self.columns[slot] = column;
    }

    /// Binds a slot to these keys, or compares it with them if it is bound. Gives the rows at which that works, unless
    /// it is sure to be all of them.
    pub(super) fn unify(&mut self, slot: Slot, keys: Vec<u32>) -> Option<Vec<u32>> {
        if self.has(slot) {
            return Some(positions(keys.iter().zip(self.column(slot)).map(|(key, own)| key == own)));
        }
        let passing = keys.contains(&NO_KEY).then(|| positions(keys.iter().map(|&key| key != NO_KEY)));
        self.set(slot, keys);
        passing
    }

    /// These rows, with only these slots.
    pub(crate) fn select(&self, rows: &[u32], slots: &[Slot]) -> Self {
        let mut columns = vec![Vec::new(); self.columns.len()];
        for &slot in slots.iter().filter(|&&slot| self.has(slot)) {
            columns[slot] = gather(self.column(slot), rows);
        }
        Self { len: rows.len(), columns, combinations: self.combinations }
    }

    /// Only these slots, and the number of each row in `parent`.
    pub(super) fn numbered(&self, parent: Slot, slots: &[Slot]) -> Self {
        let rows: Vec<u32> = (0..self.len as u32).collect();
        let mut batch = self.select(&rows, slots);
        batch.set(parent, rows);
        batch
    }

    /// Some of the rows, in order.
    pub(crate) fn subset(&self, rows: &[u32]) -> Cow<'_, Self> {
        if rows.len() == self.len {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.select(rows, &Vec::from_iter(0..self.columns.len())))
    }

    /// Gives the rows in portions to work that holds all their matches at once, and says how many those were.
    pub(super) fn in_portions<E>(&self, mut work: impl FnMut(&Self) -> Result<usize, E>) -> Result<usize, E> {
        let (mut done, mut size, mut matches) = (0, ROWS_OF_FIRST_PORTION, 0);
        while done < self.len {
            let rows = Vec::from_iter(done as u32..self.len.min(done + size) as u32);
            let found = work(&self.subset(&rows))?;
            (done, matches) = (done + rows.len(), matches + found);
            size = (MATCHES_PER_PORTION * rows.len()).div_ceil(found.max(1)).min(size * GROWTH_OF_PORTION);
        }
        Ok(matches)
    }

    /// Emits a row for each of `parents`, with more slots bound.
    pub(super) fn spread(
        &self,
        parents: &[u32],
        slots: &[Slot],
        keys: &[&[u32]],
        live: &[Slot],
        emit: Emit<'_>,
    ) -> Flow {
        for (parents, first) in parents.chunks(BATCH_ROWS).zip((0..).step_by(BATCH_ROWS)) {
            let mut batch = self.select(parents, live);
            slots.iter().zip(keys).for_each(|(&slot, keys)| batch.set(slot, keys[first..][..parents.len()].to_vec()));
            emit(batch)?;
        }
        Ok(())
    }
}
