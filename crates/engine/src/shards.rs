//! A hash table of row numbers, split by the rows' first keys.
//!
//! Work tends to stay among nearby keys for a while. Their one shard then stays in the cache, however large the whole.

use datalogo_program::KeyId;
use hashbrown::HashTable;
use smallvec::{SmallVec, smallvec};

/// How many neighbouring first keys share a shard.
pub(crate) const KEYS_PER_SHARD: usize = 128;

/// A power of two of tables.
#[derive(Clone)]
pub(crate) struct Shards(SmallVec<[HashTable<u32>; 1]>);

impl Shards {
    pub(crate) fn new(at_least: usize) -> Self {
        Self(smallvec![HashTable::new(); at_least.next_power_of_two()])
    }

    #[inline(always)]
    fn index(&self, mut keys: impl Iterator<Item = KeyId>) -> usize {
        keys.next().map_or(0, |first| (first.0 as usize / KEYS_PER_SHARD) & (self.0.len() - 1))
    }

    #[inline(always)]
    pub(crate) fn of(&self, keys: impl Iterator<Item = KeyId>) -> &HashTable<u32> {
        &self.0[self.index(keys)]
    }

    #[inline(always)]
    pub(crate) fn of_mut(&mut self, keys: impl Iterator<Item = KeyId>) -> &mut HashTable<u32> {
        let index = self.index(keys);
        &mut self.0[index]
    }

    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        self.0.iter_mut().flat_map(HashTable::iter_mut)
    }
}
