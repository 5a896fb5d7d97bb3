//! JSON lines: an object for each row, with a field for each column.

use std::io::{self, Write};

use datalogo_pops::{Key, Value};

use super::Table;
use crate::rows::KeyJson;

pub(super) fn write(out: &mut impl Write, table: &Table<'_>) -> io::Result<()> {
    let opening = |(index, name): (usize, &String)| {
        format!("{}{}:", if index == 0 { '{' } else { ',' }, serde_json::Value::from(name.as_str()))
    };
    let openings: Vec<String> = table.names.iter().enumerate().map(opening).collect();
    for &row in &table.order {
        for (opening, key) in openings.iter().zip(table.rows.keys(row)) {
            out.write_all(opening.as_bytes())?;
            write_key(out, key)?;
        }
        out.write_all(openings[openings.len() - 1].as_bytes())?;
        match table.rows.value(row) {
            value @ (Value::Number(_) | Value::Bool(_)) => write!(out, "{value}")?,
            value => serde_json::to_writer(&mut *out, &value.to_string())?,
        }
        out.write_all(b"}\n")?;
    }
    Ok(())
}

pub(super) fn write_key(out: &mut impl Write, key: Key) -> io::Result<()> {
    Ok(serde_json::to_writer(out, &KeyJson { key, is_exact: false })?)
}
