//! Text to records of cells that borrow from it.
//!
//! The `csv` crate copies every cell and lets an unclosed quote run to the end of the file, so this does not use it.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::TableError;
use crate::encoding::line_breaks;
use crate::error::{listed, quoted};

/// Joining files leaves byte-order marks and DOS end-of-file marks among the rows.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(crate) fn trim(text: &str) -> &str {
    let is_solid = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    let bytes = text.as_bytes();
    if is_solid(bytes.first()) && is_solid(bytes.last()) { text } else { text.trim_matches(is_padding) }
}

/// The number that `bytes` start with, if it has at most nine digits, and how many digits it has.
#[inline]
fn leading_digits(bytes: &[u8]) -> (u32, usize) {
    // Eight bytes at a time, because a loop over digits mispredicts at the end of most numbers.
    const EACH: u64 = u64::MAX / 255;
    if let Some(&word) = bytes.first_chunk() {
        let digits = u64::from_le_bytes(word) ^ (EACH * u64::from(b'0'));
        let above_nine = (digits.wrapping_add(EACH * (127 - 9)) | digits) & (EACH * 128);
        if let length @ 1..8 = above_nine.trailing_zeros() / 8 {
            let digits = digits << (64 - 8 * length);
            let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
            let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
            return (fours as u32 * 10_000 + (fours >> 32) as u32, length as usize);
        }
    }
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(number, length), digit| {
        (number.wrapping_mul(10).wrapping_add((digit - b'0').into()), length + 1)
    })
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell<'a> {
    /// Without quotes and padding. Inner quotes are still doubled.
    pub(crate) text: &'a str,
    between_quotes: Option<&'a str>,
}

impl<'a> Cell<'a> {
    pub(crate) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub(crate) fn is_quoted(&self) -> bool {
        self.between_quotes.is_some()
    }

    /// What the cell says, composed (NFC) as a program's text is.
    pub(crate) fn content(&self) -> Cow<'a, str> {
        self.unescape(self.text)
    }

    /// Likewise, with any padding that is inside the quotes.
    pub(crate) fn padded_content(&self) -> Cow<'a, str> {
        self.unescape(self.between_quotes.unwrap_or(self.text))
    }

    fn unescape(&self, text: &'a str) -> Cow<'a, str> {
        let text = if self.between_quotes.is_some() && text.contains(['"', '\r']) {
            Cow::Owned(text.replace("\"\"", "\"").replace("\r\n", "\n").replace('\r', "\n"))
        } else {
            Cow::Borrowed(text)
        };
        if text.is_ascii() || is_nfc(&text) { text } else { Cow::Owned(text.nfc().collect()) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Record<'a> {
    pub(crate) line: u32,
    pub(crate) cells: Vec<Cell<'a>>,
}

impl<'a> Record<'a> {
    /// The text of a cell, which is empty past the end of the record.
    pub(crate) fn text(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |cell| cell.text)
    }

    /// The number of cells, not counting empty ones at the end.
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of cells that are not empty.
    pub(crate) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(crate) fn listed(&self) -> String {
        listed(self.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| quoted(cell.text)))
    }
}

/// A place in a table. Cloning it is free, so that a reader can look ahead.
#[derive(Clone, Debug)]
pub(crate) struct Records<'a> {
    rest: &'a str,
    line: u32,
    pub(crate) separator: u8,
    has_quoting: bool,
}

impl<'a> Records<'a> {
    pub(crate) fn new(text: &'a str, separator: u8, has_quoting: bool) -> Self {
        Self { rest: text, line: 1, separator, has_quoting }
    }

    /// Reads the next record that is not blank. Returns whether there was one.
    pub(crate) fn read(&mut self, record: &mut Record<'a>) -> Result<bool, TableError> {
        while !self.rest.is_empty() {
            record.line = self.line;
            record.cells.clear();
            loop {
                let cell = self.cell().map_err(|error| error.in_column((record.cells.len() + 1).to_string()))?;
                record.cells.push(cell);
                if self.rest.as_bytes().first() != Some(&self.separator) {
                    break;
                }
                self.rest = &self.rest[1..];
            }
            self.end_line(0);
            if record.cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The fast path: reads the next line if it is just `numbers.len()` plain whole numbers of up to nine digits.
    #[inline]
    pub(crate) fn read_small_numbers(&mut self, numbers: &mut [u32]) -> Option<u32> {
        let bytes = self.rest.as_bytes();
        let mut at = 0;
        for (column, slot) in numbers.iter_mut().enumerate() {
            if column > 0 {
                bytes.get(at).filter(|&&byte| byte == self.separator)?;
                at += 1;
            }
            let (number, length) = leading_digits(&bytes[at..]);
            if !(1..=9).contains(&length) || bytes[at] == b'0' && length > 1 {
                return None;
            }
            *slot = number;
            at += length;
        }
        bytes.get(at).filter(|byte| matches!(byte, b'\n' | b'\r'))?;
        let line = self.line;
        self.end_line(at);
        Some(line)
    }

    #[inline]
    fn end_line(&mut self, at: usize) {
        let length = if self.rest.as_bytes()[at..].starts_with(b"\r\n") { 2 } else { 1 };
        self.rest = self.rest.get(at + length..).unwrap_or("");
        self.line = self.line.saturating_add(1);
    }

    fn cell_length(&self, text: &str) -> usize {
        text.bytes().position(|byte| byte == self.separator || byte == b'\n' || byte == b'\r').unwrap_or(text.len())
    }

    #[inline]
    fn cell(&mut self) -> Result<Cell<'a>, TableError> {
        let (plain, rest) = self.rest.split_at(self.cell_length(self.rest));
        let text = trim(plain);
        if self.has_quoting
            && text.starts_with('"')
            && let Some(cell) = self.quoted_cell(plain)?
        {
            return Ok(cell);
        }
        self.rest = rest;
        Ok(Cell { text, between_quotes: None })
    }

    /// `None` if the quotes are only part of the `plain` cell, as in `"Weird Al" Yankovic`.
    fn quoted_cell(&mut self, plain: &str) -> Result<Option<Cell<'a>>, TableError> {
        let start = plain.find('"').unwrap_or(0) + 1;
        let unclosed = || {
            TableError::new(format!("the quote that opens {} is not closed at the end of a cell", quoted(trim(plain))))
                .on_line(self.line)
                .with_help("close it; a quote inside a quoted cell is written twice, as in `\"a \"\"b\"\"\"`")
        };
        let mut end = start;
        loop {
            end += self.rest[end..].find('"').ok_or_else(unclosed)?;
            if !self.rest[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (inside, after) = (&self.rest[start..end], &self.rest[end + 1..]);
        let (padding, rest) = after.split_at(self.cell_length(after));
        if !trim(padding).is_empty() {
            return if end < plain.len() { Ok(None) } else { Err(unclosed()) };
        }
        self.line = self.line.saturating_add(line_breaks(inside.as_bytes()));
        self.rest = rest;
        Ok(Some(Cell { text: trim(inside), between_quotes: Some(inside) }))
    }

    pub(crate) fn has_quotes(&self) -> bool {
        self.rest.contains('"')
    }

    /// The next records, as far as they can be read.
    pub(crate) fn sample(&self, most: usize) -> Vec<Record<'a>> {
        let mut sample = Vec::new();
        self.any(|record| {
            sample.push(record.clone());
            sample.len() >= most
        });
        sample
    }

    /// Whether a record from here on passes the test. A broken one ends the search; reading the rows reports it.
    pub(crate) fn any(&self, mut test: impl FnMut(&Record<'a>) -> bool) -> bool {
        let (mut records, mut record) = (self.clone(), Record::default());
        while records.read(&mut record) == Ok(true) {
            if test(&record) {
                return true;
            }
        }
        false
    }

    /// The place after the record that starts on this line.
    pub(crate) fn after(&self, line: u32) -> Self {
        let (mut records, mut record) = (self.clone(), Record::default());
        while records.read(&mut record) == Ok(true) && record.line < line {}
        records
    }
}
