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
        let of_row = |row| match is_value {
            true => Self::of_node(Node::of_value(&rows.value(row))),
            false => Self::of_node(Node::Key(&rows.key(row, column))),
        };
        match is_value && rows.signature.space.is_float() {
            true => Self::Doubles,
            false => (0..rows.len()).map(of_row).find(|it| *it == Self::Long).unwrap_or(Self::Short),
        }
    }

    fn of_node(node: Node<'_>) -> Self {
        match node {
            Node::Key(Key::Number(number)) | Node::Value(Value::Number(number)) => {
                if number.is_integer() || is_double(number) { Self::Short } else { Self::Long }
            }
            _ => (0..).map_while(|index| node.part(index)).map(Self::of_node).max().unwrap_or(Self::Short),
        }
    }
}

/// A key, a value, or a part of one.
#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    Key(&'a Key),
    Value(&'a Value),
}

impl<'a> Node<'a> {
    /// A value that is a key is written as one.
    pub(crate) fn of_value(value: &'a Value) -> Self {
        match value {
            Value::Member(key) => Self::Key(key),
            Value::Blank(key) => Self::Key(key),
            _ => Self::Value(value),
        }
    }

    fn part(self, index: usize) -> Option<Self> {
        match self {
            Self::Key(key) => key.parts().get(index).map(Self::Key),
            Self::Value(value) => value.members().get(index).map(Self::of_value),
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

    /// It does not recurse, since the caller's thread may have little stack.
    pub(crate) fn object(&self, mut node: Node<'_>) -> PyResult<Bound<'py, PyAny>> {
        let (mut parts, mut open) = (Vec::new(), Vec::new());
        loop {
            if let Some(part) = node.part(parts.len()) {
                open.push((node, std::mem::take(&mut parts)));
                node = part;
                continue;
            }
            let object = self.of_parts(node, parts)?;
            let Some(outer) = open.pop() else { return Ok(object) };
            (node, parts) = outer;
            parts.push(object);
        }
    }

    fn of_parts(&self, node: Node<'_>, parts: Vec<Bound<'py, PyAny>>) -> PyResult<Bound<'py, PyAny>> {
        let py = self.py();
        match node {
            Node::Key(Key::Number(number)) | Node::Value(Value::Number(number)) => self.number(number),
            Node::Key(Key::Text(text)) => (**text).into_bound_py_any(py),
            Node::Key(Key::Tuple(_)) | Node::Value(Value::Tuple(_)) => Ok(PyTuple::new(py, parts)?.into_any()),
            Node::Key(Key::List(_)) | Node::Value(Value::Set(_)) => Ok(PyList::new(py, parts)?.into_any()),
            Node::Value(Value::Bool(truth)) => truth.into_bound_py_any(py),
            Node::Value(Value::Bot) => Ok(py.None().into_bound(py)),
            Node::Value(infinity @ (Value::Infinity | Value::NegativeInfinity)) => match self.fractions {
                Fractions::Long => self.decimal.call1((infinity.to_string(),)),
                _ => infinity.to_f64().into_bound_py_any(py),
            },
            Node::Value(other) => other.to_string().into_bound_py_any(py),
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
