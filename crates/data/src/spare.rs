//! The columns of a table that are no keys.

use crate::names::{as_declared, find_header, same_name};
use crate::numeral::Numeral;
use crate::room::Room;
use crate::{Format, TableSpec, decode, separator};

/// Their names as a program would write them, if the table seems to have a header. Its first lines are enough.
pub fn spare_columns(bytes: &[u8], spec: &TableSpec) -> Option<Vec<String>> {
    let decoded = decode(bytes).ok()?;
    let room = Room::unlimited();
    let records = separator::split(&decoded.text, spec, &room).ok()?;
    let header = find_header(&records, spec).or_else(|| {
        let first = records.sample(1).pop().filter(|_| spec.format != Format::Facts);
        first.filter(|row| row.cells.iter().all(|cell| Numeral::of(cell.text).is_none()))
    })?;
    let is_key = |name: &str| spec.columns.iter().flat_map(|it| &it.name).any(|key| same_name(key, name));
    let names = header.cells.iter().filter(|cell| !is_key(cell.text)).map(|cell| as_declared(cell.text));
    Some(names.filter(|name| !name.is_empty()).collect())
}
