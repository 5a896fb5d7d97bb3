use std::sync::Arc;

use datalogo_pops::{Key, Number, Value};
use expect_test::expect;
use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::{MEMORY, declared, file, read, roads, with_value};

#[test]
fn each_type_has_its_key() {
    let bytes = file("types.parquet");
    let names = datalogo_data::describe(&bytes, &declared("", "bool")).unwrap().names;
    let line = |name: &String| format!("{name}: {}\n", read(&bytes, &declared(name, "bool")).replace("=true", ""));
    expect![[r#"
        i8: -128; 127
        i64: -9223372036854775808; 9223372036854775807
        u16: 0; 65535
        u32: 1; 4294967295
        u64: 1; 18446744073709551615
        small: -1.5; 0.01
        wide: -1234567890123456789012.345; 7
        vast: -100000000000000000000000000000000000000000000000000; 0.5
        f32: 0.1; -1 -0
        f64: 0.30000000000000004; "inf"
        flag: "true"; "false"
        word: "7"; "NA"
        blob: row 2: blob: this cell holds binary data that is not UTF-8
        day: "2024-02-29"; "0001-01-01"
        clock: "07:33:00"; "23:59:59.0005"
        moment: "2024-01-05T07:33:00.25"; "1969-12-31T23:59:59"
        instant: "2024-01-05T07:33:00.25Z"; "1969-12-31T23:59:59Z"
        nothing: -2 -0
        list: the column `list` holds lists, maps or structs, which cannot be read
        after: 1; 2
    "#]]
    .assert_eq(&String::from_iter(names.iter().map(line)));
    assert_eq!(read(file("int96.parquet"), &declared("moment", "bool")), read(&bytes, &declared("moment", "bool")));
}

#[test]
fn declarations_convert() {
    let bytes = file("types.parquet");
    assert_eq!(read(&bytes, &declared("word:number i8:text", "bool")), r#"7 "-128"=true; -1 -0"#);
    assert_eq!(read(&bytes, &with_value("f64", declared("after", "trop"))), "1=0.30000000000000004; 2=inf");
    assert_eq!(read(&bytes, &with_value("flag", declared("after", "bool"))), "1=true; 2=false");
    assert_eq!(read(&bytes, &with_value("i8", declared("", "nat"))), "row 1: i8: `-128` is not a value of `nat`");
}

#[test]
fn an_unsupported_codec_is_named() {
    let message = "this Parquet file is compressed with Brotli, which is not supported";
    assert_eq!(read(file("roads-brotli.parquet"), &roads()), message);
}

fn town(row: i64) -> String {
    format!("town {}", row * 7919 % 30_011)
}

/// Row groups of these sizes, in which every thousandth value is null.
fn many_rows(groups: &[i64]) -> Vec<u8> {
    let schema = "message m { required binary from (UTF8); required int64 to; optional int64 km; }";
    let properties = Arc::new(WriterProperties::builder().set_dictionary_page_size_limit(1 << 16).build());
    let mut file = SerializedFileWriter::new(vec![], parse_message_type(schema).unwrap().into(), properties).unwrap();
    let mut first = 0;
    for size in groups {
        let (mut group, rows) = (file.next_row_group().unwrap(), first..first + size);
        let levels = Vec::from_iter(rows.clone().map(|row| i16::from(row % 1000 != 0)));
        for place in 0..3 {
            let (mut column, rows) = (group.next_column().unwrap().unwrap(), rows.clone());
            let written = match place {
                0 => {
                    let towns = Vec::from_iter(rows.map(|row| ByteArray::from(town(row).as_str())));
                    column.typed::<ByteArrayType>().write_batch(&towns, None, None)
                }
                1 => {
                    column.typed::<Int64Type>().write_batch(&Vec::from_iter(rows.map(|it| (it % 99) << 30)), None, None)
                }
                _ => {
                    let present = Vec::from_iter(rows.filter(|row| row % 1000 != 0));
                    column.typed::<Int64Type>().write_batch(&present, Some(&levels), None)
                }
            };
            written.and_then(|_| column.close()).unwrap();
        }
        group.close().unwrap();
        first += size;
    }
    file.into_inner().unwrap()
}

#[test]
fn threads_keep_the_rows_in_order_and_within_the_budget() {
    let bytes = many_rows(&[10, 0, 5_000, 120_000, 7, 24_983]);
    let contents = datalogo_data::read(bytes.as_slice().into(), &roads(), MEMORY).unwrap();
    assert_eq!((contents.facts.len(), contents.missing_values), (149_850, 150));
    for (index, row) in (0..150_000).filter(|row| row % 1000 != 0).enumerate() {
        let keys = vec![Key::text(&town(row)), Key::Number(Number::integer((row % 99) << 30))];
        let found =
            (contents.facts.tuple_keys(index), contents.facts.values().get(index), contents.facts.origin(index));
        assert_eq!(found, (keys, Value::integer(row), row as u32 + 1));
    }
    let memory = bytes.len() + contents.facts.bytes() / 2;
    assert_eq!(datalogo_data::read(bytes.into(), &roads(), memory), Err(datalogo_data::Failure::OutOfMemory));
}
