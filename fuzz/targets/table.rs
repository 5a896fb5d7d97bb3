//! Any bytes give rows, each from a later line than the last, or an error. The first two bytes choose the declaration.
#![no_main]

use datalogo_data::{Format, TableSpec, read_table};
use datalogo_pops::{Space, SpaceArgument};
use datalogo_program::{Column, KeyKind};

fn space(choice: u8) -> Space {
    let named = |name: &str, parts: &[&str]| {
        let part = |name: &&str| SpaceArgument { space: Space::named(name, &[]).ok(), key: None };
        Space::named(name, &parts.iter().map(part).collect::<Vec<_>>()).expect("these spaces exist")
    };
    match choice % 8 {
        0 => named("lifted", &["real"]),
        1 => named("powerset", &["nat"]),
        2 => named("product", &["trop", "bool"]),
        other => named(["bool", "trop", "nat", "real", "three"][usize::from(other) - 3], &[]),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [shape, options, table @ ..] = bytes else { return };
    let (shape, options) = (usize::from(*shape), usize::from(*options));
    let kind = [None, None, Some(KeyKind::Text), Some(KeyKind::Number)][shape / 4 % 4];
    let column = |name: &&str| Column { name: Some((*name).into()), kind };
    let spec = TableSpec {
        format: [Format::Csv, Format::Tsv, Format::Facts][options % 3],
        columns: ["from", "to", "via"][..shape % 4].iter().map(column).collect(),
        space: space((shape / 16) as u8),
        value_column: (options / 3 % 2 == 1).then(|| "km".into()),
        header: [None, Some(true), Some(false)][options / 6 % 3],
    };
    match read_table(table, &spec) {
        Ok(table) => assert!((0..table.facts.len()).map(|row| table.facts.origin(row)).is_sorted_by(|a, b| a < b)),
        Err(error) => assert!(!error.message.is_empty() && !error.message.contains(char::is_control)),
    }
});
