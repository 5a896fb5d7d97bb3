//! A table in memory, read by the rules of a Parquet file.

mod positions;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::batch::adder::{Adder, Slice};
pub use super::batch::{Batch, Kind, Raw};
pub use super::cell::Cell;
use super::rows::Rows;
use super::{Head, Table, Visit, columns, unreadable_column};
use crate::fault::counted;
use crate::layout::names::as_declared;
use crate::{Contents, Declaration, Description, Failure, Fault, FileFormat, Note, NoteKind, Place, threads};

/// The rows that one thread converts at a time: few enough to stay in the processor's cache.
const SLICE_ROWS: usize = 1 << 17;

/// Typed columns that another library holds. Only those that a relation reads are asked for in full.
pub trait Columns: Send + Sync {
    fn row_count(&self) -> usize;

    /// The error completes "the column holds …, which cannot be read".
    fn kind(&self, column: usize) -> Result<Kind, String>;

    /// Some rows of a column that has a kind.
    fn batch(&self, column: usize, rows: Range<usize>) -> Batch;
}

/// A table in memory. Clones share its cells.
#[derive(Clone)]
pub struct Frame {
    names: Option<Arc<[String]>>,
    body: Body,
}

#[derive(Clone)]
enum Body {
    Rows(Arc<[Vec<Cell<'static>>]>),
    Columns(Arc<dyn Columns>),
}

impl Frame {
    /// Rows whose columns go by position: the keys, and then the value if there is one.
    pub fn from_rows(rows: impl IntoIterator<Item = Vec<Cell<'static>>>) -> Self {
        Self { names: None, body: Body::Rows(rows.into_iter().collect()) }
    }

    /// Rows whose columns go by these names.
    pub fn from_named_rows(names: Vec<String>, rows: impl IntoIterator<Item = Vec<Cell<'static>>>) -> Self {
        Self { names: Some(names.into()), ..Self::from_rows(rows) }
    }

    /// There must be a name for each column.
    pub fn from_columns(names: Vec<String>, columns: impl Columns + 'static) -> Self {
        Self { names: Some(names.into()), body: Body::Columns(Arc::new(columns)) }
    }

    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// For each column, the name by which a program can pick it. That is empty if it has none.
    pub fn declared_names(&self) -> Vec<String> {
        let Some(names) = self.names() else { return vec![String::new(); self.width()] };
        names[..columns::width(names)].iter().map(|name| as_declared(name)).collect()
    }

    /// How many rows it has.
    pub fn len(&self) -> usize {
        match &self.body {
            Body::Rows(rows) => rows.len(),
            Body::Columns(columns) => columns.row_count(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many columns it has.
    pub fn width(&self) -> usize {
        match (&self.names, &self.body) {
            (None, Body::Rows(rows)) => rows.first().map_or(0, Vec::len),
            (names, _) => names.as_ref().map_or(0, |names| names.len()),
        }
    }

    /// Reads every row, unless the facts would take more than `memory` bytes.
    pub fn read(&self, declaration: &Declaration, memory: usize) -> Result<Contents, Failure> {
        let mut contents = match (self.width(), self.len()) {
            (0, 0) => Contents::new(declaration.columns.len(), Description::new(FileFormat::Frame)),
            (0, _) => return Err(Fault::new("it has no columns").into()),
            _ => match self.names().filter(|names| !positions::are_numbered(names, declaration)) {
                Some(names) => columns::read(&mut Reader { frame: self, names: &header(names) }, declaration, memory)?,
                None => positions::read(self, declaration, memory)?,
            },
        };
        if self.is_empty() {
            let help = "if no rows are expected, allow `empty-table` for the declaration";
            contents.notes.retain(|note| note.kind != NoteKind::Empty);
            contents.notes.push(Note { help: Some(help.into()), ..Note::empty() });
        }
        Ok(contents)
    }
}

/// A header's last cells count only if they have text, so blank names there give way to their positions.
fn header(names: &[String]) -> Vec<String> {
    let named = names.iter().rposition(|name| !name.trim().is_empty()).map_or(0, |last| last + 1);
    names[..named].iter().cloned().chain((named + 1..=names.len()).map(|position| position.to_string())).collect()
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame").field("names", &self.names).field("len", &self.len()).finish_non_exhaustive()
    }
}

struct Reader<'a> {
    frame: &'a Frame,
    names: &'a [String],
}

impl Reader<'_> {
    fn scan(&self, rows: &[Vec<Cell>], columns: &[usize], visit: &mut Visit) {
        let mut cells = Vec::new();
        _ = (1..).zip(rows).try_for_each(|(number, row)| {
            if row.len() != self.names.len() {
                return visit(number, Err(self.ragged(row.len()).at(Place::Row(number))));
            }
            cells.clear();
            cells.extend(columns.iter().map(|&column| match &row[column] {
                Cell::Text(text) => Cell::from(&**text),
                cell => cell.clone(),
            }));
            visit(number, Ok(&cells))
        });
    }

    fn ragged(&self, cells: usize) -> Fault {
        let standard = if self.frame.names.is_some() { "the header" } else { "the first row" };
        Fault::new(format!("this row has {}, but {standard} has {}", counted(cells, "cell"), self.names.len()))
            .with_help("give every row the same cells")
    }

    fn load_columns(&self, source: &dyn Columns, columns: &[usize], rows: &mut Rows) -> Result<(), Failure> {
        let kind = |&column: &usize| source.kind(column).map_err(|what| unreadable_column(&self.names[column], &what));
        let kinds: Vec<Kind> = columns.iter().map(kind).collect::<Result<_, _>>()?;
        let (len, meaning) = (source.row_count(), rows.meaning);
        let slice = |start: usize| {
            let range = start..len.min(start + SLICE_ROWS);
            let batches = columns.iter().map(|&column| source.batch(column, range.clone())).collect();
            // A slice is small, and its values are counted when they are added.
            Slice::new(range.len(), batches, &kinds, meaning, |_| Ok(()))
        };
        let starts = Vec::from_iter((0..len).step_by(SLICE_ROWS));
        let wave = |starts: &[usize]| threads::map(starts.len(), |part| slice(starts[part])).into_iter().collect();
        Adder::new(&kinds, rows).add_all(starts.chunks(threads::count(len, SLICE_ROWS)).map(wave))
    }
}

impl Table for Reader<'_> {
    fn format(&self) -> FileFormat {
        FileFormat::Frame
    }

    fn head(&mut self) -> Result<Head, Failure> {
        let count = self.frame.len().min(Description::FIRST_ROWS);
        Ok(Head::under(self.names.to_vec(), |columns, visit| {
            match &self.frame.body {
                Body::Rows(rows) => self.scan(&rows[..count], columns, visit),
                Body::Columns(source) => {
                    let top = |&column: &usize| Some((source.kind(column).ok()?, source.batch(column, 0..count)));
                    let tops = Vec::from_iter(columns.iter().map(top));
                    for row in 0..count {
                        let cells = tops.iter().map(|top| top.as_ref().map_or("…".into(), |it| it.1.cell(it.0, row)));
                        _ = visit(row as u32 + 1, Ok(&Vec::from_iter(cells)));
                    }
                }
            }
            Ok(())
        }))
    }

    fn load(&mut self, columns: &[usize], rows: &mut Rows) -> Result<(), Failure> {
        rows.check_count(self.frame.len())?;
        match &self.frame.body {
            Body::Rows(cells) => self.scan(cells, columns, &mut |number, cells| rows.add(number, cells)),
            Body::Columns(source) => self.load_columns(&**source, columns, rows)?,
        }
        Ok(())
    }
}
