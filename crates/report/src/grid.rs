//! Tables, as aligned text and as Markdown.

use std::fmt::{self, Display, Write};

use datalogo_analysis::{Checked, counted};
use datalogo_engine::Rows;
use datalogo_pops::Value;
use unicode_width::UnicodeWidthStr;

use crate::{column_names, printable, text};

/// A wider cell runs over, so that one long key does not pad every row.
const MAX_PADDED_WIDTH: usize = 60;
const GAP: usize = 2;

/// A table. It displays as text, aligned by the width that a terminal gives each cell.
#[derive(Clone, Debug)]
pub struct Grid {
    columns: Vec<Column>,
    /// All the cells, row by row from the header on, each ended by a line feed.
    cells: String,
    left_out: usize,
}

#[derive(Clone, Debug, Default)]
struct Column {
    width: usize,
    has_numbers: bool,
    has_text: bool,
}

impl Column {
    fn is_numeric(&self) -> bool {
        self.has_numbers && !self.has_text
    }
}

impl Grid {
    /// The first `max_rows` rows in the order of their keys. Keys and values read as they would be typed.
    pub fn new(checked: &Checked, rows: &Rows, max_rows: usize) -> Self {
        Self::of_listed(checked, rows, &rows.sorted(max_rows))
    }

    /// Just the listed rows, in that order.
    pub fn of_listed(checked: &Checked, rows: &Rows, listed: &[usize]) -> Self {
        Self::with_headings(column_names(checked, &rows.signature), rows, listed)
    }

    /// Like [`of_listed`](Self::of_listed), with these headings for the keys.
    pub fn with_headings(headings: Vec<String>, rows: &Rows, listed: &[usize]) -> Self {
        let signature = &rows.signature;
        let shows_value = signature.arity() == 0 || !signature.space.is_bool() || has_false(rows);
        let value_heading = shows_value.then(|| "value".to_owned());
        let mut grid = Self::with_header(headings.into_iter().chain(value_heading));
        let mut scratch = String::new();
        for &row in listed {
            rows.keys(row).enumerate().for_each(|(column, key)| grid.push_cell(column, key, &mut scratch));
            if shows_value {
                grid.push_cell(signature.arity(), rows.value(row), &mut scratch);
            }
        }
        Self { left_out: rows.len().saturating_sub(listed.len()), ..grid }
    }

    pub fn with_header(header: impl IntoIterator<Item = impl Display>) -> Self {
        let mut grid = Self { columns: Vec::new(), cells: String::new(), left_out: 0 };
        for (column, heading) in header.into_iter().enumerate() {
            grid.columns.push(Column::default());
            grid.push_cell(column, heading, &mut String::new());
            grid.columns[column] = Column { width: grid.columns[column].width, ..Column::default() };
        }
        grid
    }

    /// Adds a row, cut or filled to the length of the header.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Display>) {
        let (mut row, mut scratch) = (row.into_iter(), String::new());
        for column in 0..self.columns.len() {
            match row.next() {
                Some(cell) => self.push_cell(column, cell, &mut scratch),
                None => self.cells.push('\n'),
            }
        }
    }

    fn push_cell(&mut self, column: usize, cell: impl Display, scratch: &mut String) {
        scratch.clear();
        _ = write!(scratch, "{cell}");
        let (cell, column) = (printable(scratch), &mut self.columns[column]);
        column.width = column.width.max(cell.width().min(MAX_PADDED_WIDTH));
        let is_number = cell.starts_with(|c: char| c.is_ascii_digit() || c == '-') || cell == "inf";
        column.has_numbers |= is_number;
        column.has_text |= !is_number && !matches!(&*cell, "bot" | "top");
        self.cells.push_str(&cell);
        self.cells.push('\n');
    }

    /// The columns of a terminal that its text takes.
    pub fn width(&self) -> usize {
        self.columns.iter().map(|column| column.width + GAP).sum::<usize>().saturating_sub(GAP)
    }

    /// A table in GitHub's Markdown, in which no cell can become markup.
    pub fn markdown(&self) -> String {
        let (mut table, count) = (String::new(), self.columns.len());
        for (index, cell) in self.cells.lines().enumerate() {
            _ = write!(table, "| {} ", text::markdown(cell));
            if (index + 1) % count == 0 {
                table += "|\n";
            }
            if index + 1 == count {
                table.extend(self.columns.iter().map(|column| if column.is_numeric() { "| --: " } else { "| :-- " }));
                table += "|\n";
            }
        }
        table.extend(self.footer().map(|footer| format!("\n{footer}\n")));
        table
    }

    fn footer(&self) -> Option<String> {
        (self.left_out > 0).then(|| format!("… and {}", counted(self.left_out as u64, "more row")))
    }

    fn write_row<T: AsRef<str>>(&self, f: &mut fmt::Formatter<'_>, cells: impl Iterator<Item = T>) -> fmt::Result {
        let mut owed = 0;
        for (column, cell) in self.columns.iter().zip(cells) {
            let padding = column.width.saturating_sub(cell.as_ref().width());
            let (before, after) = if column.is_numeric() { (padding, 0) } else { (0, padding) };
            write!(f, "{:1$}{2}", "", owed + before, cell.as_ref())?;
            owed = after + GAP;
        }
        f.write_char('\n')
    }
}

fn has_false(rows: &Rows) -> bool {
    (0..rows.len()).any(|row| rows.value(row) != Value::TRUE)
}

impl Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cells = self.cells.lines().peekable();
        self.write_row(f, &mut cells)?;
        self.write_row(f, self.columns.iter().map(|column| "─".repeat(column.width)))?;
        while cells.peek().is_some() {
            self.write_row(f, &mut cells)?;
        }
        self.footer().map_or(Ok(()), |footer| writeln!(f, "{footer}"))
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;

    fn grid(rows: &[[&str; 2]]) -> Grid {
        let mut grid = Grid::with_header(["city", "km"]);
        rows.iter().for_each(|row| grid.push(row));
        grid
    }

    #[test]
    fn text_aligns_by_display_width() {
        expect![[r#"
            city     km
            ──────  ───
            東京      5
            \u{1b}  inf
        "#]]
        .assert_eq(&grid(&[["東京", "5"], ["\x1b", "inf"]]).to_string());
    }

    #[test]
    fn keys_stay_text_in_markdown() {
        expect![[r#"
            | city | km |
            | :-- | --: |
            | \[a\]\(b\)\|\<i\>\` | -1.5 |
        "#]]
        .assert_eq(&grid(&[["[a](b)|<i>`", "-1.5"]]).markdown());
    }
}
