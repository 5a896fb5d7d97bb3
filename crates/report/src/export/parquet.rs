//! Parquet: a required column for each key and one for the value, compressed with Snappy.

use std::io::{self, Write};
use std::sync::Arc;

use datalogo_pops::{Key, Number, Value};
use datalogo_program::KeyKind;
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use super::Table;
use super::column_type::{ColumnType, LONG_DIGITS, SHORT_DIGITS, key_json, unscaled};

/// Readers share a file among their threads by these groups.
const GROUP_ROWS: usize = 1 << 19;
const BATCH_ROWS: usize = 4096;

pub(super) fn write(out: impl Write + Send, table: &Table<'_>) -> io::Result<Vec<String>> {
    let types = column_types(table);
    write_file(out, table, &types).map_err(|error| match error {
        ParquetError::External(cause) => io::Error::other(cause),
        error => io::Error::other(error),
    })?;
    Ok(types.iter().enumerate().filter_map(|(column, &chosen)| note(table, column, chosen)).collect())
}

/// A relation without rows takes its types from its declaration.
fn column_types(table @ Table { rows, order, .. }: &Table<'_>) -> Vec<ColumnType> {
    let (space, all) = (&rows.signature.space, table.unordered());
    let keys = rows.signature.columns.iter().enumerate().map(|(column, declared)| match declared.kind {
        Some(KeyKind::Number) if order.is_empty() => ColumnType::Integer,
        _ if order.is_empty() => ColumnType::String,
        _ => ColumnType::of_keys(all.clone().map(|row| rows.key(row, column))),
    });
    let values = all.clone().map(|row| rows.value(row)).chain(order.is_empty().then(|| space.one().clone()));
    keys.chain([ColumnType::of_values(values, space.is_float())]).collect()
}

/// Tells of numbers that other programs will not see as numbers.
fn note(table: &Table<'_>, column: usize, chosen: ColumnType) -> Option<String> {
    let is_number = |row| matches!(cell(table, row, column), Value::Number(_));
    let form = match chosen {
        ColumnType::Json => "JSON",
        ColumnType::String => "text",
        _ => return None,
    };
    (!table.order.is_empty() && table.unordered().all(is_number)).then(|| {
        format!(
            "column `{}` needs more than the {LONG_DIGITS} digits of a decimal, so it is written as {form}. \
             It reads back exactly; for other programs, round the numbers or write `.csv`",
            table.names[column]
        )
    })
}

/// A key too is given as a value, so that one code writes the numbers of both.
fn cell(Table { rows, .. }: &Table<'_>, row: usize, column: usize) -> Value {
    match (column < rows.signature.arity()).then(|| rows.key(row, column)) {
        Some(Key::Number(number)) => Value::Number(number),
        Some(key) => Value::Member(key),
        None => rows.value(row),
    }
}

fn field(chosen: ColumnType, name: &str) -> Result<Type> {
    let field = |physical| Type::primitive_type_builder(name, physical).with_repetition(Repetition::REQUIRED);
    let decimal = |physical, digits: u32, scale: u32| {
        let (digits, scale) = (digits as i32, scale as i32);
        let logical = LogicalType::decimal(scale, digits);
        field(physical).with_logical_type(Some(logical)).with_precision(digits).with_scale(scale)
    };
    match chosen {
        ColumnType::Boolean => field(Physical::BOOLEAN),
        ColumnType::Integer => field(Physical::INT64),
        ColumnType::ShortDecimal { scale } => decimal(Physical::INT64, SHORT_DIGITS, scale),
        ColumnType::LongDecimal { scale } => {
            decimal(Physical::FIXED_LEN_BYTE_ARRAY, LONG_DIGITS, scale).with_length(size_of::<i128>() as i32)
        }
        ColumnType::Double => field(Physical::DOUBLE),
        ColumnType::String => field(Physical::BYTE_ARRAY).with_logical_type(Some(LogicalType::String)),
        ColumnType::Json => field(Physical::BYTE_ARRAY).with_logical_type(Some(LogicalType::Json)),
    }
    .build()
}

fn write_file(out: impl Write + Send, table: &Table<'_>, types: &[ColumnType]) -> Result<()> {
    let fields = table.names.iter().zip(types).map(|(name, &chosen)| field(chosen, name).map(Arc::new));
    let schema = Type::group_type_builder("schema").with_fields(fields.collect::<Result<_>>()?).build()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut file = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?;
    for rows in table.order.chunks(GROUP_ROWS) {
        let mut group = file.next_row_group()?;
        for (column, &chosen) in types.iter().enumerate() {
            let writer = group.next_column()?.expect("the schema has a field for each type");
            Chunk { table, rows, column, writer }.write(chosen)?;
        }
        group.close()?;
    }
    file.close().map(drop)
}

/// One column of one group of rows.
struct Chunk<'a> {
    table: &'a Table<'a>,
    rows: &'a [usize],
    column: usize,
    writer: SerializedColumnWriter<'a>,
}

impl Chunk<'_> {
    fn write(self, chosen: ColumnType) -> Result<()> {
        let is_key = self.column < self.table.rows.signature.arity();
        match chosen {
            ColumnType::Boolean => self.write_as::<BoolType>(|cell| Some(cell == Value::TRUE)),
            ColumnType::Integer => self.write_as::<Int64Type>(|cell| cell.as_number().and_then(Number::to_i64)),
            ColumnType::ShortDecimal { scale } => self.write_as::<Int64Type>(|cell| cell.as_number()?.to_scaled(scale)),
            ColumnType::LongDecimal { scale } => self.write_as::<FixedLenByteArrayType>(|cell| {
                Some(unscaled(cell.as_number()?, scale)?.to_be_bytes().to_vec().into())
            }),
            ColumnType::Double => self.write_as::<DoubleType>(|cell| cell.to_f64()),
            ColumnType::String => self.write_as::<ByteArrayType>(|cell| match cell {
                Value::Member(Key::Text(text)) if is_key => Some((*text).into()),
                value => Some(value.to_string().into_bytes().into()),
            }),
            ColumnType::Json => self.write_as::<ByteArrayType>(|cell| {
                let key = if let Value::Member(key) = cell { key } else { Key::Number(cell.as_number()?.clone()) };
                Some(key_json(key).into())
            }),
        }
    }

    fn write_as<T: DataType>(mut self, convert: impl Fn(Value) -> Option<T::T>) -> Result<()> {
        let converted = |&row: &usize| convert(cell(self.table, row, self.column)).expect("its type holds every cell");
        for batch in self.rows.chunks(BATCH_ROWS) {
            self.writer.typed::<T>().write_batch(&Vec::from_iter(batch.iter().map(converted)), None, None)?;
        }
        self.writer.close()
    }
}
