//! A relation's rows as a record batch.

mod column;

use std::fmt;
use std::sync::Arc;

use arrow_array::{Float64Array, Int64Array, RecordBatch};
use arrow_schema::Schema;
use datalogo_data::exported;
use datalogo_engine::Rows;
use datalogo_pops::{Key, Value, Values};
use datalogo_program::KeyKind;
use rustc_hash::FxHashMap;

use self::column::{Cells, Column, Loss, Role};

/// What becomes of numbers that are neither whole numbers of 64 bits nor doubles. The crate's docs have a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbers {
    /// Doubles, even if that rounds them.
    Floats,
    /// Decimals where those fit, and doubles otherwise.
    #[default]
    Narrowest,
    /// Never rounded: decimals where those fit, and text if no double is exact either.
    Exact,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    pub batch: RecordBatch,
    /// At most one for each column.
    pub notes: Vec<Note>,
}

/// Tells of a column whose numbers do not arrive both exactly and as numbers. The caller adds the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    pub column: String,
    pub kind: NoteKind,
    /// Code stands in backticks.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// Digits were lost, which [`Numbers::Exact`] keeps.
    Rounded,
    /// The numbers are exact, but text.
    Text,
}

/// The rows in the order of their keys, with a column for each of `key_names` and then `value`.
///
/// Names that repeat are numbered, as in a file.
///
/// # Panics
///
/// If there is not a name for each key.
pub fn record_batch(rows: &Rows, key_names: &[String], numbers: Numbers) -> Converted {
    assert_eq!(key_names.len(), rows.signature.arity(), "each key needs a name");
    let order = rows.sorted(usize::MAX);
    let keys = (0..key_names.len()).map(|column| keys(rows, column, &order, numbers));
    let columns = keys.chain([values(rows, &order, numbers)]);
    let (mut fields, mut arrays, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for (name, column) in exported::header(key_names.to_vec()).into_iter().zip(columns) {
        fields.push(column.field(&name));
        notes.extend(column.loss.map(|loss| Note::new(&rows.signature.name, name, loss)));
        arrays.push(column.array);
    }
    let batch = RecordBatch::try_new(Arc::new(Schema::new(fields)), arrays).expect("each field is that of its array");
    Converted { batch, notes }
}

fn keys(rows: &Rows, column: usize, order: &[usize], numbers: Numbers) -> Column {
    let small = Vec::from_iter(order.iter().map_while(|&row| rows.key_id(row, column).as_integer()));
    let is_declared_number = rows.signature.columns[column].kind == Some(KeyKind::Number);
    if small.len() == order.len() && (is_declared_number || !order.is_empty()) {
        return Column::new(Int64Array::from(small));
    }
    let (mut places, mut distinct) = (FxHashMap::default(), Vec::new());
    let place = |&row: &usize| {
        *places.entry(rows.key_id(row, column)).or_insert_with(|| {
            distinct.push(column::value_of(rows.key(row, column)));
            distinct.len() - 1
        })
    };
    let picks = Vec::from_iter(order.iter().map(place));
    distinct.extend(order.is_empty().then(|| Value::Member(Key::text(""))));
    Cells { distinct: &distinct, picks: &picks, role: Role::Key, numbers }.column()
}

fn values(rows: &Rows, order: &[usize], numbers: Numbers) -> Column {
    let space = &rows.signature.space;
    let role = if space.is_float() { Role::Double } else { Role::Value };
    let column = |distinct: &[Value], picks| Cells { distinct, picks, role, numbers }.column();
    let are_finite = |words: &[i64]| !words.iter().any(|word| matches!(*word, i64::MIN | i64::MAX));
    match rows.values() {
        // Where no row shows the type, `one` does.
        _ if order.is_empty() => column(std::slice::from_ref(space.one()), order),
        all if (0..all.len()).all(|row| all.get(row) == Value::Bot) => {
            column(&[Value::Bot, space.one().clone()], &vec![0; order.len()])
        }
        Values::Same { value, .. } => column(std::slice::from_ref(value), &vec![0; order.len()]),
        Values::Floats(doubles) if role == Role::Double => {
            Column::new(Float64Array::from_iter_values(order.iter().map(|&row| doubles[row])))
        }
        Values::Words { digits, scale: 0 } if role == Role::Value && are_finite(digits) => {
            Column::new(Int64Array::from_iter_values(order.iter().map(|&row| digits[row])))
        }
        _ => column(&Vec::from_iter((0..rows.len()).map(|row| rows.value(row))), order),
    }
}

impl Note {
    fn new(relation: &str, column: String, loss: Loss) -> Self {
        const EXAMPLE_CHARS: usize = 50;
        let subject = format!("column `{column}` of `{relation}`");
        let (kind, message) = match loss {
            Loss::Rounded(number) => {
                let (mut exact, double) = (number.to_string(), number.to_f64());
                if exact.len() > EXAMPLE_CHARS {
                    exact.replace_range(EXAMPLE_CHARS.., "…");
                }
                (NoteKind::Rounded, format!("{subject} is rounded to doubles, so {exact} becomes {double:?}"))
            }
            Loss::Text => (NoteKind::Text, format!("{subject} is text, since no numeric type holds all its digits")),
        };
        Self { column, kind, message }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
