//! Why a table cannot be read.

use std::fmt;

use crate::DecodeError;

pub(crate) const OUT_OF_MEMORY: &str = "the table does not fit in memory";

/// Reading stops at so many faults.
pub const MAX_FAULTS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// From one to [`MAX_FAULTS`], in the file's order.
    Malformed(Vec<Fault>),
    OutOfMemory,
}

/// One thing that is wrong with a table. The message leaves out the file, the place and the column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub place: Option<Place>,
    /// The column's name or, if it has none, its position from 1.
    pub column: Option<Box<str>>,
    pub kind: FaultKind,
    pub message: String,
    pub help: Option<String>,
    /// Whether `with header` or `without header` would settle it.
    pub header_is_unclear: bool,
}

/// Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Line(u32),
    /// In a format that has no lines.
    Row(u32),
}

/// The faults that an edit to the declaration may mend. Columns are named as a program would write them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    NoSuchColumn {
        name: Box<str>,
        meant: Option<Box<str>>,
    },
    /// The declaration picks none of the tables or sheets that the file has.
    NoSuchTable {
        tables: Box<[String]>,
    },
    SeveralValues {
        likeliest: Option<Box<str>>,
    },
    /// A cell holds no value of the space.
    BadValue,
    Other,
}

impl Place {
    pub fn number(self) -> u32 {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }
}

impl Fault {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { place: None, column: None, kind: FaultKind::Other, message, help: None, header_is_unclear: false }
    }

    pub(crate) fn of_kind(self, kind: FaultKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn on_line(self, line: u32) -> Self {
        self.at(Place::Line(line))
    }

    pub(crate) fn in_column(self, column: String) -> Self {
        Self { column: Some(column.into()), ..self }
    }

    pub(crate) fn about_header(self) -> Self {
        Self { header_is_unclear: true, ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl From<DecodeError> for Fault {
    fn from(error: DecodeError) -> Self {
        Self::new(error.cause).on_line(error.line).with_help(error.fix)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Malformed(vec![fault])
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(faults) => f.write_str(&listed(faults.iter().map(Fault::to_string))),
            Self::OutOfMemory => f.write_str(OUT_OF_MEMORY),
        }
    }
}

impl std::error::Error for Fault {}

impl std::error::Error for Failure {}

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
