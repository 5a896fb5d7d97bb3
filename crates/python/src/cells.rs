//! Python's objects as the cells of a table.

use datalogo_data::Cell;
use datalogo_pops::{MAX_KEY_DEPTH, MAX_LITERAL_DIGITS, Number};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::work;

/// A row is a tuple or a list. Anything else is a row of one cell.
pub(crate) fn rows(rows: &Bound<'_, PyAny>, plain: &Bound<'_, PyAny>) -> PyResult<Vec<Vec<Cell<'static>>>> {
    let py = rows.py();
    let reader = Reader { plain, decimal: py.import("decimal")?.getattr("Decimal")? };
    let read = |(index, row): (usize, PyResult<Bound<'_, PyAny>>)| {
        work::pause_at(py, index)?;
        let row = row?;
        match row.is_instance_of::<PyTuple>() || row.is_instance_of::<PyList>() {
            true => reader.cells(&row, 0),
            false => Ok(vec![reader.cell(&row, 0)?]),
        }
    };
    rows.try_iter()?.enumerate().map(read).collect()
}

struct Reader<'a, 'py> {
    /// Makes an object of a rarer type into one that is read here.
    plain: &'a Bound<'py, PyAny>,
    decimal: Bound<'py, PyAny>,
}

impl Reader<'_, '_> {
    fn cells(&self, objects: &Bound<'_, PyAny>, depth: usize) -> PyResult<Vec<Cell<'static>>> {
        let mut cells = Vec::with_capacity(objects.len()?);
        for object in objects.try_iter()? {
            cells.push(self.cell(&object?, depth)?);
            // A list may hold itself twice, and so have no end in width either.
            if depth > 0 && matches!(cells.last(), Some(Cell::Unreadable(_))) {
                break;
            }
        }
        Ok(cells)
    }

    fn cell(&self, object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Cell<'static>> {
        if depth > MAX_KEY_DEPTH {
            return Ok(Cell::Unreadable("a tuple or a list that is nested too deep".into()));
        }
        if let Some(cell) = scalar(object) {
            return Ok(cell);
        }
        let is_tuple = object.is_instance_of::<PyTuple>();
        if is_tuple || object.is_instance_of::<PyList>() {
            return Ok(match self.cells(object, depth + 1)? {
                mut cells if matches!(cells.last(), Some(Cell::Unreadable(_))) => cells.pop().unwrap_or_default(),
                cells if is_tuple && cells.len() >= 2 => Cell::Tuple(cells),
                _ if is_tuple => Cell::Unreadable("a tuple of fewer than two parts".into()),
                cells => Cell::List(cells),
            });
        }
        let plain = self.plain.call1((object,))?;
        if plain.is_instance(&self.decimal)? {
            let too_long = |_| Cell::Unreadable(format!("a number of over {MAX_LITERAL_DIGITS} digits").into());
            return Ok(plain.str()?.to_cow()?.parse::<Number>().map_or_else(too_long, Cell::from));
        }
        if plain.is(object.py().NotImplemented()) {
            return Ok(Cell::Unreadable(format!("an object of type `{}`", object.get_type().name()?).into()));
        }
        self.cell(&plain, depth + 1)
    }
}

fn scalar(object: &Bound<'_, PyAny>) -> Option<Cell<'static>> {
    if let Ok(text) = object.cast::<PyString>() {
        let not_unicode = |_| Cell::Unreadable("text that is not UTF-8".into());
        Some(text.to_cow().map_or_else(not_unicode, |text| text.into_owned().into()))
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
