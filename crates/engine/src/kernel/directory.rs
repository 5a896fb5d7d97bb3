//! Finds a row by the keys in some of its columns: by address where keys are dense, and otherwise by hash.

use std::sync::Arc;

use datalogo_program::KeyId;
use hashbrown::HashTable;

use super::matrix::Matrix;
use super::words::Word;
use crate::shards::{KEYS_PER_SHARD, Shards};
use crate::table::hash;

/// Rows in flat storage.
#[derive(Default)]
pub(super) struct Tuples {
    pub(super) arity: usize,
    pub(super) len: usize,
    pub(super) cells: Vec<KeyId>,
    /// Empty where values do not matter.
    pub(super) words: Vec<Word>,
}

impl Tuples {
    #[inline(always)]
    pub(super) fn tuple(&self, row: usize) -> &[KeyId] {
        &self.cells[row * self.arity..][..self.arity]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.words[..])
    }

    /// Takes all the rows of another.
    pub(super) fn append(&mut self, other: &mut Self) {
        (self.arity, self.len) = (other.arity, self.len + std::mem::take(&mut other.len));
        self.cells.append(&mut other.cells);
        self.words.append(&mut other.words);
    }
}

/// Numbers the keys of a stratum from 0: the small numbers as themselves, and the interned keys after them.
#[derive(Clone, Copy)]
pub(super) struct Addresses {
    small: usize,
    /// `None` if an array for them all would be mostly empty.
    count: Option<usize>,
}

impl Addresses {
    pub(super) fn new<'a>(lists: impl Iterator<Item = &'a [KeyId]>, interned: usize) -> Self {
        let (mut small, mut cells) = (0, 0);
        for list in lists {
            let end = |key: &KeyId| if key.index().is_none() { key.0 + 1 } else { 0 };
            (small, cells) = (small.max(list.iter().map(end).max().unwrap_or(0) as usize), cells + list.len());
        }
        Self { small, count: Some(small + interned).filter(|&count| count <= 4 * cells + 64) }
    }

    /// Of single keys, where they have addresses.
    pub(super) fn count(self) -> usize {
        self.count.unwrap_or(0)
    }

    #[inline]
    pub(super) fn key(self, address: usize) -> KeyId {
        address.checked_sub(self.small).map_or(KeyId(address as u32), KeyId::interned)
    }

    /// How many addresses tuples of so many keys have, if that is at most `limit` or they are single keys.
    fn of_tuples(self, keys: usize, limit: usize) -> Option<usize> {
        if keys == 0 {
            Some(1)
        } else {
            self.count?.checked_pow(keys as u32).filter(|&count| keys == 1 || count <= limit)
        }
    }

    #[inline(always)]
    fn of(self, mut keys: impl Iterator<Item = KeyId>) -> usize {
        let address = |key: KeyId| key.index().map_or(key.0 as usize, |index| self.small + index);
        // One key and two are by far the most common, and a loop for them costs more than the arithmetic.
        let Some(first) = keys.next().map(address) else { return 0 };
        let Some(second) = keys.next().map(address) else { return first };
        let count = self.count();
        keys.fold(first * count + second, |so_far, key| so_far * count + address(key))
    }
}

pub(super) struct Directory {
    arity: usize,
    columns: Vec<usize>,
    addresses: Addresses,
    entries: Entries,
}

enum Entries {
    /// Only whether there is a row.
    Bits(Vec<u64>),
    /// The same, with the rows of other threads.
    Shared(Arc<Matrix>),
    /// One more than the row, so that untouched memory means none.
    Rows(Vec<u32>),
    Hashed(Shards),
}

impl Directory {
    /// An array by address gets at most `room` bytes, unless single keys address it.
    pub(super) fn new(arity: usize, columns: Vec<usize>, addresses: Addresses, room: usize, needs_rows: bool) -> Self {
        let entries = match addresses.of_tuples(columns.len(), if needs_rows { room / 4 } else { room * 8 }) {
            Some(count) if needs_rows => Entries::Rows(vec![0; count]),
            Some(count) => Entries::Bits(vec![0; count.div_ceil(64)]),
            None => Entries::Hashed(Shards::new((addresses.count() / KEYS_PER_SHARD).min(room / 1024))),
        };
        Self { arity, columns, addresses, entries }
    }

    /// The row of `cells` with these keys in the directory's columns; any number, if it keeps no rows.
    #[inline(always)]
    pub(super) fn find(&self, cells: &[KeyId], keys: impl Iterator<Item = KeyId> + Clone) -> Option<usize> {
        match &self.entries {
            Entries::Bits(bits) => {
                let address = self.addresses.of(keys);
                (bits[address / 64] >> (address % 64) & 1 == 1).then_some(0)
            }
            Entries::Shared(matrix) => matrix.has(self.addresses.of(keys)).then_some(0),
            Entries::Rows(rows) => (rows[self.addresses.of(keys)] as usize).checked_sub(1),
            Entries::Hashed(shards) => {
                let rows = shards.of(keys.clone());
                let is_it =
                    |&row: &u32| keys_of(cells, self.arity, &self.columns, row).zip(keys.clone()).all(|(a, b)| a == b);
                rows.find(hash(keys.clone()), is_it).map(|&row| row as usize)
            }
        }
    }

    pub(super) fn find_like(&self, cells: &[KeyId], row: usize) -> Option<usize> {
        self.find(cells, keys_of(cells, self.arity, &self.columns, row as u32))
    }

    /// Enters a row, and gives the one with the same keys that it replaces.
    #[inline(always)]
    pub(super) fn put(&mut self, cells: &[KeyId], row: usize) -> Option<usize> {
        let keys = |row: u32| keys_of(cells, self.arity, &self.columns, row);
        let row = row as u32;
        match &mut self.entries {
            Entries::Bits(bits) => {
                let address = self.addresses.of(keys(row));
                bits[address / 64] |= 1 << (address % 64);
                None
            }
            Entries::Shared(matrix) => {
                matrix.add(self.addresses.of(keys(row)));
                None
            }
            Entries::Rows(rows) => {
                (std::mem::replace(&mut rows[self.addresses.of(keys(row))], row + 1) as usize).checked_sub(1)
            }
            Entries::Hashed(shards) => {
                let entry = shards.of_mut(keys(row)).entry(
                    hash(keys(row)),
                    |&other| keys(other).eq(keys(row)),
                    |&other| hash(keys(other)),
                );
                Some(std::mem::replace(entry.or_insert(row).get_mut(), row))
                    .filter(|&old| old != row)
                    .map(|old| old as usize)
            }
        }
    }

    pub(super) fn is_matrix(&self) -> bool {
        matches!(self.entries, Entries::Bits(_)) && self.columns.len() == self.arity && self.arity > 0
    }

    /// Gives up its bits, if it [is a matrix](Self::is_matrix).
    pub(super) fn take_matrix(&mut self) -> Option<Arc<Matrix>> {
        let Entries::Bits(bits) = &mut self.entries else { return None };
        Some(Arc::new(Matrix::new(self.arity, self.addresses, std::mem::take(bits))))
    }

    pub(super) fn share(&mut self, matrix: Arc<Matrix>) {
        self.entries = Entries::Shared(matrix);
    }

    /// Follows its rows to new places.
    pub(super) fn renumber(&mut self, new_row: impl Fn(usize) -> u32) {
        match &mut self.entries {
            Entries::Bits(_) | Entries::Shared(_) => {}
            Entries::Rows(rows) => {
                rows.iter_mut().filter(|row| **row > 0).for_each(|row| *row = new_row(*row as usize - 1) + 1)
            }
            Entries::Hashed(shards) => shards.rows_mut().for_each(|row| *row = new_row(*row as usize)),
        }
    }

    /// Forgets these rows, which are all that it has, in time proportional to their number.
    pub(super) fn clear(&mut self, tuples: &Tuples) {
        let rows = (0..tuples.len as u32).map(|row| keys_of(&tuples.cells, self.arity, &self.columns, row));
        let addresses = rows.clone().map(|keys| self.addresses.of(keys));
        match &mut self.entries {
            Entries::Bits(bits) => addresses.for_each(|address| bits[address / 64] = 0),
            Entries::Shared(_) => unreachable!("partitions share nothing"),
            Entries::Rows(rows) => addresses.for_each(|address| rows[address] = 0),
            Entries::Hashed(shards) => rows.for_each(|keys| *shards.of_mut(keys) = HashTable::new()),
        }
    }
}

#[inline(always)]
fn keys_of<'a>(
    cells: &'a [KeyId],
    arity: usize,
    columns: &'a [usize],
    row: u32,
) -> impl Iterator<Item = KeyId> + Clone + 'a {
    columns.iter().map(move |column| cells[row as usize * arity + column])
}
