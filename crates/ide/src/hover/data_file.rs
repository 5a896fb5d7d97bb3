//! Hover on the path of a data file: how it was understood, and its first rows.

use datalogo_analysis::{Checked, LoadedTable, Tables, counted, grouped};
use datalogo_data::{Compression, DecimalMark, Declaration, Description, Dialect, FileFormat, Separator, TextEncoding};
use datalogo_report::printable;
use datalogo_syntax::TextSize;
use unicode_width::UnicodeWidthStr;

use super::Hover;
use crate::Studied;
use crate::cursor::Cursor;
use crate::data_path::DataPath;
use crate::markdown::{block, code, prose};

const MAX_COLUMNS: usize = 12;
const MAX_CELL_CHARS: usize = 24;

/// It never waits for a file: see [`Tables::describe_promptly`].
pub fn hover_on_path(checked: &Checked, tables: &Tables, studied: Option<&Studied>, offset: TextSize) -> Option<Hover> {
    let cursor = Cursor::new(checked.root(), offset);
    let path = DataPath::at(&cursor).filter(DataPath::holds_cursor)?;
    let (range, file) = (path.range(), path.file()?);
    let is_here = |span: &datalogo_analysis::Span| span.path == checked.root().path && span.range == range;
    let table = studied.and_then(|it| it.loaded.tables.iter().find(|table| is_here(&table.source.span)));
    let is_declared = checked.relations.iter().flat_map(|it| &it.tables).any(|source| is_here(&source.span));
    let awaits_study = is_declared && studied.is_none();
    let (description, names) = tables.describe_promptly(&file).map(|it| (it.description, it.tables)).unzip();
    let paragraphs = match table.map(|it| Ok(it.description.clone())).or(description) {
        Some(Ok(description)) => {
            let rows = match table {
                Some(table) => rows_read(table),
                None if awaits_study => "Its rows are still being read…".into(),
                None => "Its rows are not read, because of an error.".into(),
            };
            let dialect = description.dialect.as_ref().map(|dialect| describe_dialect(dialect, file.declaration()));
            let parts =
                [Some(format!("{} {rows}", format(&description))), dialect, names.and_then(|names| tables_of(&names))];
            parts.into_iter().chain([roles(&description, table), first_rows(&description)]).flatten().collect()
        }
        Some(Err(reason)) => vec![format!("This file cannot be read: {}.", prose(&reason))],
        None => vec!["This file is still being read…".to_owned()],
    };
    Some(Hover { range, markdown: paragraphs.join("\n\n"), awaits_study })
}

fn format(description: &Description) -> String {
    let name = match description.format {
        FileFormat::Delimited => "Delimited text",
        FileFormat::Dimacs => "A DIMACS graph",
        FileFormat::MatrixMarket => "A Matrix Market file",
        FileFormat::Json => "A JSON array",
        FileFormat::JsonLines => "JSON lines",
        FileFormat::Parquet => "A Parquet file",
        FileFormat::Sqlite => "A SQLite database",
        FileFormat::Workbook => "A workbook",
        _ => "A table",
    };
    let compression = match description.compression {
        None => "",
        Some(Compression::Gzip) => ", compressed with gzip",
        Some(Compression::Zstd) => ", compressed with zstd",
        Some(_) => ", compressed",
    };
    format!("**{name}**{compression}.")
}

fn rows_read(table: &LoadedTable) -> String {
    let gaps = [(table.missing_keys, "key"), (table.empty_values, "value")].into_iter().filter(|(rows, _)| *rows > 0);
    let gaps = gaps.map(|(rows, part)| format!(", {} left out for a missing {part}", grouped(rows as u64)));
    format!("{} read{}.", counted(table.facts.len() as u64, "row"), gaps.collect::<String>())
}

/// Each part as the clause that would say it.
fn describe_dialect(dialect: &Dialect, said: &Declaration) -> String {
    let clause = |word: &str, text: &str| code(&format!("{word} {text:?}"));
    let separator = match &dialect.separator {
        Separator::Blanks => format!("{} (any run of blanks)", clause("separator", " ")),
        Separator::Text(text) => clause("separator", text),
    };
    let header = match dialect.header {
        Some(line) => format!("`with header` (on line {line})"),
        None => "`without header`".into(),
    };
    let encoding = match dialect.encoding {
        TextEncoding::Utf8 { .. } => "utf-8".into(),
        TextEncoding::Utf16 { big_endian, .. } => format!("utf-16{}e", if big_endian { 'b' } else { 'l' }),
        TextEncoding::CodePage(page) => page.name().to_lowercase(),
    };
    let decimal = dialect.decimal.map(|mark| clause("decimal", if mark == DecimalMark::Comma { "," } else { "." }));
    let parts = [
        (Some(separator), said.separator.is_some()),
        (Some(header), said.header.is_some()),
        (dialect.comment.as_ref().map(|mark| clause("comment", mark)), said.comment.is_some()),
        ((dialect.skip > 0).then(|| format!("`skip {}`", dialect.skip)), said.skip > 0),
        (decimal, said.decimal.is_some()),
        (Some(clause("encoding", &encoding)), said.encoding.is_some()),
    ];
    let sentence = |(start, is_said): (&str, bool)| {
        let parts = Vec::from_iter(parts.iter().filter(|part| part.1 == is_said).filter_map(|part| part.0.as_deref()));
        (!parts.is_empty()).then(|| format!("{start}: {}.", parts.join(", ")))
    };
    let quotes = (!dialect.has_quoting).then(|| "Quotes are plain characters.".to_owned());
    Vec::from_iter([("Declared", true), ("Guessed", false)].into_iter().filter_map(sentence).chain(quotes)).join(" ")
}

fn tables_of(tables: &[String]) -> Option<String> {
    let mut names = Vec::from_iter(tables.iter().take(MAX_COLUMNS).map(|name| code(&cell(name))));
    names.extend((tables.len() > MAX_COLUMNS).then(|| "…".to_owned()));
    (!names.is_empty()).then(|| format!("Tables: {}.", names.join(", ")))
}

/// Which columns hold the keys and the value.
fn roles(description: &Description, table: Option<&LoadedTable>) -> Option<String> {
    let column = |&index: &usize| match description.names.get(index).filter(|name| !name.is_empty()) {
        Some(name) => format!("{} (column {})", code(&cell(name)), index + 1),
        None => format!("column {}", index + 1),
    };
    let keys = Vec::from_iter(description.keys.iter().map(column)).join(", ");
    let keys = if keys.is_empty() { keys } else { format!("Keys: {keys}. ") };
    let value = description.value.as_ref().map_or("none, so every row is `one`".into(), column);
    table.filter(|_| !description.names.is_empty()).map(|_| format!("{keys}Value: {value}."))
}

/// In a block of code, where nothing in a cell can be markup. Columns that are read are the last to be cut.
fn first_rows(description: &Description) -> Option<String> {
    let mut shown = Vec::from_iter(0..description.names.len());
    shown.sort_by_key(|column| !description.keys.contains(column) && description.value != Some(*column));
    shown.truncate(MAX_COLUMNS);
    shown.sort_unstable();
    let header = Some(&description.names).filter(|names| names.iter().any(|name| !name.is_empty()));
    let cells =
        |row: &Vec<String>| Vec::from_iter(shown.iter().map(|&it| row.get(it).map_or(String::new(), |it| cell(it))));
    let rows = Vec::from_iter(header.into_iter().chain(&description.first_rows).map(cells));
    let widths = Vec::from_iter((0..shown.len()).map(|it| rows.iter().map(|row| row[it].width()).max().unwrap_or(0)));
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width()));
        Vec::from_iter(padded).join("  ").trim_end().to_owned()
    };
    let grid = block("text", &Vec::from_iter(rows.iter().map(line)).join("\n"));
    let hidden = (description.names.len() - shown.len()) as u64;
    let more = if hidden > 0 { format!("\n\nAnd {}.", counted(hidden, "more column")) } else { String::new() };
    (!rows.is_empty() && !shown.is_empty()).then(|| grid + &more)
}

/// On one line, and cut short.
fn cell(text: &str) -> String {
    let end = text.char_indices().nth(MAX_CELL_CHARS).map(|(end, _)| end);
    format!("{}{}", printable(&text[..end.unwrap_or(text.len())]), if end.is_some() { "…" } else { "" })
}
