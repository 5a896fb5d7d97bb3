//! Bytes of a table to the rows of a datalog° relation.
//!
//! A table gives the rows that its author meant or an error that says what is unclear. `docs/data.md` has the rules.

mod above;
mod code_page;
mod encoding;
mod error;
mod first_row;
mod index;
mod known;
mod layout;
mod literal;
mod marks;
mod names;
mod numeral;
mod plain;
mod records;
mod repeats;
mod room;
mod rows;
mod separator;
mod spare;
mod spelling;
mod totals;
mod truths;

use std::borrow::Cow;
use std::path::Path;

use datalogo_pops::Space;
use datalogo_program::{Column, Facts};

pub use encoding::{DecodeError, Decoded, TextEncoding, decode};
pub use error::{ReadError, TableError};
use room::Room;
pub use spare::spare_columns;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Csv,
    Tsv,
    /// Tabs, no header and no quoting.
    Facts,
}

impl Format {
    /// The format that a file's extension names, in any case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            "facts" => Some(Self::Facts),
            _ => None,
        }
    }
}

/// What a program says about a table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TableSpec {
    pub format: Format,
    pub columns: Vec<Column>,
    pub space: Space,
    /// The name after `value`.
    pub value_column: Option<String>,
    /// `with header` or `without header`.
    pub header: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// In the file's order, repeats and `zero`s included. A row's origin is its first line, from 1.
    pub facts: Facts,
    /// How many rows list no tuple because their value cell is empty.
    pub empty_values: usize,
    /// Tells of a column of truth values that a `bool` relation leaves unread. Code stands in backticks.
    pub unread_truths: Option<String>,
}

impl Table {
    fn empty(arity: usize) -> Self {
        Self { facts: Facts::new(arity), empty_values: 0, unread_truths: None }
    }
}

/// Reads every row, or reports the first that cannot be read with certainty.
pub fn read_table(bytes: &[u8], spec: &TableSpec) -> Result<Table, TableError> {
    read_text(&decode(bytes)?.text, spec, &Room::unlimited())
}

/// Like [`read_table`], but stops once the bytes, their text and the rows would take more than `memory` bytes.
///
/// Owned bytes are freed as soon as a decoded copy stands for them.
pub fn read_table_within(bytes: Cow<'_, [u8]>, spec: &TableSpec, memory: usize) -> Result<Table, ReadError> {
    if !memory.checked_sub(bytes.len()).is_some_and(|free| encoding::decodes_within(&bytes, free)) {
        return Err(ReadError::OutOfMemory);
    }
    let read = |text: &str| {
        let room = Room::new(memory.saturating_sub(text.len()));
        let table = read_text(text, spec, &room);
        if room.ran_out() { Err(ReadError::OutOfMemory) } else { Ok(table?) }
    };
    match decode(&bytes).map_err(TableError::from)?.text {
        Cow::Borrowed(text) => read(text),
        Cow::Owned(text) => {
            drop(bytes);
            read(&text)
        }
    }
}

fn read_text(text: &str, spec: &TableSpec, room: &Room) -> Result<Table, TableError> {
    let records = separator::split(text, spec, room)?;
    match layout::Layout::find(&records, spec)? {
        Some(layout) => rows::read(&layout, spec),
        None => Ok(Table::empty(spec.columns.len())),
    }
}
