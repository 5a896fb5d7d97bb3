//! The key that each stored cell of a column came to, so that it is converted only once.

use std::hash::BuildHasher;

use datalogo_pops::Key;
use datalogo_program::{KeyId, Keys};
use rustc_hash::FxBuildHasher;

/// So many cells are looked up together.
pub(crate) const GROUP: usize = 64;
/// A cell of up to so many bytes fits in its slot.
const SHORT: usize = 11;
/// The `rest` of a longer cell.
const LONG: u32 = u32::MAX;

/// A hash table whose misses of the processor's cache overlap. With a million keys, they are most of the time.
pub(crate) struct Seen {
    slots: Vec<Slot>,
    /// The long cells, each after its length.
    records: Vec<u8>,
    count: usize,
}

/// A short cell is its bytes and its length. A long one is half of its hash, above its place in `records`.
#[derive(Clone, Copy, Default)]
struct Slot {
    word: u64,
    /// 0 if the slot is empty.
    rest: u32,
    key: KeyId,
}

impl Slot {
    /// Parts that overlap take the place of a loop over the bytes.
    #[inline]
    fn of(cell: &[u8]) -> Self {
        let length = cell.len();
        let four = |start: usize| cell[start..].first_chunk().map_or(0, |&it| u64::from(u32::from_le_bytes(it)));
        let (word, last) = match length {
            0 => (0, 0),
            1..4 => ([0, length / 2, length - 1].iter().fold(0, |word, &at| word << 8 | u64::from(cell[at])), 0),
            4..8 => (four(0) | four(length - 4) << 32, 0),
            8..=SHORT => (four(0) | four(4) << 32, four(length - 4) as u32),
            _ => return Self { word: FxBuildHasher.hash_one(cell) << 32, rest: LONG, key: KeyId(0) },
        };
        Self { word, rest: last & !0xff | (length as u32 + 1), key: KeyId(0) }
    }

    #[inline]
    fn hash(self) -> usize {
        if self.rest == LONG {
            return (self.word >> 32) as usize;
        }
        let rest = u64::from(self.rest) << 16 ^ 0x9E37_79B9_7F4A_7C15;
        let product = u128::from(self.word ^ 0x243F_6A88_85A3_08D3) * u128::from(rest);
        (product >> 64) as usize ^ product as usize
    }
}

impl Default for Seen {
    fn default() -> Self {
        Self { slots: vec![Slot::default(); 4 * GROUP], records: Vec::new(), count: 0 }
    }
}

impl Seen {
    pub(crate) fn memory(&self) -> usize {
        size_of_val(self.slots.as_slice()) + self.records.len()
    }

    /// Adds the keys of up to [`GROUP`] cells to `keys`.
    pub(crate) fn look_up(&mut self, cells: &[&[u8]], keys: &mut Vec<KeyId>, mut convert: impl FnMut(usize) -> KeyId) {
        let wanted = self.fetch(cells.iter().copied());
        let key = |(index, (cell, wanted)): (usize, (&&[u8], Slot))| self.probe(wanted, cell, || convert(index));
        keys.extend(cells.iter().zip(wanted).enumerate().map(key));
    }

    /// Like [`look_up`](Self::look_up), but gives `unseen` for a new cell, so threads can share it.
    pub(crate) fn find_all(&self, cells: &[&[u8]], keys: &mut Vec<KeyId>, unseen: KeyId) {
        let wanted = self.fetch(cells.iter().copied());
        keys.extend(cells.iter().zip(wanted).map(|(cell, wanted)| self.search(wanted, cell).unwrap_or(unseen)));
    }

    /// The id in `keys` of each of `others`. Texts must be all that this has seen, with their ids in `keys`.
    pub(crate) fn intern_all(&mut self, others: &[Key], keys: &mut Keys) -> Vec<KeyId> {
        let mut ids = Vec::with_capacity(others.len());
        for group in others.chunks(GROUP) {
            self.expect(
                group.iter().filter_map(|key| if let Key::Text(text) = key { Some(text.as_bytes()) } else { None }),
            );
            ids.extend(group.iter().map(|key| match key {
                Key::Text(text) => self.key(text.as_bytes(), || keys.intern_new_text(text)),
                _ => keys.intern(key),
            }));
        }
        ids
    }

    /// Makes it quick to ask for the [`key`](Self::key) of each of up to [`GROUP`] cells.
    pub(crate) fn expect<'c>(&self, cells: impl Iterator<Item = &'c [u8]>) {
        self.fetch(cells);
    }

    #[inline]
    pub(crate) fn key(&mut self, cell: &[u8], convert: impl FnOnce() -> KeyId) -> KeyId {
        self.probe(Slot::of(cell), cell, convert)
    }

    #[inline]
    fn fetch<'c>(&self, cells: impl Iterator<Item = &'c [u8]>) -> [Slot; GROUP] {
        let mask = self.slots.len() - 1;
        let (mut wanted, mut places) = ([Slot::default(); GROUP], [0; GROUP]);
        for ((slot, place), cell) in wanted.iter_mut().zip(&mut places).zip(cells) {
            *slot = Slot::of(cell);
            *place = slot.hash() & mask;
        }
        // These loads do not wait for each other, and leave in the cache what the probes will need.
        let firsts = places.map(|place| self.slots[place]);
        // A probe often runs on into the next line of the cache.
        std::hint::black_box(places.map(|place| self.slots[(place + 2) & mask].rest));
        let long = std::hint::black_box(&firsts).iter().filter(|slot| slot.rest == LONG);
        std::hint::black_box(long.fold(0, |sum, slot| sum ^ self.records[slot.word as u32 as usize]));
        wanted
    }

    #[inline]
    fn probe(&mut self, wanted: Slot, cell: &[u8], convert: impl FnOnce() -> KeyId) -> KeyId {
        self.search(wanted, cell).unwrap_or_else(|place| self.insert(place, Slot { key: convert(), ..wanted }, cell))
    }

    /// The cell's key, or else the place for it.
    #[inline]
    fn search(&self, wanted: Slot, cell: &[u8]) -> Result<KeyId, usize> {
        let mask = self.slots.len() - 1;
        let mut place = wanted.hash() & mask;
        loop {
            match self.slots[place] {
                slot if self.holds(slot, wanted, cell) => return Ok(slot.key),
                Slot { rest: 0, .. } => return Err(place),
                _ => place = (place + 1) & mask,
            }
        }
    }

    #[inline]
    fn holds(&self, slot: Slot, wanted: Slot, cell: &[u8]) -> bool {
        if wanted.rest != LONG {
            return (slot.word, slot.rest) == (wanted.word, wanted.rest);
        }
        let record = || self.records[slot.word as u32 as usize..].strip_prefix(&cell.len().to_ne_bytes());
        slot.rest == LONG && slot.hash() == wanted.hash() && record().is_some_and(|it| it.starts_with(cell))
    }

    fn insert(&mut self, place: usize, mut slot: Slot, cell: &[u8]) -> KeyId {
        if slot.rest == LONG {
            let Ok(start) = u32::try_from(self.records.len()) else { return slot.key };
            slot.word |= u64::from(start);
            self.records.extend_from_slice(&cell.len().to_ne_bytes());
            self.records.extend_from_slice(cell);
        }
        self.slots[place] = slot;
        self.count += 1;
        if self.count * 2 > self.slots.len() {
            self.grow();
        }
        slot.key
    }

    fn grow(&mut self) {
        let mut slots = vec![Slot::default(); self.slots.len() * 2];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| slot.rest != 0) {
            let mut place = slot.hash() & mask;
            while slots[place].rest != 0 {
                place = (place + 1) & mask;
            }
            slots[place] = slot;
        }
        self.slots = slots;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_that_differ_in_one_byte_or_in_length_stay_apart() {
        let with_one = |length| (0..=length).map(move |at| Vec::from_iter((0..length).map(|it| u8::from(it == at))));
        let cells = Vec::from_iter((0..40usize).flat_map(with_one));
        let (mut seen, mut keys, mut count) = (Seen::default(), Vec::new(), 0);
        for group in cells.chunks(GROUP).chain(cells.chunks(GROUP)) {
            seen.look_up(&Vec::from_iter(group.iter().map(Vec::as_slice)), &mut keys, |_| {
                count += 1;
                KeyId(count)
            });
        }
        let once = (1..=cells.len() as u32).map(KeyId);
        assert_eq!(keys, Vec::from_iter(once.clone().chain(once)));
    }
}
