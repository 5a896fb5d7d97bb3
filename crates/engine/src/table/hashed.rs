//! A hash table of tuples that takes many at a time, so that their cache misses overlap. A library's cannot do that.
//!
//! It is split by the tuples' first keys. Work tends to stay among nearby keys for a while, and their one shard then
//! stays in the cache, however large the whole.

use datalogo_program::KeyId;

use super::NO_ROW;
use super::prints::{EMPTY, Printer, scatter};

/// How many neighbouring first keys share a shard.
const KEYS_PER_SHARD: u32 = 64;
/// From so many rows on, one shard would outgrow the cache.
const ROWS_OF_LARGE: usize = 1 << 15;
const SHARDS_OF_LARGE: usize = 1 << 12;

/// How many slots are fetched at once, before any of them is read.
const LOOKAHEAD: usize = 64;

/// Open addressing, with linear probing.
struct Shard {
    prints: Vec<u64>,
    /// Empty where prints are exact and nobody asks for rows.
    rows: Vec<u32>,
    len: usize,
}

impl Shard {
    fn new(capacity: usize, has_rows: bool) -> Self {
        let slots = capacity * 3 / 2 + 4;
        Self { prints: vec![EMPTY; slots], rows: vec![0; if has_rows { slots } else { 0 }], len: 0 }
    }

    /// The slot that holds a tuple, or the empty one where it belongs. `is_it` checks the row of a print that fits.
    #[inline]
    fn probe(&self, print: u64, is_it: impl Fn(usize) -> bool) -> usize {
        let mut slot = scatter(print, self.prints.len());
        while self.prints[slot] != EMPTY && !(self.prints[slot] == print && is_it(slot)) {
            slot = if slot + 1 == self.prints.len() { 0 } else { slot + 1 };
        }
        slot
    }

    #[inline]
    fn row(&self, slot: usize) -> u32 {
        if self.prints[slot] == EMPTY { NO_ROW } else { self.rows.get(slot).copied().unwrap_or(0) }
    }

    #[inline]
    fn fill(&mut self, slot: usize, print: u64, row: u32) {
        (self.prints[slot], self.len) = (print, self.len + 1);
        self.rows.get_mut(slot).into_iter().for_each(|own| *own = row);
        if self.len * 4 > self.prints.len() * 3 {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::new(self.len * 2, !self.rows.is_empty()));
        for (slot, &print) in old.prints.iter().enumerate().filter(|(_, print)| **print != EMPTY) {
            self.fill(self.probe(print, |_| false), print, old.row(slot));
        }
    }
}

pub(super) struct Hashed {
    shards: Vec<Shard>,
    printer: Printer,
}

impl Hashed {
    /// With room for these rows, which it does not hold yet, and split as befits `capacity` of them.
    pub(super) fn new(keys: &[&[u32]], printer: Printer, capacity: usize, is_set: bool) -> Self {
        let mut sizes = vec![0; if capacity < ROWS_OF_LARGE { 1 } else { SHARDS_OF_LARGE }];
        let (mask, is_exact) = (sizes.len() - 1, printer.is_exact());
        keys[0].iter().for_each(|key| sizes[(key / KEYS_PER_SHARD) as usize & mask] += 1);
        let least = if mask == 0 { capacity } else { 0 };
        Self { shards: sizes.iter().map(|&size| Shard::new(least.max(size), !(is_set && is_exact))).collect(), printer }
    }

    pub(super) fn takes(&self, keys: &[&[u32]]) -> bool {
        self.printer.takes(keys)
    }

    pub(super) fn befits(&self, capacity: usize) -> bool {
        self.shards.len() > 1 || capacity < ROWS_OF_LARGE
    }

    #[inline]
    fn shard(&self, first_key: u32) -> usize {
        (first_key / KEYS_PER_SHARD) as usize & (self.shards.len() - 1)
    }

    #[inline]
    fn fetch(&self, first_keys: &[u32], prints: &[u64]) {
        let word = |(&key, &print): (&u32, &u64)| {
            let shard = &self.shards[self.shard(key)];
            let slot = scatter(print, shard.prints.len());
            shard.prints[slot] ^ shard.rows.get(slot).map_or(0, |&row| row.into())
        };
        let is_spread =
            self.shards.len() > 1 && first_keys[0].abs_diff(first_keys[first_keys.len() - 1]) > KEYS_PER_SHARD * 16;
        if is_spread || self.shards[self.shard(first_keys[0])].len > ROWS_OF_LARGE {
            std::hint::black_box(first_keys.iter().zip(prints).map(word).fold(0, |all, word| all ^ word));
        }
    }

    #[inline]
    fn row_of(&self, first_key: u32, print: u64, is_it: impl Fn(usize) -> bool) -> u32 {
        let shard = &self.shards[self.shard(first_key)];
        shard.row(shard.probe(print, |slot| self.printer.is_exact() || is_it(shard.rows[slot] as usize)))
    }

    pub(super) fn find(&self, tuple: &[KeyId], is_it: impl Fn(usize) -> bool) -> u32 {
        self.row_of(tuple[0].0, self.printer.print(tuple.iter().map(|key| key.0)), is_it)
    }

    /// `is_same` says whether a row holds the tuple at an index of `keys`.
    pub(super) fn find_all(&self, keys: &[&[u32]], is_same: impl Fn(usize, usize) -> bool) -> Vec<u32> {
        let (prints, mut rows) = (self.printer.prints(keys, keys[0].len()), Vec::with_capacity(keys[0].len()));
        for (first_keys, prints) in keys[0].chunks(LOOKAHEAD).zip(prints.chunks(LOOKAHEAD)) {
            self.fetch(first_keys, prints);
            let tuples = first_keys.iter().zip(prints).zip(rows.len()..);
            rows.extend(tuples.map(|((&key, &print), index)| self.row_of(key, print, |row| is_same(row, index))));
        }
        rows
    }

    /// Gives each tuple's row, and the indexes of those that are new. These become the rows from `len` on.
    pub(super) fn insert_all(
        &mut self,
        keys: &[&[u32]],
        len: usize,
        is_same: impl Fn(usize, usize) -> bool,
    ) -> (Vec<u32>, Vec<u32>) {
        let (mut rows, mut new) = (Vec::with_capacity(keys[0].len()), Vec::<u32>::new());
        for first_keys in keys[0].chunks(LOOKAHEAD * 16) {
            let stretch: Vec<&[u32]> = keys.iter().map(|column| &column[rows.len()..]).collect();
            let prints = self.printer.prints(&stretch, first_keys.len());
            for (first_keys, prints) in first_keys.chunks(LOOKAHEAD).zip(prints.chunks(LOOKAHEAD)) {
                self.fetch(first_keys, prints);
                for (&key, &print) in first_keys.iter().zip(prints) {
                    let (index, is_exact, shard) = (rows.len(), self.printer.is_exact(), self.shard(key));
                    let is_it = |row: usize| match row.checked_sub(len) {
                        Some(earlier) => keys.iter().all(|keys| keys[new[earlier] as usize] == keys[index]),
                        None => is_same(row, index),
                    };
                    let shard = &mut self.shards[shard];
                    let slot = shard.probe(print, |slot| is_exact || is_it(shard.rows[slot] as usize));
                    rows.push(shard.row(slot));
                    if rows[index] == NO_ROW {
                        rows[index] = (len + new.len()) as u32;
                        shard.fill(slot, print, rows[index]);
                        new.push(index as u32);
                    }
                }
            }
        }
        (rows, new)
    }
}
