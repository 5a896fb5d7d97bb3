//! What a file's name hints at.

use std::path::Path;

const COMPRESSED: &[&str] = &["gz", "gzip", "zst", "zstd"];

/// The VS Code extension lists those that are text, in `client.ts`.
#[rustfmt::skip]
const OF_DATA: &[&str] = &[
    "csv", "tsv", "psv", "tab", "facts", "txt", "dat", "data",
    "e", "v", "el", "edges", "edgelist", "gr", "col", "clq", "dimacs", "mtx",
    "json", "jsonl", "ndjson",
    "parquet", "pq", "sqlite", "sqlite3", "db", "db3", "xlsx", "xlsm",
];

/// In lower case. That of `a.tsv.gz` is `tsv`.
pub(crate) fn of_path(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    name.split('.').skip(1).filter(|it| !COMPRESSED.contains(it)).last().map(str::to_owned)
}

/// Whether a file is named as tables usually are. One of any other name can be read too.
pub fn has_data_extension(path: &Path) -> bool {
    let is_compressed =
        || path.extension().is_some_and(|it| COMPRESSED.iter().any(|known| it.eq_ignore_ascii_case(known)));
    of_path(path).map_or_else(is_compressed, |extension| OF_DATA.contains(&&*extension))
}
