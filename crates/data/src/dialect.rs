//! How a file of delimited text is written.

pub(crate) mod comments;
mod separator;

use crate::records::Records;
use crate::room::Room;
use crate::{DecimalMark, Declaration, Fault, TextEncoding};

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

/// The records of a text, split as the declaration says. Only what it leaves out is guessed.
pub(crate) fn records<'a>(text: &'a str, declaration: &'a Declaration, room: &'a Room) -> Result<Records<'a>, Fault> {
    let lines = Records::new(text, "\t", !declaration.is_facts(), room).skip_lines(declaration.skip);
    let lines = lines.with_comments(declaration.comment.as_deref().filter(|mark| !mark.is_empty()));
    let (stated, lines) = match separator::stated(lines.text()).filter(|_| !declaration.is_facts()) {
        Some(stated) => (Some(stated.map_err(|fault| fault.on_line(lines.line()))?), lines.skip_lines(1)),
        None => (None, lines),
    };
    let records = match (&declaration.separator, stated) {
        (Some(Separator::Blanks), _) => lines.with_blanks(),
        (Some(Separator::Text(separator)), _) if Separator::written(separator).is_none() => {
            return Err(Fault::new("a separator cannot be empty, or hold a quote or a line break"));
        }
        (Some(Separator::Text(separator)), _) => lines.with_separator(separator),
        (None, Some(separator)) => lines.with_separator(separator),
        (None, None) if declaration.is_facts() => lines,
        (None, None) => lines.with_separator(separator::guess(&lines, declaration)),
    };
    Ok(match declaration.comment.is_some() || declaration.is_facts() {
        true => records,
        false => records.with_comments(comments::guess(&records, declaration)),
    })
}

impl Dialect {
    pub(crate) fn of(
        records: &Records,
        header: Option<u32>,
        encoding: TextEncoding,
        declaration: &Declaration,
    ) -> Self {
        Self {
            encoding,
            separator: if records.has_blanks() { Separator::Blanks } else { Separator::Text(records.separator.into()) },
            has_quoting: records.has_quoting,
            comment: records.comment.map(str::to_owned),
            skip: declaration.skip,
            header,
            decimal: declaration.decimal,
        }
    }
}
