//! A sheet of an Excel workbook. Its cells are taken one by one, since a grid of far-flung ones would be vast.

use std::borrow::Cow;
use std::io::{self, BufReader, Read};
use std::ops::ControlFlow;

use calamine::{CellErrorType, DataRef, ExcelDateTime, Reader as _, SheetType, SheetVisible, Xlsx};
use datalogo_pops::Number;
use zip::ZipArchive;

use super::cell::Cell;
use super::input::{Input, Reader};
use super::rows::Rows;
use super::time::{self, NANOS_IN_A_DAY};
use super::{Head, MAX_TABLE_BYTES, Table, damaged, named_table, too_large};
use crate::fault::quoted;
use crate::records::trim;
use crate::{Declaration, Failure, Fault, FileFormat, ValueColumn};

pub(super) const NAME: &str = "Excel";
const MAX_ROWS: u32 = 1 << 24;
const MAX_COLUMNS: u32 = 16_384;
/// The rows in which a header is sought, and some below it.
const HEAD_ROWS: u32 = 1100;
const HEAD_CELLS: usize = 200_000;

type Book<'a> = Xlsx<BufReader<Reader<'a>>>;
/// A row's cells that are not empty, each with its column.
type Row<'a> = [(usize, Cell<'a>)];

pub(super) struct Workbook<'a> {
    book: Book<'a>,
    sheet: String,
    declaration: &'a Declaration,
    /// How many empty columns stand to the left of the table.
    margin: usize,
}

impl<'a> Workbook<'a> {
    pub(super) fn open(input: &'a Input, declaration: &'a Declaration, memory: usize) -> Result<Self, Failure> {
        check_archive(input, memory)?;
        let mut book: Book = Xlsx::new(BufReader::new(input.reader(0))).map_err(|error| damaged(NAME, error))?;
        let mut sheets = book.sheets_metadata().to_vec();
        sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
        if declaration.table.is_none() && sheets.len() > 1 {
            let first = sheets[0].clone();
            sheets.retain(|sheet| sheet.visible == SheetVisible::Visible && !is_empty(&mut book, &sheet.name));
            sheets.extend(sheets.is_empty().then_some(first));
        }
        let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
        let sheet = names[named_table(&names, declaration, "sheet")?].to_owned();
        Ok(Self { book, sheet, declaration, margin: 0 })
    }

    /// Visits the rows that are not empty, skipped or comments.
    fn rows(&mut self, mut visit: impl FnMut(u32, &Row) -> ControlFlow<()>) -> Result<(), Failure> {
        let declaration = self.declaration;
        let mut finish = |number: u32, row: &Row| match (row.first(), declaration.comment.as_deref()) {
            _ if row.is_empty() || number <= declaration.skip => ControlFlow::Continue(()),
            (Some((_, Cell::Text(text))), Some(mark)) if !mark.is_empty() && text.starts_with(mark) => {
                ControlFlow::Continue(())
            }
            _ => visit(number, row),
        };
        let is_1904 = self.book.has_1904_epoch();
        let mut cells = self.book.worksheet_cells_reader(&self.sheet).map_err(|error| damaged(NAME, error))?;
        let (mut number, mut row, mut last) = (0, Vec::new(), None);
        while let Some(record) = cells.next_cell_with_formula_metadata().map_err(|error| damaged(NAME, error))? {
            if last.replace(record.pos) >= Some(record.pos) || record.pos.0 >= MAX_ROWS || record.pos.1 >= MAX_COLUMNS {
                return Err(damaged(NAME, "a cell is out of its place").into());
            }
            let (own_number, column) = (record.pos.0 + 1, record.pos.1 as usize);
            if own_number != number {
                if finish(number, &row).is_break() {
                    return Ok(());
                }
                number = own_number;
                row.clear();
            }
            let cell = match record.value {
                DataRef::Empty if record.formula.is_some() => {
                    Cell::Unreadable("a formula whose result was not saved".into())
                }
                DataRef::Empty => continue,
                value => cell(value, is_1904),
            };
            if cell != Cell::Text("".into()) {
                row.push((column, cell));
            }
        }
        _ = finish(number, &row);
        Ok(())
    }
}

impl Table for Workbook<'_> {
    fn format(&self) -> FileFormat {
        FileFormat::Workbook
    }

    fn head(&mut self) -> Result<Head, Failure> {
        let (mut rows, mut width) = (Vec::<(u32, Vec<String>)>::new(), 0);
        self.rows(|number, row| {
            width = row.last().map_or(width, |(column, _)| width.max(column + 1));
            if rows.first().is_some_and(|(first, _)| number - first > HEAD_ROWS) || rows.len() * width > HEAD_CELLS {
                return ControlFlow::Break(());
            }
            let mut texts = vec![String::new(); width];
            row.iter().for_each(|(column, cell)| texts[*column] = cell.excerpt());
            rows.push((number, texts));
            ControlFlow::Continue(())
        })?;
        // Positions count from column A.
        if self.declaration.positions.is_none() && !matches!(self.declaration.value, Some(ValueColumn::Position(_))) {
            let margins = rows.iter().filter_map(|(_, texts)| texts.iter().position(|text| !text.is_empty()));
            self.margin = margins.min().unwrap_or(0);
            rows.iter_mut().for_each(|(_, texts)| _ = texts.drain(..self.margin.min(texts.len())));
        }
        Ok(Head { names: None, rows })
    }

    fn load(&mut self, columns: &[usize], rows: &mut Rows) -> Result<(), Failure> {
        let margin = self.margin;
        let last = margin + columns.iter().max().unwrap_or(&0);
        self.rows(|number, row| {
            // A remark beside the table is no row of it.
            if row[0].0 > last {
                return ControlFlow::Continue(());
            }
            let cell = |&column: &usize| match row.binary_search_by_key(&(margin + column), |(column, _)| *column) {
                Ok(index) => row[index].1.clone(),
                Err(_) => Cell::Text("".into()),
            };
            rows.add(number, Ok(&Vec::from_iter(columns.iter().map(cell))))
        })
    }
}

/// The library holds some parts of the archive whole, and their stated sizes may be false. So they are measured first.
fn check_archive(input: &Input, memory: usize) -> Result<(), Failure> {
    let mut archive = ZipArchive::new(BufReader::new(input.reader(0))).map_err(|error| damaged(NAME, error))?;
    if !(0..archive.len()).any(|index| archive.by_index_raw(index).is_ok_and(|it| is_named(&it, "workbook.xml"))) {
        let help = "if it is a spreadsheet, save it as `.xlsx`; if it holds a table, unpack that";
        return Err(Fault::new("this zip archive is not an Excel workbook").with_help(help).into());
    }
    let mut left = MAX_TABLE_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| damaged(NAME, error))?;
        // About how much memory a byte can come to take.
        let weights = [("styles.xml", 32), ("sharedstrings.xml", 8)];
        let weight = weights.iter().find(|(name, _)| is_named(&member, name)).map_or(3, |(_, weight)| *weight);
        let (stated, most) = (member.size(), memory as u64 / weight);
        if stated > left {
            return Err(too_large("unpacked, it").into());
        } else if stated > most {
            return Err(Failure::OutOfMemory);
        }
        let size = io::copy(&mut member.take(stated + 1), &mut io::sink()).map_err(|error| damaged(NAME, error))?;
        if size != stated {
            return Err(damaged(NAME, "a part of it does not have its stated size").into());
        }
        left -= size;
    }
    Ok(())
}

fn is_named<R: Read>(member: &zip::read::ZipFile<'_, R>, name: &str) -> bool {
    member.name_raw().to_ascii_lowercase().ends_with(name.as_bytes())
}

fn is_empty(book: &mut Book, sheet: &str) -> bool {
    let Ok(mut cells) = book.worksheet_cells_reader(sheet) else { return false };
    let mut cells = std::iter::from_fn(|| cells.next_cell().transpose());
    cells.all(|cell| cell.is_ok_and(|cell| *cell.get_value() == DataRef::Empty))
}

fn cell(value: DataRef<'_>, is_1904: bool) -> Cell<'_> {
    match value {
        DataRef::Empty | DataRef::Error(CellErrorType::NA) => Cell::Null,
        DataRef::Int(integer) => Cell::Number(Number::integer(integer)),
        DataRef::Float(double) => Cell::of_double(double),
        DataRef::Bool(truth) => Cell::Truth(truth),
        DataRef::SharedString(text) => Cell::Text(trim(text).into()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::Text(Cow::Owned(trim(&text).into()))
        }
        DataRef::DateTime(moment) => Cell::of_date(iso(&moment, is_1904)),
        DataRef::Error(error) => Cell::Unreadable(format!("the error {}", quoted(&error.to_string())).into()),
    }
}

/// Excel counts days, to the millisecond, and takes 1900 for a leap year.
fn iso(moment: &ExcelDateTime, is_1904: bool) -> Option<String> {
    const MILLIS_IN_A_DAY: f64 = 86_400_000.0;
    let days = moment.as_f64();
    let nanos = i128::from((days * MILLIS_IN_A_DAY).round() as i64) * 1_000_000;
    let days_until_1970 = match days {
        _ if moment.is_duration() => return Some(time::time(nanos)),
        0.0..1.0 => return Some(time::time(nanos)),
        _ if is_1904 => 24_107,
        1.0..60.0 => 25_568,
        _ => 25_569,
    };
    let nanos = nanos - days_until_1970 * NANOS_IN_A_DAY;
    if nanos % NANOS_IN_A_DAY == 0 { time::date(nanos / NANOS_IN_A_DAY) } else { time::timestamp(nanos) }
}
