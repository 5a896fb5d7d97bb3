//! Records to tuples and their values.

mod body;
mod marks;
mod repeats;
pub(crate) mod totals;
pub(crate) mod truths;

use datalogo_pops::{Key, Literal, MAX_LITERAL_DIGITS, Number, Space, Value};
use datalogo_program::{KeyId, KeyKind, Keys};

use crate::cells::known::KnownValues;
use crate::cells::literal;
use crate::cells::numeral::{self, DecimalMark, Numeral};
use crate::cells::plain::Plain;
use crate::cells::seen::Seen;
use crate::fault::{FaultKind, counted, quoted};
use crate::layout::Layout;
use crate::layout::first_row::keys_recur;
use crate::layout::index;
use crate::records::{Cell, NumberRows, Record};
pub(crate) use crate::rows::body::read;
pub(crate) use crate::rows::marks::Marks;
use crate::rows::repeats::Repeats;
use crate::rows::truths::UnreadTruths;
use crate::{Contents, Description, Failure, MAX_FAULTS, Note, NoteKind, exported};
use crate::{Declaration, Fault};

/// They look like spaces, so in an untyped key they would keep two rows from joining for no visible reason.
pub(crate) const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

/// Makes facts of the records that it is given, and keeps the faults.
pub(crate) struct Reader<'a> {
    layout: &'a Layout<'a>,
    declaration: &'a Declaration,
    marks: &'a Marks<'a>,
    faults: Vec<Fault>,
    table: Contents,
    /// The keys of the rows that are about to be added.
    cells: Vec<KeyId>,
    scratch: String,
    known: KnownValues,
    texts: Seen,
    repeats: Repeats,
    /// Whether a header far down the file would pass for a row of data.
    seeks_header: bool,
    is_exported: bool,
    truths: Option<UnreadTruths>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        layout: &'a Layout<'a>,
        declaration: &'a Declaration,
        marks: &'a Marks<'a>,
        description: Description,
    ) -> Self {
        Self {
            layout,
            declaration,
            marks,
            faults: Vec::new(),
            table: Contents::new(layout.keys.len(), description),
            cells: Vec::new(),
            scratch: String::new(),
            known: KnownValues::new(layout.value.map_or(0, |_| layout.body.most_rows())),
            texts: Seen::default(),
            repeats: Repeats::default(),
            seeks_header: layout.header.is_none()
                && layout.value.is_none()
                && layout.keys.len() > 1
                && declaration.header.is_none()
                && !declaration.is_facts(),
            is_exported: layout.header.as_ref().is_some_and(exported::is_header),
            truths: layout.unread.map(UnreadTruths::new),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, record: &Record) {
        if let Err(fault) = self.record(record) {
            self.refuse(fault);
        }
    }

    /// Doubt about the header is told once.
    #[cold]
    pub(crate) fn refuse(&mut self, fault: Fault) {
        let is_repeat = |known: &Fault| known.header_is_unclear && fault.header_is_unclear;
        if !self.has_enough_faults() && !self.faults.iter().any(is_repeat) {
            self.faults.push(fault);
        }
    }

    #[inline]
    pub(crate) fn has_enough_faults(&self) -> bool {
        self.faults.len() >= MAX_FAULTS
    }

    pub(crate) fn bytes(&self) -> usize {
        self.table.facts.bytes()
    }

    pub(crate) fn finish(mut self) -> Result<Contents, Failure> {
        if !self.faults.is_empty() {
            self.faults.truncate(MAX_FAULTS);
            self.faults.sort_by_key(|fault| fault.place.map(|place| place.number()));
            return Err(Failure::Malformed(self.faults));
        }
        self.check_not_totals()?;
        let note = self.truths.and_then(|truths| truths.note(self.layout)).or_else(|| self.unread_columns());
        self.table.notes.extend(note);
        Ok(self.table)
    }

    /// Without a header or `columns`, nothing shows that the first columns are the ones that were meant.
    fn unread_columns(&self) -> Option<Note> {
        let Layout { header, keys, value, .. } = self.layout;
        let (width, is_read) =
            (self.table.description.names.len(), |it: &usize| keys.contains(it) || *value == Some(*it));
        let has_data = |column: usize| self.table.description.first_rows.iter().any(|row| !row[column].is_empty());
        let is_partly_read = (0..width).filter(|column| !is_read(column)).any(has_data);
        (header.is_none() && self.declaration.positions.is_none() && !keys.is_empty() && is_partly_read).then(|| {
            let positions = keys.iter().map(|key| (key + 1).to_string()).collect::<Vec<_>>().join(", ");
            let taken =
                if keys.len() == 1 { "the key is taken from column" } else { "the keys are taken from columns" };
            Note {
                kind: NoteKind::UnreadColumns,
                message: format!("it has {width} columns and no header, and {taken} {positions}"),
                help: Some(format!("say which are meant, as in `columns {positions}`")),
            }
        })
    }

    fn locate(&self, error: Fault, line: u32, column: usize) -> Fault {
        error.on_line(line).in_column(self.layout.label(column, self.declaration))
    }

    fn numbers(&mut self, NumberRows { first_line, rows }: NumberRows) {
        let (arity, keys) = (self.layout.keys.len(), &mut self.table.facts.keys);
        self.cells.resize(rows.len() * arity, KeyId::default());
        for (tuple, row) in self.cells.chunks_exact_mut(arity.max(1)).zip(rows.clone()) {
            for (id, &column) in tuple.iter_mut().zip(&self.layout.keys) {
                *id = plain_key(row[column], keys);
            }
        }
        self.truths =
            self.truths.and_then(|truths| rows.clone().try_fold(truths, |it, row| it.with_number(row[it.column])));
        let Some(column) = self.layout.value else {
            self.table.facts.extend(&self.cells, &vec![self.declaration.space.one(); rows.len()], first_line);
            return;
        };
        let mut known = Vec::with_capacity(rows.len());
        known.extend(rows.clone().map_while(|row| self.known.get(row[column])));
        if known.len() == rows.len() {
            self.table.facts.extend(&self.cells, &known, first_line);
            return;
        }
        for (index, row) in rows.enumerate() {
            let line = first_line + index as u32;
            match self.plain_value(row[column]) {
                Ok(value) => self.table.facts.push(&self.cells[index * arity..][..arity], value, line),
                Err(fault) => self.refuse(self.locate(fault, line, column)),
            }
        }
    }

    #[inline]
    fn plain_value(&mut self, number: Plain) -> Result<Value, Fault> {
        if let Some(known) = self.known.get(number) {
            return Ok(known.clone());
        }
        let space = &self.declaration.space;
        let value = value_of(&Literal::Number(number.number()), space)
            .ok_or_else(|| not_a_value(&number.to_string(), space))?;
        self.check_room_for(&value)?;
        self.known.insert(number, value.clone());
        Ok(value)
    }

    /// One value of a new kind can make every row take more.
    fn check_room_for(&self, value: &Value) -> Result<(), Fault> {
        let facts = &self.table.facts;
        self.layout.body.room.fits(facts.bytes() + facts.bytes_to_widen_for(value))
    }

    fn record(&mut self, record: &Record) -> Result<(), Fault> {
        let (layout, line) = (self.layout, record.line);
        if record.cells.len() < layout.width || record.width() > layout.width {
            return Err(self.wrong_width(record));
        }
        if self.repeats.is_header(record, layout, self.declaration)? {
            return Ok(());
        }
        if self.seeks_header {
            self.check_not_header(record)?;
        }
        if let Some(truths) = self.truths {
            self.truths = truths.with_text(record.text(truths.column));
        }
        let value = match layout.value {
            None => self.declaration.space.one().clone(),
            Some(column) if self.declaration.is_missing_value(record.text(column)) => {
                self.table.missing_values += 1;
                return Ok(());
            }
            Some(column) => self.value(column, record.cells[column]).map_err(|e| self.locate(e, line, column))?,
        };
        let mut keys = layout.keys.iter().zip(&self.declaration.columns);
        if keys.any(|(&column, declared)| self.declaration.is_missing_key(record.text(column), declared.kind)) {
            self.table.missing_keys += 1;
            return Ok(());
        }
        self.cells.clear();
        for (place, &column) in layout.keys.iter().enumerate() {
            let key = self.key(column, record.cells[column], self.declaration.columns[place].kind);
            self.cells.push(key.map_err(|error| self.locate(error, line, column))?);
        }
        self.table.facts.push(&self.cells, value, line);
        Ok(())
    }

    /// Sorting a long file can take its header past the rows that are searched for one.
    fn check_not_header(&mut self, record: &Record) -> Result<(), Fault> {
        let has = |name: &str| record.cells.iter().any(|cell| cell.text.eq_ignore_ascii_case(name));
        if !self.declaration.columns.iter().all(|column| column.name.as_deref().is_some_and(has)) {
            return Ok(());
        }
        self.seeks_header = false;
        if keys_recur(record, &self.layout.body, &self.layout.keys) {
            return Ok(());
        }
        Err(Fault::new("this row names the declared columns, but the rows above it read as data")
            .on_line(record.line)
            .with_help("if it is the header, move it to the top; if it is data, add `without header`"))
    }

    fn check_not_totals(&self) -> Result<(), Fault> {
        if self.layout.value.is_none() || self.declaration.is_facts() {
            return Ok(());
        }
        let Some((fault, line, place)) = totals::fault(&self.table.facts, self.declaration) else { return Ok(()) };
        let column = self.layout.keys[place];
        if self.is_exported && self.layout.body.any(|row| row.line == line && row.cells[column].is_quoted()) {
            return Ok(());
        }
        Err(self.locate(fault, line, column))
    }

    fn wrong_width(&self, record: &Record) -> Fault {
        let width = self.layout.width;
        let (found, column, help) = if record.cells.len() < width {
            (record.cells.len(), record.cells.len(), "add the missing cells, even if they are empty, or remove the row")
        } else if self.declaration.is_facts() {
            (record.width(), width, "remove the extra cells; in a `.facts` file no cell can hold a tab")
        } else if self.layout.header.as_ref().is_some_and(|header| index::is_missing_from(header, &self.layout.body)) {
            let help = "if the first cells are R's row names, write the table with `row.names = FALSE`, \
                        or start the header with a cell for them";
            (record.width(), width, help)
        } else if self.layout.header.is_none()
            && self.layout.body.sample(2).last().is_some_and(|it| it.line == record.line)
        {
            let help = "if the first row only gives sizes, add `skip 1`; else put quotes round a cell that holds the separator";
            (record.width(), width, help)
        } else {
            (record.width(), width, "put quotes round a cell that holds the separator, or remove the extra cells")
        };
        let model = if self.layout.header.is_some() { "the header" } else { "the first row" };
        let message = format!("this row has {} ({}), but {model} has {width}", counted(found, "cell"), record.listed());
        self.locate(Fault::new(message).with_help(help), record.line, column)
    }

    #[inline]
    fn key(&mut self, column: usize, cell: Cell, kind: Option<KeyKind>) -> Result<KeyId, Fault> {
        let text = cell.text;
        let number = match kind {
            Some(KeyKind::Text) => return Ok(self.text_key(&cell.padded_content(), cell)),
            // Most text is a plain word.
            None if !cell.is_quoted() && text.is_ascii() && text.starts_with(|it: char| it.is_ascii_alphabetic()) => {
                return Ok(self.text_key(text, cell));
            }
            _ if let Some(number) = self.plain(column, text) => {
                return Ok(plain_key(number, &mut self.table.facts.keys));
            }
            Some(KeyKind::Number) => self.number(column, text)?.ok_or_else(|| {
                Fault::new(format!("{} is not a number", quoted(text)))
                    .with_help("correct it, or remove `: number` from the column")
            })?,
            None => match self.marks.of_untyped(column, text)? {
                Some(mark) => self.parse(text, mark)?,
                None if !text.is_ascii() && text.contains(NO_BREAK_SPACES) => {
                    return Ok(self.text_key(&cell.content().replace(NO_BREAK_SPACES, " "), cell));
                }
                None => return Ok(self.text_key(&cell.content(), cell)),
            },
        };
        Ok(self.table.facts.keys.intern(&Key::Number(number)))
    }

    fn text_key(&mut self, text: &str, cell: Cell) -> KeyId {
        let text = if self.is_exported { exported::unguarded(text, cell) } else { text };
        let keys = &mut self.table.facts.keys;
        // It is only a short cut, so it gets a small share of the memory.
        match self.texts.memory() < self.layout.body.room.bytes() / 16 {
            true => self.texts.key(text.as_bytes(), || keys.intern_new_text(text)),
            false => keys.intern_text(text),
        }
    }

    #[inline]
    fn value(&mut self, column: usize, cell: Cell) -> Result<Value, Fault> {
        if let Some(number) = self.plain(column, cell.text) {
            return self.plain_value(number);
        }
        let literal = match self.number(column, cell.text)? {
            Some(number) => Some(Literal::Number(number)),
            None if cell.text.starts_with(['{', '(']) => literal::compound(&cell.content()),
            None if self.declaration.space.own().is_some() => literal::any(&cell.content()),
            None => literal::word(cell.text),
        };
        let space = &self.declaration.space;
        let value =
            literal.and_then(|literal| value_of(&literal, space)).ok_or_else(|| not_a_value(cell.text, space))?;
        self.check_room_for(&value)?;
        Ok(value)
    }

    #[inline]
    fn plain(&self, column: usize, text: &str) -> Option<Plain> {
        Plain::of(text).filter(|&number| number.places == 0 || self.marks.is_fraction(column, number))
    }

    fn number(&mut self, column: usize, text: &str) -> Result<Option<Number>, Fault> {
        let Some(numeral) = Numeral::of(text) else { return Ok(None) };
        self.parse(text, self.marks.of_number(column, text, numeral)?).map(Some)
    }

    fn parse(&mut self, text: &str, mark: DecimalMark) -> Result<Number, Fault> {
        numeral::parse(text, mark, &mut self.scratch)
            .map_err(|_| Fault::new(format!("written out, {} has more than {MAX_LITERAL_DIGITS} digits", quoted(text))))
    }
}

#[inline]
fn plain_key(number: Plain, keys: &mut Keys) -> KeyId {
    let small = KeyId::of_integer(number.digits).filter(|_| number.places == 0);
    small.unwrap_or_else(|| keys.intern(&Key::Number(number.number())))
}

/// In a space of truth values, 1 and 0 are `true` and `false`.
#[inline]
pub(crate) fn value_of(literal: &Literal, space: &Space) -> Option<Value> {
    space.value(literal).or_else(|| match literal {
        Literal::Number(number) if number.is_zero() || *number == Number::ONE => {
            space.value(&Literal::Bool(!number.is_zero()))
        }
        _ => None,
    })
}

pub(crate) fn not_a_value(text: &str, space: &Space) -> Fault {
    const MISSING: [&str; 10] = ["na", "n/a", "#n/a", "nan", "null", "none", "nil", "\\n", "-", "?"];
    let help = if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        format!("if it means that the row has no value, list it in a `missing` clause: `missing \"{text}\"`")
    } else if space.value(&Literal::Bool(true)).is_some() {
        format!("the values of `{space}` are {}; `yes` and `no`, or `1` and `0`, will do too", space.laws().values)
    } else {
        format!("the values of `{space}` are {}", space.laws().values)
    };
    Fault::new(format!("{} is not a value of `{space}`", quoted(text))).of_kind(FaultKind::BadValue).with_help(help)
}
