//! Frames whose columns have no names, and so go by position. No row is ever taken for a header.

use super::{Frame, Reader};
use crate::fault::counted;
use crate::formats::columns;
use crate::layout::names::same_name;
use crate::{Contents, Declaration, Failure, Fault, Note, NoteKind, ValueColumn};

/// Whether the names are those that pandas, Polars, DuckDB or NumPy make up, and the program uses none of them.
pub(super) fn are_numbered(names: &[String], declaration: &Declaration) -> bool {
    let counts = |prefix: &&str| names.iter().enumerate().all(|(place, name)| *name == format!("{prefix}{place}"));
    let mut declared = declaration.columns.iter().filter_map(|it| it.name.as_deref()).chain(declaration.value_name());
    ["", "column_", "column", "col", "f"].iter().any(counts)
        && !declared.any(|declared| names.iter().any(|name| same_name(name, declared)))
}

pub(super) fn read(frame: &Frame, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    let (width, keys) = (frame.width(), declaration.key_positions());
    let mut left = (0..width).filter(|column| !keys.contains(column));
    // The name of the value's column was written for a file, and says only that there is one.
    let value = match (&declaration.value, left.next(), left.next()) {
        (Some(ValueColumn::Name(_)), Some(only), None) => Some(ValueColumn::Position(only)),
        (Some(ValueColumn::Name(name)), ..) => {
            let expected = format!("{} and the value `{name}`", counted(keys.len(), "key"));
            return Err(misfit(width, &expected).into());
        }
        (value, ..) => value.clone(),
    };
    if width < declaration.least_width() {
        return Err(match declaration.positions.is_some() || value.is_some() {
            true => Fault::new(format!("there is no column {}: it has {width}", declaration.least_width()))
                .with_help("count the columns from 1"),
            false => misfit(width, &counted(keys.len(), "key")),
        }
        .into());
    }
    let is_picked = declaration.positions.is_some() || value.is_some();
    let by_position = Declaration { positions: Some(keys), value, ..declaration.clone() };
    let names = Vec::from_iter((1..=width).map(|position| position.to_string()));
    let mut contents = columns::read(&mut Reader { frame, names: &names }, &by_position, memory)?;
    let read = declaration.columns.len() + usize::from(contents.description.value.is_some());
    if read < width && !is_picked && contents.notes.is_empty() {
        contents.notes.push(Note {
            kind: NoteKind::UnreadColumns,
            message: format!("it has {}, and only {read} can be read", counted(width, "column")),
            help: Some("declare the other columns, or give the relation a space whose values they are".into()),
        });
    }
    Ok(contents)
}

fn misfit(width: usize, expected: &str) -> Fault {
    Fault::new(format!("it has {} for {expected}", counted(width, "column")))
        .with_help("give each row its keys, and then its value")
}
