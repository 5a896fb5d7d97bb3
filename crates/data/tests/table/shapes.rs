use std::path::Path;

use datalogo_data::{Format, TableSpec, read_table};
use expect_test::expect;

use crate::{csv, edges, errors, roads, rows};

#[test]
fn untidy_tables_give_the_rows_of_their_clean_twin() {
    for table in [
        "from,to,km\na,b,1.5\nb,c,2\n",
        "from,to,km\r\na,b,1.5\r\nb,c,2",
        "from,to,km\ra,b,1.5\rb,c,2\r\u{1a}",
        "from;to;km\na;b;1,5\nb;c;2\n",
        "from\tto\tkm\na\tb\t1,5\nb\tc\t2\n",
        "from|to|km\na|b|1.5\nb|c|2\n",
        "sep=;\nfrom;to;km\na;b;1,5\nb;c;2\n",
        "\"sep=:\"\r\na:b:1.5\nb:c:2\n",
        "\"from\", \"to\" ,\"km\"\n\"a \",\"b\",\"1,5\"\n\u{a0}b\u{a0}, c ,\t2\n",
        "Roads, by length\nExported,2024-05-01\n\nfrom,to,km\na,b,1.5\n,,\n  \nb,c,2\n\n",
        "\"Big\" roads;;\nfrom;to;km\na;b;1,5\nb;c;2\n",
        "from,to,km,\na,b,1.5,\nb,c,2,,\n",
        ",from,,to,km\n,a,,b,1.5\n,b,,c,2\n",
        "from,to,km\na,b,1.5\n\u{feff}from,to,km\nFROM,TO,KM\nb,c,2\n",
        "KM,~To,From \n1.5,b,a\n2,c,b\n",
        "a,b,1.5\nb,c,2\n",
        "a,b,1.5,\nb,c,2,\n",
        "a;b;1,5\nb;c;2\n",
        "a\tb\t1.5\nb\tc\t2\n",
    ] {
        assert_eq!(rows(&roads(), table), "a b=1.5; b c=2", "{table:?}");
    }
}

#[test]
fn separators_inside_cells_do_not_mislead() {
    assert_eq!(rows(&roads(), "a;b;1,5\nb;c;2,5\n"), "a b=1.5; b c=2.5");
    assert_eq!(rows(&edges(), "a;x,b;y\nb;y,c;z\n"), r#""a;x" "b;y"=true; "b;y" "c;z"=true"#);
    assert_eq!(rows(&edges(), "Li, B;Oslo\nNg, A;Oslo\n"), r#""Li, B" "Oslo"=true; "Ng, A" "Oslo"=true"#);
    let names = TableSpec { format: Format::Tsv, ..csv("name", "bool") };
    assert_eq!(rows(&names, "name\nLi, B\n"), r#""Li, B"=true"#);
}

#[test]
fn quotes() {
    let table = "from,to\r\n\"a,b\",\"x\r\n\"\"y\"\"\"\r\n5\" nail,\"Al\" Y\r\n";
    assert_eq!(rows(&edges(), table), r#""a,b" "x\n\"y\""=true; "5\" nail" "\"Al\" Y"=true"#);
    let facts = TableSpec { format: Format::Facts, ..edges() };
    assert_eq!(rows(&facts, "from\tto\n\"a\t\"b,c\"\n"), r#"from to=true; "\"a" "\"b,c\""=true"#);
}

#[test]
fn rows_keep_their_lines_repeats_and_zeros() {
    let table = read_table(b"T\n\nfrom,to,km\r\n\"a\nb\",c,1\n1,2,3\r\n\n1,2,\n1,2,3\n1,2,inf", &roads()).unwrap();
    assert_eq!((0..table.facts.len()).map(|row| table.facts.origin(row)).collect::<Vec<_>>(), [4, 6, 9, 10]);
    assert_eq!(table.empty_values, 1);
}

#[test]
fn a_row_called_total_may_be_data() {
    assert_eq!(rows(&csv("k", "nat"), "a,1\nb,2\ntotal,4\n"), "a=1; b=2; total=4");
    assert_eq!(rows(&csv("k:text", "nat"), "a,1\nb,2\ntotal,3\n"), "a=1; b=2; total=3");
}

#[test]
fn totals_are_refused_in_any_language_at_either_end() {
    let is_refused = |table: String| {
        read_table(table.as_bytes(), &csv("k", "real")).is_err_and(|error| error.message.contains("adds up the rows"))
    };
    for label in ["All", "Gesamtergebnis", "Total général", "Totale complessivo", "Общий итог", "総計"] {
        assert!(is_refused(format!("k,v\na,1\nb,2\n{label},3\n")), "{label}");
        assert!(is_refused(format!("k,v\n{label},3\na,1\nb,2\n")), "{label}");
        assert!(!is_refused(format!("k,v\na,1\nb,2\n{label},4\n")), "{label}");
    }
    assert!(is_refused("k,v\na,0.33\nb,0.33\nc,0.33\nTotal,1.00\n".into()));
    assert!(!is_refused("k,v\na,0.33\nb,0.33\nTotal,0.7\n".into()));
}

#[test]
fn a_column_of_truth_values_that_bool_leaves_unread_is_told_of() {
    let note = |table: &str| read_table(table.as_bytes(), &edges()).unwrap().unread_truths;
    expect!["column `is_open` is false in 2 rows, but a `bool` relation takes every row unless it is declared with `value is_open`"].assert_eq(&note("from,to,Is Open\na,b,yes\n1,2,0\nb,c,\nc,d,FALSE\n").unwrap());
    for table in
        ["from,to,x\na,b,yes\n", "from,to,x\n1,2,0\n2,3,2\n", "from,to,x\na,b,no\nb,c,?\n", "from,to,x,y\na,b,no,no\n"]
    {
        assert_eq!(note(table), None, "{table}");
    }
}

#[test]
fn empty_tables() {
    for table in ["", "\n,,\n", "from,to,km\n", "\u{feff}"] {
        assert_eq!(rows(&roads(), table), "");
    }
}

#[test]
fn broken_rows() {
    let tables = [
        "from,to,km\na,\"b,1\nb,c,2\n",
        "from,to,km\na,\"b,1\n\"b\",c,2\n",
        "from,to,km\na,b\n",
        "from,to,km,\na,b,1,5\n",
        "1,2\n2,3,4\n",
        "from,to,km\na,b,1\nb,c,2.5\nTotal:,all,3.5\n",
        "Roads\na,b,1\nb,c,2\n",
    ];
    expect![[r#"
        2:2: the quote that opens `"b` is not closed at the end of a cell | close it; a quote inside a quoted cell is written twice, as in `"a ""b"""`
        2:2: the quote that opens `"b` is not closed at the end of a cell | close it; a quote inside a quoted cell is written twice, as in `"a ""b"""`
        2:km: this row has 2 cells (`a`, `b`), but the header has 3 | add the missing cells, even if they are empty, or remove the row
        2:4: this row has 4 cells (`a`, `b`, `1`, `5`), but the header has 3 | put quotes round a cell that holds the separator, or remove the extra cells
        2:3: this row has 3 cells (`2`, `3`, `4`), but the first row has 2 | if the first row only gives sizes, add `skip 1`; else put quotes round a cell that holds the separator
        4:from: the row `Total:` adds up the rows above it | remove it, or declare the column `: text` to read it as data
        1:: `Roads` has fewer cells than the rows below it, and no header follows | complete or remove it, or put a header with the declared names below it
    "#]].assert_eq(&errors(&roads(), &tables));
}

#[test]
fn formats_go_by_extension() {
    let formats = ["a.CSV", "a.b.tsv", "A.Facts", "a.txt", "csv"].map(|path| Format::of_path(Path::new(path)));
    assert_eq!(formats, [Some(Format::Csv), Some(Format::Tsv), Some(Format::Facts), None, None]);
}

#[test]
fn a_long_table_of_numbers_keeps_its_rows_and_their_lines() {
    let row = |row: usize| {
        let value = ["1", "1", "1", "2.5", "-0.125"][row % (1 + row / 600)];
        format!("{row},-{},{value}{}", row + 1, if row % 700 == 699 { "\r\n\n" } else { "\n" })
    };
    let table: String = (0..3000).map(row).collect();
    let read = |table: &str| read_table(table.as_bytes(), &csv("a b", "minplus")).unwrap();
    // A space keeps a row off the fast path.
    assert!(read(&table) == read(&table.replace(',', ", ")));
    assert_eq!(read(&table).facts.origin(2999), 3004);
}

#[test]
fn a_stated_separator_is_no_part_of_a_number() {
    assert_eq!(rows(&edges(), "sep=.\nfrom.to\n1.5\n"), "1 5=true");
    assert!(errors(&edges(), &["sep=.\nfrom.to\n1.5.2\n"]).contains("this row has 3 cells"));
}
