//! Python's objects as the cells of a table. Nothing here recurses, since the caller's thread may have little stack.

use datalogo_data::Cell;
use datalogo_pops::{MAX_KEY_DEPTH, MAX_KEY_SIZE, MAX_LITERAL_DIGITS, Number};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyIterator, PyList, PyString, PyTuple};

use crate::work;

/// A row is a tuple or a list. Anything else is a row of one cell.
pub(crate) fn rows<'py>(rows: &Bound<'py, PyAny>, plain: &Bound<'py, PyAny>) -> PyResult<Vec<Vec<Cell<'static>>>> {
    let py = rows.py();
    let reader = Reader { plain, decimal: py.import("decimal")?.getattr("Decimal")? };
    let read = |(index, row): (usize, PyResult<Bound<'py, PyAny>>)| {
        work::pause_at(py, index)?;
        let row = row?;
        if let Ok(tuple) = row.cast::<PyTuple>() {
            let mut cells = Vec::with_capacity(tuple.len());
            tuple.iter().try_for_each(|object| reader.cell(object).map(|cell| cells.push(cell)))?;
            Ok(cells)
        } else if let Ok(list) = row.cast::<PyList>() {
            list.iter().map(|object| reader.cell(object)).collect()
        } else {
            Ok(vec![reader.cell(row)?])
        }
    };
    rows.try_iter()?.enumerate().map(read).collect()
}

struct Reader<'a, 'py> {
    /// Makes an object of a rarer type into one that is read here.
    plain: &'a Bound<'py, PyAny>,
    decimal: Bound<'py, PyAny>,
}

/// A tuple or a list that is being read.
struct Open<'py> {
    is_tuple: bool,
    cells: Vec<Cell<'static>>,
    rest: Bound<'py, PyIterator>,
}

impl<'py> Reader<'_, 'py> {
    fn cell(&self, mut object: Bound<'py, PyAny>) -> PyResult<Cell<'static>> {
        let mut open: Vec<Open<'_>> = Vec::new();
        // A list may hold itself. Each part takes up to two turns.
        for _ in 0..2 * MAX_KEY_SIZE {
            let is_tuple = object.is_instance_of::<PyTuple>();
            let mut finished = scalar(&object);
            if finished.is_none() && (is_tuple || object.is_instance_of::<PyList>()) {
                open.push(Open { is_tuple, cells: Vec::new(), rest: object.try_iter()? });
            } else if finished.is_none() {
                let plain = self.plain.call1((&object,))?;
                if plain.is(object.py().NotImplemented()) {
                    return Ok(unreadable(format!("an object of type `{}`", object.get_type().name()?)));
                } else if !plain.is_instance(&self.decimal)? {
                    object = plain;
                    continue;
                }
                finished = Some(number(&plain.str()?.to_cow()?));
            }
            if open.len() > MAX_KEY_DEPTH {
                break;
            }
            object = loop {
                let Some(mut innermost) = open.pop() else { return Ok(finished.unwrap_or_default()) };
                innermost.cells.extend(finished.take());
                if let Some(next) = innermost.rest.next() {
                    open.push(innermost);
                    break next?;
                }
                finished = Some(innermost.close());
            };
        }
        Ok(unreadable("a tuple or a list that is too long or too deep".into()))
    }
}

impl Open<'_> {
    fn close(self) -> Cell<'static> {
        match (self.is_tuple, self.cells.len()) {
            (false, _) => Cell::List(self.cells),
            (true, 2..) => Cell::Tuple(self.cells),
            (true, _) => unreadable("a tuple of fewer than two parts".into()),
        }
    }
}

fn scalar(object: &Bound<'_, PyAny>) -> Option<Cell<'static>> {
    if let Ok(text) = object.cast::<PyString>() {
        Some(text.to_cow().map_or_else(|_| unreadable("text that is not UTF-8".into()), |it| it.into_owned().into()))
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Some(truth.is_true().into())
    } else if object.is_instance_of::<PyInt>() {
        object.extract::<i64>().ok().map(Cell::from)
    } else if let Ok(float) = object.cast::<PyFloat>() {
        Some(float.value().into())
    } else {
        object.is_none().then_some(Cell::Null)
    }
}

fn number(decimal: &str) -> Cell<'static> {
    let too_long = |_| unreadable(format!("a number of over {MAX_LITERAL_DIGITS} digits"));
    decimal.parse::<Number>().map_or_else(too_long, Cell::from)
}

fn unreadable(what: String) -> Cell<'static> {
    Cell::Unreadable(what.into())
}
