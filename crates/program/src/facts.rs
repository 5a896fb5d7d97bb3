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
    #[inline]
    pub fn push(&mut self, tuple: &[KeyId], value: Value, origin: u32) {
        assert_eq!(tuple.len(), self.arity);
        self.push_cells(tuple, origin);
        self.values.push(value);
    }

    /// Adds rows whose origins count up from `origin`. `cells` has their keys, one row after another.
    pub fn extend(&mut self, cells: &[KeyId], values: &[&Value], origin: u32) {
        assert_eq!(cells.len(), self.arity * values.len());
        let Some(&first) = values.first() else { return };
        self.push_cells(cells, origin);
        if let Values::Same { value, len } = &mut self.values
            && value == first
            && values.iter().all(|&other| std::ptr::eq(other, first))
        {
            *len += values.len();
            return;
        }
        for &value in values {
            match (&mut self.values, value) {
                (Values::Words { digits, scale }, Value::Number(number))
                    if let Some(word) =
                        number.to_scaled(*scale).filter(|word| word.unsigned_abs() < i64::MAX as u64) =>
                {
                    digits.push(word);
                }
                _ => self.values.push(value.clone()),
            }
        }
    }

    /// Adds a row for each value and origin. `cells` has their keys, one row after another.
    pub fn extend_with_column(&mut self, cells: &[KeyId], values: Values, origins: impl Iterator<Item = u32>) {
        assert_eq!(cells.len(), self.arity * values.len());
        (self.len() as u32..).zip(origins).for_each(|(row, origin)| self.note_origin(row, origin));
        self.cells.extend_from_slice(cells);
        self.values.append(values);
    }

    /// Adds the rows of `other`, with `offset` added to their origins. `ids` has the id here of each of its keys,
    /// or is empty if they keep theirs.
    pub fn append(&mut self, mut other: Self, ids: &[KeyId], offset: u32) {
        assert_eq!(other.arity, self.arity);
        let start = self.len() as u32;
        for (row, origin) in other.origin_jumps {
            self.note_origin(start + row, origin.saturating_add(offset));
        }
        if !ids.is_empty() {
            other.cells.iter_mut().for_each(|id| *id = id.index().map_or(*id, |index| ids[index]));
        }
        if self.cells.is_empty() {
            self.cells = other.cells
        } else {
            self.cells.append(&mut other.cells)
        }
        self.values.append(other.values);
    }

    #[inline]
    fn note_origin(&mut self, row: u32, origin: u32) {
        if self.origin_jumps.last().is_none_or(|&(from, first)| first + (row - from) != origin) {
            self.origin_jumps.push((row, origin));
        }
    }

    #[inline]
    fn push_cells(&mut self, cells: &[KeyId], origin: u32) {
        self.note_origin(self.len() as u32, origin);
        self.cells.extend_from_slice(cells);
    }

    /// About how much memory the rows and their keys take. It takes constant time.
    #[inline]
    pub fn bytes(&self) -> usize {
        let rows = size_of_val(self.cells.as_slice()) + self.values.bytes() + size_of_val(self.origin_jumps.as_slice());
        rows + self.keys.bytes()
    }

    /// About how much more memory the rows so far would take, to have this value among them.
    pub fn bytes_to_widen_for(&self, new: &Value) -> usize {
        let is_word = |value: &Value| value.as_number().is_some_and(|it| it.to_scaled(it.scale()).is_some());
        let for_each_row = match &self.values {
            Values::Same { value, .. } if value == new => 0,
            Values::Same { value, .. } if is_word(value) && is_word(new) => size_of::<i64>(),
            Values::Words { .. } if is_word(new) => 0,
            Values::Same { .. } | Values::Words { .. } => size_of::<Value>(),
            _ => 0,
        };
        for_each_row * self.len()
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

    fn column_of(numbers: &[&str]) -> Values {
        let mut facts = Facts::new(0);
        numbers.iter().for_each(|number| facts.push(&[], Value::Number(number.parse().unwrap()), 0));
        let held: Vec<String> = (0..facts.len()).map(|row| facts.values.get(row).to_string()).collect();
        assert_eq!(held, numbers);
        facts.values
    }

    #[test]
    fn decimals_stay_in_words_while_they_fit() {
        let words = Values::Words { digits: vec![500, 500, 2000, -125], scale: 3 };
        assert_eq!(column_of(&["0.5", "0.5", "2", "-0.125"]), words);
        assert!(!matches!(column_of(&["1", "900000000000000000", "0.01"]), Values::Words { .. }));
    }
}
