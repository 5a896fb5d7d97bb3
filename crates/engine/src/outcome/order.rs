//! Rows in the order of their keys.

use std::cmp::Ordering;

use datalogo_program::KeyId;
use rustc_hash::FxHashMap;

use super::Rows;

/// So many stay sorted with their table, for the hints and first pages of every evaluation that shares it.
const FIRST_ROWS: usize = 1000;

impl Rows {
    /// The first `count` rows in the order of their keys.
    pub fn sorted(&self, count: usize) -> Vec<usize> {
        let sort = |count| self.sorted_among((0..self.len()).collect(), count);
        if count > FIRST_ROWS {
            return sort(count);
        }
        self.tuples.first_rows.get_or_init(|| sort(FIRST_ROWS).into()).iter().take(count).copied().collect()
    }

    /// The first `count` of some rows, in the order of their keys.
    pub fn sorted_among(&self, mut rows: Vec<usize>, count: usize) -> Vec<usize> {
        if count >= rows.len() {
            return self.all_sorted(rows);
        }
        rows.select_nth_unstable_by(count, |&a, &b| self.compare(a, b));
        rows.truncate(count);
        rows.sort_unstable_by(|&a, &b| self.compare(a, b));
        rows
    }

    /// Comparing rows would miss the cache at every step. So this sorts a word for each: as much of its keys' ranks
    /// as fits, and then its number. Only rows whose words tie are compared.
    fn all_sorted(&self, rows: Vec<usize>) -> Vec<usize> {
        let bits_of = |number: u64| u64::BITS - number.leading_zeros();
        let row_bits = bits_of(self.len() as u64);
        let row = |word: u64| (word & ((1 << row_bits) - 1)) as usize;
        let (mut words, mut free) = (Vec::from_iter(rows.into_iter().map(|row| row as u64)), u64::BITS - row_bits);
        for column in &self.tuples.columns {
            if free == 0 || words.is_empty() {
                break;
            }
            let ids = words.iter().map(|&word| column[row(word)]);
            let ranks = self.ranks(ids.clone());
            // Without its sign flipped, a negative number's id would come last.
            let rank = |id| ranks.get(&id).copied().unwrap_or(id ^ (1 << 31));
            let (least, most) = ids.map(rank).fold((u32::MAX, 0), |(a, b), it| (a.min(it), b.max(it)));
            let needed = bits_of((most - least).into()).max(1);
            let dropped = needed.saturating_sub(free);
            free -= needed - dropped;
            for word in &mut words {
                *word |= u64::from(rank(column[row(*word)]) - least) >> dropped << (row_bits + free);
            }
        }
        words.sort_unstable();
        for tied in words.chunk_by_mut(|a, b| a >> row_bits == b >> row_bits) {
            tied.sort_unstable_by(|&a, &b| self.compare(row(a), row(b)));
        }
        words.into_iter().map(row).collect()
    }

    /// Takes the ids in a column to numbers that order as their keys do, unless they are all small numbers.
    fn ranks(&self, column: impl Iterator<Item = u32> + Clone) -> FxHashMap<u32, u32> {
        let mut ranks = FxHashMap::default();
        if column.clone().any(|id| KeyId(id).index().is_some()) {
            column.for_each(|id| _ = ranks.insert(id, 0));
            let mut ids: Vec<u32> = ranks.keys().copied().collect();
            ids.sort_unstable_by(|&a, &b| self.keys.compare(KeyId(a), KeyId(b)));
            ranks.extend(ids.into_iter().zip(0..));
        }
        ranks
    }

    fn compare(&self, a: usize, b: usize) -> Ordering {
        let mut pairs = self.tuples.columns.iter().map(|column| (KeyId(column[a]), KeyId(column[b])));
        pairs.find(|(a, b)| a != b).map_or(Ordering::Equal, |(a, b)| self.keys.compare(a, b))
    }
}
