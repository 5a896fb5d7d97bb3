use datalogo_api::{Program, Table};
use datalogo_data::Cell;
use expect_test::expect;

use crate::rows_of;

const ROADS: &str = "rel R(from, to): trop.";

#[test]
fn unnamed_columns_go_by_position() {
    assert_eq!(rows_of(ROADS, Table::rows([("from", "to", 1), ("7", "b", 2)])), r#""7" b = 2; from to = 1"#);
    assert_eq!(rows_of(ROADS, Table::rows([("a", "b")])), "a b = 0");
    assert_eq!(rows_of(ROADS, Table::named_rows(["0", "1", "2"], [("a", "b", 2.5)])), "a b = 2.5");
    assert_eq!(rows_of(ROADS, Table::rows(Vec::<(i64, i64)>::new())), "");
    assert_eq!(rows_of(r#"rel R(a): trop from "absent.csv" value km skip 1."#, Table::rows([("a", 3)])), "a = 3");
}

#[test]
fn a_column_that_starts_with_nulls_is_still_the_value() {
    let rows = (0..10).map(|key| (key, key, (key == 9).then_some(4)));
    assert_eq!(rows_of(ROADS, Table::rows(rows)), "9 9 = 4");
}

#[test]
fn errors_name_the_table_the_row_and_the_column() {
    let errors = [
        rows_of(ROADS, Table::named_rows(["to", "From", "km"], [("a", "b", 1), ("b", "c", -1)])),
        rows_of(ROADS, Table::named_rows(["from", "dst"], [("a", "b")])),
        rows_of(ROADS, Table::rows([vec![1, 2, 3], vec![1, 2]])),
        rows_of(ROADS, Table::rows([(1,)])),
        rows_of(ROADS, Table::rows([(1, 2, 3, 4)])),
        rows_of(ROADS, Table::rows([Vec::<Cell>::new()])),
    ];
    expect![[r#"
        `R`, row 2, column km: `-1` is not a value of `trop`
        `R`: the header has no column `to`; it has `from`, `dst`
        `R`, row 2: this row has 2 cells, but the first row has 3
        `R`: it has 1 column for 2 keys
        `R`: more than one column could be the value: `3`, `4`
        `R`: it has no columns"#]]
    .assert_eq(&errors.join("\n"));
}

#[test]
fn clauses_need_no_file_if_a_table_is_given() {
    let source = "rel R(a): trop columns 2 value toll.";
    assert_eq!(rows_of(source, Table::named_rows(["km", "town", "toll"], [(1, "a", 2)])), "a = 2");
    let alone = Program::from_source(source).unwrap().check().unwrap();
    assert!(alone.iter().any(|it| it.is_error() && it.title().ends_with("names none")));
}

#[test]
fn a_table_declares_a_relation_that_is_only_used() {
    let weighted = "pops trop. D(Y) :- [Y = a] + D(X) * R(X, Y). // no line break";
    assert_eq!(rows_of(weighted, Table::rows([("a", "b", 2)])), "a b = 2");
    for names in
        [["from", "to", "km"], ["x", "X", "x"], ["sum", "not", "in"], ["2024", "a). R(1", ""], ["a_b", "ab", "c"]]
    {
        assert_eq!(rows_of(weighted, Table::named_rows(names, [("a", "b", 2)])), "a b = 2", "{names:?}");
    }
    assert_eq!(rows_of("pops nat. N() :- [R(_)].", Table::rows([("a",)])), "a");
    assert_eq!(rows_of(weighted, Table::rows([("a", "b", 2, 3)])), "no relation is named `R`");
    assert_eq!(rows_of("P(X) :- R(X).", Table::rows([("a", 2)])), "no relation is named `R`");
}

#[test]
fn why_cites_a_row() {
    let program = Program::from_source("pops trop. rel R(a). D(X) :- R(X).").unwrap();
    let program = program.with_table("R", Table::rows([("a", 1), ("b", 2)])).unwrap();
    assert!(program.why("D(b)").unwrap().to_string().contains("<R>:2"));
}
