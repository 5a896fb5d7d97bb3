//! A relation as a data file that reads back as that relation.

mod caveats;
mod delimited;
mod json_lines;
mod parquet;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use datalogo_analysis::Checked;
use datalogo_data::exported;
use datalogo_engine::Rows;

pub use self::delimited::Delimited;
use crate::{column_names, printable};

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
    /// The rows in the order of their keys.
    order: Vec<usize>,
    /// Of the key columns, and then of the value's. No two are the same.
    names: Vec<String>,
}

/// Writes the rows in the order of their keys, and gives notes on what the format could not hold as it is.
///
/// It buffers `out`, and keeps no copy of the rows. In the notes, code stands in backticks.
pub fn export(checked: &Checked, rows: &Rows, format: ExportFormat, out: impl Write + Send) -> io::Result<Vec<String>> {
    let names = exported::header(column_names(checked, &rows.signature));
    let table = Table { rows, order: rows.sorted(usize::MAX), names };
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
