//! Notes on what will not read back as it was written. Each names the remedy.

use std::collections::BTreeMap;

use datalogo_analysis::grouped;
use datalogo_data::exported::{Loss, loss, loss_in_text};
use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Value};

use super::{ExportFormat, Table};

const EXAMPLE_CHARS: usize = 50;

pub(super) fn notes(table: &Table<'_>, format: ExportFormat) -> impl Iterator<Item = String> {
    let is_text = matches!(format, ExportFormat::Csv | ExportFormat::Tsv);
    let keys = (0..table.rows.signature.arity()).flat_map(move |column| lost_keys(table, column, is_text));
    keys.chain(unlisted_zeros(table)).chain(long_numbers(table))
}

/// A note for each way in which a column's keys read back as others, with the least such key as its example.
fn lost_keys(table @ Table { rows, names, .. }: &Table<'_>, column: usize, is_text: bool) -> Vec<String> {
    let (kind, loss_of) = (rows.signature.columns[column].kind, if is_text { loss_in_text } else { loss });
    let (mut losses, mut is_all_text) = (BTreeMap::<Loss, (Key, u64)>::new(), true);
    for key in table.unordered().map(|row| rows.key(row, column)) {
        is_all_text &= matches!(key, Key::Text(_));
        if let Some(loss) = loss_of(&key, kind) {
            let (least, count) = losses.entry(loss).or_insert_with(|| (key.clone(), 0));
            (*least, *count) = (key.min(least.clone()), *count + 1);
        }
    }
    let note = |(loss, (key, count)): (Loss, (Key, u64))| {
        let others = if count > 1 { format!(" (one of {} such cells)", grouped(count)) } else { String::new() };
        format!(
            "`{}` in column `{}`{others} {}; {}",
            example(&key),
            names[column],
            fate(loss),
            remedy(loss, is_all_text)
        )
    };
    losses.into_iter().map(note).collect()
}

fn fate(loss: Loss) -> &'static str {
    match loss {
        Loss::Number => "is text, but will read back as a number",
        Loss::Empty => "will read back as a missing key",
        Loss::Spaces => "will read back without some of its spaces",
        Loss::Compound => "will read back as text",
        Loss::CarriageReturn => "will read back with `\\n` for its `\\r`",
        Loss::Nul => "will read back as an error, since no text file has a NUL",
        Loss::Depth => "will read back as an error, since it is nested too deeply",
        Loss::Accent => "will read back with its accents composed",
    }
}

fn remedy(loss: Loss, is_all_text: bool) -> &'static str {
    match loss {
        Loss::Number | Loss::Spaces if is_all_text => "read the column as `: text`, or write `.jsonl` or `.parquet`",
        Loss::Empty if is_all_text => "read the column as `: text`",
        Loss::Empty => "put another key in its place",
        Loss::Depth => "make it a flat list",
        Loss::Accent => "compose them in the program",
        _ => "write `.jsonl` or `.parquet`",
    }
}

/// A file's relation is `bot` wherever it lists nothing, but a derived one may be `zero` there.
fn unlisted_zeros(table: &Table<'_>) -> Option<String> {
    let signature = &table.rows.signature;
    let (name, space) = (&signature.name, &signature.space);
    let is_bot_elsewhere = signature.defined_columns.len() == signature.arity();
    (signature.derived && !space.bot_is_zero() && !is_bot_elsewhere).then(|| {
        format!(
            "a tuple that is not listed will read back as `{}`, though in `{name}` it may be `{}`; \
             read the file only at the keys that it lists",
            space.bot(),
            space.zero()
        )
    })
}

fn long_numbers(table: &Table<'_>) -> Option<String> {
    let is_long = |value: Value| value.digits() > MAX_LITERAL_DIGITS;
    let has_long = |row| is_long(table.rows.value(row)) || table.rows.keys(row).map(Value::Member).any(is_long);
    table.unordered().any(has_long).then(|| {
        let most = grouped(MAX_LITERAL_DIGITS);
        format!("a number has more than {most} digits, which is too many to read back; import the program instead")
    })
}

/// As it would be typed, up to a length.
fn example(key: &Key) -> String {
    let typed = key.to_string();
    match typed.char_indices().nth(EXAMPLE_CHARS) {
        Some((end, _)) => format!("{}…", &typed[..end]),
        None => typed,
    }
}
