//! Keys and values as Python's objects.

use datalogo_api::{Key, Number, Rows, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

/// No two decimals of this length have the same nearest double.
const DIGITS_OF_A_DOUBLE: u64 = 15;

/// The types that the numbers of one column take. They are alike, since Python will not add a `float` to a `Decimal`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fractions {
    /// `int`, and `float` for fractions and infinities.
    Short,
    /// `int`, and `Decimal` for those.
    Long,
    /// `float` for all, as under `numbers float.`
    Doubles,
}

impl Fractions {
    /// The column after the keys is that of the values.
    pub(crate) fn of(rows: &Rows, column: usize) -> Self {
        let is_value = column == rows.signature.arity();
        let of_row =
            |row| if is_value { Self::of_value(&rows.value(row)) } else { Self::of_key(&rows.key(row, column)) };
        match is_value && rows.signature.space.is_float() {
            true => Self::Doubles,
            false => (0..rows.len()).map(of_row).find(|it| *it == Self::Long).unwrap_or(Self::Short),
        }
    }

    fn of_key(key: &Key) -> Self {
        match key {
            Key::Number(number) if !number.is_integer() && !is_double(number) => Self::Long,
            _ => key.parts().iter().map(Self::of_key).max().unwrap_or(Self::Short),
        }
    }

    fn of_value(value: &Value) -> Self {
        match value {
            Value::Number(number) if !number.is_integer() && !is_double(number) => Self::Long,
            Value::Member(key) => Self::of_key(key),
            Value::Blank(key) => Self::of_key(key),
            _ => value.members().iter().map(Self::of_value).max().unwrap_or(Self::Short),
        }
    }
}

/// Whether the nearest double prints as this number.
fn is_double(number: &Number) -> bool {
    number.length() <= DIGITS_OF_A_DOUBLE || Number::from_f64(number.to_f64()).as_ref() == Some(number)
}

pub(crate) struct Writer<'py> {
    fractions: Fractions,
    decimal: Bound<'py, PyAny>,
}

impl<'py> Writer<'py> {
    pub(crate) fn new(py: Python<'py>, fractions: Fractions) -> PyResult<Self> {
        Ok(Self { fractions, decimal: py.import("decimal")?.getattr("Decimal")? })
    }

    pub(crate) fn py(&self) -> Python<'py> {
        self.decimal.py()
    }

    pub(crate) fn key(&self, key: &Key) -> PyResult<Bound<'py, PyAny>> {
        let py = self.py();
        let parts = || key.parts().iter().map(|part| self.key(part)).collect::<PyResult<Vec<_>>>();
        match key {
            Key::Number(number) => self.number(number),
            Key::Text(text) => (**text).into_bound_py_any(py),
            Key::Tuple(_) => Ok(PyTuple::new(py, parts()?)?.into_any()),
            Key::List(_) => Ok(PyList::new(py, parts()?)?.into_any()),
        }
    }

    pub(crate) fn value(&self, value: &Value) -> PyResult<Bound<'py, PyAny>> {
        let py = self.py();
        let members = || value.members().iter().map(|member| self.value(member)).collect::<PyResult<Vec<_>>>();
        match value {
            Value::Bool(truth) => truth.into_bound_py_any(py),
            Value::Number(number) => self.number(number),
            Value::Infinity | Value::NegativeInfinity if self.fractions == Fractions::Long => {
                self.decimal.call1((value.to_string(),))
            }
            Value::Infinity => f64::INFINITY.into_bound_py_any(py),
            Value::NegativeInfinity => f64::NEG_INFINITY.into_bound_py_any(py),
            Value::Member(key) => self.key(key),
            Value::Blank(key) => self.key(key),
            Value::Set(_) => Ok(PyList::new(py, members()?)?.into_any()),
            Value::Tuple(_) => Ok(PyTuple::new(py, members()?)?.into_any()),
            Value::Bot => Ok(py.None().into_bound(py)),
            Value::Top | Value::Event(_) => value.to_string().into_bound_py_any(py),
        }
    }

    fn number(&self, number: &Number) -> PyResult<Bound<'py, PyAny>> {
        let (py, decimal) = (self.py(), || self.decimal.call1((number.to_string(),)));
        match (self.fractions, number.to_i64()) {
            // A product may have an exact part beside its doubles.
            (Fractions::Doubles, _) if is_double(number) => number.to_f64().into_bound_py_any(py),
            (_, Some(integer)) => integer.into_bound_py_any(py),
            // `int` refuses a text of over 4,300 digits.
            _ if number.is_integer() => py.get_type::<PyInt>().call1((decimal()?,)),
            (Fractions::Short, _) => number.to_f64().into_bound_py_any(py),
            _ => decimal(),
        }
    }
}
