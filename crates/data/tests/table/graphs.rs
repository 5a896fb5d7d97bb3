//! DIMACS and Matrix Market.

use datalogo_data::ValueColumn;
use expect_test::expect;

use super::*;

fn matrix(kind: &str, body: &str) -> String {
    outcome(&named("a", csv("i j", "real")), format!("%%MatrixMarket matrix {kind}\n% a comment\n\n{body}"))
}

#[test]
fn dimacs_problems() {
    let mut roads = named("a.gr", roads());
    assert_eq!(outcome(&roads, "c a\np sp 3 2\nc b\na 1 2 7\na 2 3 5\n"), "1 2=7; 2 3=5");
    assert_eq!(outcome(&roads, "p max 2 1\nn 1 s\nn 2 t\na 1 2 4\n"), "1 2=4");
    assert_eq!(outcome(&named("a.col", edges()), "c\np edge 3 2\ne 1 2\ne 3 1"), "1 2=true; 3 1=true");
    assert_eq!(outcome(&named("a.co", csv("id x y", "bool")), "p aux sp co 1\nv 1 -73 41\n"), "1 -73 41=true");
    let broken = [
        "p sp 3 2\na 1 2 7\n",
        "p sp 3 2\na 1 4 7\na 1 2\n",
        "p sp 3 1\nx 1 2 7\n",
        "p cnf 1 1\n1 0\n",
        "p min 2 1\na 1 2 0 4 9\n",
    ];
    expect![[r#"
        1: this line promises 2 entries, but the file has 1
        2: `4` is no node: the file has them from 1 to 3
        3: this line has 3 cells (`a`, `1`, `2`), but an entry of this file has 4
        2: this line starts with `x`, but an entry of this file with `a`
        1: this DIMACS file holds a formula, not a graph
        1: more than one column could be the value: `low`, `capacity`, `cost`"#]]
    .assert_eq(&broken.map(|text| outcome(&roads, text)).join("\n"));
    roads.value = Some(ValueColumn::Name("cost".into()));
    assert_eq!(outcome(&roads, broken[4]), "1 2=9");
}

#[test]
fn a_triangle_stands_for_the_other_and_the_diagonal_counts_once() {
    assert_eq!(matrix("coordinate real general", "2 3 2\n1 3 1.5e+00\n2 1 -.5\n"), "1 3=1.5; 2 1=-0.5");
    assert_eq!(matrix("coordinate integer symmetric", "2 2 2\n1 1 4\n2 1 5\n"), "1 1=4; 2 1=5; 1 2=5");
    assert_eq!(
        matrix("coordinate real skew-symmetric", "3 3 2\n2 1 1.234\n3 1 -2\n"),
        "2 1=1.234; 1 2=-1.234; 3 1=-2; 1 3=2"
    );
    assert_eq!(matrix("Coordinate Pattern Symmetric", "2 2 1\n2 1\n"), "2 1=1; 1 2=1");
}

#[test]
fn arrays_go_column_by_column() {
    assert_eq!(matrix("array real general", "2 2\n1\n2\n3\n4\n"), "1 1=1; 2 1=2; 1 2=3; 2 2=4");
    assert_eq!(
        matrix("array real symmetric", "3 3\n1\n2\n3\n4\n5\n6\n"),
        "1 1=1; 2 1=2; 1 2=2; 3 1=3; 1 3=3; 2 2=4; 3 2=5; 2 3=5; 3 3=6"
    );
    assert_eq!(matrix("array real skew-symmetric", "3 3\n1\n0\n3\n"), "2 1=1; 1 2=-1; 3 1=0; 1 3=0; 3 2=3; 2 3=-3");
}

#[test]
fn broken_matrices() {
    let broken = [
        matrix("coordinate complex general", "1 1 1\n1 1 1 1\n"),
        matrix("coordinate real", "1 1 1\n1 1 1\n"),
        matrix("coordinate real general", ""),
        matrix("coordinate real general", "2 2\n1 1 1\n"),
        matrix("coordinate real general", "2 2 1\n1 1 1\n2 2 2\n"),
        matrix("coordinate real general", "2 2 2\n0 1 1\n1 1 x\n"),
        matrix("coordinate real symmetric", "2 3 0\n"),
        matrix("array real general", "0 0\n1\n"),
        matrix("array real symmetric", "18446744073709551615 18446744073709551615\n1\n"),
    ];
    expect![[r#"
        1: this matrix is complex, and no value space has complex numbers
        1: this Matrix Market banner has nothing in place of `general`, `symmetric` or `skew-symmetric`
        0: this Matrix Market file ends before the line that gives its size
        4: this line (`2`, `2`) should give the numbers of rows, columns and entries
        4: this line promises 1 entry, but the file has 2
        5: `0` is no row: the file has them from 1 to 2
        6: `x` is not a value of `real`
        4: a symmetric matrix is square, but this one is 2 by 3
        4: this line promises 0 entries, but the file has 1
        4: no file can hold a matrix of this size"#]]
    .assert_eq(&broken.join("\n"));
}
