use arrow_array::cast::AsArray;
use arrow_array::types::{Decimal128Type, Float64Type, Int64Type};
use datalogo_api::Program;
use datalogo_arrow::{Converted, NoteKind, Numbers, record_batch};
use expect_test::expect;

use crate::{listing, relation, rows_of};

fn convert(source: &str, numbers: Numbers) -> Converted {
    let relation = relation(&Program::from_source(source).unwrap());
    record_batch(relation.rows(), relation.columns(), numbers)
}

/// The types under each choice of numbers. Whatever is not noted as rounded must read back as it was.
fn types(declaration: &str, facts: &str) -> String {
    let source = format!("{declaration} {facts}");
    let mut each = Vec::from([Numbers::Floats, Numbers::Narrowest, Numbers::Exact].map(|numbers| {
        let Converted { batch, notes, .. } = convert(&source, numbers);
        let types = Vec::from_iter(batch.columns().iter().map(|it| it.data_type().to_string())).join(" ");
        let is_exact = notes.iter().all(|note| note.kind != NoteKind::Rounded);
        let frame = datalogo_arrow::frame(&batch.schema(), vec![batch]).unwrap();
        let (read, written) = (rows_of(declaration, frame), listing(&Program::from_source(&source).unwrap()));
        assert_eq!(read == written, is_exact, "{numbers:?}: {read} of {written}");
        types + &String::from_iter(notes.iter().map(|note| format!(" {:?}", note.kind)))
    }));
    each.dedup();
    format!("{facts}  ⇒  {}\n", each.join(" | "))
}

#[test]
fn values_take_the_narrowest_type() {
    let cases = [
        ("bool", "R(a)."),
        ("trop", ""),
        ("trop", "R(b) = 2. R(a) = 1."),
        ("trop", "R(b) = 2.5. R(a) = 1."),
        ("nat", "R(a) = 9007199254740993."),
        ("nat", "R(a) = 18446744073709551617."),
        ("nnreal", "R(a) = 0.3333333333333333333333333333."),
        ("nnreal", "R(a) = 0.3333333333333333333333333333. R(b) = 1e12."),
        ("nnreal", "R(a) = 1e-60."),
        ("nnreal", "R(a) = 1e-400."),
        ("nat", "R(a) = 1e400."),
        ("maxmin", "R(a) = inf. R(b) = 2."),
        ("maxmin", "R(a) = inf. R(b) = 9007199254740993."),
        ("nnreal. numbers float", "R(a) = 1. R(b) = 0.30000000000000004."),
        ("trop_p(1)", "R(b) = {1, 2.5}. R(a) = 3."),
    ];
    let types = cases.map(|(space, facts)| types(&format!("rel R(k): {space}."), facts));
    expect![[r#"
        R(a).  ⇒  Utf8 Boolean
          ⇒  Utf8 Int64
        R(b) = 2. R(a) = 1.  ⇒  Utf8 Int64
        R(b) = 2.5. R(a) = 1.  ⇒  Utf8 Float64 | Utf8 Decimal128(18, 1)
        R(a) = 9007199254740993.  ⇒  Utf8 Int64
        R(a) = 18446744073709551617.  ⇒  Utf8 Float64 Rounded | Utf8 Decimal128(38, 0)
        R(a) = 0.3333333333333333333333333333.  ⇒  Utf8 Float64 Rounded | Utf8 Decimal128(38, 28)
        R(a) = 0.3333333333333333333333333333. R(b) = 1e12.  ⇒  Utf8 Float64 Rounded | Utf8 Utf8 Text
        R(a) = 1e-60.  ⇒  Utf8 Float64
        R(a) = 1e-400.  ⇒  Utf8 Utf8 Text
        R(a) = 1e400.  ⇒  Utf8 Utf8 Text
        R(a) = inf. R(b) = 2.  ⇒  Utf8 Float64
        R(a) = inf. R(b) = 9007199254740993.  ⇒  Utf8 Float64 Rounded | Utf8 Utf8 Text
        R(a) = 1. R(b) = 0.30000000000000004.  ⇒  Utf8 Float64
        R(b) = {1, 2.5}. R(a) = 3.  ⇒  Utf8 LargeList(Float64) | Utf8 LargeList(Decimal128(18, 1))
    "#]]
    .assert_eq(&types.concat());
}

#[test]
fn keys_are_never_rounded() {
    let cases = [
        "R(-1). R(5000000000).",
        "R(0.5). R(1).",
        "R(18446744073709551617). R(18446744073709551618).",
        "R(0.3333333333333333333333333333). R(1e12).",
        r#"R(1). R("1"). R((a, 2))."#,
        "R([a, b]). R([]).",
        "R([[1], [2, 3]]).",
        "R([a, 1]).",
    ];
    expect![[r#"
        R(-1). R(5000000000).  ⇒  Int64 Boolean
        R(0.5). R(1).  ⇒  Float64 Boolean | Decimal128(18, 1) Boolean
        R(18446744073709551617). R(18446744073709551618).  ⇒  Decimal128(38, 0) Boolean
        R(0.3333333333333333333333333333). R(1e12).  ⇒  Utf8 Boolean Text
        R(1). R("1"). R((a, 2)).  ⇒  Utf8 Boolean
        R([a, b]). R([]).  ⇒  LargeList(Utf8) Boolean
        R([[1], [2, 3]]).  ⇒  LargeList(LargeList(Int64)) Boolean
        R([a, 1]).  ⇒  Utf8 Boolean
    "#]]
    .assert_eq(&cases.map(|facts| types("rel R(k).", facts)).concat());
}

#[test]
fn rows_are_sorted_and_named() {
    let source = "rel R(town, value): trop. R(b, 1) = 2.5. R(a, 2) = 0.1. R(a, 1) = 7.";
    let batch = convert(source, Numbers::Floats).batch;
    assert_eq!(Vec::from_iter(batch.schema().fields().iter().map(|it| it.name())), ["town", "value", "value2"]);
    assert_eq!(Vec::from_iter(batch.column(0).as_string::<i32>().iter().flatten()), ["a", "a", "b"]);
    assert_eq!(batch.column(1).as_primitive::<Int64Type>().values(), &[1, 2, 1]);
    assert_eq!(batch.column(2).as_primitive::<Float64Type>().values(), &[7.0, 0.1, 2.5]);
    assert_eq!(convert(source, Numbers::Exact).batch.column(2).as_primitive::<Decimal128Type>().values(), &[70, 1, 25]);
}

#[test]
fn a_note_shows_what_was_lost() {
    let notes = convert("rel R(k): nnreal. R(a) = 0.5. R(b) = 0.3333333333333333333333333333.", Numbers::Floats).notes;
    expect![
        "column `value` of `R` is rounded to doubles, so 0.3333333333333333333333333333 becomes 0.3333333333333333"
    ]
    .assert_eq(&notes[0].to_string());
}

#[test]
fn bot_is_null() {
    let source = "pops three. rel Move(a, b): bool. Move(a, a). Move(b, c). R(X) :- [Move(X, Y)] * not R(Y).";
    let batch = convert(source, Numbers::Exact).batch;
    assert_eq!(Vec::from_iter(batch.column(1).as_boolean()), [None, Some(true), Some(false)]);
    let batch = convert(&source.replace("Move(b, c).", ""), Numbers::Exact).batch;
    assert_eq!(Vec::from_iter(batch.column(1).as_boolean()), [None]);
}
