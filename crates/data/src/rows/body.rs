//! Reads all the rows below a header, on several threads if there are many.
//!
//! Threads are only a short cut. From the first chunk that has a fault, ends inside quotes or outgrows its share of
//! the memory, one thread reads on. So neither the rows nor the faults depend on how many threads there are.

use datalogo_program::KeyKind;

use super::Reader;
use super::marks::Marks;
use crate::cells::plain::Plain;
use crate::cells::seen::GROUP;
use crate::layout::Layout;
use crate::records::{Record, Records};
use crate::room::Room;
use crate::{Contents, Declaration, Description, Failure, Fault, threads};

/// How many plain numbers are read before their rows are added. They stay in the fastest cache meanwhile.
const BATCH_CELLS: usize = 512;

/// A row with more cells ends its group.
const MOST_CELLS_IN_GROUP: usize = 1024;

const LEAST_CHUNK_BYTES: usize = 1 << 18;

pub(crate) fn read<'a>(
    layout: &'a Layout<'a>,
    declaration: &'a Declaration,
    description: Description,
) -> Result<Contents, Failure> {
    let marks = Marks::new(layout, declaration);
    let mut reader = Reader::new(layout, declaration, &marks, description);
    let rest = reader.read_chunks(layout.body.clone());
    reader.read(rest);
    reader.finish()
}

impl<'a> Reader<'a> {
    /// Returns the place from which the rows are still to be read.
    fn read_chunks(&mut self, mut rest: Records<'a>) -> Records<'a> {
        let count = threads::count(rest.text().len(), LEAST_CHUNK_BYTES);
        if count == 1 {
            return rest;
        }
        let (layout, declaration, marks, description) =
            (self.layout, self.declaration, self.marks, &self.table.description);
        // The chunks' rows and their merged copy are held at once.
        let share = rest.room.bytes() / (2 * count);
        let read_chunk = |text: &str| {
            let room = Room::new(share);
            let mut reader = Reader::new(layout, declaration, marks, description.clone());
            let lines = reader.read(rest.over(text, &room));
            reader.faults.is_empty().then_some((reader, text.len(), lines))
        };
        let texts = chunks(rest.text(), count);
        let chunks = threads::map(count, |part| read_chunk(texts[part]));
        for (chunk, bytes, lines) in chunks.into_iter().map_while(|chunk| chunk) {
            self.append(chunk, rest.line());
            rest.advance(bytes, lines);
        }
        rest
    }

    /// `chunk` has counted its lines from 0, and starts on this line.
    fn append(&mut self, mut chunk: Reader, line: u32) {
        let (own, more) = (&mut self.table.facts.keys, std::mem::take(&mut chunk.table.facts.keys));
        let ids = if own.interned().is_empty() {
            (*own, self.texts) = (more, chunk.texts);
            Vec::new()
        } else {
            let ids = self.texts.intern_all(more.interned(), own);
            // Freeing a million keys takes a while.
            threads::discard(more);
            ids
        };
        self.table.facts.append(chunk.table.facts, &ids, line);
        self.table.missing_keys += chunk.table.missing_keys;
        self.table.missing_values += chunk.table.missing_values;
        self.seeks_header &= chunk.seeks_header;
        self.truths = self.truths.zip(chunk.truths).map(|(own, more)| own.and(more));
    }

    /// Reads until the records end or the faults are enough. Returns the line that it has reached.
    fn read(&mut self, mut records: Records) -> u32 {
        let (declaration, width) = (self.declaration, self.layout.width);
        let mut group = vec![Record::default(); (GROUP / self.layout.keys.len().max(1)).max(1)];
        let mut numbers = vec![Plain::default(); BATCH_CELLS.max(width)];
        let takes_numbers = width > 0
            && declaration.columns.iter().all(|column| column.kind != Some(KeyKind::Text))
            && declaration.missing.iter().flatten().all(|marker| Plain::of(marker).is_none());
        while !self.has_enough_faults() {
            let is_fraction = |column, number| self.marks.is_fraction(column, number);
            let read = match takes_numbers.then(|| records.read_numbers(&mut numbers, width, is_fraction)).flatten() {
                Some(rows) => {
                    self.numbers(rows);
                    Ok(true)
                }
                None => self.read_group(&mut records, &mut group),
            };
            // After an unclosed quote there is no telling where the next row starts.
            match read.and_then(|goes_on| records.room.fits(self.table.facts.bytes()).map(|()| goes_on)) {
                Ok(true) => {}
                Ok(false) => break,
                Err(fault) => {
                    self.faults.push(fault);
                    break;
                }
            }
        }
        records.line()
    }

    /// Reads a few rows before it adds them, so that their keys are fetched together. Says whether more may follow.
    fn read_group<'r>(&mut self, records: &mut Records<'r>, group: &mut [Record<'r>]) -> Result<bool, Fault> {
        let (mut count, mut goes_on) = (0, Ok(true));
        for record in group.iter_mut() {
            goes_on = records.read(record);
            count += usize::from(goes_on == Ok(true));
            if goes_on != Ok(true) || record.cells.len() > MOST_CELLS_IN_GROUP {
                break;
            }
        }
        let (rows, keys) = (&mut group[..count], &self.layout.keys);
        self.texts.expect(rows.iter().flat_map(|row| keys.iter().map(|&column| row.text(column).as_bytes())));
        rows.iter().for_each(|row| self.add(row));
        // Only the first record keeps the room for a vast row.
        if rows.last().is_some_and(|row| row.cells.len() > MOST_CELLS_IN_GROUP) {
            rows.swap(0, count - 1);
            rows[1..].fill(Record::default());
        }
        goes_on
    }
}

/// About equal parts that each end with a line.
fn chunks(mut text: &str, count: usize) -> Vec<&str> {
    let take = |left: usize| {
        let least = text.len() / left;
        let end = text.as_bytes()[least..].iter().position(|&byte| byte == b'\n');
        let chunk;
        (chunk, text) = text.split_at(end.map_or(text.len(), |end| least + end + 1));
        chunk
    };
    (1..=count).rev().map(take).collect()
}
