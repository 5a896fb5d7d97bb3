use datalogo_data::{Format, TableSpec};
use expect_test::expect;

use crate::{csv, errors, rows, with_value};

/// A table whose value column has these cells.
fn column(separator: char, cells: &[&str]) -> String {
    cells.iter().fold(format!("k{separator}v\n"), |table, cell| {
        format!("{table}a{separator}\"{}\"\n", cell.replace('"', "\"\""))
    })
}

#[track_caller]
fn values(space: &str, separator: char, cells: &[&str]) -> String {
    rows(&with_value("v", csv("k", space)), column(separator, cells)).replace("a=", "")
}

#[test]
fn numbers() {
    assert_eq!(values("real", ',', &["1e-3", "−2", "+3", ".5", "007", "1.234"]), "0.001; -2; 3; 0.5; 7; 1.234");
    assert_eq!(values("real", ',', &["1,234", "1,234.5", "12,34,567"]), "1234; 1234.5; 1234567");
    assert_eq!(values("real", ';', &["1.234", "1,234", "1.234,5", "1,5E3"]), "1234; 1.234; 1234.5; 1500");
    assert_eq!(rows(&csv("k", "real"), "a,2.5\nb,1.234\nc,-.5e1\n"), "a=2.5; b=1.234; c=-5");
    assert_eq!(values("real", ';', &["1.234", "0.125"]), "1.234; 0.125");
    assert_eq!(values("real", ',', &["1 234", "1\u{202f}234.5", "1'234'567"]), "1234; 1234.5; 1234567");
    assert_eq!(rows(&csv("k:number", "real"), "k;v\n0,5;1,234\n"), "0.5=1.234");
}

#[test]
fn unclear_numbers() {
    let tables = [
        column(',', &["7", "1,234"]),
        column(';', &["1.234"]),
        column(';', &["1.5", "2,5"]),
        "k;v\n1.234;0,5\n".into(),
        "k;v\n1,234;1\n".into(),
    ];
    expect![[r#"
        3:v: `1,234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`
        2:v: `1.234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`
        3:v: this column writes numbers in two ways: `1.5` on line 2 and `2,5` on line 3 | use one decimal mark throughout the column
        2:k: `1.234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`; if it is text, declare the column `: text`
        2:k: `1,234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`; if it is text, declare the column `: text`
    "#]].assert_eq(&errors(&csv("k", "real"), &tables));
}

#[test]
fn the_space_and_the_whole_column_tell_thousands_from_fractions() {
    assert_eq!(values("nat", ',', &["1,234", "25"]), "1234; 25");
    assert_eq!(values("int", ';', &["-1.234", "2.000"]), "-1234; 2000");
    assert_eq!(values("nat", ',', &["1.000", "250", "12.000"]), "1000; 250; 12000");
    assert_eq!(values("nat", ',', &["1.000", "12.000"]), "1; 12");
    assert_eq!(values("nat", ',', &["1.0", "12.0", "3"]), "1; 12; 3");
    assert_eq!(values("nat", ',', &["1.000", "25", "2500"]), "1; 25; 2500");
    assert_eq!(values("viterbi", ';', &["1,000", "1,000"]), "1; 1");
    assert_eq!(values("trop", ',', &["1,500", "25"]), "1500; 25");
    assert_eq!(values("trop", ',', &["1.234", "25"]), "1.234; 25");
    assert_eq!(rows(&with_value("v", csv("k", "trop")), "k,v,lat\na,\"1,234\",48.5\n"), "a=1234");
    assert_eq!(rows(&csv("k", "nat"), "k;v\n1.000;2\n1;3\n2.000.000;4\n"), "1000=2; 1=3; 2000000=4");
    assert_eq!(rows(&csv("k", "nat"), "k;v\n1.100;2\n1;3\n1.2;4\n"), "1.1=2; 1=3; 1.2=4");
    let spec = |space| with_value("v", csv("k", space));
    let whole = [column(';', &["1.000", "2.000"]), "k,v,lat\na,1.000,0.5\nb,25,1\n".into(), "k;v\n1.234;1\n".into()];
    let mut report = errors(&spec("nat"), &whole);
    let lengths = [&column(',', &["12.500", "987"]), "k,v,stops\na,\"1,234\",\"3,4\"\n", "k;v;day\na;1.234;24.12\n"];
    report += &errors(&spec("trop"), &lengths);
    expect![[r#"
        2:v: `1.000` may be 1000 or 1.000, and no other cell tells which | say which with `decimal "."` or `decimal ","`
        2:v: `1.000` may be 1000 or 1.000, and no other cell tells which | say which with `decimal "."` or `decimal ","`
        2:k: `1.234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`; if it is text, declare the column `: text`
        2:v: `12.500` may be 12500 or 12.500, and no other cell tells which | say which with `decimal "."` or `decimal ","`
        2:v: `1,234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`
        2:v: `1.234` may be 1234 or 1.234, and no other cell tells which | say which with `decimal "."` or `decimal ","`
    "#]].assert_eq(&report);
}

#[test]
fn words_sets_and_tuples() {
    assert_eq!(values("trop", ',', &["inf", "Infinity", "∞", "zero", "one", "bot"]), "inf; inf; inf; inf; 0; inf");
    assert_eq!(values("maxplus", ',', &["-inf", "−Inf"]), "-inf; -inf");
    for space in ["bool", "three", "four", "lifted(bool)"] {
        assert_eq!(values(space, ',', &["TRUE", "yes", "1", "No", "0", "f"]), "true; true; true; false; false; false");
    }
    assert_eq!(rows(&with_value("v", csv("k", "bool")), "k,v\n5,1\n6,0\n7,1\n"), "5=true; 6=false; 7=true");
    assert_eq!(values("four", ',', &["bot", "⊤"]), "bot; top");
    assert_eq!(values("trop_p(1)", ',', &["{3, 0}", "{}", "2"]), "{0, 3}; {}; {2}");
    assert_eq!(values("subsets(car, Bus, y)", ',', &["{y,car}", r#"{ "Bus" }"#]), r#"{car, y}; {"Bus"}"#);
    assert_eq!(values("product(trop, bool)", ',', &["(1.5, true)", "(inf,zero)"]), "(1.5, true); (inf, false)");
}

#[test]
fn values_that_the_space_lacks() {
    let cells = ["-1", "?", "5 km", "1,23,4", "(5)", "{1", "1e99999", "\u{1b}[31m\n!", &"{".repeat(100_000)];
    let mut report = errors(&csv("k", "trop"), &cells.map(|cell| column(',', &[cell])));
    report += &errors(&csv("k", "viterbi"), &["1,1\n2,2\n"]);
    report += &errors(&with_value("v", csv("k", "bool")), &["k,v\na,maybe\n"]);
    expect![[r#"
        2:v: `-1` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:v: `?` is not a value of `trop` | if it means that the row has no value, list it in a `missing` clause: `missing "?"`
        2:v: `5 km` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:v: `1,23,4` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:v: `(5)` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:v: `{1` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:v: written out, `1e99999` has more than 10000 digits | 
        2:v: `\u{1b}[31m\n!` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:v: `{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{…` is not a value of `trop` | the values of `trop` are numbers ≥ 0 and `inf`
        2:2: `2` is not a value of `viterbi` | the values of `viterbi` are numbers from 0 to 1
        2:v: `maybe` is not a value of `bool` | the values of `bool` are `true` and `false`; `yes` and `no`, or `1` and `0`, will do too
    "#]].assert_eq(&report);
}

#[test]
fn keys() {
    let keys = |column: &str, cells: &str| rows(&csv(column, "bool"), format!("k\n{cells}\n")).replace("=true", "");
    assert_eq!(keys("k", "-12\n3.50\n0\n−4\n\"5\"\n98765432109876543210"), "-12; 3.5; 0; -4; 5; 98765432109876543210");
    assert_eq!(keys("k", "007\n1E5\n+1\nINF\nNAN\n.5\n5."), r#""007"; "1E5"; "+1"; "INF"; "NAN"; ".5"; "5.""#);
    assert_eq!(keys("k", "\"1,5\"\n12\u{a0}345\n1.234\ne\u{301}"), r#""1,5"; "12 345"; 1.234; é"#);
    assert_eq!(keys("k:text", "12\n 1.0 \n\" a\""), r#""12"; "1.0"; " a""#);
    assert_eq!(keys("k:number", "007\n1E5\n12 345"), "7; 100000; 12345");
    assert_eq!(rows(&csv("k:text", "nat"), "k,v\n,1\n"), r#"""=1"#);
    expect![[r#"
        2:k: `x` is not a number | correct it, or remove `: number` from the column
    "#]]
    .assert_eq(&errors(&csv("k:number", "nat"), &["k,v\nx,1\n"]));
}

#[test]
fn keys_with_decimal_commas() {
    let spec = csv("k", "real");
    assert_eq!(rows(&spec, "k;v\n3,5;1\nx;2\n1.234;3\n10.0.0.1;4\n"), r#"3.5=1; x=2; 1234=3; "10.0.0.1"=4"#);
    assert_eq!(rows(&spec, "k\tv\n3,5\t1,5\n"), "3.5=1.5");
    assert_eq!(rows(&spec, "k;v\n1,234;0.5\n"), r#""1,234"=0.5"#);
    assert_eq!(rows(&TableSpec { format: Format::Facts, ..spec }, "3,5\t1,5\n"), r#""3,5"=1.5"#);
}
