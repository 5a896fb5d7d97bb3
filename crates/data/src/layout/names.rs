//! Finding declared names among a header's cells.

use unicode_normalization::UnicodeNormalization;

use crate::fault::{FaultKind, quoted};
use crate::records::{Record, Records};
use crate::{Declaration, Fault};

/// How many rows may stand above a header.
const HEADER_SEARCH_ROWS: usize = 1000;

/// What is compared of a name: its letters and digits, in lower case.
fn folded(name: &str) -> impl Iterator<Item = char> {
    name.nfkc().flat_map(char::to_uppercase).flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric())
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    folded(a).eq(folded(b)) && (a == b || folded(a).next().is_some())
}

pub(crate) fn columns_named(row: &Record, name: &str) -> Vec<usize> {
    (0..row.cells.len()).filter(|&column| same_name(row.text(column), name)).collect()
}

/// The names by which a header is known: those of the keys, or else the value's.
fn sought_names(declaration: &Declaration) -> impl Iterator<Item = &str> {
    let keys = declaration.columns.iter().filter_map(|column| column.name.as_deref());
    let value = declaration.value_name().filter(|_| keys.clone().next().is_none());
    keys.chain(value)
}

pub(crate) fn names_all(row: &Record, declaration: &Declaration) -> bool {
    let mut names = sought_names(declaration).peekable();
    names.peek().is_some() && names.all(|name| row.cells.iter().any(|cell| same_name(cell.text, name)))
}

/// The row that names every declared column; of several, the first of the widest, since a title may name one too.
pub(crate) fn find_header<'a>(records: &Records<'a>, declaration: &Declaration) -> Option<Record<'a>> {
    if !declaration.header.unwrap_or(!declaration.is_facts()) {
        return None;
    }
    sought_names(declaration).next()?;
    let (mut header, mut rows) = (None::<Record>, 0);
    records.any(|row| {
        let is_wider = header.as_ref().is_none_or(|header| header.filled() == 1 && row.filled() > 1);
        if is_wider && names_all(row, declaration) {
            header = Some(row.clone());
        }
        rows += 1;
        rows > HEADER_SEARCH_ROWS || header.as_ref().is_some_and(|header| header.filled() > 1)
    });
    header
}

/// The one column with this name. Of several that differ in case or punctuation, the exact spelling wins.
pub(crate) fn column_named(header: &Record, name: &str) -> Result<usize, Fault> {
    let columns = columns_named(header, name);
    let exact: Vec<usize> = columns.iter().copied().filter(|&column| header.cells[column].content() == name).collect();
    match (columns.as_slice(), exact.as_slice()) {
        ([column], _) | (_, [column]) => Ok(*column),
        ([], _) => Err(missing(header, name, &[])),
        ([first, second, ..], _) => {
            Err(Fault::new(format!("columns {} and {} are both named {}", first + 1, second + 1, quoted(name)))
                .on_line(header.line)
                .with_help("rename one of them"))
        }
    }
}

/// The error for a name that the header lacks. The columns in `taken` are not suggested.
pub(crate) fn missing(header: &Record, name: &str, taken: &[usize]) -> Fault {
    let wanted: String = folded(name).collect();
    let near = (0..header.width()).filter(|column| !taken.contains(column)).filter_map(|column| {
        let found: String = folded(header.text(column)).take(100).collect();
        let distance = strsim::damerau_levenshtein(&wanted, &found);
        let overlaps = found.len().min(wanted.len()) > 1 && (found.contains(&wanted) || wanted.contains(&found));
        (overlaps || distance * 3 <= wanted.chars().count()).then_some((!found.starts_with(&wanted), distance, column))
    });
    let meant = near.min().map(|(.., column)| as_declared(header.text(column)));
    let help = match &meant {
        Some(meant) => format!("did you mean {}?", quoted(meant)),
        None => "use one of those names, or rename the column".into(),
    };
    Fault::new(format!("the header has no column {}; it has {}", quoted(name), header.listed()))
        .of_kind(FaultKind::NoSuchColumn { name: name.into(), meant: meant.map(Box::from) })
        .on_line(header.line)
        .with_help(help)
}

/// A name that a program can use for this header cell: `dist_int` for `dist:int`.
pub(crate) fn as_declared(cell: &str) -> String {
    let composed: String = cell.nfc().collect();
    let words: Vec<&str> = composed.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("_").to_lowercase()
}
