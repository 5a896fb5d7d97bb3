//! A smaller interface for CSV, TSV and `.facts` files, over [`read`] and [`describe`].

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use datalogo_pops::Space;
use datalogo_program::{Column, Facts};

use crate::fault::OUT_OF_MEMORY;
use crate::layout::names::same_name;
use crate::{Declaration, DecodeError, Failure, Fault, NoteKind, Place, ValueColumn, describe, read};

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

/// Why a table cannot be read. The message leaves out the file, the line and the column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableError {
    /// From 1.
    pub line: Option<u32>,
    /// The column's name or, if it has none, its position from 1.
    pub column: Option<String>,
    pub message: String,
    pub help: Option<String>,
    /// Whether `with header` or `without header` would settle it.
    pub header_is_unclear: bool,
}
impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for TableError {}

/// Why a table cannot be read within a limit on memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    Malformed(TableError),
    OutOfMemory,
}

impl From<TableError> for ReadError {
    fn from(error: TableError) -> Self {
        Self::Malformed(error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(error) => error.fmt(f),
            Self::OutOfMemory => f.write_str(OUT_OF_MEMORY),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<Fault> for TableError {
    fn from(Fault { place, column, message, help, header_is_unclear, .. }: Fault) -> Self {
        Self { line: place.map(Place::number), column: column.map(String::from), message, help, header_is_unclear }
    }
}

impl From<DecodeError> for TableError {
    fn from(error: DecodeError) -> Self {
        Fault::from(error).into()
    }
}

impl From<&TableSpec> for Declaration {
    fn from(spec: &TableSpec) -> Self {
        let extension = match spec.format {
            Format::Csv => "csv",
            Format::Tsv => "tsv",
            Format::Facts => "facts",
        };
        Self {
            value: spec.value_column.clone().map(ValueColumn::Name),
            header: spec.header,
            extension: Some(extension.into()),
            ..Self::new(spec.columns.clone(), spec.space.clone())
        }
    }
}

/// Reads every row, or reports the first that cannot be read with certainty.
pub fn read_table(bytes: &[u8], spec: &TableSpec) -> Result<Table, TableError> {
    read_table_within(bytes.into(), spec, usize::MAX).map_err(|error| match error {
        ReadError::Malformed(error) => error,
        ReadError::OutOfMemory => Fault::new(OUT_OF_MEMORY).into(),
    })
}

/// Like [`read_table`], but stops once the bytes, their text and the rows would take more than `memory` bytes.
pub fn read_table_within(bytes: Cow<'_, [u8]>, spec: &TableSpec, memory: usize) -> Result<Table, ReadError> {
    let contents = read(bytes, &spec.into(), memory).map_err(|failure| match failure {
        Failure::Malformed(mut faults) => ReadError::Malformed(faults.swap_remove(0).into()),
        Failure::OutOfMemory => ReadError::OutOfMemory,
    })?;
    let unread_truths = contents.notes.into_iter().find(|note| note.kind == NoteKind::UnreadTruths);
    Ok(Table {
        facts: contents.facts,
        empty_values: contents.missing_values,
        unread_truths: unread_truths.map(|note| note.message),
    })
}

/// The names of the columns that are no keys, as a program would write them, if the table seems to have a header.
pub fn spare_columns(bytes: &[u8], spec: &TableSpec) -> Option<Vec<String>> {
    let description = describe(bytes, &spec.into()).ok()?;
    let is_key = |name: &str| spec.columns.iter().flat_map(|it| &it.name).any(|key| same_name(key, name));
    let names: Vec<String> = (0..description.names.len()).filter_map(|it| description.declared_name(it)).collect();
    (!names.is_empty()).then(|| names.into_iter().filter(|name| !is_key(name)).collect())
}
