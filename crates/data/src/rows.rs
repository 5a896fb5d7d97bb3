//! Records to tuples and their values.

use datalogo_pops::{Key, Literal, MAX_LITERAL_DIGITS, Number, Space, Value};
use datalogo_program::{KeyId, KeyKind};

use crate::error::{counted, quoted};
use crate::first_row::keys_recur;
use crate::layout::Layout;
use crate::marks::Marks;
use crate::numeral::{self, Mark, Numeral};
use crate::records::{Cell, Record};
use crate::repeats::Repeats;
use crate::truths::UnreadTruths;
use crate::{Format, Table, TableError, TableSpec, index, literal, totals};

/// They look like spaces, so in an untyped key they would keep two rows from joining for no visible reason.
const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

pub(crate) fn read<'a>(layout: &'a Layout<'a>, spec: &'a TableSpec) -> Result<Table, TableError> {
    let mut reader = Reader {
        layout,
        spec,
        marks: Marks::new(layout, spec),
        table: Table::empty(layout.keys.len()),
        tuple: vec![KeyId::default(); layout.keys.len()],
        scratch: String::new(),
        means_itself: vec![false; 1 << 16],
        repeats: Repeats::default(),
        seeks_header: layout.header.is_none()
            && layout.value.is_none()
            && layout.keys.len() > 1
            && spec.header.is_none()
            && spec.format != Format::Facts,
        truths: layout.unread.map(UnreadTruths::new),
    };
    let mut records = layout.body.clone();
    let mut record = Record::default();
    let mut numbers = vec![0; layout.width];
    let takes_numbers = spec.columns.iter().all(|column| column.kind != Some(KeyKind::Text));
    loop {
        if takes_numbers && let Some(line) = records.read_small_numbers(&mut numbers) {
            reader.small_numbers(&numbers, line)?;
        } else if records.read(&mut record)? {
            reader.record(&record)?;
        } else {
            reader.check_not_totals()?;
            return Ok(Table { unread_truths: reader.truths.and_then(|it| it.note(layout)), ..reader.table });
        }
    }
}

struct Reader<'a> {
    layout: &'a Layout<'a>,
    spec: &'a TableSpec,
    marks: Marks<'a>,
    table: Table,
    tuple: Vec<KeyId>,
    scratch: String,
    /// The small numbers that the space has already read as themselves.
    means_itself: Vec<bool>,
    repeats: Repeats,
    /// Whether a header far down the file would pass for a row of data.
    seeks_header: bool,
    truths: Option<UnreadTruths>,
}

impl Reader<'_> {
    fn locate(&self, error: TableError, line: u32, column: usize) -> TableError {
        error.on_line(line).in_column(self.layout.label(column, self.spec))
    }

    #[inline]
    fn small_numbers(&mut self, numbers: &[u32], line: u32) -> Result<(), TableError> {
        let space = &self.spec.space;
        for (id, &column) in self.tuple.iter_mut().zip(&self.layout.keys) {
            let number = numbers[column];
            let intern = || self.table.facts.keys.intern(&Key::Number(Number::integer(number.into())));
            *id = KeyId::small(number.into()).unwrap_or_else(intern);
        }
        let value = match self.layout.value {
            None => space.one().clone(),
            Some(column) if self.means_itself.get(numbers[column] as usize) == Some(&true) => {
                Value::integer(numbers[column].into())
            }
            Some(column) => self.new_small_value(numbers[column]).map_err(|error| self.locate(error, line, column))?,
        };
        if let Some(truths) = self.truths {
            self.truths = truths.with_number(numbers[truths.column]);
        }
        self.table.facts.push(&self.tuple, value, line);
        Ok(())
    }

    fn new_small_value(&mut self, number: u32) -> Result<Value, TableError> {
        let space = &self.spec.space;
        let value = value_of(&Literal::Number(Number::integer(number.into())), space)
            .ok_or_else(|| not_a_value(&number.to_string(), space))?;
        if let Some(means_itself) = self.means_itself.get_mut(number as usize) {
            *means_itself = value == Value::integer(number.into());
        }
        Ok(value)
    }

    fn record(&mut self, record: &Record) -> Result<(), TableError> {
        let (layout, line) = (self.layout, record.line);
        if record.cells.len() < layout.width || record.width() > layout.width {
            return Err(self.wrong_width(record));
        }
        if self.repeats.is_header(record, layout, self.spec)? {
            return Ok(());
        }
        if self.seeks_header {
            self.check_not_header(record)?;
        }
        if let Some(truths) = self.truths {
            self.truths = truths.with_text(record.text(truths.column));
        }
        let value = match layout.value {
            None => self.spec.space.one().clone(),
            Some(column) if record.cells[column].is_empty() => {
                self.table.empty_values += 1;
                return Ok(());
            }
            Some(column) => self.value(column, record.cells[column]).map_err(|e| self.locate(e, line, column))?,
        };
        for (place, &column) in layout.keys.iter().enumerate() {
            let key = self.key(column, record.cells[column], self.spec.columns[place].kind);
            self.tuple[place] = key.map_err(|error| self.locate(error, line, column))?;
        }
        self.table.facts.push(&self.tuple, value, line);
        Ok(())
    }

    /// Sorting a long file can take its header past the rows that are searched for one.
    fn check_not_header(&mut self, record: &Record) -> Result<(), TableError> {
        let has = |name: &str| record.cells.iter().any(|cell| cell.text.eq_ignore_ascii_case(name));
        if !self.spec.columns.iter().all(|column| column.name.as_deref().is_some_and(has)) {
            return Ok(());
        }
        self.seeks_header = false;
        if keys_recur(record, &self.layout.body, &self.layout.keys) {
            return Ok(());
        }
        Err(TableError::new("this row names the declared columns, but the rows above it read as data")
            .on_line(record.line)
            .with_help("if it is the header, move it to the top; if it is data, add `without header`"))
    }

    fn check_not_totals(&self) -> Result<(), TableError> {
        let (facts, may_have_one) =
            (&self.table.facts, self.layout.value.is_some() && self.spec.format != Format::Facts);
        let Some((row, place, label)) = may_have_one.then(|| totals::find(facts, self.spec)).flatten() else {
            return Ok(());
        };
        let side = if row == 0 { "below" } else { "above" };
        let error = TableError::new(format!("the row {} adds up the rows {side} it", quoted(&label)))
            .with_help("remove it, or declare the column `: text` to read it as data");
        Err(self.locate(error, facts.origin(row), self.layout.keys[place]))
    }

    fn wrong_width(&self, record: &Record) -> TableError {
        let width = self.layout.width;
        let (found, column, help) = if record.cells.len() < width {
            (record.cells.len(), record.cells.len(), "add the missing cells, even if they are empty, or remove the row")
        } else if self.spec.format == Format::Facts {
            (record.width(), width, "remove the extra cells; in a `.facts` file no cell can hold a tab")
        } else if self.layout.header.as_ref().is_some_and(|header| index::is_missing_from(header, &self.layout.body)) {
            let help = "if the first cells are R's row names, write the table with `row.names = FALSE`, \
                        or start the header with a cell for them";
            (record.width(), width, help)
        } else {
            (record.width(), width, "put quotes round a cell that holds the separator, or remove the extra cells")
        };
        let model = if self.layout.header.is_some() { "the header" } else { "the first row" };
        let message = format!("this row has {} ({}), but {model} has {width}", counted(found, "cell"), record.listed());
        self.locate(TableError::new(message).with_help(help), record.line, column)
    }

    fn key(&mut self, column: usize, cell: Cell, kind: Option<KeyKind>) -> Result<KeyId, TableError> {
        let text = cell.text;
        let number = match kind {
            Some(KeyKind::Text) => return Ok(self.table.facts.keys.intern_text(&cell.padded_content())),
            _ if text.is_empty() => {
                let help = if kind.is_none() { ", or declare the column `: text` to read it as `\"\"`" } else { "" };
                return Err(
                    TableError::new("this key is empty").with_help(format!("fill it in or remove the row{help}"))
                );
            }
            _ if let Some(whole) = small_number(text) => whole,
            Some(KeyKind::Number) => self.number(column, text)?.ok_or_else(|| {
                TableError::new(format!("{} is not a number", quoted(text)))
                    .with_help("correct it, or remove `: number` from the column")
            })?,
            None => match self.marks.of_untyped(column, text)? {
                Some(mark) => self.parse(text, mark)?,
                None if !text.is_ascii() && text.contains(NO_BREAK_SPACES) => {
                    return Ok(self.table.facts.keys.intern_text(&cell.content().replace(NO_BREAK_SPACES, " ")));
                }
                None => return Ok(self.table.facts.keys.intern_text(&cell.content())),
            },
        };
        Ok(self.table.facts.keys.intern(&Key::Number(number)))
    }

    fn value(&mut self, column: usize, cell: Cell) -> Result<Value, TableError> {
        let literal = match self.number(column, cell.text)? {
            Some(number) => Some(Literal::Number(number)),
            None if cell.text.starts_with(['{', '(']) => literal::compound(&cell.content()),
            None => literal::word(cell.text),
        };
        let space = &self.spec.space;
        literal.and_then(|literal| value_of(&literal, space)).ok_or_else(|| not_a_value(cell.text, space))
    }

    fn number(&mut self, column: usize, text: &str) -> Result<Option<Number>, TableError> {
        if let Some(whole) = small_number(text) {
            return Ok(Some(whole));
        }
        if !self.marks.may_have_commas()
            && is_point_fraction(text)
            && let Ok(number) = text.parse()
        {
            return Ok(Some(number));
        }
        let Some(numeral) = Numeral::of(text) else { return Ok(None) };
        self.parse(text, self.marks.of_number(column, text, numeral)?).map(Some)
    }

    fn parse(&mut self, text: &str, mark: Mark) -> Result<Number, TableError> {
        numeral::parse(text, mark, &mut self.scratch).map_err(|_| {
            TableError::new(format!("written out, {} has more than {MAX_LITERAL_DIGITS} digits", quoted(text)))
        })
    }
}

/// `2.5`, but not `1.234`, whose point may group thousands.
fn is_point_fraction(text: &str) -> bool {
    text.bytes().rev().position(|byte| byte == b'.').is_some_and(|digits| digits != 3)
}

fn small_number(text: &str) -> Option<Number> {
    let is_plain = text == "0" || matches!(text.as_bytes(), [b'1'..=b'9', ..]);
    is_plain.then(|| text.parse().ok().map(Number::integer))?
}

/// In a space of truth values, 1 and 0 are `true` and `false`.
#[inline]
fn value_of(literal: &Literal, space: &Space) -> Option<Value> {
    space.value(literal).or_else(|| match literal {
        Literal::Number(number) if number.is_zero() || *number == Number::ONE => {
            space.value(&Literal::Bool(!number.is_zero()))
        }
        _ => None,
    })
}

fn not_a_value(text: &str, space: &Space) -> TableError {
    const MISSING: [&str; 10] = ["na", "n/a", "#n/a", "nan", "null", "none", "nil", "\\n", "-", "?"];
    let help = if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        "leave the cell empty if the row has no value".into()
    } else if space.value(&Literal::Bool(true)).is_some() {
        format!("the values of `{space}` are {}; `yes` and `no`, or `1` and `0`, will do too", space.laws().values)
    } else {
        format!("the values of `{space}` are {}", space.laws().values)
    };
    TableError::new(format!("{} is not a value of `{space}`", quoted(text))).with_help(help)
}
