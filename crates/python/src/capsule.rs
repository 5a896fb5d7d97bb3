//! Arrow's C streams, in the capsules that Python's libraries pass them in.

use std::ffi::CStr;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::ArrowError;
use datalogo_data::Frame;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const NAME: &CStr = c"arrow_array_stream";

/// Reads a stream to its end. That may run a query, whose threads may need the interpreter.
pub(crate) fn read(relation: &str, capsule: &Bound<'_, PyCapsule>) -> PyResult<Frame> {
    let py = capsule.py();
    let unreadable = |error: ArrowError| {
        // A stream of Python's own hears of Ctrl-C first, and fails.
        let refusal = || PyValueError::new_err(format!("cannot read the table for `{relation}`: {error}"));
        py.check_signals().err().unwrap_or_else(refusal)
    };
    let pointer = capsule.pointer_checked(Some(NAME))?;
    // SAFETY: By Arrow's protocol a capsule of this name points to a stream, which its consumer may move out.
    #[expect(unsafe_code, reason = "a capsule is a bare pointer")]
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
    let mut reader = py.detach(|| RecordBatchStreamReader::try_new(stream)).map_err(unreadable)?;
    let mut batches = Vec::new();
    while let Some(batch) = py.detach(|| reader.next()) {
        batches.push(batch.map_err(unreadable)?);
        py.check_signals()?;
    }
    datalogo_arrow::frame(&reader.schema(), batches).map_err(unreadable)
}

pub(crate) fn write(py: Python<'_>, batch: RecordBatch) -> PyResult<Bound<'_, PyCapsule>> {
    let schema = batch.schema();
    let reader = RecordBatchIterator::new([Ok(batch)], schema);
    PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), NAME)
}
