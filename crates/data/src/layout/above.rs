//! Whether the row that names the declared columns is the header, so that it and all above it can be skipped.

use datalogo_program::{Column, KeyKind};

use crate::cells::literal::{is_value_of, looks_like_value};
use crate::fault::{counted, quoted};
use crate::layout::Layout;
use crate::layout::first_row::is_number;
use crate::records::{Record, Records};
use crate::{Declaration, Fault};

const SAMPLE_ROWS: usize = 100;

/// A header with what stands round it.
pub(crate) struct Top<'a> {
    layout: &'a Layout<'a>,
    header: &'a Record<'a>,
    declaration: &'a Declaration,
    above: Vec<Record<'a>>,
    below: Vec<Record<'a>>,
}

impl<'a> Top<'a> {
    pub(crate) fn new(
        layout: &'a Layout,
        header: &'a Record,
        records: &Records<'a>,
        declaration: &'a Declaration,
    ) -> Self {
        let above = records.sample_while(|row| row.line < header.line);
        Self { layout, header, declaration, above, below: layout.body.sample(SAMPLE_ROWS) }
    }

    /// Whether the row is data that happens to hold the declared names, below a header with other names.
    pub(crate) fn has_another_header(&self) -> bool {
        let first_full = self.above.iter().find(|row| row.filled() == self.header.filled());
        self.header_has_a_value()
            && first_full.is_some_and(|row| !self.is_data(row))
            && self.above.iter().any(|row| self.is_data(row))
    }

    /// Fails if a row that would be skipped reads as data, as in a file that was sorted together with its header.
    pub(crate) fn check(&self) -> Result<(), Fault> {
        let data: Vec<&Record> = self.above.iter().filter(|row| self.is_data(row)).collect();
        let Some(first) = data.first() else { return self.check_header() };
        let (rows, read) = (counted(data.len(), "row"), if data.len() == 1 { "reads" } else { "read" });
        let error = Fault::new(format!(
            "this row names the declared columns, but {rows} above it {read} as data, from line {} ({})",
            first.line,
            first.listed()
        ));
        let help = "if it is the header, move it to the top, or add `with header` to skip all above it";
        Err(if self.layout.value.is_none() || self.header_has_a_value() {
            error.with_help(format!("{help}; if it is data, add `without header`")).about_header()
        } else {
            error.with_help(help)
        }
        .on_line(self.header.line))
    }

    fn header_has_a_value(&self) -> bool {
        let cell = self.layout.value.filter(|_| self.declaration.value_name().is_none()).map(|it| self.header.text(it));
        cell.is_some_and(|text| looks_like_value(text) && is_value_of(text, &self.declaration.space))
    }

    /// A value in place of the value's name is data, unless it is a year or the `0` of pandas.
    fn check_header(&self) -> Result<(), Fault> {
        let Some(column) = self.layout.value.filter(|_| self.header_has_a_value()) else { return Ok(()) };
        let name = self.header.text(column);
        let is_usual = name == "0" || name.parse().is_ok_and(|year: u32| (1800..2200).contains(&year));
        if is_usual && !self.recurrences(self.header).any(|recurs| recurs) {
            return Ok(());
        }
        let (row, name) = (self.header.listed(), quoted(name));
        let cause = format!("it names the declared columns, yet {name} is a value");
        Err(Fault::new(format!("cannot tell whether this row ({row}) is data: {cause}"))
            .on_line(self.header.line)
            .with_help("add `with header` to skip it, or `without header` to read it")
            .about_header())
    }

    /// For each of a row's keys, whether it is a key below the header too.
    fn recurrences(&self, row: &Record) -> impl Iterator<Item = bool> {
        let keys = &self.layout.keys;
        keys.iter().map(move |&column| {
            let mut others = self.below.iter().filter(|other| keys.iter().any(|&key| other.text(key) != row.text(key)));
            others.any(|other| keys.iter().any(|&key| other.text(key) == row.text(column)))
        })
    }

    fn is_data(&self, row: &Record) -> bool {
        let layout = self.layout;
        let has_key = |(&column, declared): (&usize, &Column)| match declared.kind {
            Some(KeyKind::Number) => is_number(row.text(column)),
            Some(KeyKind::Text) if layout.value.is_some() => true,
            _ => !row.text(column).is_empty(),
        };
        let is_full = row.cells.len() >= layout.width && row.width() <= layout.width;
        if !is_full || !layout.keys.iter().zip(&self.declaration.columns).all(has_key) {
            return false;
        }
        match layout.value {
            Some(column) => is_value_of(row.text(column), &self.declaration.space),
            None => !self.is_padded(row) && (!self.is_like_a_title(row) || self.recurrences(row).all(|recurs| recurs)),
        }
    }

    /// Whether it has more empty cells than any row of data.
    fn is_padded(&self, row: &Record) -> bool {
        let least = self.below.iter().chain([self.header]).map(Record::filled).min().unwrap_or(0);
        row.filled() < least.max(self.header.filled().min(2))
    }

    /// Without a value column any words read as keys, so only its form tells a title.
    fn is_like_a_title(&self, row: &Record) -> bool {
        let is_word_above_numbers = |column: usize| {
            let mut under = self.below.iter().map(|row| row.text(column)).filter(|text| !text.is_empty()).peekable();
            let text = row.text(column);
            !text.is_empty() && !is_number(text) && under.peek().is_some() && under.all(is_number)
        };
        let stands_apart = self.above.len() == 1 && row.line.saturating_add(1) < self.header.line;
        stands_apart
            || row.text(0).starts_with("# ")
            || row.text(0).ends_with(':')
            || (0..self.layout.width).any(is_word_above_numbers)
    }
}
