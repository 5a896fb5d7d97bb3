//! Rows of typed cells to facts, or to the faults that they have.

use std::ops::ControlFlow;

use datalogo_pops::{Value, Values};
use datalogo_program::{KeyId, Keys};

use super::cell::Cell;
use super::meaning::Meaning;
use crate::{Contents, Description, Failure, Fault, FileFormat, MAX_FAULTS, MAX_TABLE_BYTES, Place};

pub(super) struct Rows<'a> {
    pub(super) meaning: &'a Meaning<'a>,
    contents: Contents,
    faults: Vec<Fault>,
    /// What to call each key's column in a fault, and then the value's.
    labels: Vec<String>,
    /// The rows before this one are titles and the header.
    first_row: u32,
    memory: usize,
    is_out_of_memory: bool,
    tuple: Vec<KeyId>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(
        meaning: &'a Meaning,
        description: Description,
        labels: Vec<String>,
        first_row: u32,
        memory: usize,
    ) -> Self {
        let (contents, faults, tuple) = (Contents::new(meaning.arity(), description), Vec::new(), Vec::new());
        Self { meaning, contents, faults, labels, first_row, memory, is_out_of_memory: false, tuple }
    }

    pub(super) fn keys(&mut self) -> &mut Keys {
        &mut self.contents.facts.keys
    }

    /// For so many bytes beside the facts so far.
    pub(super) fn check_room(&self, bytes: usize) -> Result<(), Failure> {
        if self.contents.facts.bytes().saturating_add(bytes) <= self.memory {
            Ok(())
        } else {
            Err(Failure::OutOfMemory)
        }
    }

    /// Fails at once on more rows than could be held.
    pub(super) fn check_count(&self, count: usize) -> Result<(), Failure> {
        if count as u64 > MAX_TABLE_BYTES {
            return Err(Fault::new(format!("it has {count} rows, and the limit is {MAX_TABLE_BYTES}")).into());
        }
        self.check_room(count.saturating_mul(self.meaning.arity().max(1) * size_of::<u32>()))
    }

    /// The cells are the keys', and then the value's if it has a column.
    pub(super) fn add(&mut self, number: u32, cells: Result<&[Cell], Fault>) -> ControlFlow<()> {
        if number < self.first_row {
            return ControlFlow::Continue(());
        }
        match cells.and_then(|cells| self.convert(number, cells)) {
            Ok(Some(value)) if self.check_room(self.contents.facts.bytes_to_widen_for(&value)).is_ok() => {
                self.contents.facts.push(&self.tuple, value, number);
            }
            Ok(Some(_)) => self.is_out_of_memory = true,
            Ok(None) => self.is_out_of_memory = self.check_room(0).is_err(),
            Err(fault) => self.faults.push(fault),
        }
        let is_done = self.is_out_of_memory || self.faults.len() == MAX_FAULTS;
        if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Leaves the keys in `tuple`, unless the row lists none.
    fn convert(&mut self, number: u32, cells: &[Cell]) -> Result<Option<Value>, Fault> {
        let (arity, contents) = (self.meaning.arity(), &mut self.contents);
        let has_lines = matches!(contents.description.format, FileFormat::Json | FileFormat::JsonLines);
        let place = if has_lines { Place::Line(number) } else { Place::Row(number) };
        let locate = |fault: Fault, column: usize| fault.at(place).in_column(self.labels[column].clone());
        let value = match cells.get(arity) {
            Some(cell) => self.meaning.value(cell).map_err(|fault| locate(fault, arity))?,
            None => Some(self.meaning.one().clone()),
        };
        if value.is_none() {
            contents.missing_values += 1;
            return Ok(None);
        }
        self.tuple.clear();
        for (column, cell) in cells[..arity].iter().enumerate() {
            let key =
                self.meaning.key(column, cell, &mut contents.facts.keys).map_err(|fault| locate(fault, column))?;
            self.tuple.extend(key);
        }
        contents.missing_keys += usize::from(self.tuple.len() < arity);
        Ok(value.filter(|_| self.tuple.len() == arity))
    }

    /// Adds rows that have been converted a column at a time.
    pub(super) fn append(
        &mut self,
        cells: &[KeyId],
        values: Values,
        numbers: impl Iterator<Item = u32>,
    ) -> Result<(), Failure> {
        let widening = if values.is_empty() { 0 } else { self.contents.facts.bytes_to_widen_for(&values.get(0)) };
        self.check_room(size_of_val(cells) + values.bytes() + widening)?;
        self.contents.facts.extend_with_column(cells, values, numbers);
        self.check_room(0)
    }

    /// `outcome` is that of going through the file.
    pub(super) fn finish(mut self, outcome: Result<(), Failure>) -> Result<Contents, Failure> {
        match outcome {
            Err(Failure::Malformed(faults)) => self.faults.extend(faults),
            Err(Failure::OutOfMemory) => self.is_out_of_memory = true,
            Ok(()) => {}
        }
        self.faults.truncate(MAX_FAULTS);
        match self.faults.is_empty() {
            true if self.is_out_of_memory => Err(Failure::OutOfMemory),
            true => Ok(self.contents),
            false => Err(Failure::Malformed(self.faults)),
        }
    }
}
