//! The rows of a result: as Python's objects, as text and as Arrow.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{DataType, FieldRef};
use datalogo_api::{Key, Rows};
use datalogo_arrow::{Converted, NoteKind, Numbers, record_batch};
use datalogo_report::{Grid, printable};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::objects::{Fractions, Node, Writer};
use crate::{capsule, work};

#[pyclass(module = "datalogo._native", frozen)]
pub(crate) struct Relation(Arc<datalogo_api::Relation>);

impl Relation {
    pub(crate) fn new(relation: datalogo_api::Relation) -> Self {
        Self(Arc::new(relation))
    }

    fn work<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&datalogo_api::Relation) -> T + Send + 'static,
    ) -> PyResult<T> {
        let relation = self.0.clone();
        work::aside(py, None, move |_| Ok(work(&relation)))
    }
}

#[pymethods]
impl Relation {
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn pops(&self) -> String {
        self.0.space()
    }

    #[getter]
    fn columns(&self) -> Vec<String> {
        datalogo_data::exported::header(self.0.columns().to_vec())
    }

    #[getter]
    fn fixpoint(&self) -> bool {
        self.0.is_final()
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// The first cells of each of these columns.
    fn objects<'py>(
        &self,
        py: Python<'py>,
        columns: Vec<usize>,
        limit: usize,
    ) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
        let (order, columns) = self.work(py, move |it| {
            (it.rows().sorted(limit), Vec::from_iter(columns.into_iter().map(|at| (at, Fractions::of(it.rows(), at)))))
        })?;
        let column = |(column, fractions)| objects(&Writer::new(py, fractions)?, self.0.rows(), column, &order);
        work::here(py, || columns.into_iter().map(column).collect())
    }

    /// The first rows, with each cell as it would be typed.
    fn texts(&self, py: Python<'_>, limit: usize) -> PyResult<Vec<Vec<String>>> {
        self.work(py, move |it| {
            let (rows, shown) = (it.rows(), |text: String| printable(&text).into_owned());
            let cells = |row| rows.keys(row).map(|key| key.to_string()).chain([rows.value(row).to_string()]);
            rows.sorted(limit).into_iter().map(|row| cells(row).map(shown).collect()).collect()
        })
    }

    /// The first rows, as the command line's table.
    fn grid(&self, py: Python<'_>, limit: usize) -> PyResult<String> {
        self.work(py, move |it| {
            Grid::with_headings(it.columns().to_vec(), it.rows(), &it.rows().sorted(limit)).to_string()
        })
    }

    /// For Arrow's own consumers, which have decimals.
    fn batch(&self, py: Python<'_>, exact: bool) -> PyResult<Batch> {
        let numbers = if exact { Numbers::Exact } else { Numbers::Narrowest };
        self.work(py, move |it| Batch::from(record_batch(it.rows(), it.columns(), numbers)))
    }

    /// For data frames. Whole numbers are never rounded, and with `exact` none is.
    fn batch_of_floats(&self, py: Python<'_>, exact: bool) -> PyResult<Batch> {
        self.work(py, move |it| {
            let (rows, convert) = (it.rows(), |numbers| Batch::from(record_batch(it.rows(), it.columns(), numbers)));
            let is_whole = |row| rows.value(row).as_number().is_none_or(|number| number.is_integer());
            let keeps_digits =
                || exact || (rows.signature.space.laws().numeric.is_some() && (0..rows.len()).all(is_whole));
            match convert(Numbers::Floats) {
                batch if !batch.rounded.is_empty() && keeps_digits() => convert(Numbers::Exact),
                batch => batch,
            }
        })
    }
}

fn objects<'py>(writer: &Writer<'py>, rows: &Rows, column: usize, order: &[usize]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let mut texts: HashMap<_, Bound<'py, PyAny>> = HashMap::new();
    let cell = |(index, &row): (usize, &usize)| {
        work::pause_at(writer.py(), index)?;
        if column == rows.signature.arity() {
            return writer.object(Node::of_value(&rows.value(row)));
        }
        // Rows share each text. A list they may not, since it can be changed.
        match rows.key(row, column) {
            key @ Key::Text(_) => match texts.entry(rows.key_id(row, column)) {
                Entry::Occupied(known) => Ok(known.get().clone()),
                Entry::Vacant(place) => Ok(place.insert(writer.object(Node::Key(&key))?).clone()),
            },
            key => writer.object(Node::Key(&key)),
        }
    };
    order.iter().enumerate().map(cell).collect()
}

/// A relation in Arrow's form.
#[pyclass(module = "datalogo._native", frozen)]
pub(crate) struct Batch {
    batch: RecordBatch,
    /// Messages on the columns that have lost digits.
    #[pyo3(get)]
    rounded: Vec<String>,
    /// Messages on those whose numbers are text.
    #[pyo3(get)]
    spelt: Vec<String>,
}

impl From<Converted> for Batch {
    fn from(Converted { batch, notes, .. }: Converted) -> Self {
        let messages = |kind| notes.iter().filter(|it| it.kind == kind).map(|it| it.message.clone()).collect();
        Self { batch, rounded: messages(NoteKind::Rounded), spelt: messages(NoteKind::Text) }
    }
}

#[pymethods]
impl Batch {
    /// The protocol lets a producer keep to its own schema.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        capsule::write(py, self.batch.clone())
    }

    /// What pandas calls the type of each column. Text may stand for anything, but in a key that is not JSON.
    #[getter]
    fn dtypes(&self) -> Vec<&'static str> {
        let dtype = |(column, field): (usize, &FieldRef)| {
            let is_plain_key = column + 1 < self.batch.num_columns() && field.extension_type_name().is_none();
            match (field.data_type(), self.batch.column(column).null_count()) {
                (DataType::Int64, 0) => "int64",
                (DataType::Int64, _) => "Int64",
                (DataType::Boolean, 0) => "bool",
                (DataType::Boolean, _) => "boolean",
                (DataType::Float64, _) => "float64",
                (DataType::Utf8 | DataType::LargeUtf8, _) if is_plain_key => "str",
                _ => "object",
            }
        };
        self.batch.schema_ref().fields().iter().enumerate().map(dtype).collect()
    }
}
