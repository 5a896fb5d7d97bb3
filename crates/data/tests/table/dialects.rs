//! Text under any name, and the clauses that say how it is written.

use datalogo_data::{DecimalMark, NoteKind, Separator, ValueColumn, describe, encoding_named};
use expect_test::expect;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

#[test]
fn public_edge_lists_read_as_downloaded() {
    let snap = "# Directed graph: a.txt\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n";
    let spaced = "# Nodes: 3, Edges: 2\n# FromNodeId    ToNodeId\n0\t1\n# more\n1\t2\n";
    let konect = "% sym unweighted\n% 2 3 3\n0 1 \n1 2 \n";
    let aligned = "  0   1\r\n\r\n  1\t 2\r\n#1 3\r\n";
    for text in
        [snap, spaced, konect, aligned, "0|1\n1|2\n", "0::1\n1::2\n", "from to\n0 1\n1 2", "#to from\n1 0\n2 1\n"]
    {
        for name in ["a.txt", "a.e", "out"] {
            assert_eq!(outcome(&named(name, edges()), text), "0 1=true; 1 2=true", "{text}");
        }
    }
    for name in ["a.csv", "a.tsv"] {
        assert_eq!(outcome(&named(name, edges()), snap), "0 1=true; 1 2=true");
    }
    let mut declaration = named("a.txt", edges());
    assert_eq!(describe(snap.as_bytes(), &declaration).unwrap().names, ["FromNodeId", "ToNodeId"]);
    assert_eq!(describe(konect.as_bytes(), &declaration).unwrap().names, ["", ""]);
    declaration.header = Some(true);
    assert_eq!(outcome(&declaration, snap), "0 1=true; 1 2=true");
}

#[test]
fn blanks_separate_only_where_nothing_else_does() {
    let (roads, names) = (named("a.txt", roads()), named("a.txt", csv("name", "bool")));
    assert_eq!(outcome(&roads, "1 2\t5\n2 3\t6\n"), "1 2=5; 2 3=6");
    assert_eq!(outcome(&roads, "1 2 0,5\n2 3 1,5\n"), "1 2=0.5; 2 3=1.5");
    assert_eq!(outcome(&roads, "\"New York\" b 1\nb c 2\n"), r#""New York" b=1; b c=2"#);
    assert_eq!(outcome(&roads, "New York\tb\t1\nb\tLa Paz\t2\n"), r#""New York" b=1; b "La Paz"=2"#);
    assert_eq!(outcome(&names, "name\nAnn Lee\nBo Li\n"), r#""Ann Lee"=true; "Bo Li"=true"#);
    assert_eq!(outcome(&named("a.txt", csv("name", "nat")), "ann 3\nbo 4\n"), "ann=3; bo=4");
}

#[test]
fn a_key_may_start_with_a_comment_mark() {
    for name in ["a.csv", "a.txt"] {
        let tags = named(name, csv("tag", "nat"));
        for text in ["#a,1\nb,2\n", "tag,n\n#a,1\nb,2\n", "# Tags\ntag,n\n#a,1\n# more\nb,2\n", "#,tag\n1,#a\n2,b\n"] {
            assert_eq!(outcome(&tags, text), r##""#a"=1; b=2"##, "{text}");
        }
        assert_eq!(outcome(&tags, "#a,1\n#b,2\n"), r##""#a"=1; "#b"=2"##);
        assert_eq!(outcome(&tags, "tag,n\n% a,1\n%,2\n"), r#""% a"=1; "%"=2"#);
    }
    assert_eq!(outcome(&named("a.csv", edges()), "#1,2\n3,4\n"), r##""#1" 2=true; 3 4=true"##);
    assert_eq!(rows(&csv("tag", "nat"), "# a,1\nb,2\n"), r##""# a"=1; b=2"##);
    assert_eq!(rows(&with_header(true, csv("name", "bool")), "# Names: 1\nb\n"), "b=true");
    assert_eq!(rows(&csv("sign", "bool"), "sign\n#\n+\n"), r##""#"=true; "+"=true"##);
    assert_eq!(rows(&csv("tag", "nat"), "#\n# tag,n\n#a,1\nb,2\n"), r##""#a"=1; b=2"##);
    assert_eq!(outcome(&named("a.facts", edges()), "# a\tb\n"), r##""# a" b=true"##);
}

#[test]
fn clauses_replace_guesses() {
    let with = |change: fn(&mut Declaration), bytes: &[u8]| {
        let mut declaration = named("a.csv", roads());
        change(&mut declaration);
        outcome(&declaration, bytes)
    };
    assert_eq!(with(|it| it.separator = Separator::written("→"), "a,b→c→1\n".as_bytes()), r#""a,b" c=1"#);
    assert_eq!(with(|it| it.separator = Separator::written(" "), b"a,b \t c 1\n"), r#""a,b" c=1"#);
    assert_eq!(with(|it| it.comment = Some("//".into()), b"//a,b,1\nb,c,2\n //c,d,3"), "b c=2");
    assert_eq!(with(|it| it.comment = Some("1".into()), b"2,2,2\n1,1,1\n3,3,3\n"), "2 2=2; 3 3=3");
    assert_eq!(with(|it| it.skip = 2, b"\"open\n1,1,1\nb,c,2\n"), "b c=2");
    assert_eq!(with(|it| it.decimal = Some(DecimalMark::Comma), b"1.000;2,5;1.234\n"), "1000 2.5=1234");
    assert_eq!(with(|it| it.decimal = Some(DecimalMark::Point), b"a;b;1.234\nb;c;1,234\n"), "a b=1.234; b c=1234");
    assert_eq!(with(|it| it.encoding = encoding_named("koi8_r"), b"\xc4\xc1,b,1\n"), "да b=1");
    assert_eq!(with(|it| it.value = Some(ValueColumn::Position(0)), b"1,a,b\n2,b,c\n"), "a b=1; b c=2");
    for text in ["x,b,7,a\n", "k,l,m,n\nx,b,7,a\n", "k,from,m,to\nx,b,7,a\n"] {
        let by_position =
            |it: &mut Declaration| (it.positions, it.value) = (Some(vec![3, 1]), Some(ValueColumn::Position(2)));
        assert_eq!(with(by_position, text.as_bytes()), "a b=7", "{text}");
    }
    let refused = [
        with(|it| it.positions = Some(vec![0, 8]), b"1,2,3\n"),
        with(|it| it.table = Some("t".into()), b"1,2,3\n"),
        with(|it| it.encoding = encoding_named("utf-8"), b"1,2,3\n\xff,2,3\n"),
        with(|it| it.decimal = Some(DecimalMark::Comma), b"1;2;2.5\n"),
        with(|it| it.comment = Some(String::new()), b"1,2,3\n# a\n"),
    ];
    expect![[r#"
        1: there is no column 9: this row has 3 cells (`1`, `2`, `3`)
        0: `table` does not apply to this file, which is delimited text
        2: this line is not text in UTF-8
        1: `2.5` is no number with a decimal comma
        2: this row has 1 cell (`# a`), but the first row has 3"#]]
    .assert_eq(&refused.join("\n"));
}

#[test]
fn rows_with_missing_cells_are_counted() {
    let text = "a,b,v\n,1,1\nNA,2,2\nx,\\N,3\nx,4,null\nx,5,\nx,6,-9\n";
    let mut declaration = named("a.csv", csv("a b:number", "real"));
    let counts = |declaration: &Declaration, text: &str| {
        let contents = read(text.as_bytes().into(), declaration, usize::MAX).unwrap();
        (render(&contents.facts), contents.missing_keys, contents.missing_values)
    };
    assert_eq!(counts(&declaration, text), (r#""NA" 2=2; x 6=-9"#.into(), 2, 2));
    declaration.missing = Some(vec!["-9".into(), "?".into()]);
    assert_eq!(counts(&declaration, "a,b,v\n1,1,-9\n?,2,2\n3,3,3\n4,4,\n"), ("3 3=3".into(), 1, 2));
    assert!(outcome(&declaration, "a,b,v\n1,1,NA\n").contains("`NA` is not a value"));
}

#[test]
fn empty_files_and_unread_columns_are_noted() {
    let notes = |declaration: &Declaration, text: &str| -> Vec<NoteKind> {
        read(text.as_bytes().into(), declaration, usize::MAX).unwrap().notes.iter().map(|note| note.kind).collect()
    };
    let mut edges = named("a.dat", edges());
    assert_eq!(notes(&edges, ""), [NoteKind::Empty]);
    assert_eq!(notes(&edges, "1,2,7,8\n"), [NoteKind::UnreadColumns]);
    assert_eq!(notes(&edges, "1,2,\n"), []);
    assert_eq!(notes(&edges, "from,to,km\n1,2,7\n"), []);
    edges.positions = Some(vec![0, 1]);
    assert_eq!(notes(&edges, "1,2,7,8\n"), []);
}

#[test]
fn twenty_bad_rows_are_reported() {
    let text = format!("from,to,km\n{}", "1,2,-1\na,b\nb,c,1\n".repeat(15));
    let Err(Failure::Malformed(faults)) = read(text.as_bytes().into(), &named("a.csv", roads()), usize::MAX) else {
        panic!()
    };
    let lines: Vec<u32> = faults.iter().map(|fault| fault.place.unwrap().number()).collect();
    assert_eq!(lines, (0..10).flat_map(|group| [3 * group + 2, 3 * group + 3]).collect::<Vec<_>>());
}

#[test]
fn a_target_called_all_is_no_total() {
    assert_eq!(rows(&csv("name", "nat"), "name,n\na,1\nb,2\nall,3\n"), "a=1; b=2; all=3");
}

#[test]
fn threads_change_neither_rows_nor_faults() {
    let body = |row: &dyn Fn(usize) -> String| (0..45_000).map(row).collect::<String>();
    let plain =
        body(&|n| format!("k{},{n}00000,{}\r\n", n % 977 * n / 9000, ["1", "2.5", "", "0.125"][n * 4 / 45_000]));
    let quoted = body(&|n| format!("\"a\n1,2,3\n{}\n\",{n},1\n", n % 7));
    let faulty = body(&|n| format!("somewhere,{n},{}\n", if n > 20_000 && n % 1000 == 0 { -1 } else { 1 }));
    for (body, is_sound) in [(plain, true), (quoted, true), (faulty, false)] {
        let text = format!("# Roads\nfrom,to,km\n{body}");
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| read(text.as_bytes().into(), &named("a.csv", roads()), usize::MAX))
        };
        let (alone, together) = (on(1), on(3));
        assert_eq!(alone.is_ok(), is_sound);
        assert!(alone == together);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_with_any_clauses_gives_rows_or_faults(
        start in select(&["", "", "# ", "p sp 2 1\n", "%%MatrixMarket matrix array real skew-symmetric\n2 2\n"][..]),
        pieces in vec(select(&["\n", "\n", "\r", " ", " ", "\t", ",", "::", "\"", "#", "% ", "a", "to", "é", "1", "2", "NA"][..]), 0..24),
        (columns, space) in (select(&["", "a", "a to", "_ _"][..]), select(&["bool", "trop"][..])),
        (separator, comment) in (select(&["", "", " ", "::", "é"][..]), option::weighted(0.2, select(&["", "#", "é"][..]))),
        (header, value, first_key, skip) in (option::of(any::<bool>()), option::of(0..3usize), option::of(0..3usize), 0..8u32),
    ) {
        let (text, mut declaration) = (start.to_owned() + &pieces.concat(), named("a.txt", csv(columns, space)));
        declaration.positions = first_key.map(|first| (first..).take(declaration.columns.len()).collect());
        (declaration.separator, declaration.comment) = (Separator::written(separator), comment.map(str::to_owned));
        (declaration.header, declaration.value, declaration.skip) = (header, value.map(ValueColumn::Position), skip / 7);
        let described = describe(text.as_bytes(), &declaration);
        match read(text.as_bytes().into(), &declaration, 1 << 20) {
            Ok(contents) if !columns.is_empty() && !contents.facts.is_empty() => prop_assert_eq!(described, Ok(contents.description)),
            Ok(_) => {}
            Err(failure) => prop_assert!(matches!(failure, Failure::Malformed(faults) if !faults.is_empty())),
        }
    }
}

#[test]
fn a_row_is_not_lost_as_a_comment_or_a_header() {
    let colours = outcome(&named("a.csv", csv("colour name", "bool")), "colour,name\nred,Red\n#00ff00,Green, light\n");
    assert!(colours.contains("this row has 3 cells"), "{colours}");
    assert_eq!(outcome(&named("a.txt", csv("a", "real")), "a,v\n1,5\n#N/A,6\n3,7\n"), "1=5; \"#N/A\"=6; 3=7");
    let mut by_position = named("a.csv", csv("a b", "trop"));
    by_position.value = Some(ValueColumn::Position(2));
    let unclear = outcome(&by_position, "a,b,5\nb,c,6\n");
    assert!(unclear.contains("cannot tell whether this row"), "{unclear}");
}

#[test]
fn a_first_line_of_sizes_is_told_how_to_be_skipped() {
    let Err(Failure::Malformed(faults)) = read(b"3 2\n1 2 5\n2 3 6\n".into(), &named("a.txt", roads()), usize::MAX)
    else {
        panic!("the rows differ in width");
    };
    assert!(faults[0].help.as_ref().unwrap().contains("`skip 1`"));
}
