use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::types::{ArrowPrimitiveType, Float16Type, Float64Type, Int8Type, IntervalYearMonthType};
use arrow_array::*;
use arrow_buffer::i256;
use arrow_schema::{DataType, Field, Schema};
use datalogo_data::{Declaration, Frame};
use datalogo_pops::{Key, Space, Value};
use datalogo_program::Column;
use expect_test::expect;

use crate::rows_of;

fn frame<const N: usize>(columns: [(&str, ArrayRef); N]) -> Frame {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    datalogo_arrow::frame(&batch.schema(), vec![batch]).unwrap()
}

/// The keys of an array without its first row, so that every type is read from a slice.
fn keys(array: impl Array + 'static) -> String {
    rows_of("rel R(key).", frame([("key", array.slice(1, array.len() - 1))]))
}

#[test]
fn numbers_keep_their_digits() {
    assert_eq!(keys(Int8Array::from(vec![Some(0), Some(-128), None])), "-128");
    assert_eq!(keys(Int16Array::from(vec![0, -300])), "-300");
    assert_eq!(keys(Int32Array::from(vec![0, i32::MIN])), "-2147483648");
    assert_eq!(keys(Int64Array::from(vec![0, i64::MIN, i64::MAX])), "-9223372036854775808; 9223372036854775807");
    assert_eq!(keys(UInt8Array::from(vec![0, 255])), "255");
    assert_eq!(keys(UInt16Array::from(vec![0, 65535])), "65535");
    assert_eq!(keys(UInt32Array::from(vec![0, u32::MAX])), "4294967295");
    assert_eq!(keys(UInt64Array::from(vec![0, u64::MAX])), "18446744073709551615");
    let halves = [0.0, -0.1, 2048.0].map(<Float16Type as ArrowPrimitiveType>::Native::from_f64);
    assert_eq!(keys(Float16Array::from(halves.to_vec())), "-0.1; 2048");
    assert_eq!(keys(Float32Array::from(vec![0.0, -0.1, f32::NAN])), "-0.1");
    assert_eq!(keys(Float64Array::from(vec![0.0, 0.1 + 0.2, f64::NAN, 3.0])), "0.30000000000000004; 3");
    assert_eq!(keys(Decimal32Array::from(vec![0, -150]).with_precision_and_scale(9, 2).unwrap()), "-1.5");
    assert_eq!(keys(Decimal64Array::from(vec![0, 15]).with_precision_and_scale(9, -2).unwrap()), "1500");
    let long = Decimal128Array::from(vec![0, -(10i128.pow(30) + 1)]).with_precision_and_scale(38, 30).unwrap();
    assert_eq!(keys(long), "-1.000000000000000000000000000001");
    let longer = Decimal256Array::from(vec![i256::ZERO, i256::from_parts(0, 1)]).with_precision_and_scale(76, 1);
    assert_eq!(keys(longer.unwrap()), "34028236692093846346337460743176821145.6");
}

#[test]
fn text_stays_text() {
    let cells = vec![Some("x"), Some("7"), None, Some(""), Some("longer_than_a_view")];
    let read = r#""7"; longer_than_a_view"#;
    assert_eq!(keys(StringArray::from(cells.clone())), read);
    assert_eq!(keys(LargeStringArray::from(cells.clone())), read);
    assert_eq!(keys(StringViewArray::from(cells.clone())), read);
    assert_eq!(keys(DictionaryArray::<Int8Type>::from_iter(cells)), read);
    assert_eq!(keys(BinaryArray::from_vec(vec![b"x", b"y"])), "y");
    assert_eq!(keys(BooleanArray::from(vec![Some(true), None, Some(false)])), r#""false""#);
    assert_eq!(keys(NullArray::new(3)), "");
    assert_eq!(keys(DictionaryArray::<Int8Type>::from_iter([None::<&str>, None])), "");
}

#[test]
fn a_dictionary_may_outnumber_its_rows() {
    let entries = Int64Array::from_iter((0..100).map(|entry| (entry != 1).then_some(entry * 10)));
    assert_eq!(keys(DictionaryArray::new(Int8Array::from(vec![0, 99, 1, 2, 2]), Arc::new(entries))), "20; 990");
}

#[test]
fn times_are_iso_text() {
    assert_eq!(keys(Date32Array::from(vec![0, 19727])), r#""2024-01-05""#);
    assert_eq!(keys(Date64Array::from(vec![0, -86_400_000])), r#""1969-12-31""#);
    assert_eq!(keys(Time32SecondArray::from(vec![0, 27180])), r#""07:33:00""#);
    assert_eq!(keys(DurationMillisecondArray::from(vec![0, 108_000_250])), r#""30:00:00.25""#);
    assert_eq!(keys(TimestampNanosecondArray::from(vec![0, 1])), r#""1970-01-01T00:00:00.000000001""#);
    assert_eq!(keys(TimestampSecondArray::from(vec![0, 60]).with_timezone("+02:00")), r#""1970-01-01T00:01:00Z""#);
}

#[test]
fn lists_are_keys() {
    let lists = [Some(vec![Some(0.0)]), Some(vec![Some(1.5), Some(2.0)]), None];
    assert_eq!(keys(ListArray::from_iter_primitive::<Float64Type, _, _>(lists)), "[1.5, 2]");
    let pairs = [Some([Some(0), Some(1)]), Some([Some(2), Some(3)])];
    assert_eq!(keys(FixedSizeListArray::from_iter_primitive::<Int8Type, _, _>(pairs, 2)), "[2, 3]");
}

#[test]
fn other_types_fail_only_if_they_are_read() {
    let intervals = PrimitiveArray::<IntervalYearMonthType>::from(vec![1]);
    let table = frame([("span", Arc::new(intervals)), ("key", Arc::new(Int8Array::from(vec![4])))]);
    assert_eq!(rows_of("rel R(key).", table.clone()), "4");
    expect!["`R`: the column `span` holds intervals, which cannot be read"].assert_eq(&rows_of("rel R(span).", table));

    let extension = HashMap::from([("ARROW:extension:name".to_owned(), "pandas.period".to_owned())]);
    let schema = Schema::new(vec![Field::new("month", DataType::Int64, true).with_metadata(extension)]);
    expect!["`R`: the column `month` holds the extension type `pandas.period`, which cannot be read"]
        .assert_eq(&rows_of("rel R(month).", datalogo_arrow::frame(&schema, Vec::new()).unwrap()));
}

#[test]
fn batches_must_have_their_schema() {
    let batch = RecordBatch::try_from_iter([("key", Arc::new(Int8Array::from(vec![4])) as ArrayRef)]).unwrap();
    assert!(datalogo_arrow::frame(&Schema::new(vec![Field::new("key", DataType::Utf8, true)]), vec![batch]).is_err());
}

#[test]
fn rows_keep_their_numbers_across_chunks_and_threads() {
    const ROWS: usize = 300_000;
    let names = StringArray::from_iter_values((0..100).map(|name| format!("n{name}")));
    let keys =
        DictionaryArray::new(Int8Array::from_iter_values((0..ROWS).map(|row| (row % 100) as i8)), Arc::new(names));
    let values = Int64Array::from_iter((0..ROWS as i64).map(|row| (row % 1000 != 7).then_some(row)));
    let whole = RecordBatch::try_from_iter([("km", Arc::new(values) as ArrayRef), ("key", Arc::new(keys))]).unwrap();
    let cuts = [0, 0, 1, 3, 3, 131_072, 140_000, 299_999, ROWS, ROWS];
    let chunks = cuts.windows(2).map(|cut| whole.slice(cut[0], cut[1] - cut[0])).collect();
    let frame = datalogo_arrow::frame(&whole.schema(), chunks).unwrap();

    let key = Column { name: Some("key".into()), kind: None };
    let declaration = Declaration::new(vec![key], Space::named("trop", &[]).unwrap());
    let contents = frame.read(&declaration, 1 << 30).unwrap();
    let facts = &contents.facts;
    assert_eq!((facts.len(), contents.missing_values), (ROWS - 300, 300));
    assert!((0..facts.len()).all(|row| facts.values().get(row) == Value::integer(i64::from(facts.origin(row)) - 1)));
    let rows = facts.rows_of(&[Key::text("n42")]);
    assert!(rows.len() == ROWS / 100 && rows.iter().all(|&row| facts.origin(row) % 100 == 43));
    assert_eq!(frame.read(&declaration, 1 << 20), Err(datalogo_data::Failure::OutOfMemory));
}
