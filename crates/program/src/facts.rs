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
    /// The length of the text among the first `keys_measured` interned keys.
    text_bytes: usize,
    keys_measured: usize,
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
        if self.keys_measured < self.keys.interned().len() {
            self.measure_new_keys();
        }
    }

    fn measure_new_keys(&mut self) {
        let length = |key: &Key| if let Key::Text(text) = key { text.len() } else { 0 };
        self.text_bytes += self.keys.interned()[self.keys_measured..].iter().map(length).sum::<usize>();
        self.keys_measured = self.keys.interned().len();
    }

    /// About how much memory the rows and their keys take. It takes constant time.
    pub fn bytes(&self) -> usize {
        let rows = size_of_val(self.cells.as_slice()) + self.values.bytes() + size_of_val(self.origin_jumps.as_slice());
        rows + self.keys.bytes() + self.text_bytes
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_count_each_cell_and_each_distinct_text() {
        let (mut facts, text) = (Facts::new(2), "x".repeat(10_000));
        for row in 0..1000 {
            let tuple = [KeyId(row), facts.keys.intern_text(&text)];
            facts.push(&tuple, Value::TRUE, row);
        }
        assert!((18_000..18_200).contains(&facts.bytes()), "{}", facts.bytes());
    }
}
