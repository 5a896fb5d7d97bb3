//! Tables that come a column at a time, as Parquet files and frames do.

pub(super) mod adder;
mod kind;

pub use self::kind::{Kind, Raw};
use super::cell::Cell;

pub(super) const NULL: u32 = u32::MAX;

/// Either words, or strings of bytes.
#[derive(Clone, Debug, Default)]
pub(super) struct Entries {
    pub(super) words: Vec<i64>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Entries {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.words.len() + self.ends.len()
    }

    #[inline]
    fn get(&self, index: usize) -> Raw<'_> {
        match self.words.get(index) {
            Some(&word) => Raw::Word(word),
            None => Raw::Bytes(&self.bytes[index.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[index]]),
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.len() * size_of::<i64>() + self.bytes.len()
    }

    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.ends.push(self.bytes.len());
    }
}

/// Some rows of one column. Rows that share an entry are converted once.
#[derive(Debug, Default)]
pub struct Batch {
    pub(super) entries: Entries,
    /// Each row's entry, or [`NULL`].
    pub(super) rows: Vec<u32>,
}

impl Batch {
    /// Adds a row, and gives its place. A batch takes only words, or only bytes.
    #[inline]
    pub fn push(&mut self, cell: Option<Raw<'_>>) -> usize {
        self.rows.push(if cell.is_some() { self.entries.len() as u32 } else { NULL });
        match cell {
            Some(Raw::Word(word)) => self.entries.words.push(word),
            Some(Raw::Bytes(bytes)) => self.entries.push(bytes),
            None => {}
        }
        self.rows.len() - 1
    }

    /// Adds a row that equals the one at this place.
    #[inline]
    pub fn repeat(&mut self, row: usize) {
        self.rows.push(self.rows[row]);
    }

    pub fn cell(&self, kind: Kind, row: usize) -> Cell<'_> {
        match self.rows[row] {
            NULL => Cell::Null,
            entry => kind.cell(self.entries.get(entry as usize)),
        }
    }
}
