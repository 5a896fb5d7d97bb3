//! A relation as a data file that reads back as that relation.

mod caveats;
pub mod column_type;
mod delimited;
mod json_lines;
mod parquet;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use datalogo_analysis::{Checked, StatementId};
use datalogo_data::exported;
use datalogo_engine::Rows;

pub use self::delimited::Delimited;
use crate::{field_names, printable};

const BUFFER_BYTES: usize = 256 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    Csv,
    Tsv,
    JsonLines,
    Parquet,
}

impl ExportFormat {
    /// What to say of a path that names no format.
    pub const NAMING: &str = "the file's name must end in .csv, .tsv, .jsonl, .ndjson or .parquet";

    /// The format that a file's extension names, in any case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            "jsonl" | "ndjson" => Some(Self::JsonLines),
            "parquet" => Some(Self::Parquet),
            _ => None,
        }
    }
}

/// What every format is given.
struct Table<'a> {
    rows: &'a Rows,
    /// The rows to write.
    order: Vec<usize>,
    /// Of the key columns, and then of the value's. No two are the same.
    names: Vec<String>,
}

impl Table<'_> {
    /// The rows to write, in the order that is quickest to read.
    fn unordered(&self) -> impl Iterator<Item = usize> + Clone {
        let is_whole = self.order.len() == self.rows.len();
        (0..self.order.len()).map(move |place| if is_whole { place } else { self.order[place] })
    }
}

/// Writes the rows in the order of their keys, and gives notes on what the format could not hold as it is.
///
/// It buffers `out`, and keeps no copy of the rows. In the notes, code stands in backticks.
pub fn export(checked: &Checked, rows: &Rows, format: ExportFormat, out: impl Write + Send) -> io::Result<Vec<String>> {
    export_rows(checked, rows, None, rows.sorted(usize::MAX), format, out)
}

/// Like [`export`], for just the rows in `order`, which lists none twice. They may be the answer to a query.
pub fn export_rows(
    checked: &Checked,
    rows: &Rows,
    query: Option<StatementId>,
    order: Vec<usize>,
    format: ExportFormat,
    out: impl Write + Send,
) -> io::Result<Vec<String>> {
    let table = Table { rows, order, names: exported::header(field_names(checked, &rows.signature, query)) };
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    let mut notes: Vec<String> = caveats::notes(&table, format).collect();
    match format {
        ExportFormat::Csv => delimited::write(&mut out, &table, b',')?,
        ExportFormat::Tsv => delimited::write(&mut out, &table, b'\t')?,
        ExportFormat::JsonLines => json_lines::write(&mut out, &table)?,
        ExportFormat::Parquet => notes.extend(parquet::write(&mut out, &table)?),
    }
    out.flush()?;
    Ok(notes.iter().map(|note| printable(note).into_owned()).collect())
}
