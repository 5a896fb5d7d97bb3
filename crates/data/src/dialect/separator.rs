//! What separates a table's cells.

use std::cmp::Reverse;

use super::comments;
use crate::cells::literal::looks_like_value;
use crate::fault::quoted;
use crate::layout::first_row::is_number;
use crate::layout::names::find_header;
use crate::records::{Record, Records, trim};
use crate::{DecimalMark, Declaration, Fault};

const SAMPLE_ROWS: usize = 200;

/// A separator occurs this early, or not in most of the rows that are looked at.
const SAMPLE_BYTES: usize = 1 << 22;

/// The separator that the header shows, or else the one that the rows share.
pub(super) fn guess<'a>(lines: &Records<'a>, declaration: &Declaration) -> &'a str {
    let candidates = match declaration.extension.as_deref() {
        Some("tsv") => ["\t", ";", ",", "|", "::"],
        _ if declaration.decimal == Some(DecimalMark::Comma) => [";", "\t", "|", ",", "::"],
        _ => [",", "\t", ";", "|", "::"],
    };
    let start = &lines.text()[..lines.text().floor_char_boundary(SAMPLE_BYTES)];
    let [usual, others @ ..] = candidates;
    let others: Vec<&str> = others.into_iter().filter(|separator| start.contains(separator)).collect();
    let with_header = [usual].into_iter().chain(others.iter().copied()).filter_map(|separator| {
        let header = find_header(&lines.with_separator(separator), declaration)?;
        Some((Reverse((header.filled(), header.cells.len())), separator))
    });
    let by_header = with_header.min_by_key(|(width, _)| *width);
    let mark = || comments::leading_mark(lines.text()).filter(|_| declaration.comment.is_none());
    let rows = lines.with_comments(lines.comment.or_else(mark));
    let wanted = declaration.least_width();
    let separator = match by_header {
        Some((Reverse((1, _)), _)) if rows.comment != lines.comment => None,
        by_header => by_header.map(|(_, separator)| separator),
    };
    separator.unwrap_or_else(|| {
        let is_better = |other: &&str| splits_better(&rows.with_separator(other), &rows.with_separator(usual), wanted);
        let best = rows.with_separator(others.into_iter().find(is_better).unwrap_or(usual));
        if blanks_split_better(&best, declaration) { best.with_blanks() } else { best }.separator
    })
}

/// The separator that Excel's first line `sep=;` names.
pub(super) fn stated(text: &str) -> Option<Result<&str, Fault>> {
    let line = text.split(['\n', '\r']).next()?;
    let (start, rest) = line.trim_start_matches('"').split_at_checked("sep=".len())?;
    let separator = rest.chars().next().filter(|_| start.eq_ignore_ascii_case("sep="))?;
    let (written, after) = rest.split_at(separator.len_utf8());
    if separator.is_alphanumeric() || !trim(after.trim_matches([separator, '"'])).is_empty() {
        return None;
    }
    Some(match separator.is_ascii() && separator != '"' {
        true => Ok(written),
        false => Err(Fault::new(format!("{} names a separator that cannot be used", quoted(line)))
            .with_help("separate the cells with commas, semicolons or tabs")),
    })
}

fn most(sample: &[Record], test: impl Fn(&Record) -> bool) -> bool {
    sample.iter().filter(|record| test(record)).count() * 2 > sample.len()
}

/// Text has blanks of its own, so they separate cells only where nothing else does, or between numbers.
fn blanks_split_better(other: &Records, declaration: &Declaration) -> bool {
    let blanks = other.with_blanks();
    let (by_blanks, by_other) = (blanks.sample(SAMPLE_ROWS), other.sample(SAMPLE_ROWS));
    let wanted = declaration.least_width();
    let is_split = |row: &Record| row.cells.len() >= wanted.max(2);
    if !most(&by_blanks, |row| is_split(row) && !matches!(row.text(0), "#" | "%")) {
        return false;
    }
    let is_numbers = |row: &Record| row.cells.iter().all(|cell| is_number(cell.text));
    if most(&by_other, is_split) {
        let is_mixed =
            |row: &Record| row.cells.iter().any(|cell| cell.text.contains([' ', '\t']) && !is_number(cell.text));
        let is_padded = |row: &Record| row.filled() < row.width();
        let has_one_width = by_blanks.iter().all(|row| row.cells.len() == by_blanks[0].cells.len());
        let is_ragged = by_other.iter().any(|row| row.width() != by_other[0].width());
        return !declaration.is_sheet()
            && has_one_width
            && by_blanks.iter().skip(1).all(is_numbers)
            && (by_other.iter().skip(1).any(is_mixed) || is_ragged && by_other.iter().any(is_padded));
    }
    let has_value = |row: &Record| {
        !declaration.space.is_bool() && row.cells.len() == wanted + 1 && looks_like_value(row.text(wanted))
    };
    let width = by_blanks[by_blanks.len() / 2].cells.len();
    let has_header =
        || find_header(&blanks, declaration).is_some() && by_blanks.iter().all(|row| row.cells.len() == width);
    wanted > 1
        || !declaration.is_sheet()
            && (most(&by_blanks, |row| is_numbers(row) || has_value(row))
                || has_header()
                || wanted == 0 && by_blanks.iter().all(|row| row.cells.len() == width))
}

fn splits_better(other: &Records, usual: &Records, arity: usize) -> bool {
    let (by_other, by_usual) = (other.sample(SAMPLE_ROWS), usual.sample(SAMPLE_ROWS));
    let is_split = |row: &Record| row.cells.len() >= arity.max(2);
    if !most(&by_other, is_split) {
        return false;
    }
    if !most(&by_usual, is_split) {
        // One column of text may well hold commas or bars.
        return arity > 1 || usual.separator == "," && matches!(other.separator, "\t" | ";");
    }
    let cells = by_other.iter().flat_map(|record| &record.cells);
    usual.separator == ","
        && (other.separator == "\t" || other.separator == ";" && cells.into_iter().all(|c| commas_are_inner(c.text)))
        && most(&by_other, |row| row.cells.len() == by_other[by_other.len() / 2].cells.len())
}

/// Whether each comma reads as part of a number or of a phrase.
fn commas_are_inner(text: &str) -> bool {
    let is_numeral = text.bytes().all(|byte| !byte.is_ascii_alphabetic() || matches!(byte, b'e' | b'E'));
    is_numeral && text.matches(',').count() <= 1 || text.split(',').skip(1).all(|after| after.starts_with(' '))
}
