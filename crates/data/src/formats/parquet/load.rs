//! Row groups to facts, a column at a time. Threads decode the next rows while the last ones are added.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;

use datalogo_pops::{Value, Values};
use datalogo_program::KeyId;
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::column::{Batch, Column, Entries, NULL};
use super::kind::{Kind, Raw};
use super::pages::Allowance;
use super::{Field, NAME, Parquet};
use crate::cells::seen::{GROUP, Seen};
use crate::formats::meaning::Meaning;
use crate::formats::panics::caught;
use crate::formats::rows::Rows;
use crate::{Failure, threads};

/// The rows that are decoded together: as many as pyarrow puts in a row group.
const WAVE_ROWS: usize = 1 << 20;
/// Small row groups are joined only up to so many rows, which are then likelier to stay in the processor's cache.
const JOINED_ROWS: usize = 1 << 18;
const WAVE_BYTES: usize = 64 << 20;
/// Fewer rows are not worth starting threads for.
const MIN_PARALLEL_ROWS: usize = 100_000;
const LEAST_SHARED_CELLS: usize = 1 << 14;
const MAX_THREADS: usize = 8;
/// Stands for a cell that is missing or at fault. No dictionary of keys grows so large.
const NO_KEY: KeyId = KeyId(0xBFFF_FFFF);

/// Some rows of one row group.
struct Slice {
    len: usize,
    /// The keys' columns, and then the value's.
    batches: Vec<Batch>,
    /// For each entry of the value's column, its value and whether it has one.
    values: Option<(Values, Vec<bool>)>,
}

struct Group<'a> {
    index: usize,
    left: usize,
    /// None until it is begun.
    columns: Vec<Column<'a>>,
}

struct Waves<'a> {
    file: &'a Parquet<'a>,
    fields: &'a [Field],
    meaning: &'a Meaning<'a>,
    groups: VecDeque<Group<'a>>,
}

pub(super) fn load(file: &Parquet, fields: &[Field], rows: &mut Rows) -> Result<(), Failure> {
    let groups = file.group_sizes().enumerate().map(|(index, left)| Group { index, left, columns: Vec::new() });
    let groups = groups.filter(|group| group.left > 0).collect();
    let mut waves = Waves { file, fields, meaning: rows.meaning, groups };
    let mut adder = Adder { fields, seen: Vec::new(), added: 0, rows };
    if file.group_sizes().sum::<usize>() >= MIN_PARALLEL_ROWS
        && let Some(outcome) = in_parallel(&mut waves, &mut adder)
    {
        return outcome;
    }
    adder.add_all(std::iter::from_fn(|| waves.next(false)))
}

/// `None` if there are no threads to be had.
///
/// The caller may be one of rayon's threads, and hold a lock that its other jobs need. Were it to wait for a pool, it
/// would take up those jobs. So a plain thread stands between the two.
fn in_parallel(waves: &mut Waves, adder: &mut Adder) -> Option<Result<(), Failure>> {
    let threads = thread::available_parallelism().ok()?.get().min(MAX_THREADS);
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
    thread::scope(|scope| {
        let (sender, decoded) = mpsc::sync_channel(0);
        let decode = move || std::iter::from_fn(|| pool.install(|| waves.next(true))).all(|it| sender.send(it).is_ok());
        thread::Builder::new().spawn_scoped(scope, decode).ok()?;
        Some(adder.add_all(decoded.into_iter()))
    })
}

fn each<T: Send, R: Send>(
    items: &mut [T],
    is_parallel: bool,
    work: impl Fn(&mut T) -> Result<R, Failure> + Sync,
) -> Result<Vec<R>, Failure> {
    let work = |item: &mut T| caught(NAME, || work(item));
    // All are collected first, so that the fault does not depend on which thread met one first.
    let outcomes: Vec<_> =
        if is_parallel { items.par_iter_mut().map(work).collect() } else { items.iter_mut().map(work).collect() };
    outcomes.into_iter().collect()
}

impl Waves<'_> {
    /// Several small row groups, or a part of a large one.
    fn next(&mut self, is_parallel: bool) -> Option<Result<Vec<Slice>, Failure>> {
        let (file, fields, meaning) = (self.file, self.fields, self.meaning);
        let row_bytes = file.row_bytes(self.groups.front()?.index, fields);
        let most = ((file.memory / 16).min(WAVE_BYTES) / row_bytes).clamp(1, WAVE_ROWS);
        let mut total = 0usize;
        let fitting = self.groups.iter().take_while(|group| {
            total += group.left.saturating_mul(file.row_bytes(group.index, fields)) / row_bytes;
            total <= most.min(JOINED_ROWS)
        });
        let count = fitting.count().max(1);
        let allowance = Allowance::new(file.memory / 2);
        let slices = each(&mut self.groups.make_contiguous()[..count], is_parallel, |group| {
            if group.columns.is_empty() {
                group.columns = fields.iter().map(|field| file.column(group.index, field)).collect::<Result<_, _>>()?;
            }
            let len = if count == 1 { group.left.min(most) } else { group.left };
            let batches = each(&mut group.columns, is_parallel, |column| column.read(len, &allowance))?;
            group.left -= len;
            let value = batches.get(meaning.arity()).zip(fields.last());
            let values = value.map(|(batch, field)| values(batch, field.kind, meaning, &allowance)).transpose()?;
            Ok(Slice { len, batches, values })
        });
        match slices {
            Ok(_) => while self.groups.pop_front_if(|group| group.left == 0).is_some() {},
            Err(_) => self.groups.clear(),
        }
        Some(slices)
    }
}

fn values(batch: &Batch, kind: Kind, meaning: &Meaning, allowance: &Allowance) -> Result<(Values, Vec<bool>), Failure> {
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
            allowance.take(values.bytes() - taken)?;
            taken = values.bytes();
        }
    }
    Ok((values, has_value))
}

struct Adder<'a, 'r> {
    fields: &'a [Field],
    /// Columns that read their cells alike share one, which is that of the first of them.
    seen: Vec<Seen>,
    added: u32,
    rows: &'a mut Rows<'r>,
}

impl Adder<'_, '_> {
    fn add_all(&mut self, waves: impl Iterator<Item = Result<Vec<Slice>, Failure>>) -> Result<(), Failure> {
        self.seen.resize_with(self.fields.len(), Seen::default);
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
                row_cells.extend(self.fields.iter().zip(&slice.batches).map(|(field, batch)| field.cell(batch, row)));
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
        let (entries, kind, meaning) = (&batch.entries, self.fields[place].kind, self.rows.meaning);
        if kind == Kind::Integer && meaning.keeps_numbers(place) {
            let mut keys = Vec::with_capacity(entries.len());
            keys.extend(entries.words.iter().map_while(|&word| KeyId::of_integer(word)));
            if keys.len() == entries.len() {
                return Ok(keys);
            }
        }
        let is_alike = |&other: &usize| self.fields[other].kind == kind && meaning.kind(other) == meaning.kind(place);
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
                    let key = meaning.key(place, &kind.cell(entries.get(group[index])), self.rows.keys());
                    key.ok().flatten().unwrap_or(NO_KEY)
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
