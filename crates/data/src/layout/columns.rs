//! Which columns hold the keys and the value, once it is known whether there is a header.

use datalogo_pops::{Literal, Space};

use super::names::{self, as_declared, column_named, columns_named};
use super::{Layout, SAMPLE_ROWS, index, taken_columns};
use crate::cells::literal::looks_like_value;
use crate::fault::{FaultKind, counted, listed, quoted, shown};
use crate::records::{Record, Records};
use crate::{Declaration, Fault, exported};

impl<'a> Layout<'a> {
    /// Columns go by name if the header has every name, and otherwise by position.
    pub(crate) fn under_header(
        header: Record<'a>,
        records: &Records<'a>,
        declaration: &Declaration,
    ) -> Result<Self, Fault> {
        let body = records.after(header.line);
        let width = last_position(declaration).map_or(0, |last| last + 1).max(header.width());
        let is_used = |&column: &usize| !header.text(column).is_empty() || has_data(&body, column);
        let key_names = exported::key_names(&header);
        let value_named = |name| match columns_named(&header, name).is_empty() {
            true => Err(names::missing(&header, name, &taken_columns(&header, declaration))),
            false if key_names.width() < width && name == header.text(width - 1) => Ok(width - 1),
            false => column_named(&header, name),
        };
        check_positions(&header, header.cells.len(), declaration)?;
        let named_value = declaration.value_name().map(value_named).transpose()?.or(declaration.value_position());
        let index = index::columns(&header, &body);
        let names: Option<Vec<&str>> = declaration.columns.iter().map(|column| column.name.as_deref()).collect();
        let keys: Vec<usize> = match names {
            _ if let Some(positions) = &declaration.positions => positions.clone(),
            Some(names) if names.iter().all(|name| !columns_named(&header, name).is_empty()) => {
                names.iter().map(|name| column_named(&key_names, name)).collect::<Result<_, _>>()?
            }
            _ => {
                let used: Vec<usize> = (0..width).filter(|&c| Some(c) != named_value).filter(is_used).collect();
                // Row numbers are a key if the other columns are too few, or if a declared name has its place by them.
                let needed =
                    declaration.columns.len() + usize::from(named_value.is_none() && !declaration.space.is_bool());
                let mut declared = declaration.columns.iter().filter_map(|column| column.name.as_deref());
                let is_key =
                    used.len() < index + needed || declared.any(|name| !columns_named(&header, name).is_empty());
                used.into_iter().filter(|&column| is_key || column >= index).take(declaration.columns.len()).collect()
            }
        };
        if keys.len() < declaration.columns.len() {
            return Err(too_narrow(&header, keys.len(), declaration));
        }
        if let Some(&shared) = keys.iter().enumerate().find_map(|(at, key)| keys[..at].contains(key).then_some(key)) {
            return Err(Fault::new(format!("two declared columns both match {}", quoted(header.text(shared))))
                .on_line(header.line)
                .with_help("give each a column of its own in the header"));
        }
        let left = (index..width).filter(|column| !keys.contains(column));
        let (value, unread) = match named_value {
            Some(_) => (named_value, None),
            None if declaration.space.is_bool() => (None, only(left)),
            None => (
                only_named_column(&header, &left.filter(is_used).collect::<Vec<_>>(), &body, &declaration.space)?,
                None,
            ),
        };
        Ok(Self { header: Some(header), body, width, keys, value, unread })
    }

    pub(super) fn headerless(first: &Record, records: &Records<'a>, declaration: &Declaration) -> Result<Self, Fault> {
        if let Some(name) = declaration.value_name() {
            return Err(Fault::new(format!("this table has no header in which to find {}", quoted(name))).with_help(
                "give its position instead, as in `value 3`, or add `with header` if the first row is one",
            ));
        }
        let (keys, wanted) = (declaration.key_positions(), declaration.least_width());
        let width = width_without_header(first, records, wanted);
        check_positions(first, width, declaration)?;
        if width < wanted {
            return Err(too_narrow(first, width - usize::from(declaration.value.is_some()), declaration));
        }
        let left = (0..width).filter(|column| !keys.contains(column));
        let (value, unread) = match declaration.value_position() {
            Some(position) => (Some(position), None),
            None if declaration.space.is_bool() => (None, only(left)),
            None => (only_unnamed_column(first, left.filter(|&column| has_data(records, column)).collect())?, None),
        };
        Ok(Self { header: None, body: records.clone(), width, keys, value, unread })
    }
}

/// The last column that a clause gives by its position.
fn last_position(declaration: &Declaration) -> Option<usize> {
    declaration.positions.iter().flatten().copied().chain(declaration.value_position()).max()
}

fn check_positions(row: &Record, width: usize, declaration: &Declaration) -> Result<(), Fault> {
    if declaration.positions.as_ref().is_some_and(|positions| positions.len() != declaration.columns.len()) {
        return Err(Fault::new("`columns` needs as many positions as there are keys"));
    }
    let Some(last) = last_position(declaration).filter(|&last| last >= width) else { return Ok(()) };
    let cells = counted(width, "cell");
    Err(Fault::new(format!("there is no column {}: this row has {cells} ({})", last + 1, row.listed()))
        .on_line(row.line)
        .with_help("count the columns from 1; if the cells are split wrongly, add `separator`"))
}

fn only(mut columns: impl Iterator<Item = usize>) -> Option<usize> {
    columns.next().filter(|_| columns.next().is_none())
}

pub(super) fn has_data(records: &Records, column: usize) -> bool {
    records.any(|row| !row.text(column).is_empty())
}

/// The first row's width, and as many of its empty last cells as other rows fill.
fn width_without_header(first: &Record, records: &Records, arity: usize) -> usize {
    let mut width = first.width().max(arity).min(first.cells.len());
    records.any(|row| {
        width = width.max(row.width().min(first.cells.len()));
        width == first.cells.len()
    });
    width
}

fn only_named_column(header: &Record, left: &[usize], body: &Records, space: &Space) -> Result<Option<usize>, Fault> {
    let name = |&column: &usize| index::name_of(header, column);
    match left {
        [] => Ok(None),
        [column] if name(column).is_some() => Ok(Some(*column)),
        [column] => Err(Fault::new(format!("column {} is left over for the value, but has no name", column + 1))
            .on_line(header.line)
            .with_help("name it in the header if it is the value, and otherwise remove it")),
        _ => {
            let labels =
                left.iter().map(|column| name(column).map_or_else(|| format!("column {}", column + 1), quoted));
            let sample = body.sample(SAMPLE_ROWS);
            let has_values = |column: &&usize| sample.iter().any(|row| looks_like_value(row.text(**column)));
            let is_outside = |text: &str| text.parse().is_ok_and(|it| space.value(&Literal::Number(it)).is_none());
            let fits = |column: &&usize| !sample.iter().any(|row| is_outside(row.text(**column)));
            let example = left
                .iter()
                .rev()
                .filter(has_values)
                .filter(fits)
                .chain(left.iter().rev().filter(has_values))
                .chain(left)
                .find_map(|column| {
                    // A name such as `2024` would be taken for a position.
                    let name = as_declared(name(column)?);
                    Some(if name.starts_with(char::is_alphabetic) { name } else { (column + 1).to_string() })
                })
                .unwrap_or_else(|| "name".into());
            Err(several_values(&listed(labels), Some(&example))
                .on_line(header.line)
                .with_help(format!("say which, as in `value {}`", shown(&example))))
        }
    }
}

fn only_unnamed_column(first: &Record, left: Vec<usize>) -> Result<Option<usize>, Fault> {
    let [likeliest, _, ..] = left[..] else { return Ok(left.first().copied()) };
    let likeliest = left.iter().copied().find(|&column| looks_like_value(first.text(column))).unwrap_or(likeliest) + 1;
    let left = listed(left.iter().map(|&column| format!("{} ({})", column + 1, quoted(first.text(column)))));
    let help = format!("say which, as in `value {likeliest}`, or declare more key columns");
    Err(several_values(&left, Some(&likeliest.to_string())).on_line(first.line).with_help(help))
}

fn several_values(columns: &str, likeliest: Option<&str>) -> Fault {
    Fault::new(format!("more than one column could be the value: {columns}"))
        .of_kind(FaultKind::SeveralValues { likeliest: likeliest.map(Box::from) })
}

fn too_narrow(row: &Record, width: usize, declaration: &Declaration) -> Fault {
    let (found, wanted) = (counted(width, "cell"), counted(declaration.columns.len(), "key"));
    let separators =
        if declaration.is_facts() { "tabs" } else { "commas, semicolons, tabs or blanks, or add `separator`" };
    Fault::new(format!("this row has {found} ({}) for {wanted}", row.listed()))
        .on_line(row.line)
        .with_help(format!("give each key a cell, and separate the cells with {separators}"))
}
