use std::fmt;

use crate::DecodeError;

pub(crate) const OUT_OF_MEMORY: &str = "the table does not fit in memory";
pub(crate) const NO_COLUMN: &str = "the header has no column";
pub(crate) const SEVERAL_VALUES: &str = "more than one column could be the value";
pub(crate) const NOT_A_VALUE: &str = "is not a value of";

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

    /// Whether the fault is that the header has no column of this name.
    pub fn lacks_column(&self, name: &str) -> bool {
        self.message.strip_prefix(NO_COLUMN).is_some_and(|rest| rest.trim_start().starts_with(&quoted(name)))
    }

    pub fn has_several_values(&self) -> bool {
        self.message.starts_with(SEVERAL_VALUES)
    }

    pub fn has_bad_value(&self) -> bool {
        self.message.contains(NOT_A_VALUE)
    }

    /// The column that the help ends by naming, as a program would write it.
    pub fn suggested_column(&self) -> Option<&str> {
        let help = self.help.as_deref()?;
        let (_, name) = help.rsplit_once("did you mean `").or_else(|| help.rsplit_once("as in `value "))?;
        name.split('`').next()
    }

    pub(crate) fn on_line(self, line: u32) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn in_column(self, column: String) -> Self {
        Self { column: Some(column), ..self }
    }

    pub(crate) fn about_header(self) -> Self {
        Self { header_is_unclear: true, ..self }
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

/// A file's text, made short and safe to print.
pub(crate) fn shown(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    let mut shown = String::new();
    for c in text.chars().take(MAX_CHARS) {
        if c.is_control() || matches!(c, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    if text.chars().nth(MAX_CHARS).is_some() {
        shown.push('…');
    }
    shown
}

pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", shown(text))
}

/// The first of some items, with commas between them.
pub(crate) fn listed(items: impl Iterator<Item = String>) -> String {
    const MAX_ITEMS: usize = 20;
    let mut items: Vec<String> = items.take(MAX_ITEMS + 1).collect();
    if let Some(excess) = items.get_mut(MAX_ITEMS) {
        *excess = "…".into();
    }
    items.join(", ")
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
