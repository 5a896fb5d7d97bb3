//! Parquet's types as kinds of cells.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::formats::batch::Kind;

/// The error names a type that is not supported.
pub(super) fn of(column: &ColumnDescriptor) -> Result<Kind, &'static str> {
    let nanos = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1_000_000,
        TimeUnit::MICROS => 1_000,
        TimeUnit::NANOS => 1,
    };
    // Older files have only the converted type, which the library also derives from the logical one.
    Ok(match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
        (Some(LogicalType::Time(time)), ..) => Kind::Time { nanos: nanos(&time.unit) },
        (Some(LogicalType::Timestamp(time)), ..) => {
            Kind::Timestamp { nanos: nanos(&time.unit), is_utc: time.is_adjusted_to_u_t_c }
        }
        (Some(LogicalType::Uuid), ..) => Kind::Uuid,
        (Some(LogicalType::Float16), ..) => return Err("floats of 16 bits"),
        (Some(LogicalType::Geometry(_) | LogicalType::Geography(_)), ..) => return Err("shapes"),
        (_, ConvertedType::INTERVAL, _) => return Err("intervals"),
        (_, ConvertedType::BSON, _) => return Err("BSON"),
        (_, ConvertedType::JSON, _) => Kind::Json,
        (_, ConvertedType::DECIMAL, _) => Kind::Decimal { scale: column.type_scale().max(0) },
        (_, ConvertedType::DATE, _) => Kind::Date,
        (_, ConvertedType::TIME_MILLIS, _) => Kind::Time { nanos: 1_000_000 },
        (_, ConvertedType::TIME_MICROS, _) => Kind::Time { nanos: 1_000 },
        (_, ConvertedType::TIMESTAMP_MILLIS, _) => Kind::Timestamp { nanos: 1_000_000, is_utc: true },
        (_, ConvertedType::TIMESTAMP_MICROS, _) => Kind::Timestamp { nanos: 1_000, is_utc: true },
        (_, ConvertedType::UINT_32, _) => Kind::Unsigned32,
        (_, ConvertedType::UINT_64, _) => Kind::Unsigned64,
        (.., Type::BOOLEAN) => Kind::Truth,
        (.., Type::INT32 | Type::INT64) => Kind::Integer,
        (.., Type::INT96) => Kind::Int96,
        (.., Type::FLOAT) => Kind::Float,
        (.., Type::DOUBLE) => Kind::Double,
        (.., Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => Kind::Text,
    })
}
