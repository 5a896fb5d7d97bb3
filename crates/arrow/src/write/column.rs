//! Cells to an array of the narrowest type that suits them all.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::builder::GenericStringBuilder;
use arrow_array::types::{ArrowPrimitiveType, Decimal128Type, Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef, BooleanArray, LargeListArray, OffsetSizeTrait, PrimitiveArray};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::extension::EXTENSION_TYPE_NAME_KEY;
use arrow_schema::{DataType, Field};
use datalogo_pops::{Key, Number, Value};
use datalogo_report::column_type::{ColumnType, LONG_DIGITS, SHORT_DIGITS, key_json, unscaled};

use super::Numbers;

pub(super) struct Column {
    pub(super) array: ArrayRef,
    pub(super) loss: Option<Loss>,
    is_json: bool,
}

pub(super) enum Loss {
    /// With a number that no double holds.
    Rounded(Number),
    Text,
}

impl Column {
    pub(super) fn new(array: impl Array + 'static) -> Self {
        Self { array: Arc::new(array), loss: None, is_json: false }
    }

    pub(super) fn field(&self, name: &str) -> Field {
        let extension = self.is_json.then(|| (EXTENSION_TYPE_NAME_KEY.to_owned(), "arrow.json".to_owned()));
        Field::new(name, self.array.data_type().clone(), true).with_metadata(HashMap::from_iter(extension))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Key,
    Value,
    /// A value in a space of doubles.
    Double,
}

/// A key too is given as a value, so that one code writes the numbers of both.
pub(super) fn value_of(key: Key) -> Value {
    if let Key::Number(number) = key { Value::Number(number) } else { Value::Member(key) }
}

#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    /// Each is converted once. They settle the type, even if there are no rows.
    pub(super) distinct: &'a [Value],
    /// For each row, its place in `distinct`.
    pub(super) picks: &'a [usize],
    pub(super) role: Role,
    pub(super) numbers: Numbers,
}

impl Cells<'_> {
    pub(super) fn column(self) -> Column {
        self.typed().unwrap_or_else(|| {
            let loss = self.are_numbers().then_some(Loss::Text);
            match self.role {
                Role::Key => Column { loss, is_json: true, ..self.text(json) },
                _ => Column { loss, ..self.text(|value| value.to_string().into()) },
            }
        })
    }

    /// `None` if only their written form can hold the cells.
    fn typed(self) -> Option<Column> {
        if self.are_numbers() {
            self.numeric()
        } else if self.known().all(|value| matches!(value, Value::Bool(_))) {
            let truths = self.picks.iter().map(|&pick| self.distinct[pick] == Value::TRUE).collect();
            Some(Column::new(BooleanArray::new(truths, self.nulls())))
        } else if self.distinct.iter().all(|value| text_of(value).is_some()) {
            Some(self.text(|value| text_of(value).unwrap_or_default().into()))
        } else {
            self.lists()
        }
    }

    fn known(&self) -> impl Iterator<Item = &Value> + Clone {
        self.distinct.iter().filter(|value| !matches!(value, Value::Bot))
    }

    fn nulls(&self) -> Option<NullBuffer> {
        let is_known = |&pick: &usize| !matches!(self.distinct[pick], Value::Bot);
        (self.known().count() < self.distinct.len()).then(|| self.picks.iter().map(is_known).collect())
    }

    fn are_numbers(&self) -> bool {
        self.known().all(|value| matches!(value, Value::Number(_) | Value::Infinity | Value::NegativeInfinity))
    }

    fn numeric(self) -> Option<Column> {
        let integer = |value: &Value| value.as_number()?.to_i64();
        let may_round = self.role != Role::Key && self.numbers != Numbers::Exact;
        let doubles = || self.doubles().filter(|column| may_round || column.loss.is_none());
        match (self.role, self.numbers) {
            (Role::Double, _) => doubles(),
            _ if let Some(integers) = self.primitive::<Int64Type>(integer) => Some(Column::new(integers)),
            (_, Numbers::Floats) => doubles().or_else(|| self.decimals()),
            _ => self.decimals().or_else(doubles),
        }
    }

    fn decimals(self) -> Option<Column> {
        let (digits, scale) = match ColumnType::of_values(self.known().cloned(), false) {
            ColumnType::ShortDecimal { scale } => (SHORT_DIGITS, scale),
            ColumnType::LongDecimal { scale } => (LONG_DIGITS, scale),
            _ => return None,
        };
        let array = self.primitive::<Decimal128Type>(|value| unscaled(value.as_number()?, scale))?;
        Some(Column::new(array.with_data_type(DataType::Decimal128(digits as u8, scale as i8))))
    }

    /// `None` if a number would become infinite or zero, which is more than to round it.
    fn doubles(self) -> Option<Column> {
        let mut loss = None;
        // Whole numbers may be counts or ids, and the double that prints as 1e23 is another whole number.
        let are_whole = self.known().filter_map(Value::as_number).all(Number::is_integer);
        let is_kept = |number: &Number, double: f64| match are_whole && double.abs() > 1e15 {
            true => format!("{double:.0}") == number.to_string(),
            false => Number::from_f64(double).as_ref() == Some(number),
        };
        let array = self.primitive::<Float64Type>(|value| {
            let (double, Value::Number(number)) = (value.to_f64()?, value) else { return value.to_f64() };
            if loss.is_none() && self.role != Role::Double && !is_kept(number, double) {
                loss = Some(Loss::Rounded(number.clone()));
            }
            (double.is_finite() && (double == 0.0) == number.is_zero()).then_some(double)
        })?;
        Some(Column { loss, ..Column::new(array) })
    }

    fn primitive<T: ArrowPrimitiveType>(
        self,
        mut convert: impl FnMut(&Value) -> Option<T::Native>,
    ) -> Option<PrimitiveArray<T>> {
        let native = |value| if matches!(value, &Value::Bot) { Some(T::Native::default()) } else { convert(value) };
        let natives: Vec<T::Native> = self.distinct.iter().map(native).collect::<Option<_>>()?;
        Some(PrimitiveArray::new(self.picks.iter().map(|&pick| natives[pick]).collect(), self.nulls()))
    }

    fn text(self, write: impl Fn(&Value) -> Cow<'_, str>) -> Column {
        fn strings<O: OffsetSizeTrait>(texts: &[Cow<str>], picks: &[usize], bytes: usize) -> Column {
            let mut builder = GenericStringBuilder::<O>::with_capacity(picks.len(), bytes);
            picks.iter().for_each(|&pick| builder.append_value(&texts[pick]));
            Column::new(builder.finish())
        }
        let texts = Vec::from_iter(self.distinct.iter().map(write));
        let bytes = self.picks.iter().map(|&pick| texts[pick].len()).sum();
        if bytes <= i32::MAX_OFFSET {
            strings::<i32>(&texts, self.picks, bytes)
        } else {
            strings::<i64>(&texts, self.picks, bytes)
        }
    }

    fn lists(self) -> Option<Column> {
        let (mut members, mut starts) = (Vec::new(), vec![0]);
        for value in self.distinct {
            match value {
                Value::Set(own) => members.extend_from_slice(own),
                Value::Member(Key::List(own)) if self.role == Role::Key => {
                    members.extend(own.iter().cloned().map(value_of));
                }
                _ => return None,
            }
            starts.push(members.len());
        }
        // A null in a list would not read back.
        if members.contains(&Value::Bot) {
            return None;
        }
        let ranges = self.picks.iter().map(|&pick| starts[pick]..starts[pick + 1]);
        let members = Cells { distinct: &members, picks: &Vec::from_iter(ranges.clone().flatten()), ..self }.typed()?;
        let (field, offsets) = (members.field("item"), OffsetBuffer::from_lengths(ranges.map(|range| range.len())));
        Some(Column {
            loss: members.loss,
            ..Column::new(LargeListArray::new(field.into(), offsets, members.array, None))
        })
    }
}

fn text_of(value: &Value) -> Option<&str> {
    if let Value::Member(Key::Text(text)) = value { Some(text) } else { None }
}

fn json(key: &Value) -> Cow<'_, str> {
    match key {
        Value::Member(key) => String::from_utf8(key_json(key.clone())).expect("JSON is UTF-8").into(),
        number => number.to_string().into(),
    }
}
