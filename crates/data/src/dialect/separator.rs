//! Which character separates a table's cells.

use std::cmp::Reverse;

use crate::fault::quoted;
use crate::layout::names::find_header;
use crate::records::{Record, Records, trim};
use crate::room::Room;
use crate::{Declaration, Fault};

const SAMPLE_ROWS: usize = 200;

/// The records of a table, split at the separator that it states, that its header shows, or that its rows share.
pub(crate) fn split<'a>(text: &'a str, declaration: &Declaration, room: &'a Room) -> Result<Records<'a>, Fault> {
    let candidates = match declaration.extension.as_deref() {
        Some("facts") => return Ok(Records::new(text, b'\t', false, room)),
        Some("tsv") => b"\t;,|",
        _ => b",\t;|",
    };
    if let Some(separator) = stated(text)? {
        return Ok(Records::new(text, separator, true, room).after(1));
    }
    let [usual, others @ ..] = candidates.map(|separator| Records::new(text, separator, true, room));
    let occurs = |records: &Records| text.as_bytes().contains(&records.separator);
    let others: Vec<Records> = others.into_iter().filter(occurs).collect();
    if others.is_empty() {
        return Ok(usual);
    }
    let with_header = [&usual].into_iter().chain(&others).filter_map(|records| {
        let header = find_header(records, declaration)?;
        Some((Reverse((header.filled(), header.cells.len())), records))
    });
    if let Some((_, records)) = with_header.min_by_key(|(width, _)| *width) {
        return Ok(records.clone());
    }
    Ok(others.into_iter().find(|other| splits_better(other, &usual, declaration.columns.len())).unwrap_or(usual))
}

/// Excel's first line `sep=;`.
fn stated(text: &str) -> Result<Option<u8>, Fault> {
    let line = text.split(['\n', '\r']).next().unwrap_or("");
    let Some((start, rest)) = line.trim_start_matches('"').split_at_checked("sep=".len()) else { return Ok(None) };
    let mut chars = rest.chars();
    let Some(separator) = chars.next().filter(|_| start.eq_ignore_ascii_case("sep=")) else { return Ok(None) };
    if separator.is_alphanumeric() || !trim(chars.as_str().trim_matches([separator, '"'])).is_empty() {
        return Ok(None);
    }
    match u8::try_from(separator) {
        Ok(byte) if byte.is_ascii() && byte != b'"' => Ok(Some(byte)),
        _ => Err(Fault::new(format!("{} names a separator that cannot be used", quoted(line)))
            .on_line(1)
            .with_help("separate the cells with commas, semicolons or tabs")),
    }
}

fn splits_better(other: &Records, usual: &Records, arity: usize) -> bool {
    let most = |sample: &[Record], test: &dyn Fn(usize) -> bool| {
        sample.iter().filter(|record| test(record.cells.len())).count() * 2 > sample.len()
    };
    let (by_other, by_usual) = (other.sample(SAMPLE_ROWS), usual.sample(SAMPLE_ROWS));
    let is_split = |width: usize| width >= arity.max(2);
    if !most(&by_other, &is_split) {
        return false;
    }
    if !most(&by_usual, &is_split) {
        // One column of text may well hold commas or bars.
        return arity > 1 || usual.separator == b',' && other.separator != b'|';
    }
    let cells = by_other.iter().flat_map(|record| &record.cells);
    usual.separator == b','
        && (other.separator == b'\t' || other.separator == b';' && cells.into_iter().all(|c| commas_are_inner(c.text)))
        && most(&by_other, &|width| width == by_other[by_other.len() / 2].cells.len())
}

/// Whether each comma reads as part of a number or of a phrase.
fn commas_are_inner(text: &str) -> bool {
    let is_numeral = text.bytes().all(|byte| !byte.is_ascii_alphabetic() || matches!(byte, b'e' | b'E'));
    is_numeral && text.matches(',').count() <= 1 || text.split(',').skip(1).all(|after| after.starts_with(' '))
}
