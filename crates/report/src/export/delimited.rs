//! CSV and TSV.

use std::fmt::Write as _;
use std::io::{self, Write};

use datalogo_data::exported;
use datalogo_engine::Rows;
use datalogo_pops::{Key, Value};

use super::Table;
use crate::is_unprintable;

/// Writes cells that a spreadsheet takes for no formula, and the table reader for nothing but data.
#[derive(Clone, Copy, Debug)]
pub struct Delimited {
    separator: u8,
    escapes_controls: bool,
}

pub(super) fn write(out: &mut impl Write, table: &Table<'_>, separator: u8) -> io::Result<()> {
    let style = Delimited { separator, escapes_controls: false };
    let header: Vec<String> = table.names.iter().map(|name| style.cell(name)).collect();
    writeln!(out, "{}", header.join(&char::from(separator).to_string()))?;
    style.write_rows(out, "", table.rows, &table.order)
}

impl Delimited {
    /// CSV in which control characters are escapes, so that no terminal obeys them.
    pub const PRINTABLE_CSV: Self = Self { separator: b',', escapes_controls: true };

    pub fn cell(self, text: &str) -> String {
        let mut cell = String::new();
        self.push_text(&mut cell, text, false);
        cell
    }

    /// A line for each row in `order`: `lead`, the keys and the value.
    pub fn write_rows(self, out: &mut impl Write, lead: &str, rows: &Rows, order: &[usize]) -> io::Result<()> {
        let mut line = String::new();
        for (place, &row) in order.iter().enumerate() {
            let is_outermost = place == 0 || place + 1 == order.len();
            line.clear();
            line.push_str(lead);
            for key in rows.keys(row) {
                match &key {
                    Key::Number(number) => _ = write!(line, "{number}"),
                    Key::Text(text) => self.push_text(&mut line, text, is_outermost && exported::names_a_total(text)),
                    Key::Tuple(_) | Key::List(_) => self.push_text(&mut line, &key.to_string(), false),
                }
                line.push(self.separator.into());
            }
            match rows.value(row) {
                value @ (Value::Number(_) | Value::Bool(_)) => _ = write!(line, "{value}"),
                // Text in a value has the language's quotes unless it is a word, so it is no formula.
                value => push_cell(&mut line, &value.to_string(), false),
            }
            line.push('\n');
            out.write_all(line.as_bytes())?;
        }
        Ok(())
    }

    fn push_text(self, line: &mut String, text: &str, must_quote: bool) {
        let text = exported::guarded(text);
        let is_escaped = |c: char| is_unprintable(c) && !matches!(c, '\n' | '\t');
        if !(self.escapes_controls && text.contains(is_escaped)) {
            return push_cell(line, &text, must_quote);
        }
        let mut escaped = String::with_capacity(text.len());
        text.chars().for_each(|c| if is_escaped(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) });
        push_cell(line, &escaped, must_quote);
    }
}

fn push_cell(line: &mut String, text: &str, must_quote: bool) {
    // In quotes, `::1` cannot start a line, where it would have to be escaped for a CI runner's sake.
    if must_quote || exported::needs_quotes(text) || text.contains("::") {
        line.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(text);
    }
}
