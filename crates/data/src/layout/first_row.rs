//! Whether a first row that does not name the declared columns is data.

use datalogo_pops::Space;

use crate::cells::literal::{is_named_by, looks_like_value};
use crate::cells::numeral::Numeral;
use crate::fault::quoted;
use crate::records::{Record, Records};

const SAMPLE_ROWS: usize = 100;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum FirstRow {
    Data,
    /// It has a word where the other rows have numbers or values, as the text says.
    Names(String),
    /// It is the `0,1,2` that pandas writes for columns without names, and no key below is a number.
    Numbering,
    Unclear,
}

pub(crate) fn is_number(text: &str) -> bool {
    Numeral::of(text).is_some()
}

/// Judges a row whose keys and value would be in these columns.
pub(crate) fn judge(
    first: &Record,
    below: &Records,
    columns: &[usize],
    value: Option<usize>,
    space: &Space,
) -> FirstRow {
    let arity = columns.len();
    let sample = below.sample(SAMPLE_ROWS);
    let under = |column: usize| sample.iter().map(move |row| row.text(column)).filter(|text| !text.is_empty());
    let keys = || columns.iter().filter_map(|&column| first.cells.get(column)).filter(|cell| !cell.is_empty());
    if let Some(verdict) = judge_numbering(first, below, arity).filter(|_| columns.iter().copied().eq(0..arity)) {
        return verdict;
    }
    let is_value = |text: &str| looks_like_value(text) || is_named_by(text, space);
    let has_values = || under(arity).all(|text| is_value(text) || space.own().is_some());
    if first.width() == arity + 1 && crate::exported::is_header(first) && has_values() {
        return FirstRow::Names(format!("it ends in {}, as the header of a result does", quoted(first.text(arity))));
    }
    if value.is_some_and(|column| is_value(first.text(column))) || keys().any(|key| is_number(key.text)) {
        return FirstRow::Data;
    }
    // Ids and dates: `n1` above `n2`, `2024-01-05` above `2024-01-06`.
    let is_like_the_rest = |column: usize| {
        let text = first.text(column);
        text.bytes().any(|byte| byte.is_ascii_digit()) && under(column).any(|other| shape(other).eq(shape(text)))
    };
    if (0..first.width()).any(is_like_the_rest) || keys_recur(first, below, columns) {
        return FirstRow::Data;
    }
    let stands_out = |&column: &usize| {
        let is_all_numbers = under(column).next().is_some() && under(column).all(is_number);
        !first.text(column).is_empty() && (is_all_numbers || value == Some(column))
    };
    match (0..first.width()).find(stands_out) {
        Some(column) => {
            let wanted = if value == Some(column) { "a value" } else { "a number like the cells below it" };
            FirstRow::Names(format!("{} is not {wanted}", quoted(first.text(column))))
        }
        None => FirstRow::Unclear,
    }
}

/// `0,1` is an edge like any other above numbers, but not above text.
fn judge_numbering(first: &Record, below: &Records, arity: usize) -> Option<FirstRow> {
    let start = usize::from(first.text(0).is_empty());
    let columns = start..first.width();
    let is_numbering = columns.clone().all(|column| first.text(column).parse() == Ok(column - start));
    if !is_numbering || !below.any(|_| true) {
        return None;
    }
    let has_no_number = |&column: &usize| {
        below.any(|row| !row.text(column).is_empty()) && !below.any(|row| is_number(row.text(column)))
    };
    let of_text: Vec<usize> = columns.clone().take(arity).filter(has_no_number).collect();
    let number = quoted(first.text(*of_text.first()?));
    Some(if of_text.len() == arity && columns.len() > 1 {
        FirstRow::Numbering
    } else {
        FirstRow::Names(format!("{number} stands above text, as the number of a column would"))
    })
}

/// Whether one of a row's keys, which are in these columns, is a key below it too.
pub(crate) fn keys_recur(first: &Record, below: &Records, columns: &[usize]) -> bool {
    let cells = columns.iter().filter_map(|&column| first.cells.get(column));
    let keys: Vec<_> = cells.filter(|key| !key.is_empty()).map(|key| key.content()).collect();
    below.any(|row| {
        // A header may be repeated whole.
        (0..first.width()).any(|column| row.text(column) != first.text(column))
            && columns.iter().filter_map(|&column| row.cells.get(column)).any(|cell| keys.contains(&cell.content()))
    })
}

/// The text with each run of digits as one `0`.
fn shape(text: &str) -> impl Iterator<Item = u8> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { b'0' } else { run[0] })
}
