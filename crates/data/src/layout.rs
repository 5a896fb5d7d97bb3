//! Where a table's data starts, and which columns hold the keys and the value.

mod above;
mod columns;
pub(crate) mod first_row;
pub(crate) mod index;
pub(crate) mod names;

use crate::dialect::comments;
use crate::fault::shown;
use crate::layout::above::Top;
use crate::layout::columns::has_data;
use crate::layout::first_row::FirstRow;
use crate::layout::names::{column_named, columns_named};
use crate::records::{Record, Records};
use crate::{Declaration, Fault};

const SAMPLE_ROWS: usize = 100;

pub(crate) struct Layout<'a> {
    pub(crate) header: Option<Record<'a>>,
    pub(crate) body: Records<'a>,
    /// Every row has this many cells, apart from empty ones after them.
    pub(crate) width: usize,
    pub(crate) keys: Vec<usize>,
    pub(crate) value: Option<usize>,
    /// In `bool`, the one column that would be the value in another space.
    pub(crate) unread: Option<usize>,
}

impl<'a> Layout<'a> {
    /// `None` for a table without any row.
    pub(crate) fn find(records: &Records<'a>, declaration: &Declaration) -> Result<Option<Self>, Fault> {
        let mut first = Record::default();
        if !records.clone().read(&mut first)? {
            return Ok(None);
        }
        let header = names::find_header(records, declaration);
        if let Some(comment) = comments::header(records, declaration)
            && is_header(&comment, header.as_ref(), &first, records, declaration)?
        {
            return Self::under_header(comment, records, declaration).map(Some);
        }
        let layout = match header {
            Some(header) => {
                let layout = Self::under_header(header.clone(), records, declaration)?;
                let top = Top::new(&layout, &header, records, declaration);
                if top.has_another_header() {
                    return Self::unnamed(&first, records, declaration).map(Some);
                }
                if declaration.header.is_none() {
                    top.check()?;
                }
                layout
            }
            None if declaration.header.unwrap_or(!declaration.is_facts()) => {
                Self::unnamed(&first, records, declaration)?
            }
            None => Self::headerless(&first, records, declaration)?,
        };
        Ok(Some(layout))
    }

    /// What to call a column in an error.
    pub(crate) fn label(&self, column: usize, declaration: &Declaration) -> String {
        let in_header = self.header.as_ref().map(|header| header.text(column)).filter(|name| !name.is_empty());
        let declared = || declaration.columns[self.keys.iter().position(|&key| key == column)?].name.as_deref();
        in_header.or_else(declared).map_or_else(|| (column + 1).to_string(), shown)
    }

    /// No row names every declared column, so the first is data or a header with other names.
    fn unnamed(first: &Record, records: &Records<'a>, declaration: &Declaration) -> Result<Self, Fault> {
        let (arity, sample) = (declaration.columns.len(), records.sample(SAMPLE_ROWS));
        let is_titled = sample.iter().filter(|row| row.filled() > 1).count() * 2 >= sample.len() || arity > 1;
        let has_index = |row: &Record| row.width() == 2 && index::columns(row, &records.after(row.line)) == 1;
        let top = sample.iter().find(|row| !is_titled || row.filled() > 1 || has_index(row)).or(sample.first());
        let Some(mut top) = top else { return Self::headerless(first, records, declaration) };
        let mut verdict = judge(top, records, declaration);
        if verdict == FirstRow::Data && top.line != first.line {
            top = &sample[0];
            if declaration.header.is_none() {
                return Err(not_a_row(top));
            }
        }
        let is_data = verdict == FirstRow::Data && declaration.header.is_none();
        if let Some(partial) = partial_header(&sample, declaration).filter(|row| !is_data || row.line == top.line) {
            // One name among keys that recur is a coincidence; `with header` accepts names that are in their places.
            if is_data && !first_row::keys_recur(top, &records.after(top.line), &declaration.key_positions()) {
                let error = partly_named(partial, declaration).about_header();
                let help = format!(
                    "if this row is data, add `without header`; if not, {}",
                    error.help.as_deref().unwrap_or("")
                );
                return Err(error.with_help(help));
            }
            if !(is_data
                || (declaration.header.is_some() || declaration.positions.is_some())
                    && names_are_in_place(partial, declaration))
            {
                return Err(partly_named(partial, declaration));
            }
            top = partial;
        }
        let is_declared =
            declaration.positions.is_none() && declaration.columns.iter().any(|column| column.name.is_some());
        if declaration.header.is_some() || declaration.positions.is_some() && !is_data && names_value(top, declaration)
        {
            return Self::under_header(top.clone(), records, declaration);
        }
        if top.cells.len() < arity {
            verdict = FirstRow::Data;
        }
        let message = match verdict {
            FirstRow::Data => return Self::headerless(first, records, declaration),
            FirstRow::Numbering => return Self::under_header(top.clone(), records, declaration),
            FirstRow::Names(_) if !is_declared => return Self::under_header(top.clone(), records, declaration),
            FirstRow::Names(reason) => format!("it does not name the declared columns, yet {reason}"),
            FirstRow::Unclear if is_declared => "it does not name the declared columns".into(),
            FirstRow::Unclear if declaration.positions.is_some() => "it has only words, like the rows below it".into(),
            FirstRow::Unclear => "no columns are declared".into(),
        };
        let help = if is_declared || declaration.positions.is_some() {
            "add `with header` to skip it and take the columns by position, or `without header` to read it"
        } else {
            "declare the relation with the header's names, or read the file `with header` or `without header`"
        };
        Err(Fault::new(format!("cannot tell whether the first row ({}) is data: {message}", top.listed()))
            .on_line(top.line)
            .with_help(help)
            .about_header())
    }
}

fn judge(row: &Record, records: &Records, declaration: &Declaration) -> FirstRow {
    let keys = declaration.key_positions();
    let has_value =
        |column: &usize| !declaration.space.is_bool() && *column < row.cells.len() && has_data(records, *column);
    let value = declaration.value_position().or_else(|| (0..).find(|column| !keys.contains(column)).filter(has_value));
    let is_missing = |column: &usize| {
        declaration.columns.iter().any(|it| it.name.is_some()) && declaration.is_missing_value(row.text(*column))
    };
    first_row::judge(row, &records.after(row.line), &keys, value.filter(|it| !is_missing(it)), &declaration.space)
}

/// Whether a comment with a word for each column is the header. `named` is a row that names the declared columns.
fn is_header(
    comment: &Record,
    named: Option<&Record>,
    first: &Record,
    records: &Records,
    declaration: &Declaration,
) -> Result<bool, Fault> {
    let keys = declaration.key_positions();
    if names::names_all(comment, declaration) {
        return Ok(named.is_none_or(|row| first_row::keys_recur(row, &records.after(row.line), &keys)));
    }
    // Any few words of prose pass for cells between blanks.
    let is_prose =
        records.has_blanks() || declaration.header.is_none() && comment.cells.iter().any(|it| it.text.contains(' '));
    let is_header = named.is_none()
        && match judge(first, records, declaration) {
            FirstRow::Data => true,
            FirstRow::Unclear => !is_prose,
            FirstRow::Names(_) | FirstRow::Numbering => false,
        };
    if is_header && !names_are_in_place(comment, declaration) {
        return Err(partly_named(comment, declaration).about_header());
    }
    Ok(is_header)
}

fn names_value(row: &Record, declaration: &Declaration) -> bool {
    declaration.value_name().is_some_and(|name| !columns_named(row, name).is_empty())
}

fn wanted_names(declaration: &Declaration) -> impl Iterator<Item = &str> {
    let keys = declaration.columns.iter().filter(|_| declaration.positions.is_none());
    keys.filter_map(|column| column.name.as_deref()).chain(declaration.value_name())
}

/// The first of the rows that have the most of the wanted names, if it is not below rows like itself.
fn partial_header<'s, 'a>(sample: &'s [Record<'a>], declaration: &Declaration) -> Option<&'s Record<'a>> {
    let matches = |row: &Record| wanted_names(declaration).filter(|name| !columns_named(row, name).is_empty()).count();
    let best = sample.iter().rev().max_by_key(|row| matches(row)).filter(|row| matches(row) > 0)?;
    sample.iter().take_while(|row| row.line < best.line).all(|row| row.filled() < best.filled()).then_some(best)
}

fn names_are_in_place(header: &Record, declaration: &Declaration) -> bool {
    let value = declaration.value_name().and_then(|name| column_named(header, name).ok());
    let places = (0..).filter(|&place| Some(place) != value);
    declaration.positions.is_some()
        || declaration.columns.iter().zip(places).all(|(column, place)| {
            let found = column.name.as_deref().map(|name| columns_named(header, name)).unwrap_or_default();
            found.is_empty() || found == [place]
        })
}

fn taken_columns(header: &Record, declaration: &Declaration) -> Vec<usize> {
    wanted_names(declaration).flat_map(|name| columns_named(header, name)).collect()
}

fn partly_named(header: &Record, declaration: &Declaration) -> Fault {
    let lacking = wanted_names(declaration).find(|name| columns_named(header, name).is_empty()).unwrap_or_default();
    names::missing(header, lacking, &taken_columns(header, declaration))
}

fn not_a_row(title: &Record) -> Fault {
    Fault::new(format!("{} has fewer cells than the rows below it, and no header follows", title.listed()))
        .on_line(title.line)
        .with_help("complete or remove it, or put a header with the declared names below it")
}
