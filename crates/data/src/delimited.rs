//! Delimited text, from its characters to its rows.

use crate::cells::missing::is_missing_marker;
use crate::cells::numeral::Numeral;
use crate::dialect::{self, comments};
use crate::graphs::Graph;
use crate::layout::Layout;
use crate::layout::names::find_header;
use crate::records::{Record, Records};
use crate::room::Room;
use crate::{
    Contents, Declaration, Description, Dialect, Failure, Fault, FileFormat, Note, TextEncoding, exported, rows,
};

pub(crate) fn read(
    text: &str,
    encoding: TextEncoding,
    declaration: &Declaration,
    room: &Room,
) -> Result<Contents, Failure> {
    if let Some(graph) = Graph::open(text, declaration, room)? {
        return graph.read(declaration);
    }
    declaration.check_applies_to(FileFormat::Delimited)?;
    let records = dialect::records(text, declaration, room)?;
    exported::require_one_table(&records)?;
    match Layout::find(&records, declaration)? {
        Some(layout) => rows::read(&layout, declaration, of_layout(&layout, encoding, declaration)),
        None => {
            let description = of_body(None, &records, encoding, declaration);
            Ok(Contents { notes: vec![Note::empty()], ..Contents::new(declaration.columns.len(), description) })
        }
    }
}

pub(crate) fn describe(text: &str, encoding: TextEncoding, declaration: &Declaration) -> Result<Description, Fault> {
    let room = Room::unlimited();
    if let Some(graph) = Graph::open(text, declaration, &room)? {
        return Ok(graph.describe(declaration));
    }
    let records = dialect::records(text, declaration, &room)?;
    if !declaration.columns.is_empty()
        && let Ok(Some(layout)) = Layout::find(&records, declaration)
    {
        return Ok(of_layout(&layout, encoding, declaration));
    }
    let header = find_header(&records, declaration).or_else(|| {
        let rows = records.sample(Description::FIRST_ROWS);
        let is_header = declaration.header.unwrap_or_else(|| !declaration.is_facts() && starts_with_names(&rows));
        rows.into_iter().next().filter(|_| is_header)
    });
    let header = header.or_else(|| comments::header(&records, declaration));
    let body = header.as_ref().map_or_else(|| records.clone(), |header| records.after(header.line));
    Ok(of_body(header.as_ref(), &body, encoding, declaration))
}

/// Whether the first row has no number, or has a word above numbers, as `country,2020,total` may.
fn starts_with_names(rows: &[Record]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let is_number =
        |row: &Record, column: usize| row.cells.get(column).is_some_and(|it| Numeral::of(it.text).is_some());
    let is_word_above_numbers = |column: usize| {
        let text = first.text(column);
        let is_word = text.contains(char::is_alphabetic) && !is_number(first, column) && !is_missing_marker(text);
        is_word && !rest.is_empty() && rest.iter().all(|row| is_number(row, column))
    };
    let columns = || 0..first.cells.len();
    !columns().any(|column| is_number(first, column)) || columns().any(is_word_above_numbers)
}

fn of_layout(layout: &Layout, encoding: TextEncoding, declaration: &Declaration) -> Description {
    Description {
        keys: layout.keys.clone(),
        value: layout.value,
        ..of_body(layout.header.as_ref(), &layout.body, encoding, declaration)
    }
}

fn of_body(header: Option<&Record>, body: &Records, encoding: TextEncoding, declaration: &Declaration) -> Description {
    let first_rows = body.sample(Description::FIRST_ROWS);
    let width = header.into_iter().chain(&first_rows).map(Record::width).max().unwrap_or(0);
    let texts = |row: &Record| {
        (0..width).map(|at| row.cells.get(at).map(|it| it.content().into()).unwrap_or_default()).collect()
    };
    let dialect = Dialect::of(body, header.map(|header| header.line), encoding, declaration);
    Description {
        dialect: Some(dialect),
        names: texts(header.unwrap_or(&Record::default())),
        first_rows: first_rows.iter().map(texts).collect(),
        ..Description::new(FileFormat::Delimited)
    }
}
