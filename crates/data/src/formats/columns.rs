//! Which columns of a typed table are read. Its top is written as CSV, so that the rules for text decide.

use std::fmt::Write;

use datalogo_pops::Value;

use super::meaning::Meaning;
use super::rows::Rows;
use super::{Head, Table};
use crate::dialect;
use crate::layout::Layout;
use crate::layout::names::{self, columns_named};
use crate::records::Records;
use crate::room::Room;
use crate::rows::totals;
use crate::rows::truths::UnreadTruths;
use crate::{Contents, Declaration, Description, Failure, Fault, FileFormat, Note, Place, Separator};

pub(super) fn read(table: &mut dyn Table, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
    let format = table.format();
    declaration.check_applies_to(format)?;
    let head = table.head()?;
    let (text, as_text, room) = (head.to_csv(), head.declaration_for_csv(declaration), Room::unlimited());
    let records = dialect::records(&text, &as_text, &room)?;
    let layout = head.layout(&records, declaration).map_err(|fault| head.relocate(fault))?;
    let description = head.describe(format, layout.as_ref());
    let Some(layout) = layout else {
        let mut contents = Contents::new(declaration.columns.len(), description);
        contents.notes.push(Note::empty());
        return Ok(contents);
    };
    let first_row = head.first_row(Some(&layout));
    let mut load = |declaration: &Declaration, columns: &[usize], memory| {
        let meaning = Meaning::new(declaration);
        let labels = columns.iter().map(|&column| layout.label(column, &as_text)).collect();
        let mut rows = Rows::new(&meaning, description.clone(), labels, first_row, memory);
        let outcome = table.load(columns, &mut rows);
        rows.finish(outcome)
    };
    let mut contents = load(declaration, &Vec::from_iter(layout.keys.iter().copied().chain(layout.value)), memory)?;
    if contents.facts.len() + contents.missing_keys + contents.missing_values == 0 {
        contents.notes.push(Note::empty());
    }
    if format == FileFormat::Workbook
        && layout.value.is_some()
        && let Some((fault, row, place)) = totals::fault(&contents.facts, declaration)
    {
        return Err(fault.at(Place::Row(row)).in_column(layout.label(layout.keys[place], declaration)).into());
    }
    // The one column that a `bool` relation leaves is read too, if it starts with truth values.
    let starts_with_truths = |truths: UnreadTruths| {
        description.first_rows.iter().try_fold(truths, |truths, row| truths.with_text(row.get(truths.column)?))
    };
    if let Some(column) = layout.unread.filter(|&column| starts_with_truths(UnreadTruths::new(column)).is_some())
        && let Ok(Contents { facts, .. }) = load(
            &Declaration::new(Vec::new(), declaration.space.clone()),
            &[column],
            memory.saturating_sub(contents.facts.bytes()),
        )
    {
        let is_true = (0..facts.len()).map(|row| facts.values().get(row) == Value::TRUE);
        contents.notes.extend(is_true.fold(UnreadTruths::new(column), UnreadTruths::with_truth).note(&layout));
    }
    Ok(contents)
}

pub(super) fn describe(table: &mut dyn Table, declaration: &Declaration) -> Result<Description, Failure> {
    let head = table.head()?;
    let (text, as_text, room) = (head.to_csv(), head.declaration_for_csv(declaration), Room::unlimited());
    let records = dialect::records(&text, &as_text, &room)?;
    let layout = head.layout(&records, declaration).ok().flatten().filter(|_| !declaration.columns.is_empty());
    Ok(head.describe(table.format(), layout.as_ref()))
}

/// How many of the columns count. pandas stores an index that has no name after them.
pub(super) fn width(names: &[String]) -> usize {
    names.iter().rposition(|name| !name.starts_with("__index_level_")).map_or(names.len(), |last| last + 1)
}

impl Head {
    /// Names stand on line 1. Without them, each row stands on the line of its number.
    fn to_csv(&self) -> String {
        let width = match &self.names {
            Some(names) => width(names),
            None => self.rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0),
        };
        let header = self.names.iter().map(|names| (1, names));
        let (mut text, mut line) = (String::new(), 1);
        for (number, cells) in header.chain(self.rows.iter().map(|(number, cells)| (*number, cells))) {
            while self.names.is_none() && line < number {
                text.push('\n');
                line += 1;
            }
            for column in 0..width {
                let cell = cells.get(column).map_or("", String::as_str).replace('"', "\"\"").replace(['\r', '\n'], " ");
                _ = write!(text, "\"{cell}\"{}", if column + 1 == width { '\n' } else { ',' });
            }
            line += 1;
        }
        text
    }

    fn declaration_for_csv(&self, declaration: &Declaration) -> Declaration {
        Declaration {
            header: if self.names.is_some() { Some(true) } else { declaration.header },
            separator: Some(Separator::Text(",".into())),
            comment: Some(String::new()),
            skip: 0,
            table: None,
            extension: Some("csv".into()),
            ..declaration.clone()
        }
    }

    fn layout<'a>(&self, records: &Records<'a>, declaration: &Declaration) -> Result<Option<Layout<'a>>, Fault> {
        let as_text = self.declaration_for_csv(declaration);
        if self.names.is_none() {
            return Layout::find(records, &as_text);
        }
        let Some(header) = records.sample(1).pop() else { return Ok(None) };
        let mut declared = declaration.columns.iter().filter_map(|column| column.name.as_deref());
        let taken: Vec<usize> = declared.clone().flat_map(|name| columns_named(&header, name)).collect();
        if declaration.positions.is_none()
            && declaration.header.is_none()
            && let Some(lacking) = declared.find(|name| columns_named(&header, name).is_empty())
        {
            let fault = names::missing(&header, lacking, &taken);
            let places = Vec::from_iter((1..=declaration.columns.len()).map(|place| place.to_string())).join(", ");
            let help = format!("use the table's names, or pick columns by position, as in `columns {places}`");
            let is_guessed = matches!(fault.kind, crate::FaultKind::NoSuchColumn { meant: Some(_), .. });
            return Err(if is_guessed { fault } else { fault.with_help(help) });
        }
        Layout::under_header(header, records, &as_text).map(Some)
    }

    fn relocate(&self, fault: Fault) -> Fault {
        let place = fault.place.filter(|_| self.names.is_none()).map(|place| Place::Row(place.number()));
        Fault { place, ..fault }
    }

    /// The row that is the header. Without a layout, it is the first of the fullest, if that has no number.
    fn header_row(&self, layout: Option<&Layout>) -> Option<&(u32, Vec<String>)> {
        let filled = |(_, cells): &&(u32, Vec<String>)| cells.iter().filter(|cell| !cell.is_empty()).count();
        let has_no_number = |(_, cells): &&(u32, Vec<String>)| cells.iter().all(|cell| cell.parse::<f64>().is_err());
        match layout {
            _ if self.names.is_some() => None,
            Some(layout) => {
                self.rows.iter().find(|(number, _)| layout.header.as_ref().is_some_and(|it| it.line == *number))
            }
            None => self.rows.iter().take(20).rev().max_by_key(filled).filter(has_no_number),
        }
    }

    fn first_row(&self, layout: Option<&Layout>) -> u32 {
        self.header_row(layout).map_or(0, |(number, _)| number.saturating_add(1))
    }

    fn describe(&self, format: FileFormat, layout: Option<&Layout>) -> Description {
        let first_row = self.first_row(layout);
        let body = self.rows.iter().filter(|(number, _)| *number >= first_row).take(Description::FIRST_ROWS);
        let names = self.names.as_ref().or(self.header_row(layout).map(|(_, cells)| cells));
        let width = names.into_iter().chain(body.clone().map(|(_, cells)| cells)).map(Vec::len).max().unwrap_or(0);
        let padded =
            |cells: &[String]| (0..width).map(|column| cells.get(column).cloned().unwrap_or_default()).collect();
        Description {
            names: padded(names.map_or(&[], Vec::as_slice)),
            keys: layout.map(|layout| layout.keys.clone()).unwrap_or_default(),
            value: layout.and_then(|layout| layout.value),
            first_rows: body.map(|(_, cells)| padded(cells)).collect(),
            ..Description::new(format)
        }
    }
}
