use datalogo_pops::{Key, Value};

use crate::{KeyId, Keys, Values};

/// Rows as they were written, in a program or a data file. A tuple may occur more than once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// The dictionary of `cells`.
    pub keys: Keys,
    arity: usize,
    cells: Vec<KeyId>,
    values: Values,
    /// `(row, origin)` wherever a row's origin is not one more than the last's.
    origin_jumps: Vec<(u32, u32)>,
}

impl Facts {
    pub fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    /// Adds a row whose keys are interned in `self.keys`. Its origin is a line of a data file, or a statement's number.
    pub fn push(&mut self, tuple: &[KeyId], value: Value, origin: u32) {
        assert_eq!(tuple.len(), self.arity);
        let row = self.len() as u32;
        if self.origin_jumps.last().is_none_or(|&(from, first)| first + (row - from) != origin) {
            self.origin_jumps.push((row, origin));
        }
        self.cells.extend_from_slice(tuple);
        self.values.push(value);
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Every row's keys, one row after another.
    pub fn cells(&self) -> &[KeyId] {
        &self.cells
    }

    pub fn tuple(&self, row: usize) -> &[KeyId] {
        &self.cells[row * self.arity..][..self.arity]
    }

    pub fn tuple_keys(&self, row: usize) -> Vec<Key> {
        self.tuple(row).iter().map(|&id| self.keys.key(id)).collect()
    }

    pub fn values(&self) -> &Values {
        &self.values
    }

    pub fn origin(&self, row: usize) -> u32 {
        let (from, first) = self.origin_jumps[self.origin_jumps.partition_point(|jump| jump.0 as usize <= row) - 1];
        first + (row as u32 - from)
    }

    /// The rows that list this tuple.
    pub fn rows_of(&self, tuple: &[Key]) -> Vec<usize> {
        let ids: Option<Vec<KeyId>> = tuple.iter().map(|key| self.keys.find(key)).collect();
        ids.map_or_else(Vec::new, |ids| (0..self.len()).filter(|&row| self.tuple(row) == ids).collect())
    }
}
