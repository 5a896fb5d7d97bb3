use expect_test::expect;

use crate::{csv, edges, errors, roads, rows, with_header, with_value};

#[test]
fn columns_go_by_name() {
    let table = "~id,~from,~to,~label,dist:int\n7,1,3,route,809\n8,1,4,contains,\n";
    assert_eq!(rows(&with_value("dist_int", roads()), table), "1 3=809");
    assert_eq!(rows(&edges(), table), "1 3=true; 1 4=true");
    assert_eq!(rows(&roads(), "to,from\na,b\n"), "b a=0");
    assert_eq!(rows(&csv("id", "bool"), "~id,id,x,x\n1,2,3,4\n"), "2=true");
    assert_eq!(rows(&csv("année größe", "bool"), "GRÖSSE,Anne\u{301}e\n1,2\n"), "2 1=true");
    assert_eq!(rows(&csv("city", "nat"), "City\ncity,people\noslo,7\n"), "oslo=7");
    assert_eq!(rows(&edges(), "Roads, 2024\n\nfrom,to\na,2024\n"), "a 2024=true");
    assert_eq!(rows(&csv("", "nat"), "total\n7\n"), "=7");
}

#[test]
fn first_rows_that_are_evidently_data() {
    assert_eq!(rows(&edges(), "a,b\nb,c\n"), "a b=true; b c=true");
    assert_eq!(rows(&edges(), "from,b\nb,c\n"), "from b=true; b c=true");
    assert_eq!(rows(&edges(), "ann,31\n"), "ann 31=true");
    assert_eq!(rows(&edges(), "n1,x\nn20,y\n"), "n1 x=true; n20 y=true");
    assert_eq!(rows(&edges(), "1,2,x\n3,4,y\n"), "1 2=true; 3 4=true");
    assert_eq!(rows(&roads(), "a,b,inf\n"), "a b=inf");
    assert_eq!(rows(&roads(), "a,b,\nb,c,2\n"), "b c=2");
}

#[test]
fn first_rows_that_are_unclear() {
    let tables = [
        "ann,oslo\nbob,rome\n",
        "src,dst\n1,2\n",
        "src,dst,km\na,b,1\n",
        "x,y\ny,z\nto,from\nz,x\nw,y\n",
        "from,2023,2024\na,5,6\n",
    ];
    expect![[r#"
        ?1:: cannot tell whether the first row (`ann`, `oslo`) is data: it does not name the declared columns | add `with header` to skip it and take the columns by position, or `without header` to read it
        ?1:: cannot tell whether the first row (`src`, `dst`) is data: it does not name the declared columns, yet `src` is not a number like the cells below it | add `with header` to skip it and take the columns by position, or `without header` to read it
        ?1:: cannot tell whether the first row (`src`, `dst`, `km`) is data: it does not name the declared columns, yet `km` is not a value | add `with header` to skip it and take the columns by position, or `without header` to read it
        ?3:: this row names the declared columns, but 2 rows above it read as data, from line 1 (`x`, `y`) | if it is the header, move it to the top, or add `with header` to skip all above it; if it is data, add `without header`
        ?1:: the header has no column `to`; it has `from`, `2023`, `2024` | if this row is data, add `without header`; if not, use one of those names, or rename the column
    "#]].assert_eq(&errors(&roads(), &tables));
    assert_eq!(rows(&with_header(true, roads()), "Roads\nsrc,dst,km\na,b,1\n"), "a b=1");
    assert_eq!(rows(&with_header(true, roads()), "1,2,3\n4,5,6\n"), "4 5=6");
    assert_eq!(rows(&with_header(true, roads()), "from,dst,km\na,b,1\n"), "a b=1");
    assert_eq!(rows(&with_header(false, edges()), "from,to\nann,oslo\n"), "from to=true; ann oslo=true");
}

#[test]
fn titles_are_skipped() {
    for title in ["Roads", "Roads,,", "Year,2024", ",,km", "city,city,length in km", "origin,end,no", "Total,,3"] {
        assert_eq!(rows(&roads(), format!("{title}\nfrom,to,km\na,b,1\n")), "a b=1", "{title}");
    }
    for title in ["Roads", "Roads,", "Source:,OSM", "# Roads, 2024", "Roads, 2024\n"] {
        assert_eq!(rows(&edges(), format!("{title}\nfrom,to\na,b\n")), "a b=true", "{title}");
    }
    assert_eq!(rows(&edges(), "city,city,km\nfrom,to,length\na,b,1\n"), "a b=true");
    assert_eq!(rows(&csv("from", "bool"), "Roads,,\nfrom,to,km\na,b,1\n"), "a=true");
}

#[test]
fn data_above_a_header_is_not_skipped() {
    let sorted = ["Aspen,Elm,12\nFrom,To,Km\nGum,Elm,3\n", "Roads\na,b,inf\n\nc,d,2\nfrom,to,km\n"];
    let mut report = errors(&roads(), &sorted) + &errors(&with_value("km", roads()), &sorted[..1]);
    let long: String = (0..2000).map(|row| format!("a{row},b{row}\n")).collect();
    report += &errors(&edges(), &["Aspen,Birch\nFrom,To\nGum,Elm\n", "1,2\nfrom,to\n", &format!("{long}From,To\n")]);
    expect![[r#"
        2:: this row names the declared columns, but 1 row above it reads as data, from line 1 (`Aspen`, `Elm`, `12`) | if it is the header, move it to the top, or add `with header` to skip all above it
        5:: this row names the declared columns, but 2 rows above it read as data, from line 2 (`a`, `b`, `inf`) | if it is the header, move it to the top, or add `with header` to skip all above it
        2:: this row names the declared columns, but 1 row above it reads as data, from line 1 (`Aspen`, `Elm`, `12`) | if it is the header, move it to the top, or add `with header` to skip all above it
        ?2:: this row names the declared columns, but 1 row above it reads as data, from line 1 (`Aspen`, `Birch`) | if it is the header, move it to the top, or add `with header` to skip all above it; if it is data, add `without header`
        ?2:: this row names the declared columns, but 1 row above it reads as data, from line 1 (`1`, `2`) | if it is the header, move it to the top, or add `with header` to skip all above it; if it is data, add `without header`
        2001:: this row names the declared columns, but the rows above it read as data | if it is the header, move it to the top; if it is data, add `without header`
    "#]].assert_eq(&report);
    assert_eq!(rows(&with_header(true, roads()), sorted[0]), r#""Gum" "Elm"=3"#);
}

#[test]
fn data_that_holds_the_declared_names_is_not_skipped() {
    let (spec, table) = (csv("u v", "trop"), "s,t,1\nu,v,2\nv,w,3\n");
    let headed = format!("src,dst,km\n{table}");
    expect![[r#"
        ?2:: this row names the declared columns, but 1 row above it reads as data, from line 1 (`s`, `t`, `1`) | if it is the header, move it to the top, or add `with header` to skip all above it; if it is data, add `without header`
        ?1:: cannot tell whether this row (`u`, `v`, `2`) is data: it names the declared columns, yet `2` is a value | add `with header` to skip it, or `without header` to read it
        ?1:: cannot tell whether this row (`u`, `v`, `0`) is data: it names the declared columns, yet `0` is a value | add `with header` to skip it, or `without header` to read it
        ?1:: cannot tell whether the first row (`src`, `dst`, `km`) is data: it does not name the declared columns, yet `km` is not a value | add `with header` to skip it and take the columns by position, or `without header` to read it
    "#]].assert_eq(&errors(&spec, &[table, "u,v,2\ns,t,1\n", "u,v,0\nv,w,1\n", &headed]));
    assert_eq!(rows(&with_header(false, spec.clone()), table), "s t=1; u v=2; v w=3");
    assert_eq!(rows(&with_header(true, spec), headed), "s t=1; u v=2; v w=3");
    for name in ["0", "2024"] {
        assert_eq!(rows(&csv("city", "nat"), format!("city,{name}\noslo,7\n")), "oslo=7");
    }
}

#[test]
fn row_numbers_are_no_column() {
    for (header, first) in [("", 0), ("Unnamed: 0", 0), ("\"\"", 1)] {
        let second = first + 1;
        let table = format!("{header},from,to,km\n{first},a,b,5\n{second},b,c,6\n");
        assert_eq!(rows(&roads(), &table), "a b=5; b c=6");
        assert_eq!(rows(&csv("_ _", "trop"), table), "a b=5; b c=6");
        assert_eq!(
            rows(&csv("from to", "nat"), format!("{header},from,to\n{first},a,b\n{second},b,c\n")),
            "a b=1; b c=1"
        );
    }
    assert_eq!(rows(&roads(), ",Unnamed: 0,from,to,km\n0,0,a,b,5\n"), "a b=5");
    assert_eq!(rows(&csv("_", "nat"), ",count\n0,5\n1,7\n"), "0=5; 1=7");
    let tables = ["Unnamed: 0,from,to\n3,a,b\n9,b,c\n", "\"from\",\"to\",\"km\"\n\"1\",\"a\",\"b\",5\n"];
    expect![[r#"
        1:: column 1 is left over for the value, but has no name | name it in the header if it is the value, and otherwise remove it
        2:4: this row has 4 cells (`1`, `a`, `b`, `5`), but the header has 3 | if the first cells are R's row names, write the table with `row.names = FALSE`, or start the header with a cell for them
    "#]].assert_eq(&errors(&roads(), &tables));
}

#[test]
fn column_numbers_above_text_are_a_header() {
    assert_eq!(rows(&edges(), "0,1\na,b\nb,c\n"), "a b=true; b c=true");
    assert_eq!(rows(&roads(), "0,1,2\na,b,5\n"), "a b=5");
    assert_eq!(rows(&roads(), ",0,1,2\n0,a,b,5\n1,b,c,6\n"), "a b=5; b c=6");
    assert_eq!(rows(&edges(), "0,1\n1,2\n"), "0 1=true; 1 2=true");
    expect![[r#"
        ?1:: cannot tell whether the first row (`0`, `1`) is data: it does not name the declared columns, yet `0` stands above text, as the number of a column would | add `with header` to skip it and take the columns by position, or `without header` to read it
    "#]].assert_eq(&errors(&edges(), &["0,1\nann,31\n"]));
}

#[test]
fn undeclared_relations() {
    assert_eq!(rows(&csv("_ _", "trop"), "src,dst,km\na,b,1\n"), "a b=1");
    assert_eq!(rows(&csv("_ _", "bool"), "src,dst\n1,2\n"), "1 2=true");
    assert_eq!(rows(&csv("_ _", "trop"), "a,b,1\n"), "a b=1");
    expect![[r#"
        ?1:: cannot tell whether the first row (`src`, `dst`) is data: no columns are declared | declare the relation with the header's names, or read the file `with header` or `without header`
    "#]].assert_eq(&errors(&csv("_ _", "bool"), &["src,dst\na,b\n"]));
}

#[test]
fn repeated_headers() {
    assert_eq!(rows(&edges(), "from,to\na,b\nfrom,to\nc,d\n"), "a b=true; c d=true");
    assert_eq!(rows(&csv("a b", "bool"), "a,b\na,b\nb,c\n"), "a b=true; b c=true");
    let words = csv("word", "bool");
    expect![[r#"
        ?3:: cannot tell whether `word` is data or the header again | remove it, or add `with header` to read every row below the first header as data
        ?7:: this row names the declared columns, but 6 rows above it read as data, from line 1 (`a`) | if it is the header, move it to the top, or add `with header` to skip all above it; if it is data, add `without header`
    "#]].assert_eq(&errors(&words, &["word\nwood\nword\n", "a\nb\nc\nd\ne\nf\nword\ng\n"]));
    assert_eq!(rows(&with_header(true, words), "word\nwood\nword\n"), "wood=true; word=true");
}

#[test]
fn a_second_header_in_another_order() {
    assert_eq!(rows(&csv("a b", "bool"), "a,b\nb,a\nb,c\n"), "b a=true; b c=true");
    assert_eq!(rows(&with_header(true, csv("a b", "bool")), "a,b\nb,a\n"), "b a=true");
    expect![[r#"
        ?4:: cannot tell whether `To`, `From` is data or a header in another order | put the columns below it in the first header's order, or add `with header` to read every row below the first header as data
    "#]].assert_eq(&errors(&edges(), &["From,To\na,b\n\nTo,From\nc,d\n"]));
}

#[test]
fn headers_that_do_not_fit() {
    let tables = [
        "Roads\nform,to,km\na,b,1\n",
        "from;target;km\na;b;1\n",
        "from,to,to\na,b,c\n",
        "from,to,km,Time (min),note\na,b,1,2,x\n",
        ",from,to\n7,a,b\n",
        "a,b,1,2\n",
    ];
    let mut report = errors(&roads(), &tables);
    report += &errors(&with_value("dist", roads()), &["from,to,dist:int\na,b,1\n", "a,b,1\n"]);
    report += &errors(&with_header(true, roads()), &["to,source,km\na,b,1\n"]);
    expect![[r#"
        2:: the header has no column `from`; it has `form`, `to`, `km` | did you mean `form`?
        1:: the header has no column `to`; it has `from`, `target`, `km` | use one of those names, or rename the column
        1:: columns 2 and 3 are both named `to` | rename one of them
        1:: more than one column could be the value: `km`, `Time (min)`, `note` | say which, as in `value time_min`
        1:: column 1 is left over for the value, but has no name | name it in the header if it is the value, and otherwise remove it
        1:: more than one column could be the value: 3 (`1`), 4 (`2`) | say which, as in `value 3`, or declare more key columns
        1:: the header has no column `dist`; it has `from`, `to`, `dist:int` | did you mean `dist_int`?
        0:: this table has no header in which to find `dist` | give its position instead, as in `value 3`, or add `with header` if the first row is one
        1:: the header has no column `from`; it has `to`, `source`, `km` | use one of those names, or rename the column
    "#]].assert_eq(&report);
}
