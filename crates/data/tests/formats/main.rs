//! Compressed files, JSON, Parquet, SQLite and workbooks. `files/make` writes the files, with the usual libraries.
#![allow(clippy::disallowed_methods, reason = "the tests write the files that they read")]

mod compression;
mod damage;
mod json;
mod parquet;
mod sqlite;
mod workbook;

use std::path::{Path, PathBuf};

use datalogo_data::{Contents, Declaration, Failure, Fault, ValueColumn};
use datalogo_pops::{Key, Space};
use datalogo_program::{Column, KeyKind};

const MEMORY: usize = 64 << 20;

/// Columns are written as `from zip:text year:number`.
fn declared(columns: &str, space: &str) -> Declaration {
    let column = |text: &str| {
        let (name, kind) = text.split_once(':').unzip();
        let kind = kind.map(|kind| if kind == "text" { KeyKind::Text } else { KeyKind::Number });
        Column { name: Some(name.unwrap_or(text).into()), kind }
    };
    Declaration::new(columns.split_whitespace().map(column).collect(), Space::named(space, &[]).unwrap())
}

fn roads() -> Declaration {
    declared("from to", "trop")
}

fn with_value(name: &str, mut declaration: Declaration) -> Declaration {
    declaration.value = Some(ValueColumn::Name(name.into()));
    declaration
}

fn in_table(name: &str, mut declaration: Declaration) -> Declaration {
    declaration.table = Some(name.into());
    declaration
}

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/files").join(name)
}

fn file(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

fn read(bytes: impl AsRef<[u8]>, declaration: &Declaration) -> String {
    render(datalogo_data::read(bytes.as_ref().into(), declaration, MEMORY))
}

/// The rows and the counts of missing keys and values, or else a line for each fault.
fn render(outcome: Result<Contents, Failure>) -> String {
    let fault = |fault: &Fault| {
        let place = fault.place.iter().map(ToString::to_string).chain(fault.column.iter().map(ToString::to_string));
        format!("{}{fault}", String::from_iter(place.map(|it| it + ": ")))
    };
    match outcome {
        Ok(Contents { facts, missing_keys, missing_values, .. }) => {
            let keys = |row| Vec::from_iter(facts.tuple_keys(row).iter().map(Key::to_string)).join(" ");
            let rows = (0..facts.len()).map(|row| format!("{}={}", keys(row), facts.values().get(row)));
            let missing = (missing_keys + missing_values > 0).then(|| format!("-{missing_keys} -{missing_values}"));
            Vec::from_iter(rows.chain(missing)).join("; ")
        }
        Err(Failure::Malformed(faults)) => Vec::from_iter(faults.iter().map(fault)).join("\n"),
        Err(Failure::OutOfMemory) => "out of memory".into(),
    }
}

#[test]
fn every_writer_and_way_of_storing_gives_the_same_rows() {
    let rows = (0..100).filter(|row| row % 17 != 3 && row % 13 != 5);
    let rows = rows.map(|row| format!("\"town {}\" {}={}; ", row % 40, row * 7 % 50, f64::from(row) / 4.0));
    let expected = String::from_iter(rows) + "-6 -8";
    let ways = ["snappy", "gzip", "zstd", "lz4", "delta", "duckdb", "pandas"].map(|way| format!("roads-{way}.parquet"));
    for name in ways.iter().map(String::as_str).chain(["roads.xlsx", "roads.json"]) {
        assert_eq!(read(file(name), &roads()), expected, "{name}");
        assert_eq!(render(datalogo_data::read_file(&path(name), &roads(), MEMORY)), expected, "{name}");
        let description = datalogo_data::describe_file(&path(name), &declared("", "bool")).unwrap();
        assert_eq!(description.names[..3], ["from", "to", "km"], "{name}");
        assert_eq!(description.first_rows[1][..3], ["town 1", "7", "0.25"], "{name}");
    }
}
