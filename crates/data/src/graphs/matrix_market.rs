//! Matrix Market: a banner, `%` comments, a line of sizes, and the entries.

use super::{Entries, Graph, Sink, check_index, check_width};
use crate::fault::quoted;
use crate::records::{Record, Records};
use crate::{Fault, FileFormat};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    /// One triangle is listed, and stands for the other too.
    Symmetric,
    /// Likewise, with the sign changed.
    Skew,
}

struct Matrix {
    /// Whether it lists only values, column by column.
    is_array: bool,
    is_pattern: bool,
    symmetry: Symmetry,
    rows: u64,
    columns: u64,
    entries: u64,
    size_line: u32,
}

pub(super) fn open(lines: Records) -> Option<Result<Graph, Fault>> {
    const BANNER: &str = "MatrixMarket";
    // Some collections write only one `%`.
    let start = lines.text().trim_start().strip_prefix('%')?.trim_start_matches('%').get(..BANNER.len())?;
    let banner = start.eq_ignore_ascii_case(BANNER).then(|| lines.sample(1).pop())??;
    let mut body = lines.with_comments(Some("%"));
    Some(Matrix::read(&banner, &mut body).map(|matrix| Graph { entries: Box::new(matrix), body }))
}

impl Matrix {
    fn read(banner: &Record, body: &mut Records) -> Result<Self, Fault> {
        let word = |place: usize| banner.text(place).to_ascii_lowercase();
        let unknown = |place: usize, known: &str| {
            let found = if banner.text(place).is_empty() { "nothing".into() } else { quoted(banner.text(place)) };
            Fault::new(format!("this Matrix Market banner has {found} in place of {known}")).on_line(banner.line)
        };
        if word(1) != "matrix" {
            return Err(unknown(1, "`matrix`"));
        }
        let is_array = match &*word(2) {
            "coordinate" => false,
            "array" => true,
            _ => return Err(unknown(2, "`coordinate` or `array`")),
        };
        let is_pattern = match &*word(3) {
            "real" | "double" | "integer" | "unsigned-integer" => false,
            "pattern" if !is_array => true,
            "complex" => {
                let fault = Fault::new("this matrix is complex, and no value space has complex numbers");
                return Err(fault.on_line(banner.line).with_help("save its real and imaginary parts as two matrices"));
            }
            _ => {
                return Err(unknown(
                    3,
                    if is_array { "`real` or `integer`" } else { "`real`, `integer` or `pattern`" },
                ));
            }
        };
        let symmetry = match &*word(4) {
            "general" => Symmetry::General,
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            _ => return Err(unknown(4, "`general`, `symmetric` or `skew-symmetric`")),
        };
        let mut size = Record::default();
        if !body.read(&mut size)? {
            return Err(Fault::new("this Matrix Market file ends before the line that gives its size"));
        }
        let numbers: Option<Vec<u64>> = size.cells.iter().map(|cell| cell.text.parse().ok()).collect();
        let (rows, columns, entries) = match (numbers.as_deref(), symmetry) {
            (Some(&[rows, columns, entries]), _) if !is_array => (rows, columns, entries),
            (Some(&[rows, columns]), Symmetry::General) if is_array => (rows, columns, rows.saturating_mul(columns)),
            (Some(&[rows, columns]), Symmetry::Symmetric) if is_array => (rows, columns, triangle(rows)),
            (Some(&[rows, columns]), Symmetry::Skew) if is_array => (rows, columns, triangle(rows.saturating_sub(1))),
            _ => {
                let wanted = if is_array { "rows and columns" } else { "rows, columns and entries" };
                let message = format!("this line ({}) should give the numbers of {wanted}", size.listed());
                return Err(Fault::new(message).on_line(size.line));
            }
        };
        if symmetry != Symmetry::General && rows != columns {
            let message = format!("a {} matrix is square, but this one is {rows} by {columns}", word(4));
            return Err(Fault::new(message).on_line(size.line));
        }
        if entries == u64::MAX {
            return Err(Fault::new("no file can hold a matrix of this size").on_line(size.line));
        }
        Ok(Self { is_array, is_pattern, symmetry, rows, columns, entries, size_line: size.line })
    }

    /// The row and the column of an array's entry, from 1.
    fn place(&self, index: u64) -> (u64, u64) {
        if self.symmetry == Symmetry::General {
            return (index % self.rows + 1, index / self.rows + 1);
        }
        // From the end, the columns of the lower triangle have 1, 2, 3, … entries.
        let from_end = self.entries - 1 - index;
        let later_columns = (((8 * u128::from(from_end) + 1).isqrt() - 1) / 2) as u64;
        let last_column = self.columns - u64::from(self.symmetry == Symmetry::Skew);
        (self.rows - (from_end - triangle(later_columns)), last_column - later_columns)
    }

    fn mirrored(&self, line: u32, [row, column, value]: [&str; 3], is_diagonal: bool, sink: &mut Sink) {
        let width = self.names().len();
        sink(line, &[row, column, value][..width]);
        match self.symmetry {
            Symmetry::Symmetric if !is_diagonal => sink(line, &[column, row, value][..width]),
            Symmetry::Skew if !is_diagonal => {
                let negated = value
                    .strip_prefix('-')
                    .map_or_else(|| format!("-{}", value.trim_start_matches('+')), str::to_owned);
                sink(line, &[column, row, &negated][..width]);
            }
            _ => {}
        }
    }
}

/// 1 + 2 + … + `side`.
fn triangle(side: u64) -> u64 {
    (u128::from(side) * (u128::from(side) + 1) / 2).try_into().unwrap_or(u64::MAX)
}

impl Entries for Matrix {
    fn format(&self) -> FileFormat {
        FileFormat::MatrixMarket
    }

    fn names(&self) -> &'static [&'static str] {
        if self.is_pattern { &["row", "column"] } else { &["row", "column", "value"] }
    }

    fn promise(&self) -> (u64, u32) {
        (self.entries, self.size_line)
    }

    fn rows(&self, index: u64, entry: &Record, sink: &mut Sink) -> Result<(), Fault> {
        if self.is_array {
            check_width(entry, 1)?;
            let (row, column) = self.place(index);
            self.mirrored(entry.line, [&row.to_string(), &column.to_string(), entry.text(0)], row == column, sink);
        } else {
            check_width(entry, self.names().len())?;
            let row = check_index(entry.text(0), self.rows, "row")?;
            let column = check_index(entry.text(1), self.columns, "column")?;
            self.mirrored(entry.line, [0, 1, 2].map(|place| entry.text(place)), row == column, sink);
        }
        Ok(())
    }
}
