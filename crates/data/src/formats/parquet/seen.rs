//! The key that each stored cell of a column came to, so that it is converted only once.

use std::hash::BuildHasher;

use datalogo_program::KeyId;
use rustc_hash::FxBuildHasher;

/// So many cells are looked up together.
pub(super) const GROUP: usize = 64;
/// Before a cell's bytes come its key and its length.
const PREFIX: usize = 2 * size_of::<u32>();

/// A hash table whose misses of the processor's cache overlap. With a million keys, they are most of the time.
pub(super) struct Seen {
    /// Half of a hash, above a place in `records`. Empty slots are 0.
    slots: Vec<u64>,
    records: Vec<u8>,
    count: usize,
}

impl Default for Seen {
    fn default() -> Self {
        Self { slots: vec![0; 4 * GROUP], records: vec![0; PREFIX], count: 0 }
    }
}

impl Seen {
    pub(super) fn memory(&self) -> usize {
        size_of_val(self.slots.as_slice()) + self.records.len()
    }

    /// Adds the keys of up to [`GROUP`] cells to `keys`.
    pub(super) fn look_up(&mut self, cells: &[&[u8]], keys: &mut Vec<KeyId>, mut convert: impl FnMut(usize) -> KeyId) {
        if (self.count + GROUP) * 2 > self.slots.len() {
            self.grow();
        }
        let mask = self.slots.len() - 1;
        let (mut hashes, mut firsts) = ([0; GROUP], [0; GROUP]);
        hashes.iter_mut().zip(cells).for_each(|(hash, cell)| *hash = hash_of(cell));
        // These loads do not wait for each other, and leave in the cache what the probes will need.
        firsts.iter_mut().zip(hashes).for_each(|(first, hash)| *first = self.slots[hash as usize & mask]);
        std::hint::black_box(firsts.iter().fold(0, |sum, &slot| sum ^ self.records[slot as u32 as usize]));
        for (index, (cell, hash)) in cells.iter().zip(hashes).enumerate() {
            let mut place = hash as usize & mask;
            keys.push(loop {
                match self.slots[place] {
                    0 => break self.insert(place, hash, cell, convert(index)),
                    slot if (slot >> 32) as u32 == hash
                        && let Some(key) = self.key_of(slot, cell) =>
                    {
                        break key;
                    }
                    _ => place = (place + 1) & mask,
                }
            });
        }
    }

    #[inline]
    fn key_of(&self, slot: u64, cell: &[u8]) -> Option<KeyId> {
        let (&key, rest) = self.records[slot as u32 as usize..].split_first_chunk()?;
        let (&length, rest) = rest.split_first_chunk()?;
        (rest[..u32::from_ne_bytes(length) as usize] == *cell).then_some(KeyId(u32::from_ne_bytes(key)))
    }

    fn insert(&mut self, place: usize, hash: u32, cell: &[u8], key: KeyId) -> KeyId {
        if let (Ok(start), Ok(length)) = (u32::try_from(self.records.len()), u32::try_from(cell.len())) {
            self.slots[place] = u64::from(hash) << 32 | u64::from(start);
            self.records.extend_from_slice([key.0, length].map(u32::to_ne_bytes).as_flattened());
            self.records.extend_from_slice(cell);
            self.count += 1;
        }
        key
    }

    fn grow(&mut self) {
        let mut slots = vec![0; self.slots.len() * 2];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            let mut place = (slot >> 32) as usize & mask;
            while slots[place] != 0 {
                place = (place + 1) & mask;
            }
            slots[place] = slot;
        }
        self.slots = slots;
    }
}

#[inline]
fn hash_of(cell: &[u8]) -> u32 {
    FxBuildHasher.hash_one(cell) as u32
}
