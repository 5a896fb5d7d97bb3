//! What a file holds, and how it was understood.

use std::fmt;

use datalogo_program::Facts;

use crate::Dialect;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// In the file's order, repeats and `zero`s included. A row's origin is its first line or its number, from 1.
    pub facts: Facts,
    /// How many rows list no tuple because one of their keys is missing.
    pub missing_keys: usize,
    /// How many rows list no tuple because their value is missing.
    pub missing_values: usize,
    pub notes: Vec<Note>,
    pub description: Description,
}

impl Contents {
    pub(crate) fn new(arity: usize, description: Description) -> Self {
        Self { facts: Facts::new(arity), missing_keys: 0, missing_values: 0, notes: Vec::new(), description }
    }
}

/// Something that may surprise in a file that reads well. Code stands in backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    pub kind: NoteKind,
    pub message: String,
    pub help: Option<String>,
}

impl Note {
    pub(crate) fn empty() -> Self {
        let help =
            "check that the file was saved whole; if no rows are expected, allow `empty-table` for the declaration";
        Self { kind: NoteKind::Empty, message: "it has no rows".into(), help: Some(help.into()) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// A `bool` relation leaves a column of truth values unread.
    UnreadTruths,
    /// A file without a header has more columns than are read.
    UnreadColumns,
    /// The file has no rows.
    Empty,
}

/// How a file is read. Columns count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    pub format: FileFormat,
    pub compression: Option<Compression>,
    /// Only delimited text has one.
    pub dialect: Option<Dialect>,
    /// Each column's name as the file writes it, which is empty if it has none.
    pub names: Vec<String>,
    /// The column of each key. There are none if the declaration does not fit the file.
    pub keys: Vec<usize>,
    pub value: Option<usize>,
    /// Up to [`Self::FIRST_ROWS`] rows, with a cell for each of `names`.
    pub first_rows: Vec<Vec<String>>,
}

impl Description {
    pub const FIRST_ROWS: usize = 5;

    pub(crate) fn new(format: FileFormat) -> Self {
        Self {
            format,
            compression: None,
            dialect: None,
            names: Vec::new(),
            keys: Vec::new(),
            value: None,
            first_rows: Vec::new(),
        }
    }

    /// The name by which a program can pick a column: `dist_int` for `dist:int`.
    pub fn declared_name(&self, column: usize) -> Option<String> {
        Some(crate::layout::names::as_declared(self.names.get(column)?)).filter(|name| !name.is_empty())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    Delimited,
    Dimacs,
    MatrixMarket,
    Json,
    JsonLines,
    Parquet,
    Sqlite,
    Workbook,
    /// No file, but a [`Frame`](crate::Frame).
    Frame,
}

impl FileFormat {
    /// Only text is held whole in memory while it is read.
    pub fn is_text(self) -> bool {
        !matches!(self, Self::Parquet | Self::Sqlite | Self::Workbook | Self::Frame)
    }
}

/// It completes "the file is …".
impl fmt::Display for FileFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Delimited => "delimited text",
            Self::Dimacs => "a DIMACS graph",
            Self::MatrixMarket => "a Matrix Market matrix",
            Self::Json => "JSON",
            Self::JsonLines => "JSON lines",
            Self::Parquet => "Parquet",
            Self::Sqlite => "a SQLite database",
            Self::Workbook => "a workbook",
            Self::Frame => "a table in memory",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    Gzip,
    Zstd,
}
