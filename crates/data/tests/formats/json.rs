use datalogo_data::{MAX_FAULTS, NoteKind};
use expect_test::expect;

use crate::{MEMORY, declared, read, roads, with_value};

#[test]
fn arrays_lines_and_indented_objects_read_alike() {
    let objects = [
        r#"{"from": "a", "to": "\u0062", "km": 1}"#,
        "{\n  \"km\": 2e0, \"to\": \"c\", \"From\": 0,\n \"from\": \"b\"}",
    ];
    for text in [format!("[{}]", objects.join(",")), objects.join("\r\n"), format!("\u{feff}\n{}\n", objects.join(""))]
    {
        assert_eq!(read(text, &with_value("km", roads())), "a b=1; b c=2");
    }
}

#[test]
fn cells_keep_their_types_and_digits() {
    let text = r#"{"k": "7"} {"k": 12345678901234567890123.10} {"k": true} {"k": null} {"other": {"a": []}} {"k": "NA"} {"k": ""}"#;
    assert_eq!(
        read(text, &declared("k", "bool")),
        r#""7"=true; 12345678901234567890123.1=true; "true"=true; "NA"=true; -3 -0"#
    );
    let text = r#"{"k": "7"} {"k": 1.50} {"k": "NA"} {"k": ""}"#;
    assert_eq!(read(text, &declared("k:number", "bool")), "7=true; 1.5=true; -2 -0");
    assert_eq!(read(text, &declared("k:text", "bool")), r#""7"=true; "1.5"=true; "NA"=true; ""=true"#);
    assert_eq!(
        read(r#"{"k": [1, ["a"]], "v": "inf"} {"k": 2, "v": "n/a"}"#, &declared("k", "trop")),
        "[1, [a]]=inf; -0 -1"
    );
}

#[test]
fn the_clause_missing_takes_numbers_too() {
    let mut declaration = declared("k", "real");
    declaration.missing = Some(vec!["-999".into(), "?".into()]);
    assert_eq!(read(r#"{"k": 1, "v": -999.0} {"k": "?", "v": 1} {"k": 2, "v": 3}"#, &declaration), "2=3; -1 -1");
}

#[test]
fn a_field_may_first_appear_late() {
    let text = "{\"from\": 1, \"to\": 2}\n".repeat(3000) + r#"{"from": 2, "to": 3, "km": 4}"#;
    assert_eq!(read(text, &roads()), "2 3=4; -0 -3000");
}

#[test]
fn each_bad_row_is_told() {
    let lines = [
        r#"{"from": "a", "to": "b", "km": -1}"#,
        r#"{"from": "a", "to": {"x": 1}, "km": 1}"#,
        r#"{"from": "a", "to": "b", "km": "#,
        r#"{"from": "a", "to": "b", "to": "c", "km": 1}"#,
        r#"{"from": "a", "to": "b", "km": "1,234"}"#,
        "[1, 2]",
        &format!(r#"{{"from": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000)),
    ];
    expect![[r#"
        line 1: km: `-1` is not a value of `trop`
        line 2: to: this cell holds a JSON object
        line 3: this is not valid JSON: it ends too soon
        line 4: this object has the field `to` twice
        line 5: km: the text `1,234` may have a decimal comma
        line 6: `[1, 2]` is not a JSON object
        line 7: this is nested more than 128 levels deep"#]]
    .assert_eq(&read(lines.join("\n"), &roads()));
    assert_eq!(read([lines[0]; 50].join("\n"), &roads()).lines().count(), MAX_FAULTS);
    expect!["the header has no column `from`; it has `src`, `dst`"]
        .assert_eq(&read(r#"{"src": 1, "dst": 2}"#, &roads()));
}

#[test]
fn a_table_whose_first_cell_is_like_json_is_still_a_table() {
    assert_eq!(read("{\"a\":1}\tb\t2\nb\tc\t3\n", &roads()), r#""{\"a\":1}" b=2; b c=3"#);
}

#[test]
fn unread_truths_and_empty_files_get_notes() {
    let notes = |text: &str| {
        let declaration = declared("k", "bool").for_path("a.json".as_ref());
        let contents = datalogo_data::read(text.as_bytes().into(), &declaration, MEMORY).unwrap();
        Vec::from_iter(contents.notes.iter().map(|note| note.kind))
    };
    assert_eq!(notes(r#"{"k": 1, "open": true} {"k": 2, "open": false}"#), [NoteKind::UnreadTruths]);
    assert_eq!(notes(r#"{"k": 1, "open": 0} {"k": 2, "open": 2}"#), []);
    assert_eq!(notes("[ ]\n"), [NoteKind::Empty]);
}

#[test]
fn one_long_line_is_described_wherever_it_is_cut() {
    let text = format!("[{}]", [r#"{"名前": "東京都"}"#; 10_000].join(","));
    for length in 100_000..100_030 {
        let description = datalogo_data::describe(&text.as_bytes()[..length], &declared("", "bool")).unwrap();
        assert_eq!((&*description.names[0], &*description.first_rows[4][0]), ("名前", "東京都"));
    }
}
