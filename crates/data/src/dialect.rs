//! How a file of delimited text is written.

pub(crate) mod separator;

use crate::{DecimalMark, TextEncoding};

/// What the declaration says of the text, with guesses for what it leaves out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    pub encoding: TextEncoding,
    pub separator: Separator,
    pub has_quoting: bool,
    /// What the lines that are comments start with.
    pub comment: Option<String>,
    /// How many lines at the top are not looked at.
    pub skip: u32,
    /// The line of the header, from 1.
    pub header: Option<u32>,
    /// `None` if each column's own cells decide.
    pub decimal: Option<DecimalMark>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Separator {
    /// Any run of spaces and tabs.
    Blanks,
    /// Not empty, and without quotes or line breaks.
    Text(String),
}

impl Separator {
    /// The one that a program names with this string, if cells can be told apart by it.
    pub fn written(text: &str) -> Option<Self> {
        match text {
            " " => Some(Self::Blanks),
            _ if text.is_empty() || text.contains(['"', '\n', '\r']) => None,
            _ => Some(Self::Text(text.into())),
        }
    }
}
