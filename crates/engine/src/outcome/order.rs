//! Rows in the order of their keys.

use std::cmp::Ordering;

use datalogo_program::KeyId;
use rustc_hash::FxHashMap;

use super::Rows;

impl Rows {
    /// The first `count` rows in the order of their keys.
    pub fn sorted(&self, count: usize) -> Vec<usize> {
        if count >= self.len() {
            return self.all_sorted();
        }
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.select_nth_unstable_by(count, |&a, &b| self.compare(a, b));
        rows.truncate(count);
        rows.sort_unstable_by(|&a, &b| self.compare(a, b));
        rows
    }

    /// Sorts words that hold the ranks of each row's first three keys, and then the row. Comparing rows themselves
    /// would miss the cache at every step.
    fn all_sorted(&self) -> Vec<usize> {
        let mut words: Vec<u128> = (0..self.len() as u128).collect();
        for (column, shift) in self.tuples.columns.iter().zip([96, 64, 32]) {
            let rank = self.ranks(column);
            words.iter_mut().zip(column).for_each(|(word, &id)| *word |= u128::from(rank(id)) << shift);
        }
        words.sort_unstable();
        let row = |word: &u128| *word as u32 as usize;
        for tied in words.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            tied.sort_unstable_by(|a, b| self.compare(row(a), row(b)));
        }
        words.iter().map(row).collect()
    }

    /// Takes the ids in a column to numbers that order as their keys do.
    fn ranks(&self, column: &[u32]) -> impl Fn(u32) -> u32 {
        let mut ranks = FxHashMap::default();
        if column.iter().any(|&id| KeyId(id).index().is_some()) {
            column.iter().for_each(|&id| _ = ranks.insert(id, 0));
            let mut ids: Vec<u32> = ranks.keys().copied().collect();
            ids.sort_unstable_by(|&a, &b| self.compare_keys(KeyId(a), KeyId(b)));
            ranks.extend(ids.into_iter().zip(0..));
        }
        // Without its sign flipped, a negative number's id would come last.
        move |id| ranks.get(&id).copied().unwrap_or(id ^ (1 << 31))
    }

    fn compare(&self, a: usize, b: usize) -> Ordering {
        let mut pairs = self.tuples.columns.iter().map(|column| (KeyId(column[a]), KeyId(column[b])));
        pairs.find(|(a, b)| a != b).map_or(Ordering::Equal, |(a, b)| self.compare_keys(a, b))
    }

    fn compare_keys(&self, a: KeyId, b: KeyId) -> Ordering {
        match (a.index(), b.index()) {
            (None, None) => a.as_integer().cmp(&b.as_integer()),
            (Some(a), Some(b)) => self.keys.interned()[a].cmp(&self.keys.interned()[b]),
            _ => self.keys.key(a).cmp(&self.keys.key(b)),
        }
    }
}
