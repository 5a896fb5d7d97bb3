//! Notes on what will not read back as it was written. Each names the remedy.

use std::collections::BTreeMap;

use datalogo_analysis::grouped;
use datalogo_data::exported::{self, Loss};
use datalogo_pops::{Key, MAX_LITERAL_DIGITS, Value};

use super::Table;

const EXAMPLE_CHARS: usize = 50;

/// A note for each column and each way in which its keys read back as others.
pub(super) fn of_delimited(table: &Table<'_>) -> Vec<String> {
    let mut notes = Vec::new();
    for (column, (name, declared)) in table.key_names().iter().zip(&table.rows.signature.columns).enumerate() {
        let (mut losses, mut is_all_text) = (BTreeMap::<Loss, (Key, u64)>::new(), true);
        for key in (0..table.rows.len()).map(|row| table.rows.key(row, column)) {
            is_all_text &= matches!(key, Key::Text(_));
            if let Some(loss) = exported::loss(&key, declared.kind) {
                let (least, count) = losses.entry(loss).or_insert_with(|| (key.clone(), 0));
                *count += 1;
                if key < *least {
                    *least = key;
                }
            }
        }
        for (loss, (key, count)) in losses {
            let (fate, is_kept_as_text) = match loss {
                Loss::Number => ("is text, but will read back as a number", true),
                Loss::Empty => ("will read back as a missing key", true),
                Loss::Spaces => ("will read back with other spaces", true),
                Loss::Compound => ("will read back as text", false),
                Loss::CarriageReturn => ("will read back with `\\n` for its `\\r`", false),
                Loss::Nul => ("has a character that no text file can hold", false),
            };
            let others = if count > 1 { format!(" (one of {} such cells)", grouped(count)) } else { String::new() };
            let as_text = if is_kept_as_text && is_all_text { "read the column as `: text`, or " } else { "" };
            let key = example(&key);
            notes.push(format!("`{key}` in column `{name}`{others} {fate}; {as_text}write `.jsonl` or `.parquet`"));
        }
    }
    notes
}

pub(super) fn of_any_format(table: &Table<'_>) -> impl Iterator<Item = String> {
    [unlisted_zeros(table), long_numbers(table)].into_iter().flatten()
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
    (0..table.rows.len()).any(has_long).then(|| {
        let most = grouped(MAX_LITERAL_DIGITS);
        format!("a number has more than {most} digits, which is too many to read back; import the program instead")
    })
}

/// As it would be typed, up to a length.
pub(super) fn example(key: &Key) -> String {
    let typed = key.to_string();
    match typed.char_indices().nth(EXAMPLE_CHARS) {
        Some((end, _)) => format!("{}…", &typed[..end]),
        None => typed,
    }
}
