//! Record batches as a table in memory.

mod cells;
mod kind;

use std::ops::Range;

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, Fields, Schema};
use datalogo_data::Frame;
use datalogo_data::frame::{Batch, Columns, Kind};

/// Shares the batches' buffers. It fails only if a batch does not have the schema's types: a type that cannot be read
/// is an error once a relation reads its column.
pub fn frame(schema: &Schema, batches: Vec<RecordBatch>) -> Result<Frame, ArrowError> {
    let fields = schema.fields().clone();
    let fits = |batch: &RecordBatch| {
        batch.num_columns() == fields.len()
            && batch.columns().iter().zip(&fields).all(|(it, field)| it.data_type().equals_datatype(field.data_type()))
    };
    if !batches.iter().all(fits) {
        return Err(ArrowError::SchemaError("a batch does not have the types of its schema".into()));
    }
    let mut end = 0;
    let ends = batches.iter().map(|batch| {
        end += batch.num_rows();
        end
    });
    let names = fields.iter().map(|field| field.name().clone()).collect();
    Ok(Frame::from_columns(names, Chunks { ends: ends.collect(), fields, batches }))
}

/// Like [`frame`], with all that a stream gives.
pub fn read_frame(stream: impl RecordBatchReader) -> Result<Frame, ArrowError> {
    frame(&stream.schema(), stream.collect::<Result<_, _>>()?)
}

struct Chunks {
    fields: Fields,
    batches: Vec<RecordBatch>,
    /// For each batch, the rows in it and before it.
    ends: Vec<usize>,
}

impl Columns for Chunks {
    fn row_count(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    fn kind(&self, column: usize) -> Result<Kind, String> {
        kind::of(&self.fields[column])
    }

    fn batch(&self, column: usize, rows: Range<usize>) -> Batch {
        let (mut batch, mut next) = (Batch::default(), rows.start);
        while next < rows.end {
            let index = self.ends.partition_point(|&end| end <= next);
            let (chunk, end) = (self.batches[index].column(column), self.ends[index]);
            let part = chunk.slice(chunk.len() - (end - next), end.min(rows.end) - next);
            let mut push = cells::pusher(&part);
            (0..part.len()).for_each(|row| _ = push(row, &mut batch));
            next += part.len();
        }
        batch
    }
}
