//! Text to records of cells that borrow from it.
//!
//! The `csv` crate copies every cell and lets an unclosed quote run to the end of the file, so this does not use it.

mod lines;

use std::borrow::Cow;
use std::slice::ChunksExact;

use datalogo_pops::Value;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::Fault;
use crate::cells::plain::Plain;
use crate::fault::{listed, quoted};
use crate::room::Room;
use crate::text::line_breaks;

const BLANKS: &str = " ";

/// Joining files leaves byte-order marks and DOS end-of-file marks among the rows.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub(crate) fn trim(text: &str) -> &str {
    let is_solid = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    let bytes = text.as_bytes();
    if is_solid(bytes.first()) && is_solid(bytes.last()) { text } else { text.trim_matches(is_padding) }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell<'a> {
    /// Without quotes and padding. Inner quotes are still doubled.
    pub(crate) text: &'a str,
    between_quotes: Option<&'a str>,
}

impl<'a> Cell<'a> {
    pub(crate) fn plain(text: &'a str) -> Self {
        Self { text, between_quotes: None }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub(crate) fn is_quoted(&self) -> bool {
        self.between_quotes.is_some()
    }

    /// What it may take to read the cell as a set or a tuple, in which each character or two can be a member.
    fn compound_bytes(&self) -> usize {
        if self.text.starts_with(['{', '(']) { self.text.len().saturating_mul(size_of::<Value>()) } else { 0 }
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

    fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice())
    }

    pub(crate) fn listed(&self) -> String {
        listed(self.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| quoted(cell.text)))
    }
}

/// Lines of plain numbers that follow one another.
pub(crate) struct NumberRows<'a> {
    pub(crate) first_line: u32,
    pub(crate) rows: ChunksExact<'a, Plain>,
}

/// Fills `row` from a line that is just so many plain numbers, and gives what follows that line.
#[inline]
fn read_number_row<'a>(
    mut rest: &'a [u8],
    separator: u8,
    row: &mut [Plain],
    is_fraction: impl Fn(usize, Plain) -> bool,
) -> Option<&'a [u8]> {
    for (column, slot) in row.iter_mut().enumerate() {
        if column > 0 {
            rest = rest.strip_prefix(&[separator])?;
        }
        (*slot, rest) = Plain::leading(rest)?;
        if slot.places > 0 && !is_fraction(column, *slot) {
            return None;
        }
    }
    match rest {
        [b'\r', b'\n', after @ ..] | [b'\n' | b'\r', after @ ..] => Some(after),
        _ => None,
    }
}

/// A place in a table. Cloning it is free, so that a reader can look ahead.
#[derive(Clone, Debug)]
pub(crate) struct Records<'a> {
    rest: &'a str,
    line: u32,
    /// One space stands for any run of blanks.
    pub(crate) separator: &'a str,
    pub(crate) has_quoting: bool,
    /// What the lines that are passed over start with.
    pub(crate) comment: Option<&'a str>,
    pub(crate) room: &'a Room,
}

impl<'a> Records<'a> {
    pub(crate) fn new(text: &'a str, separator: &'a str, has_quoting: bool, room: &'a Room) -> Self {
        Self { rest: text, line: 1, separator, has_quoting, comment: None, room }
    }

    pub(crate) fn with_separator(&self, separator: &'a str) -> Self {
        Self { separator, ..self.clone() }
    }

    pub(crate) fn with_blanks(&self) -> Self {
        self.with_separator(BLANKS)
    }

    pub(crate) fn with_comments(&self, comment: Option<&'a str>) -> Self {
        Self { comment, ..self.clone() }
    }

    /// The records of other text that is written in the same way. Its lines count from 0.
    pub(crate) fn over(&self, text: &'a str, room: &'a Room) -> Self {
        Self { rest: text, line: 0, room, ..self.clone() }
    }

    #[inline]
    pub(crate) fn has_blanks(&self) -> bool {
        self.separator == BLANKS
    }

    /// All that is yet to be read.
    pub(crate) fn text(&self) -> &'a str {
        self.rest
    }

    pub(crate) fn line(&self) -> u32 {
        self.line
    }

    pub(crate) fn advance(&mut self, bytes: usize, lines: u32) {
        (self.rest, self.line) = (&self.rest[bytes..], self.line.saturating_add(lines));
    }

    /// Reads the next record that is not blank. Returns whether there was one.
    pub(crate) fn read(&mut self, record: &mut Record<'a>) -> Result<bool, Fault> {
        while !self.rest.is_empty() {
            if self.comment.is_some() && self.comment_here().is_some() {
                self.skip_line();
                continue;
            }
            record.line = self.line;
            record.cells.clear();
            self.skip_blanks();
            loop {
                let cell = self.cell().map_err(|error| error.in_column((record.cells.len() + 1).to_string()))?;
                record.cells.push(cell);
                self.room.fits_sample(record.bytes().max(cell.compound_bytes()))?;
                self.skip_blanks();
                if matches!(self.rest.as_bytes(), [] | [b'\n' | b'\r', ..]) {
                    break;
                } else if !self.has_blanks() {
                    self.rest = &self.rest[self.separator.len()..];
                }
            }
            self.end_line();
            if record.cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The fast path: fills `numbers` from the next lines that are just `width` plain numbers.
    ///
    /// `is_fraction` is asked about each number with a point, and its column.
    #[inline]
    pub(crate) fn read_numbers<'n>(
        &mut self,
        numbers: &'n mut [Plain],
        width: usize,
        is_fraction: impl Fn(usize, Plain) -> bool,
    ) -> Option<NumberRows<'n>> {
        // A separator or a comment's mark may be one that plain numbers hold too.
        let is_numeric = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-');
        let &[separator] = self.separator.as_bytes() else { return None };
        if is_numeric(&separator) || self.comment.is_some_and(|mark| mark.as_bytes().first().is_some_and(is_numeric)) {
            return None;
        }
        let (mut rest, mut rows) = (self.rest.as_bytes(), 0);
        for row in numbers.chunks_exact_mut(width) {
            let Some(after) = read_number_row(rest, separator, row, &is_fraction) else { break };
            (rest, rows) = (after, rows + 1);
        }
        let first_line = self.line;
        self.rest = &self.rest[self.rest.len() - rest.len()..];
        self.line = self.line.saturating_add(rows as u32);
        (rows > 0).then(|| NumberRows { first_line, rows: numbers[..rows * width].chunks_exact(width) })
    }

    fn end_line(&mut self) {
        let length = if self.rest.starts_with("\r\n") { 2 } else { 1 };
        self.rest = self.rest.get(length..).unwrap_or("");
        self.line = self.line.saturating_add(1);
    }

    /// Passes over the blanks before or after a cell, where they are the separator.
    #[inline]
    fn skip_blanks(&mut self) {
        if self.has_blanks() {
            self.rest = self.rest.trim_start_matches([' ', '\t']);
        }
    }

    #[inline]
    fn cell_length(&self, text: &str) -> usize {
        let bytes = text.as_bytes();
        let ends_line = |byte: u8| byte == b'\n' || byte == b'\r';
        let end = match self.separator.as_bytes() {
            b" " => bytes.iter().position(|&byte| byte == b' ' || byte == b'\t' || ends_line(byte)),
            &[separator] => bytes.iter().position(|&byte| byte == separator || ends_line(byte)),
            separator => (0..bytes.len()).find(|&at| ends_line(bytes[at]) || bytes[at..].starts_with(separator)),
        };
        end.unwrap_or(text.len())
    }

    #[inline]
    fn cell(&mut self) -> Result<Cell<'a>, Fault> {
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
    fn quoted_cell(&mut self, plain: &str) -> Result<Option<Cell<'a>>, Fault> {
        let start = plain.find('"').unwrap_or(0) + 1;
        let unclosed = || {
            Fault::new(format!("the quote that opens {} is not closed at the end of a cell", quoted(trim(plain))))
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

    /// No fewer than there are.
    pub(crate) fn most_rows(&self) -> usize {
        self.rest.len().div_ceil(2)
    }

    /// The next records, as far as they can be read.
    pub(crate) fn sample(&self, most: usize) -> Vec<Record<'a>> {
        let mut left = 0..most;
        self.sample_while(|_| left.next().is_some())
    }

    pub(crate) fn sample_while(&self, mut is_wanted: impl FnMut(&Record<'a>) -> bool) -> Vec<Record<'a>> {
        let (mut sample, mut bytes) = (Vec::new(), 0);
        self.any(|record| {
            bytes += record.bytes();
            let is_kept = is_wanted(record) && self.room.fits_sample(bytes).is_ok();
            sample.extend(is_kept.then(|| record.clone()));
            !is_kept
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

    /// The place after the record or the comment that starts on this line.
    pub(crate) fn after(&self, line: u32) -> Self {
        let (mut records, mut record) = (self.clone(), Record::default());
        while records.past_comments().line <= line && records.read(&mut record) == Ok(true) {}
        records
    }
}
