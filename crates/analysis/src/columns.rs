//! The names in a data file's header, for an editor to offer.

use std::io::Read;
use std::path::Path;

use datalogo_data::{Format, TableSpec, spare_columns};
use datalogo_pops::Space;
use datalogo_program::Column;

use crate::{Tables, disk};

/// A keystroke waits for this, so only the start of the file is read.
const MAX_BYTES: usize = 64 << 10;

impl Tables {
    /// The names that `value` can take in a declaration with these columns.
    pub fn value_columns(&self, path: &Path, keys: &[String]) -> Vec<String> {
        let (Some(format), Some(bytes)) = (Format::of_path(path), self.first_lines(path)) else { return Vec::new() };
        let columns =
            keys.iter().map(|name| Column { name: Some(name.as_str().into()), ..Column::default() }).collect();
        let spec = TableSpec { format, columns, space: Space::bool().clone(), value_column: None, header: None };
        spare_columns(&bytes, &spec).unwrap_or_default()
    }

    fn first_lines(&self, path: &Path) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.buffer(path) {
            Some(text) => bytes.extend(text.bytes().take(MAX_BYTES)),
            None if disk::refusal(path).is_some() => return None,
            None => {
                let size = path.metadata().ok()?.len().min(MAX_BYTES as u64);
                std::fs::File::open(path).ok()?.take(size).read_to_end(&mut bytes).ok()?;
            }
        }
        if bytes.len() == MAX_BYTES {
            // A character that is cut in two would not decode. In UTF-16 a line ends at an even length.
            let end = bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'))?;
            bytes.truncate(if bytes.contains(&0) { end / 2 * 2 } else { end });
        }
        Some(bytes)
    }
}
