//! Graphs and matrices in text that says what it is, and how many entries it has.
//!
//! Each format turns its lines into rows under a header that it implies. From there on they are a table like any other.

mod dimacs;
mod matrix_market;

use datalogo_program::KeyKind;

use crate::fault::{counted, quoted};
use crate::layout::Layout;
use crate::records::{Cell, Record, Records};
use crate::room::Room;
use crate::rows::{Marks, Reader};
use crate::{Contents, DecimalMark, Declaration, Description, Failure, Fault, FileFormat};

/// Takes the line and the cells of a row.
type Sink<'s> = dyn FnMut(u32, &[&str]) + 's;

/// What a format's first lines say of the others.
trait Entries {
    fn format(&self) -> FileFormat;

    /// The names of the columns.
    fn names(&self) -> &'static [&'static str];

    /// How many entries there must be, and the line that says so.
    fn promise(&self) -> (u64, u32);

    /// Whether a line is an entry, and not something that is passed over.
    fn is_entry(&self, _line: &Record) -> bool {
        true
    }

    /// Gives the rows that an entry stands for. `index` counts the entries before it, and is below the promise.
    fn rows(&self, index: u64, entry: &Record, sink: &mut Sink) -> Result<(), Fault>;
}

pub(crate) struct Graph<'a> {
    entries: Box<dyn Entries>,
    body: Records<'a>,
}

impl<'a> Graph<'a> {
    /// `None` if the text is in neither format, or if the declaration says how to split it instead.
    pub(crate) fn open(text: &'a str, declaration: &Declaration, room: &'a Room) -> Result<Option<Self>, Fault> {
        if declaration.separator.is_some() || declaration.skip > 0 {
            return Ok(None);
        }
        let lines = Records::new(text, " ", false, room);
        let graph = matrix_market::open(lines.clone()).or_else(|| dimacs::open(lines)).transpose()?;
        graph.iter().try_for_each(|graph| declaration.check_applies_to(graph.entries.format()))?;
        Ok(graph)
    }

    pub(crate) fn read(mut self, declaration: &Declaration) -> Result<Contents, Failure> {
        let declaration = &with_numbers(declaration);
        let layout = self.layout(declaration)?;
        let marks = Marks::new(&layout, declaration);
        let mut reader = Reader::new(&layout, declaration, &marks, self.description(Some(&layout)));
        let (mut line, mut found) = (Record::default(), 0);
        let (promised, promise_line) = self.entries.promise();
        while !reader.has_enough_faults() && self.body.read(&mut line)? {
            if !self.entries.is_entry(&line) {
                continue;
            }
            found += 1;
            if found > promised {
                continue;
            }
            let mut add = |line, cells: &[&str]| reader.add(&record(line, cells));
            if let Err(fault) = self.entries.rows(found - 1, &line, &mut add) {
                reader.refuse(fault.on_line(line.line));
            }
            self.body.room.fits(reader.bytes())?;
        }
        if found != promised && !reader.has_enough_faults() {
            let entries = if promised == 1 { "entry" } else { "entries" };
            let help = if found < promised {
                "the file may be cut short: fetch it again, or correct the count"
            } else {
                "correct the count, or remove the extra lines"
            };
            let fault = Fault::new(format!("this line promises {promised} {entries}, but the file has {found}"));
            reader.refuse(fault.on_line(promise_line).with_help(help));
        }
        reader.finish()
    }

    pub(crate) fn describe(self, declaration: &Declaration) -> Description {
        let layout = self.layout(declaration).ok().filter(|_| !declaration.columns.is_empty());
        self.description(layout.as_ref())
    }

    fn layout(&self, declaration: &Declaration) -> Result<Layout<'a>, Fault> {
        let header = record(self.entries.promise().1, self.entries.names());
        Layout::under_header(header, &self.body, declaration)
    }

    fn description(&self, layout: Option<&Layout>) -> Description {
        Description {
            names: self.entries.names().iter().map(|name| name.to_string()).collect(),
            keys: layout.map(|layout| layout.keys.clone()).unwrap_or_default(),
            value: layout.and_then(|layout| layout.value),
            first_rows: self.first_rows(),
            ..Description::new(self.entries.format())
        }
    }

    fn first_rows(&self) -> Vec<Vec<String>> {
        let (mut rows, mut index) = (Vec::new(), 0);
        self.body.any(|line| {
            if self.entries.is_entry(line) {
                let mut keep = |_, cells: &[&str]| rows.push(cells.iter().map(|cell| cell.to_string()).collect());
                let is_broken = index == self.entries.promise().0 || self.entries.rows(index, line, &mut keep).is_err();
                index += 1;
                return is_broken || rows.len() >= Description::FIRST_ROWS;
            }
            false
        });
        rows.truncate(Description::FIRST_ROWS);
        rows
    }
}

/// These formats hold only numbers, with a decimal point.
fn with_numbers(declaration: &Declaration) -> Declaration {
    let mut declaration = declaration.clone();
    declaration.columns.iter_mut().for_each(|column| column.kind = column.kind.or(Some(KeyKind::Number)));
    Declaration { decimal: Some(DecimalMark::Point), ..declaration }
}

fn record<'t>(line: u32, cells: &[&'t str]) -> Record<'t> {
    Record { line, cells: cells.iter().map(|text| Cell::plain(text)).collect() }
}

fn check_width(entry: &Record, wanted: usize) -> Result<(), Fault> {
    if entry.cells.len() == wanted {
        return Ok(());
    }
    let found = counted(entry.cells.len(), "cell");
    Err(Fault::new(format!("this line has {found} ({}), but an entry of this file has {wanted}", entry.listed())))
}

/// A node, a row or a column: they count from 1.
fn check_index(text: &str, last: u64, what: &str) -> Result<u64, Fault> {
    let index = text.parse().ok().filter(|index| (1..=last).contains(index));
    index.ok_or_else(|| Fault::new(format!("{} is no {what}: the file has them from 1 to {last}", quoted(text))))
}
