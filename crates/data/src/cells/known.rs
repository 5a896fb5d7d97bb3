//! What earlier cells have been made into. A column repeats itself, and it is slow to make a value or find a key.

use datalogo_pops::Value;
use datalogo_program::{KeyId, Keys};
use rustc_hash::FxHashMap;

use crate::cells::plain::Plain;

/// Few enough to stay in the processor's cache.
const MAX_SLOTS: usize = 4096;

/// The values that a space has made of numbers. Each number has one slot, and takes it from whichever had it before.
pub(crate) struct KnownValues {
    slots: Vec<Option<(Plain, Value)>>,
}

impl KnownValues {
    /// For at most so many cells.
    pub(crate) fn new(cells: usize) -> Self {
        Self { slots: vec![None; cells.min(MAX_SLOTS).next_power_of_two()] }
    }

    #[inline]
    pub(crate) fn get(&self, number: Plain) -> Option<&Value> {
        let (known, value) = self.slots[self.slot(number)].as_ref()?;
        (*known == number).then_some(value)
    }

    pub(crate) fn insert(&mut self, number: Plain, value: Value) {
        let slot = self.slot(number);
        self.slots[slot] = Some((number, value));
    }

    /// Neighbouring numbers get neighbouring slots, so a range of them never collides.
    #[inline]
    fn slot(&self, number: Plain) -> usize {
        number.digits as usize & (self.slots.len() - 1)
    }
}

/// As many as fit a hash table of 2²¹ slots.
const MAX_TEXTS: usize = (1 << 21) / 8 * 7;

/// The ids of short texts. Each text is in the table itself, where a dictionary misses the cache twice more to reach it.
#[derive(Default)]
pub(crate) struct KnownTexts {
    ids: FxHashMap<[u64; 2], KeyId>,
}

impl KnownTexts {
    /// `keys` must be the same dictionary each time.
    #[inline]
    pub(crate) fn intern(&mut self, text: &str, keys: &mut Keys) -> KeyId {
        let Some(words) = packed(text.as_bytes()) else { return keys.intern_text(text) };
        if let Some(&id) = self.ids.get(&words) {
            return id;
        }
        let id = keys.intern_text(text);
        if self.ids.len() < MAX_TEXTS {
            self.ids.insert(words, id);
        }
        id
    }
}

/// Up to 15 bytes and their number, read in pieces that may overlap.
#[inline]
fn packed(bytes: &[u8]) -> Option<[u64; 2]> {
    let length = bytes.len();
    let [start, end] = match length {
        0 => [0, 0],
        1..4 => [u32::from_le_bytes([bytes[0], bytes[length / 2], bytes[length - 1], 0]).into(), 0],
        4..8 => [u32::from_le_bytes(*bytes.first_chunk()?).into(), u32::from_le_bytes(*bytes.last_chunk()?).into()],
        8..16 => [u64::from_le_bytes(*bytes.first_chunk()?), u64::from_le_bytes(*bytes.last_chunk()?) >> 8],
        _ => return None,
    };
    Some([start, end | (length as u64) << 56])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_one_byte_or_in_length_get_their_own_ids() {
        let (mut known, mut keys) = (KnownTexts::default(), Keys::default());
        for (length, place) in (0..20).flat_map(|length| (0..=length).map(move |place| (length, place))) {
            let text: String = (0..length).map(|at| if at == place { 'b' } else { 'a' }).collect();
            let id = known.intern(&text, &mut keys);
            assert_eq!((keys.intern_text(&text), known.intern(&text, &mut keys)), (id, id), "{text}");
        }
    }
}
