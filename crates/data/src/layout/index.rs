//! The row numbers that pandas and R write before the columns.

use crate::records::{Record, Records};

const SAMPLE_ROWS: usize = 100;

/// A column's name, unless it is empty or what pandas makes of an empty one.
pub(crate) fn name_of<'a>(header: &Record<'a>, column: usize) -> Option<&'a str> {
    Some(header.text(column)).filter(|name| !name.is_empty() && !name.starts_with("Unnamed: "))
}

/// How many of the first columns have no name and count the rows. Each trip through pandas adds one.
pub(crate) fn columns(header: &Record, body: &Records) -> usize {
    let is_index = |&column: &usize| name_of(header, column).is_none() && counts(&body.sample(SAMPLE_ROWS), column);
    (0..header.width()).take_while(is_index).count()
}

/// R's `write.table` gives the row names no cell in the header.
pub(crate) fn is_missing_from(header: &Record, body: &Records) -> bool {
    let sample = body.sample(SAMPLE_ROWS);
    let has_names = header.cells[0].is_quoted() && sample.iter().all(|row| row.cells[0].is_quoted());
    // With commas, it is likelier that a decimal comma has split each row.
    let has_numbers = body.separator != "," && counts(&sample, 0);
    sample.iter().all(|row| row.cells.len() == header.cells.len() + 1) && (has_names || has_numbers)
}

fn counts(rows: &[Record], column: usize) -> bool {
    (0..=1).any(|first: usize| rows.iter().zip(first..).all(|(row, number)| row.text(column).parse() == Ok(number)))
}
