//! What the reader and the writers agree on, so that a result reads back as itself.

use std::borrow::Cow;

use datalogo_pops::Key;
use datalogo_program::KeyKind;
use unicode_normalization::is_nfc;

use crate::Fault;
use crate::cells::numeral::{DecimalMark, is_plain_decimal};
use crate::formats::MAX_LIST_DEPTH;
use crate::layout::names::same_name;
use crate::records::{Cell, Record, Records, trim};
use crate::rows::{NO_BREAK_SPACES, totals};

const VALUE: &str = "value";

/// The names of the keys and then the value's, all distinct: `value`, or `value2` if a key has that name.
pub fn header(keys: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (index, wanted) in keys.iter().map(String::as_str).chain([VALUE]).enumerate() {
        let is_free = |name: &String| !names.iter().any(|it| it == name || index == keys.len() && same_name(it, name));
        let numbered = (2..).map(|number| format!("{wanted}{number}"));
        names.extend([wanted.to_owned()].into_iter().chain(numbered).find(is_free));
    }
    names
}

/// Whether a header is as results have it: without quotes, and with `value` last. Only then do the rules here apply.
pub(crate) fn is_header(row: &Record) -> bool {
    let last = row.text(row.width().saturating_sub(1));
    let is_numbered = last.trim_end_matches(|c: char| c.is_ascii_digit()) == VALUE;
    let has_plain_name = || row.cells.iter().any(|cell| same_name(cell.text, VALUE));
    (is_numbered && has_plain_name() || last == "last_step_value") && !row.cells.iter().any(Cell::is_quoted)
}

/// The header without its last cell, if that is the value's and a key has its name too, as in `Value,value`.
pub(crate) fn key_names<'r, 'a>(header: &'r Record<'a>) -> Cow<'r, Record<'a>> {
    let keys = &header.cells[..header.width().saturating_sub(1)];
    match is_header(header) && keys.iter().any(|key| same_name(key.text, header.text(keys.len()))) {
        true => Cow::Owned(Record { cells: keys.to_vec(), ..header.clone() }),
        false => Cow::Borrowed(header),
    }
}

/// `run --format csv` parts its tables with an empty line, and starts each with a `relation` column.
pub(crate) fn require_one_table(records: &Records) -> Result<(), Fault> {
    let opens_table = |row: &Record| row.text(0) == "relation" && is_header(row);
    let (mut previous, mut second) = (None, None);
    records.any(|row| {
        let is_first = previous.is_none();
        let follows_gap = previous.replace(row.line).is_some_and(|line| row.line > line + 1);
        second = (follows_gap && opens_table(row)).then_some(row.line);
        second.is_some() || is_first && !opens_table(row)
    });
    second.map_or(Ok(()), |line| {
        Err(Fault::new("a second table starts here, but a file holds one relation")
            .on_line(line)
            .with_help("write each to a file of its own, with `datalogo run --output R=PATH`"))
    })
}

/// Whether a spreadsheet would take this for a formula, or would once its apostrophes were gone.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// The text with an apostrophe in front, if a spreadsheet needs that to leave it as text.
pub fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`guarded`] on a cell's text. Without quotes round it, `'+'` is somebody's own quotation.
pub(crate) fn unguarded<'t>(text: &'t str, cell: Cell) -> &'t str {
    let is_guard = |rest: &&str| needs_guard(rest) && (cell.is_quoted() || !rest.ends_with('\''));
    text.strip_prefix('\'').filter(is_guard).unwrap_or(text)
}

/// Whether the text would not be one cell, the same, without quotes. `#` and `%` may start a comment.
pub fn needs_quotes(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\n' | b'\r' | b'\t'))
        || text.starts_with(['#', '%'])
        || text.starts_with('\'') && text.ends_with('\'')
        || trim(text).len() < text.len()
}

/// Whether this key, in a first or last row, needs quotes so that the row is not taken for the sum of the others.
pub fn names_a_total(text: &str) -> bool {
    totals::is_label(text)
}

/// Why a key does not read back as itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// It is text that looks like a number.
    Number,
    Empty,
    /// It has spaces round it, or no-break spaces.
    Spaces,
    /// It is a tuple or a list.
    Compound,
    CarriageReturn,
    Nul,
    /// It has an accent that is not composed.
    Accent,
    /// It is nested more deeply than JSON is read.
    Depth,
}

/// What any format loses of a key that is read in a column of this kind.
pub fn loss(key: &Key, kind: Option<KeyKind>) -> Option<Loss> {
    let is_empty = kind.is_none() && matches!(key, Key::Text(text) if text.is_empty());
    if is_empty { Some(Loss::Empty) } else { loss_of_part(key, 0) }
}

fn loss_of_part(key: &Key, depth: usize) -> Option<Loss> {
    match key {
        Key::Text(text) => (!text.is_ascii() && !is_nfc(text)).then_some(Loss::Accent),
        Key::Tuple(_) | Key::List(_) if depth == MAX_LIST_DEPTH => Some(Loss::Depth),
        _ => key.parts().iter().find_map(|part| loss_of_part(part, depth + 1)),
    }
}

/// Likewise, what delimited text loses.
pub fn loss_in_text(key: &Key, kind: Option<KeyKind>) -> Option<Loss> {
    let text = match key {
        Key::Number(_) => return None,
        Key::Tuple(_) | Key::List(_) => return Some(Loss::Compound),
        Key::Text(text) => guarded(text),
    };
    let is_respaced = || trim(&text).len() < text.len() || !text.is_ascii() && text.contains(NO_BREAK_SPACES);
    match text.bytes().filter(|byte| matches!(byte, 0 | b'\r')).min() {
        Some(0) => Some(Loss::Nul),
        Some(_) => Some(Loss::CarriageReturn),
        None if kind.is_none() && is_plain_decimal(trim(&text), DecimalMark::Point) => Some(Loss::Number),
        None if kind.is_none() && is_respaced() => Some(Loss::Spaces),
        None => loss(key, kind),
    }
}
