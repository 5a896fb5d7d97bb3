//! Arrow's types as kinds of cells.

use arrow_schema::{DataType, Field, TimeUnit};
use datalogo_data::frame::Kind;

/// The error names a type that is not supported.
pub(super) fn of(field: &Field) -> Result<Kind, String> {
    // What an extension stores need not be what it means: pandas keeps a period as a whole number.
    match (field.extension_type_name(), of_type(field.data_type())) {
        (None, kind) => kind,
        (Some("arrow.json"), Ok(Kind::Text)) => Ok(Kind::Json),
        (Some("arrow.uuid"), Ok(Kind::Text)) => Ok(Kind::Uuid),
        (Some("arrow.bool8"), Ok(Kind::Integer)) => Ok(Kind::Truth),
        (Some(name), _) => Err(format!("the extension type `{}`", name.escape_debug())),
    }
}

fn of_type(data_type: &DataType) -> Result<Kind, String> {
    use DataType::*;
    Ok(match data_type {
        Boolean => Kind::Truth,
        Null | Int8 | Int16 | Int32 | Int64 | UInt8 | UInt16 | UInt32 => Kind::Integer,
        UInt64 => Kind::Unsigned64,
        Float32 => Kind::Float,
        Float16 | Float64 => Kind::Double,
        Decimal32(_, scale) | Decimal64(_, scale) | Decimal128(_, scale) | Decimal256(_, scale) => {
            Kind::Decimal { scale: (*scale).into() }
        }
        Date32 | Date64 => Kind::Date,
        Time32(unit) | Time64(unit) | Duration(unit) => Kind::Time { nanos: nanos(*unit) },
        Timestamp(unit, zone) => Kind::Timestamp { nanos: nanos(*unit), is_utc: zone.is_some() },
        Utf8 | LargeUtf8 | Utf8View | Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => Kind::Text,
        Dictionary(_, entries) => return of_type(entries),
        List(member) | LargeList(member) | FixedSizeList(member, _) => {
            of(member).map(|_| Kind::Json).map_err(|what| format!("lists of {what}"))?
        }
        ListView(_) | LargeListView(_) => return Err("views of lists".into()),
        Interval(_) => return Err("intervals".into()),
        Struct(_) => return Err("structs".into()),
        Map(..) => return Err("maps".into()),
        Union(..) => return Err("unions".into()),
        RunEndEncoded(..) => return Err("encoded runs".into()),
    })
}

fn nanos(unit: TimeUnit) -> i128 {
    match unit {
        TimeUnit::Second => 1_000_000_000,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}
