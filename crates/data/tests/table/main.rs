//! Tables as people and spreadsheets write them, and the rows or the error that each gives.

mod cells;
mod dialects;
mod encodings;
mod graphs;
mod headers;
mod memory;
mod properties;
mod shapes;

use datalogo_data::{Declaration, Failure, Format, TableSpec, read, read_table};
use datalogo_pops::{Key, Space, SpaceArgument};
use datalogo_program::{Column, Facts, KeyKind};

/// A space such as `trop` or `product(trop, bool)`, without nesting.
fn space(text: &str) -> Space {
    let mut words = text.split(['(', ',', ' ', ')']).filter(|word| !word.is_empty());
    let name = words.next().unwrap();
    let argument = |word: &str| SpaceArgument {
        space: Space::named(word, &[]).ok(),
        key: Some(word.parse().map_or_else(|_| Key::text(word), Key::Number)),
    };
    Space::named(name, &words.map(argument).collect::<Vec<_>>()).unwrap()
}

/// Columns are written as `from zip:text year:number`, and an undeclared one as `_`.
fn csv(columns: &str, space_name: &str) -> TableSpec {
    let column = |text: &str| {
        let (name, kind) = text.split_once(':').map_or((text, None), |(name, kind)| (name, Some(kind)));
        let kind = kind.map(|kind| if kind == "text" { KeyKind::Text } else { KeyKind::Number });
        Column { name: (name != "_").then(|| name.into()), kind }
    };
    let columns = columns.split_whitespace().map(column).collect();
    TableSpec { format: Format::Csv, columns, space: space(space_name), value_column: None, header: None }
}

fn roads() -> TableSpec {
    csv("from to", "trop")
}

fn edges() -> TableSpec {
    csv("from to", "bool")
}

fn with_value(name: &str, spec: TableSpec) -> TableSpec {
    TableSpec { value_column: Some(name.into()), ..spec }
}

fn with_header(header: bool, spec: TableSpec) -> TableSpec {
    TableSpec { header: Some(header), ..spec }
}

fn render(facts: &Facts) -> String {
    let row = |row| {
        let keys: Vec<String> = facts.tuple_keys(row).iter().map(Key::to_string).collect();
        format!("{}={}", keys.join(" "), facts.values().get(row))
    };
    (0..facts.len()).map(row).collect::<Vec<_>>().join("; ")
}

fn named(file: &str, spec: TableSpec) -> Declaration {
    Declaration::from(&spec).for_path(file.as_ref())
}

/// The rows, or else each fault on a line of its own.
fn outcome(declaration: &Declaration, bytes: impl AsRef<[u8]>) -> String {
    match read(bytes.as_ref().into(), declaration, usize::MAX) {
        Ok(contents) => render(&contents.facts),
        Err(Failure::Malformed(faults)) => {
            let lines = faults.iter().map(|it| format!("{}: {it}", it.place.map_or(0, |place| place.number())));
            lines.collect::<Vec<_>>().join("\n")
        }
        Err(failure) => panic!("{failure}"),
    }
}

#[track_caller]
fn rows(spec: &TableSpec, bytes: impl AsRef<[u8]>) -> String {
    let bytes = bytes.as_ref();
    render(
        &read_table(bytes, spec)
            .unwrap_or_else(|error| panic!("{:?}: {error:?}", String::from_utf8_lossy(bytes)))
            .facts,
    )
}

/// The error for each table, as `line:column: message | help`. A `?` marks an unclear header.
#[track_caller]
fn errors<T: AsRef<[u8]>>(spec: &TableSpec, tables: &[T]) -> String {
    let error = |bytes: &T| match read_table(bytes.as_ref(), spec) {
        Ok(table) => panic!("{:?} gave {}", String::from_utf8_lossy(bytes.as_ref()), render(&table.facts)),
        Err(error) => format!(
            "{}{}:{}: {} | {}\n",
            if error.header_is_unclear { "?" } else { "" },
            error.line.unwrap_or(0),
            error.column.unwrap_or_default(),
            error.message,
            error.help.unwrap_or_default()
        ),
    };
    tables.iter().map(error).collect()
}
