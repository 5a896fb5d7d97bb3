//! The rows of the program's text and files, which the driver has read.

use datalogo_pops::{Key, Value};
use datalogo_program::Relation;

use crate::plan::Facts;
use crate::refusal::{Translated, Unsupported};
use crate::scalar::{Scalar, Type, is_double, listed};
use crate::table::{Part, Shape, Table};

const ROWS_OF_CHUNK: usize = 10_000;

pub(super) fn read<'p>(relation: &Relation, table: &Table<'_>) -> Translated<Option<(Facts, Part<'p>)>> {
    let (space, mut shape, mut rows) = (table.algebra.space, table.shape.clone(), Vec::new());
    // For each column, a key that a double would change.
    let mut long_keys = vec![None; shape.keys.len()];
    for facts in &relation.facts {
        for row in 0..facts.len() {
            let value = facts.values().get(row);
            if value == *space.zero() {
                continue;
            }
            let mut cells = Vec::new();
            for (column, key) in facts.tuple_keys(row).into_iter().enumerate() {
                shape.keys[column] = shape.keys[column].join(Type::of_key(&key)?)?;
                cells.push(if let Key::Text(text) = &key { text.to_string() } else { key.to_string() });
                if key.as_number().is_some_and(|number| !is_double(number)) {
                    long_keys[column] = Some(key);
                }
            }
            match &value {
                Value::Number(number)
                    if table.algebra.holds_infinity() && !is_double(number) && number.is_integer() =>
                {
                    return Err(Unsupported::new(format!("{number} in `{space}`, whose values it holds as doubles")));
                }
                Value::Number(number) if !space.is_float() => shape.value = shape.value.max(Type::of_number(number)?),
                _ => {}
            }
            cells.push(value.to_string());
            rows.push(cells);
        }
    }
    if let Some(key) = shape.keys.iter().zip(long_keys).find_map(|(&of, key)| key.filter(|_| of == Type::Double)) {
        return Err(Unsupported::new(format!("the key {key}, in a column that needs more digits than a decimal has")));
    }
    let view = format!("{}_facts", table.view);
    let chunks = rows.chunks(ROWS_OF_CHUNK).map(|chunk| serde_json::json!(chunk).to_string()).collect();
    Ok((!rows.is_empty())
        .then(|| (Facts { view: view.clone(), chunks }, Part::reading(&parsed(&view, &shape), &shape))))
}

fn parsed(view: &str, shape: &Shape) -> String {
    let cell = |column: usize, of| Scalar::new(Type::Text, format!("cells[{column}]")).widened(of);
    let keys = shape.keys.iter().enumerate().map(|(column, &of)| format!("{} AS k{column}", cell(column, of)));
    let columns = listed(keys.chain([format!("{} AS v", cell(shape.keys.len(), shape.value))]));
    format!("(SELECT {columns} FROM {view} LATERAL VIEW explode(from_json(value, 'ARRAY<ARRAY<STRING>>')) AS cells)")
}
