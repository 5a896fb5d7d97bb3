//! Finished relations, and copies of them grouped for a join.

use std::borrow::Cow;
use std::ops::Range;

use datalogo_program::KeyId;

use super::directory::{Addresses, Directory};
use super::words::{Column, Scale, Word, Words};
use crate::budget::{Limit, Meter};
use crate::table::Table;

pub(super) struct Input<'a> {
    pub(super) arity: usize,
    pub(super) len: usize,
    cells: &'a [KeyId],
    words: Column<'a>,
}

impl<'a> Input<'a> {
    /// With a scale if its values are needed. `None` if one of those is no word.
    pub(super) fn new<W: Words>(table: &'a Table, scale: Option<Scale>) -> Option<Self> {
        let words = scale.map_or(Some(Column::Same(W::ONE)), |scale| scale.column::<W>(&table.values))?;
        Some(Self { arity: table.arity, len: table.len(), cells: &table.cells, words })
    }

    pub(super) fn cells(&self) -> &'a [KeyId] {
        self.cells
    }
}

/// The rows of an input, with those that agree in some columns side by side.
pub(super) struct Index<'a> {
    arity: usize,
    len: usize,
    cells: Cow<'a, [KeyId]>,
    words: Column<'a>,
    /// Each group's first row, and for that row where the group ends. `None` if all rows are one group.
    groups: Option<(Directory, Vec<u32>)>,
}

impl<'a> Index<'a> {
    pub(super) fn new(
        input: &'a Input<'_>,
        columns: &[usize],
        addresses: Addresses,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        let Input { arity, len, cells, .. } = *input;
        let words = match &input.words {
            Column::Same(word) => Column::Same(*word),
            Column::Each(words) => Column::Each(Cow::Borrowed(words)),
        };
        let mut index = Self { arity, len, cells: cells.into(), words, groups: None };
        if !columns.is_empty() {
            index.group(Directory::new(arity, columns.to_vec(), addresses, len * 8, true), meter)?;
        }
        Ok(index)
    }

    /// A counting sort, by each group's first row.
    fn group(&mut self, mut directory: Directory, meter: &Meter) -> Result<(), Limit> {
        let (mut firsts, mut sizes) = (Vec::with_capacity(self.len), vec![0u32; self.len]);
        for row in 0..self.len {
            meter.spend(1)?;
            let first =
                directory.find_like(&self.cells, row).or_else(|| directory.put(&self.cells, row)).unwrap_or(row);
            firsts.push(first as u32);
            sizes[first] += 1;
        }
        let (mut next, mut ends, mut start) = (sizes, vec![0; self.len], 0);
        for size in next.iter_mut().filter(|size| **size > 0) {
            ends[start as usize] = start + *size;
            start += std::mem::replace(size, start);
        }
        directory.renumber(|first| next[first]);
        self.groups = Some((directory, ends));
        if firsts.is_sorted() {
            return Ok(());
        }
        let mut cells = vec![KeyId::default(); self.cells.len()];
        let mut words = if let Column::Each(_) = self.words { vec![0; self.len] } else { Vec::new() };
        for (row, first) in firsts.into_iter().enumerate() {
            meter.spend(1)?;
            let place = next[first as usize] as usize;
            next[first as usize] += 1;
            cells[place * self.arity..][..self.arity].copy_from_slice(self.tuple(row));
            words.get_mut(place).into_iter().for_each(|word| *word = self.word(row));
        }
        self.cells = cells.into();
        if !words.is_empty() {
            self.words = Column::Each(words.into());
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        if self.groups.is_some() { self.len * (self.arity * 4 + 20) } else { 0 }
    }

    #[inline(always)]
    pub(super) fn rows(&self, keys: impl Iterator<Item = KeyId> + Clone) -> Range<usize> {
        let Some((directory, ends)) = &self.groups else { return 0..self.len };
        directory.find(&self.cells, keys).map_or(0..0, |first| first..ends[first] as usize)
    }

    #[inline(always)]
    pub(super) fn tuple(&self, row: usize) -> &[KeyId] {
        &self.cells[row * self.arity..][..self.arity]
    }

    #[inline(always)]
    pub(super) fn word(&self, row: usize) -> Word {
        self.words.get(row)
    }
}
