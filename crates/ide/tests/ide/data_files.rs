//! Hover, completion and the action on the path of a data file.

use std::io::Write;
use std::path::Path;

use datalogo_ide::{completions, data_file_at, declarations, hover_on_path};
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

type File = (&'static str, Vec<u8>);

fn text(name: &'static str, text: &str) -> File {
    (name, text.into())
}

/// One of the files with which the reader is tested.
fn sample(name: &'static str) -> File {
    (name, std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../data/tests/formats/files").join(name)).unwrap())
}

fn gzip(name: &'static str, text: &str) -> File {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    (name, packed.finish().unwrap())
}

fn database() -> File {
    let folder = tempfile::tempdir().unwrap();
    let tables = "CREATE TABLE roads(src, dst, km); INSERT INTO roads VALUES ('a', 'b', 2.5);
        CREATE TABLE \"big towns\"(name, photo); INSERT INTO \"big towns\" VALUES ('a', x'00ff');";
    rusqlite::Connection::open(folder.path().join("map.db")).unwrap().execute_batch(tables).unwrap();
    ("map.db", std::fs::read(folder.path().join("map.db")).unwrap())
}

fn beside(program: &str, (name, bytes): &File) -> Fixture {
    let fixture = Fixture::new(program);
    std::fs::write(fixture.checked.root().path.with_file_name(name), bytes).unwrap();
    fixture
}

/// The programs that the actions give, each of which must read rows and have no diagnostic.
fn declared(program: &str, file: &File) -> String {
    let fixture = beside(program, file);
    let tables = fixture.host.tables();
    tables.drafts(&data_file_at(&fixture.checked, fixture.cursor).unwrap());
    let apply = |action: datalogo_ide::Declare| {
        let mut text = fixture.checked.root().text.to_string();
        text.replace_range(std::ops::Range::<usize>::from(action.edit.span.range), &action.edit.replacement);
        let loaded = beside(&text, file).studied().loaded;
        assert!(loaded.diagnostics.is_empty(), "{text}{}", loaded.diagnostics[0].message());
        assert!(!loaded.tables[0].facts.is_empty(), "{text}");
        text
    };
    declarations(&fixture.checked, &tables, fixture.cursor).into_iter().map(apply).collect()
}

#[test]
fn the_declaration_of_each_format_reads_its_file() {
    let files = [
        text("roads.csv", "From,To,km\na,b,2.5\nb,c,1\n"),
        text("open.csv", "shop,value\na,true\nb,false\n"),
        text("settings.csv", "name,value\ncolour,red\nsize,large\n"),
        text("air.csv", "\"\",\"Day\",\"Ozone\"\n\"1\",5,41\n\"2\",6,NA\n"),
        text("staff.csv", "id,boss,note,unused\n1,,,\n2,1,new,\n"),
        text("odd.csv", "2020,a,a,not,dist:int,%\nx,y,z,w,-3,v\nq,r,s,t,4,u\n"),
        text("zips.tsv", "zip\ttown\n02134\tBoston\n90210\tLA\n"),
        text("parts.csv", "part;sub;qty\ncar;wheel;4\nwheel;rim;1,5\n"),
        text("wiki-Vote.txt", "# A graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n"),
        text("graph.e", "1 2 0.5\n2 3 1.5\n"),
        text("routes.dat", "2B,410,AER,3\n2B,\\N,ASF,7\n"),
        text("edge.facts", "a\tb\nc\td\n"),
        text("roads.gr", "c roads\np sp 2 1\na 1 2 7\n"),
        text("ring.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 -0.5\n"),
        text("legs.ndjson", "{\"from\": \"a\", \"to\": \"b\", \"cost\": 3, \"more\": {\"a\": 1}}\n"),
        text("2020.json", "[{\"id\": 1, \"p\": 0.5}, {\"id\": 2, \"p\": null}]"),
        text("long.csv", &format!("src,dst\n{}", "1000000,2000000\n".repeat(70_000))),
        gzip("links.tsv.gz", "src\tdst\tcapacity\n1\t2\t10\n"),
        sample("roads-pandas.parquet"),
        sample("types.parquet"),
        sample("roads.xlsx"),
        sample("sheets.xlsx"),
        database(),
    ];
    let declare = |file: &File| Some(declared(&format!("\"$0{}\"", file.0), file)).filter(|it| !it.is_empty());
    expect![[r#"
        rel Roads(from, to): trop from "roads.csv" value km.
        rel Open(shop): bool from "open.csv" value value.
        rel Settings(name, value): bool from "settings.csv".
        rel Air(day, ozone: number): bool from "air.csv".
        rel Staff(id, boss, note: text): bool from "staff.csv".
        rel Odd("2020", a, a3, not, key6): minplus from "odd.csv" columns 1, 2, 3, 4, 6 value 5 with header.
        rel Zips(zip: text, town): bool from "zips.tsv".
        rel Parts(part, sub): nnreal from "parts.csv" value qty.
        rel WikiVote(from_node_id, to_node_id): bool from "wiki-Vote.txt".
        rel Graph(key1, key2): trop from "graph.e".
        rel Routes(key1, key2: number, key3, key4): bool from "routes.dat".
        rel Edge(key1, key2): bool from "edge.facts".
        rel Roads(from, to): trop from "roads.gr" value weight.
        rel Ring(row, column): real from "ring.mtx" value value.
        rel Legs(from, to): trop from "legs.ndjson" value cost.
        rel Table2020(id): viterbi from "2020.json" value p.
        rel Long(src, dst): bool from "long.csv".
        rel Links(src, dst): maxmin from "links.tsv.gz" value capacity.
        rel RoadsPandas(from: text, to): trop from "roads-pandas.parquet" value km.
        rel Types(i8, i64, u16, u32, u64, small, wide, vast, f32, f64: text, flag, word, day, clock, moment, instant, after): bool from "types.parquet".
        rel Roads(from, to): trop from "roads.xlsx" value km.
        rel Titled(from, to, km: text): bool from "sheets.xlsx" table "Titled".
        rel Bare(key1, key2): trop from "sheets.xlsx" table "Bare".
        rel Totals(town, people): bool from "sheets.xlsx" table "Totals".
        rel Roads(src, dst): trop from "map.db" table "roads" value km.
        rel BigTowns(name): bool from "map.db" table "big towns".
    "#]].assert_eq(&files.iter().map(|file| declare(file).expect(file.0)).collect::<String>());
}

#[test]
fn the_action_keeps_the_name_and_what_is_said_of_the_file() {
    let file = text("a.txt", "junk\nsrc:dst\n1:2\n?:3\n");
    let programs = [
        "rel Link(x): trop from \"a$0.txt\" skip 1 separator \":\" missing \"?\", \"-\" value y acyclic.\nB(1).",
        "A(1).\nfrom \"a$0.txt\" skip 1 separator \":\"\nB(1).",
        "rel Link from \"a$0.txt\" /* stays */ skip 1.",
        "rel Link(src, dst): bool from \"a$0.txt\" skip 1 separator \":\" missing \"?\".",
        "rel Link from \"none$0.txt\".",
    ];
    expect![[r#"
        rel Link(src, dst): bool from "a.txt" skip 1 separator ":" missing "?", "-" acyclic.
        B(1).
        --
        A(1).
        rel A2(src: text, dst): bool from "a.txt" skip 1 separator ":".
        B(1).
        --
        --
        --
    "#]]
    .assert_eq(&programs.map(|program| declared(program, &file)).join("--\n"));
}

fn check_hover(program: &str, file: &File, expected: Expect) {
    let fixture = beside(program, file);
    let tables = fixture.host.tables();
    tables.describe(&data_file_at(&fixture.checked, fixture.cursor).unwrap());
    let hover = hover_on_path(&fixture.checked, &tables, Some(&fixture.studied()), fixture.cursor).unwrap();
    expected.assert_eq(&hover.markdown);
}

#[test]
fn hover_tells_how_a_file_was_understood() {
    let file = gzip("roads.gz", "# roads\nfrom;to;km\na;b;2,5\nb;;1\nc;東京;NA\n");
    check_hover(
        "rel Road(from, to): trop from \"ro$0ads.gz\" separator \";\".",
        &file,
        expect![[r##"
        **Delimited text**, compressed with gzip. 1 row read, 1 left out for a missing key, 1 left out for a missing value.

        Declared: `separator ";"`. Guessed: `with header` (on line 2), `comment "#"`, `encoding "utf-8"`.

        Keys: `from` (column 1), `to` (column 2). Value: `km` (column 3).

        ```text
        from  to    km
        a     b     2,5
        b           1
        c     東京  NA
        ```"##]],
    );
    check_hover(
        "rel Road(src, dst) from \"m$0ap.db\" table \"roads\".",
        &database(),
        expect![[r#"
        **A SQLite database**. 1 row read.

        Tables: `roads`, `big towns`.

        Keys: `src` (column 1), `dst` (column 2). Value: none, so every row is `one`.

        ```text
        src  dst  km
        a    b    2.5
        ```"#]],
    );
    check_hover(
        "rel Road(src, dst) from \"m$0ap.db\".",
        &database(),
        expect!["This file cannot be read: this file has several tables: `roads`, `big towns`."],
    );
}

#[test]
fn hover_shows_a_file_that_its_declaration_does_not_fit() {
    check_hover(
        "rel Road(form, to) from \"$0a.csv\".",
        &text("a.csv", "from,to\n1,2\n"),
        expect![[r#"
        **Delimited text**. Its rows are not read, because of an error.

        Guessed: `separator ","`, `with header` (on line 1), `encoding "utf-8"`.

        ```text
        from  to
        1     2
        ```"#]],
    );
}

#[test]
fn cells_and_names_stay_text() {
    let file = text("a.csv", "`[x](http://a)`,<b>\n\"```\n![i](u)\",\u{1b}[31m<img src=x> and a long tail\n");
    check_hover(
        "rel R(a, b) from \"$0a.csv\" with header columns 1, 2.",
        &file,
        expect![[r#"
        **Delimited text**. 1 row read.

        Declared: `with header` (on line 1). Guessed: `separator ","`, `encoding "utf-8"`.

        Keys: `` `[x](http://a)` `` (column 1), `<b>` (column 2). Value: none, so every row is `one`.

        ````text
        `[x](http://a)`  <b>
        ```\n![i](u)     \u{1b}[31m<img src=x> and a l…
        ````"#]],
    );
}

#[test]
fn completion_offers_columns_and_tables() {
    let cases = [
        ("rel R($0) from \"a.txt\" separator \":\".", text("a.txt", "src:Dst Id:2020\n1:2:3\n")),
        ("rel R(src, $0) from \"a.json\".", text("a.json", "[{\"src\": 1, \"dst\": 2}]")),
        ("rel R(from): trop from \"roads-snappy.parquet\" value $0", sample("roads-snappy.parquet")),
        ("rel R($0) from \"roads.xlsx\".", sample("roads.xlsx")),
        ("rel R(d$0) from \"map.db\" table \"roads\".", database()),
        ("rel R(a) from \"map.db\" table $0", database()),
        ("rel R(a) from \"map.db\" table \"b$0\".", database()),
        ("rel R(a) from \"sheets.xlsx\" table \"$0", sample("sheets.xlsx")),
    ];
    let draw = |(program, file): &(&str, File)| {
        let fixture = beside(program, file);
        let tables = fixture.host.tables();
        let complete = || completions(&fixture.checked, &tables, fixture.cursor);
        // Only text is read on the spot.
        assert_eq!(complete().is_incomplete, !file.0.starts_with("a."), "{program}");
        tables.describe(&data_file_at(&fixture.checked, fixture.cursor).unwrap());
        let found = complete();
        let texts = Vec::from_iter(found.items.iter().map(|item| &*item.text));
        format!("{program}  ⇒ «{}» {}\n", &fixture.checked.root().text[found.range], texts.join(" "))
    };
    expect![[r#"
        rel R($0) from "a.txt" separator ":".  ⇒ «» src dst_id "2020"
        rel R(src, $0) from "a.json".  ⇒ «» dst
        rel R(from): trop from "roads-snappy.parquet" value $0  ⇒ «» to km
        rel R($0) from "roads.xlsx".  ⇒ «» from to km
        rel R(d$0) from "map.db" table "roads".  ⇒ «d» dst
        rel R(a) from "map.db" table $0  ⇒ «» "roads" "big towns"
        rel R(a) from "map.db" table "b$0".  ⇒ «"b"» "big towns"
        rel R(a) from "sheets.xlsx" table "$0  ⇒ «"» "Titled" "Bare" "Dates" "Errors" "Totals" "Far" "Empty"
    "#]]
    .assert_eq(&cases.iter().map(draw).collect::<String>());
}
