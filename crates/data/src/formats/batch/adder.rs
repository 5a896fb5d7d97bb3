//! Batches to facts, a column at a time.

use std::ops::ControlFlow;

use datalogo_pops::{Value, Values};
use datalogo_program::KeyId;

use super::{Batch, Entries, Kind, NULL, Raw};
use crate::cells::seen::{GROUP, Seen};
use crate::formats::cell::Cell;
use crate::formats::meaning::Meaning;
use crate::formats::rows::Rows;
use crate::{Failure, threads};

const LEAST_SHARED_CELLS: usize = 1 << 14;
/// Stands for a cell that is missing or at fault. No dictionary of keys grows so large.
const NO_KEY: KeyId = KeyId(0xBFFF_FFFF);

/// Some rows of the columns that are read.
pub(in crate::formats) struct Slice {
    len: usize,
    /// The keys' columns, and then the value's.
    batches: Vec<Batch>,
    /// For each entry of the value's column, its value and whether it has one.
    values: Option<(Values, Vec<bool>)>,
}

impl Slice {
    /// Makes the values, which any thread can do. `take` is told of the memory that they need.
    pub(in crate::formats) fn new(
        len: usize,
        batches: Vec<Batch>,
        kinds: &[Kind],
        meaning: &Meaning,
        take: impl Fn(usize) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        let value = batches.get(meaning.arity()).zip(kinds.last());
        let values = value.map(|(batch, &kind)| values(batch, kind, meaning, take)).transpose()?;
        Ok(Self { len, batches, values })
    }
}

fn values(
    batch: &Batch,
    kind: Kind,
    meaning: &Meaning,
    take: impl Fn(usize) -> Result<(), Failure>,
) -> Result<(Values, Vec<bool>), Failure> {
    const SLOT_BITS: u32 = 12;
    let mut known: Vec<Option<(i64, Option<Value>)>> = vec![None; 1 << SLOT_BITS];
    let (mut values, mut has_value) = (Values::default(), Vec::with_capacity(batch.entries.len()));
    let mut taken = 0;
    for index in 0..batch.entries.len() {
        let raw = batch.entries.get(index);
        let convert = || meaning.value(&kind.cell(raw)).ok().flatten();
        let value = match raw {
            Raw::Word(word) => {
                let slot = &mut known[((word as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize];
                slot.take_if(|(own, _)| *own != word);
                slot.get_or_insert_with(|| (word, convert())).1.clone()
            }
            Raw::Bytes(_) => convert(),
        };
        has_value.push(value.is_some());
        values.push(value.unwrap_or_else(|| meaning.one().clone()));
        if index.is_multiple_of(GROUP) && values.bytes() > taken {
            take(values.bytes() - taken)?;
            taken = values.bytes();
        }
    }
    Ok((values, has_value))
}

pub(in crate::formats) struct Adder<'a, 'r> {
    kinds: &'a [Kind],
    /// Columns that read their cells alike share one, which is that of the first of them.
    seen: Vec<Seen>,
    /// Which of those vouches that a text is new. Two would each miss what the other has seen.
    knows_texts: Option<usize>,
    added: u32,
    rows: &'a mut Rows<'r>,
}

impl<'a, 'r> Adder<'a, 'r> {
    pub(in crate::formats) fn new(kinds: &'a [Kind], rows: &'a mut Rows<'r>) -> Self {
        Self { kinds, seen: kinds.iter().map(|_| Seen::default()).collect(), knows_texts: None, added: 0, rows }
    }

    pub(in crate::formats) fn add_all(
        &mut self,
        waves: impl Iterator<Item = Result<Vec<Slice>, Failure>>,
    ) -> Result<(), Failure> {
        for wave in waves {
            for slice in wave? {
                if self.add(&slice)?.is_break() {
                    return Ok(());
                }
                self.added += slice.len as u32;
            }
        }
        Ok(())
    }

    fn add(&mut self, slice: &Slice) -> Result<ControlFlow<()>, Failure> {
        let (arity, first) = (self.rows.meaning.arity(), self.added + 1);
        let (mut cells, mut is_whole) = (vec![NO_KEY; slice.len * arity], vec![true; slice.len]);
        for (place, batch) in slice.batches[..arity].iter().enumerate() {
            let keys = self.keys(place, batch)?;
            for ((tuple, &entry), is_whole) in cells.chunks_exact_mut(arity).zip(&batch.rows).zip(&mut is_whole) {
                tuple[place] = keys.get(entry as usize).copied().unwrap_or(NO_KEY);
                *is_whole &= tuple[place] != NO_KEY;
            }
        }
        let mut entries = slice.batches.get(arity).map_or(&[][..], |batch| &batch.rows);
        if let Some((_, has_value)) = &slice.values {
            is_whole.iter_mut().zip(entries).for_each(|(it, &entry)| *it &= entry != NULL && has_value[entry as usize]);
        }

        // The other rows list no tuple. They go the slow way, to be counted or to have their faults told.
        let (kept, mut row_cells): (Vec<u32>, _);
        let whole = || (0..slice.len).filter(|&row| is_whole[row]);
        let count = whole().count();
        if count < slice.len {
            row_cells = Vec::new();
            for row in (0..slice.len).filter(|&row| !is_whole[row]) {
                row_cells.clear();
                row_cells.extend(self.kinds.iter().zip(&slice.batches).map(|(&kind, batch)| batch.cell(kind, row)));
                if self.rows.add(first + row as u32, Ok(&row_cells)).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            cells = whole().flat_map(|row| &cells[row * arity..][..arity]).copied().collect();
            kept = whole().filter_map(|row| entries.get(row).copied()).collect();
            entries = &kept;
        }
        let values = match &slice.values {
            Some((values, _)) => values.gather(entries),
            None => Values::Same { value: self.rows.meaning.one().clone(), len: count },
        };
        self.rows.append(&cells, values, whole().map(|row| first + row as u32))?;
        Ok(ControlFlow::Continue(()))
    }

    /// The key of each entry.
    fn keys(&mut self, place: usize, batch: &Batch) -> Result<Vec<KeyId>, Failure> {
        let (entries, kind, meaning) = (&batch.entries, self.kinds[place], self.rows.meaning);
        if kind == Kind::Integer && meaning.keeps_numbers(place) {
            let mut keys = Vec::with_capacity(entries.len());
            keys.extend(entries.words.iter().map_while(|&word| KeyId::of_integer(word)));
            if keys.len() == entries.len() {
                return Ok(keys);
            }
        }
        let is_alike = |&other: &usize| self.kinds[other] == kind && meaning.kind(other) == meaning.kind(place);
        let shared = (0..place).find(is_alike).unwrap_or(place);
        // Most cells have been seen before, and threads can share the search for those.
        let (seen, count) = (&self.seen[shared], threads::count(entries.len(), LEAST_SHARED_CELLS));
        let find = |part: usize| {
            let (first, end) = (entries.len() * part / count, entries.len() * (part + 1) / count);
            let mut keys = Vec::with_capacity(end - first);
            for start in (first..end).step_by(GROUP) {
                with_cells(entries, start..end.min(start + GROUP), |cells| seen.find_all(cells, &mut keys, NO_KEY));
            }
            keys
        };
        let (mut keys, mut found) = (threads::map(count, find).concat(), Vec::new());
        for group in Vec::from_iter((0..keys.len()).filter(|&index| keys[index] == NO_KEY)).chunks(GROUP) {
            with_cells(entries, group.iter().copied(), |cells| {
                self.seen[shared].look_up(cells, &mut found, |index| {
                    let raw = entries.get(group[index]);
                    match (raw, kind.cell(raw)) {
                        (Raw::Bytes(bytes), Cell::Text(text))
                            if bytes == text.as_bytes()
                                && meaning.keeps_text(place, &text)
                                && *self.knows_texts.get_or_insert(shared) == shared =>
                        {
                            self.rows.keys().intern_new_text(&text)
                        }
                        (_, cell) => meaning.key(place, &cell, self.rows.keys()).ok().flatten().unwrap_or(NO_KEY),
                    }
                });
            });
            group.iter().zip(found.drain(..)).for_each(|(&index, key)| keys[index] = key);
            self.rows.check_room(self.seen.iter().map(Seen::memory).sum())?;
        }
        Ok(keys)
    }
}

/// Shows `visit` the bytes of up to [`GROUP`] entries.
#[inline]
fn with_cells(entries: &Entries, indexes: impl ExactSizeIterator<Item = usize>, visit: impl FnOnce(&[&[u8]])) {
    let (mut words, mut cells, count) = ([[0; size_of::<i64>()]; GROUP], [&[][..]; GROUP], indexes.len());
    for ((index, word), cell) in indexes.zip(&mut words).zip(&mut cells) {
        *cell = match entries.get(index) {
            Raw::Bytes(bytes) => bytes,
            Raw::Word(own) => {
                *word = own.to_ne_bytes();
                word
            }
        };
    }
    visit(&cells[..count]);
}
