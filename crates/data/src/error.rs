use std::fmt;

use crate::DecodeError;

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

impl TableError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { line: None, column: None, message: message.into(), help: None, header_is_unclear: false }
    }

    pub(crate) fn on_line(self, line: u32) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl From<DecodeError> for TableError {
    fn from(error: DecodeError) -> Self {
        Self::new(error.cause).on_line(error.line).with_help(error.fix)
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for TableError {}
