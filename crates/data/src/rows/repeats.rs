//! Joined exports repeat their header. But under the header `a,b`, the row `a,b` may be an edge like any other.

use crate::cells::literal;
use crate::layout::Layout;
use crate::layout::names::same_name;
use crate::records::Record;
use crate::{Declaration, Fault};

#[derive(Default)]
pub(crate) struct Repeats {
    /// Whether the header's names are keys in rows that are not like it.
    names_are_keys: Option<bool>,
}

impl Repeats {
    #[inline]
    pub(crate) fn is_header(
        &mut self,
        record: &Record,
        layout: &Layout,
        declaration: &Declaration,
    ) -> Result<bool, Fault> {
        let Some(header) = &layout.header else { return Ok(false) };
        let columns = || 0..layout.width;
        let is_same = |row: &Record, a: usize, b: usize| row.text(a) == header.text(b);
        if let Some(value) = layout.value {
            return Ok(record.text(value).eq_ignore_ascii_case(header.text(value))
                && layout.keys.iter().all(|&column| same_name(record.text(column), header.text(column)))
                && !literal::looks_like_value(record.text(value)));
        }
        let is_like_header = |row: &Record| columns().all(|name| columns().any(|cell| is_same(row, cell, name)));
        if !is_like_header(record) {
            return Ok(false);
        }
        let unclear = |what: &str, help: &str| {
            let help = format!("{help}, or add `with header` to read every row below the first header as data");
            let error = Fault::new(format!("cannot tell whether {} is data or {what}", record.listed()));
            if declaration.header.is_none() {
                Err(error.on_line(record.line).with_help(help).about_header())
            } else {
                Ok(false)
            }
        };
        if layout.width == 1 {
            return unclear("the header again", "remove it");
        }
        let names_are_keys = *self.names_are_keys.get_or_insert_with(|| {
            let is_name = |text: &str| layout.keys.iter().any(|&column| header.text(column) == text);
            layout.body.any(|row| !is_like_header(row) && layout.keys.iter().any(|&column| is_name(row.text(column))))
        });
        if names_are_keys || columns().all(|column| is_same(record, column, column)) {
            return Ok(!names_are_keys);
        }
        unclear("a header in another order", "put the columns below it in the first header's order")
    }
}
