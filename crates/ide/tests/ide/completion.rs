use datalogo_ide::{Completions, completions};
use datalogo_syntax::TextSize;
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

const ROADS: &str = "pops trop.
    /// One way.
    rel Road(from, to: text).
    Road(a, b) = 1. Road(\"Los Angeles\", \"AUS\") = 2. Road(12, atl) = 3. Road(7, b) = 1.
    Dist(X) :- [X = home] + sum Z { Dist(Z) * Road(Z, X) }.
";

fn complete(fixture: &Fixture) -> Completions {
    completions(&fixture.checked, &fixture.host.tables(), fixture.cursor)
}

fn labels(found: &Completions) -> String {
    found.items.iter().map(|item| &*item.label).collect::<Vec<_>>().join(" ")
}

/// The labels for each line, typed after `ROADS`. They must be the same before it.
fn check(lines: &[&str], expected: Expect) {
    let draw = |line: &&str| {
        let [last, first] =
            [format!("{ROADS}{line}"), format!("{line}\n{ROADS}")].map(|it| complete(&Fixture::new(&it)));
        assert_eq!(labels(&last), labels(&first), "{line}");
        format!("{}  ⇒ {}", line.replace('\n', "⏎"), labels(&last)).trim_end().to_owned() + "\n"
    };
    expected.assert_eq(&lines.iter().map(draw).collect::<String>());
}

/// Each line after its first item is accepted.
fn check_accepted(lines: &[&str], expected: Expect) {
    let draw = |line: &&str| {
        let fixture = Fixture::new(&format!("{ROADS}{line}"));
        let (found, mut text) = (complete(&fixture), fixture.checked.root().text.to_string());
        let item = &found.items[0];
        text.replace_range(std::ops::Range::<usize>::from(found.range), item.snippet.as_ref().unwrap_or(&item.text));
        format!("{line}  ⇒ {}\n", text.lines().last().unwrap())
    };
    expected.assert_eq(&lines.iter().map(draw).collect::<String>());
}

#[test]
fn statements() {
    check(
        &["$0", "r$0", "Ro$0", "?- $0", "?- Dist(a) $0", "semantics $0", "numbers $0", "expect D$0", "Road(a, c) = $0"],
        expect![[r#"
            $0  ⇒ rel fn pops space expect import semantics numbers ?- Dist Road
            r$0  ⇒ rel Road import numbers
            Ro$0  ⇒ Road
            ?- $0  ⇒ Dist Road
            ?- Dist(a) $0  ⇒
            semantics $0  ⇒ well_founded fitting
            numbers $0  ⇒ float
            expect D$0  ⇒ Dist Road
            Road(a, c) = $0  ⇒ zero one inf bot top
        "#]],
    );
}

#[test]
fn declarations() {
    check(
        &[
            "rel $0",
            "rel R($0",
            "rel R(a: $0",
            "rel R(a): tr$0",
            "rel R(a) $0",
            "rel R(a, b) $0",
            "rel R(a): nat from \"r.csv\" $0",
            "rel R(from, value) with$0",
            "rel R(a) with $0",
            "rel R(a) value $0",
            "rel R(a) value from $0",
            "rel R(a): lifted($0",
            "rel R(a): product(trop, m$0",
            "rel R(a): subsets($0",
            "rel R(a): trop_p(1) w$0",
        ],
        expect![[r#"
            rel $0  ⇒ Dist
            rel R($0  ⇒
            rel R(a: $0  ⇒ text number
            rel R(a): tr$0  ⇒ trop trop_p trop_eta viterbi three
            rel R(a) $0  ⇒ from value with header without header within
            rel R(a, b) $0  ⇒ from value with header without header within acyclic
            rel R(a): nat from "r.csv" $0  ⇒ value with header without header within columns separator comment skip missing encoding decimal table
            rel R(from, value) with$0  ⇒ with header without header within
            rel R(a) with $0  ⇒ header
            rel R(a) value $0  ⇒
            rel R(a) value from $0  ⇒ with header without header within columns separator comment skip missing encoding decimal table
            rel R(a): lifted($0  ⇒ bool nat nnreal int real
            rel R(a): product(trop, m$0  ⇒ maxmin minplus maxplus completed
            rel R(a): subsets($0  ⇒
            rel R(a): trop_p(1) w$0  ⇒ with header without header within
        "#]],
    );
}

#[test]
fn bodies() {
    check(
        &[
            "Far(X) :- $0",
            "Far(X) :- Dist(X) $0",
            "Far(X) :- Dist(X),\nRo$0",
            "Far(X) :- sum $0",
            "Far(X) :- not(D$0",
            "Far(X) :- sum Y { Road(X, Y) } * sum Z { Road(W, Z + $0",
            "Far(X) :- Road(_, X), X != a$0",
            "Far(X) :- case { Dist(X) > 1: 2; e$0",
            "Far(S$0) :- Dist(Start).",
        ],
        expect![[r#"
            Far(X) :- $0  ⇒ X Dist Far Road sum not exists forall case zero one inf bot top count min max avg argmin argmax collect
            Far(X) :- Dist(X) $0  ⇒ and or in mod div
            Far(X) :- Dist(X),⏎Ro$0  ⇒ Road zero
            Far(X) :- sum $0  ⇒
            Far(X) :- not(D$0  ⇒ Dist Road
            Far(X) :- sum Y { Road(X, Y) } * sum Z { Road(W, Z + $0  ⇒ Z X W
            Far(X) :- Road(_, X), X != a$0  ⇒ "AUS" atl avg argmin argmax abs append forall case Far Road max
            Far(X) :- case { Dist(X) > 1: 2; e$0  ⇒ else exists exp ends_with case zero one collect
            Far(S$0) :- Dist(Start).  ⇒ Start
        "#]],
    );
}

#[test]
fn keys() {
    check(
        &[
            "?- Road($0",
            "?- Road(a, $0",
            "?- Road(a, a$0).",
            "?- Road(1$0",
            "?- Road(\"lo$0",
            "?- Road(a, b, $0",
            "?- Dist($0",
            "Road(a, at$0) = 4.",
            "Far(X) :- Road(X, \"$0",
        ],
        expect![[r#"
            ?- Road($0  ⇒ 7 12 "Los Angeles" a
            ?- Road(a, $0  ⇒ "AUS" atl b
            ?- Road(a, a$0).  ⇒ "AUS" atl abs append
            ?- Road(1$0  ⇒ 12
            ?- Road("lo$0  ⇒ "Los Angeles"
            ?- Road(a, b, $0  ⇒
            ?- Dist($0  ⇒ "AUS" atl b home
            Road(a, at$0) = 4.  ⇒ atl
            Far(X) :- Road(X, "$0  ⇒ "AUS" "atl" "b"
        "#]],
    );
}

#[test]
fn comments() {
    check(
        &["// Ro$0", "/* Ro$0 */", "/// allow($0", "// allow($0", "% allow(unstable-pops, un$0)", "// allow(x) $0"],
        expect![[r#"
            // Ro$0  ⇒
            /* Ro$0 */  ⇒
            /// allow($0  ⇒
            // allow($0  ⇒ unstable-pops unbounded-keys singleton-variable suspicious-constant duplicate-fact ambiguous-or suspicious-comment unread-columns empty-table key-kinds implicit-bool
            % allow(unstable-pops, un$0)  ⇒ unbounded-keys unread-columns
            // allow(x) $0  ⇒
        "#]],
    );
}

#[test]
fn what_is_inserted() {
    check_accepted(
        &[
            "Far(X) :- Ro$0",
            "Far(X) :- Ro$0(X, Y).",
            "?- Di$0.",
            "?- Road(Lo$0",
            "?- Road(\"Los A$0",
            "?- Road(\"L$0os\", b).",
            "?- Road(\"L$0, \"b\").",
            "?- Road(a, \"at$0\").",
            "rel R: prod$0",
            "imp$0",
            "// allow(singleton-v$0)",
        ],
        expect![[r#"
            Far(X) :- Ro$0  ⇒ Far(X) :- Road(${1:From}, ${2:To})
            Far(X) :- Ro$0(X, Y).  ⇒ Far(X) :- Road(X, Y).
            ?- Di$0.  ⇒ ?- Dist(${1:X}).
            ?- Road(Lo$0  ⇒ ?- Road("Los Angeles"
            ?- Road("Los A$0  ⇒ ?- Road("Los Angeles"
            ?- Road("L$0os", b).  ⇒ ?- Road("Los Angeles", b).
            ?- Road("L$0, "b").  ⇒ ?- Road("Los Angeles", "b").
            ?- Road(a, "at$0").  ⇒ ?- Road(a, "atl").
            rel R: prod$0  ⇒ rel R: product(${1:trop}, ${2:maxmin})
            imp$0  ⇒ import "$1".
            // allow(singleton-v$0)  ⇒ // allow(singleton-variable)
        "#]],
    );
}

#[test]
fn an_imported_relation_has_its_space_and_documentation() {
    let found = complete(&Fixture::new(&format!("import \"roads.dlo\". ?- Ro$0\n//- roads.dlo\n{ROADS}")));
    assert_eq!(found.items[0].detail.as_deref(), Some("Road(from, to: text): trop"));
    assert_eq!(found.items[0].documentation.as_deref(), Some("One way."));
}

#[test]
fn a_data_file_gives_keys_once_it_is_read_and_a_long_list_is_cut() {
    let rows: String = (0..1000).map(|row| format!("k{row},{row}\n")).collect();
    let complete_loaded = |typed: &str| {
        let fixture = Fixture::new(&format!("rel R(a, b) from \"r.csv\". ?- R({typed}$0\n//- r.csv\na,b\n{rows}"));
        let early = complete(&fixture);
        assert!(early.is_incomplete && early.items.is_empty());
        fixture.studied();
        complete(&fixture)
    };
    let all = complete_loaded("");
    assert_eq!((all.items.len(), all.is_incomplete), (200, true));
    let few = complete_loaded("_, 99");
    assert_eq!((&*labels(&few), few.is_incomplete), ("99 990 991 992 993 994 995 996 997 998 999", false));
}

#[test]
fn the_search_for_a_rare_key_is_bounded_and_says_so() {
    let rows: String = (0..250_000).map(|row| format!("k{row}\n")).collect();
    let fixture = Fixture::new(&format!("rel R(a) from \"r.csv\". ?- R(z$0\n//- r.csv\na\nzebra\n{rows}zulu\n"));
    fixture.studied();
    let found = complete(&fixture);
    assert_eq!((&*labels(&found), found.is_incomplete), ("zebra", true));
}

#[test]
fn paths() {
    let draw = |line: &&str| {
        let fixture = Fixture::new(line);
        let folder = fixture.checked.root().path.parent().unwrap();
        std::fs::create_dir(folder.join("data")).unwrap();
        for name in
            ["main.dlo", "graph.dlo", ".hidden.dlo", "notes.md", "a.CSV", "b.e.gz", "c.parquet", "data/roads.tsv"]
        {
            std::fs::write(folder.join(name), "").unwrap();
        }
        let found = complete(&fixture);
        let texts: Vec<&str> = found.items.iter().map(|item| &*item.text).collect();
        format!("{line}  ⇒ «{}» {}\n", &fixture.checked.root().text[found.range], texts.join(" "))
    };
    let lines =
        ["import $0", "import \"$0\".", "import \"g$0x.dlo\".", "rel R(a) from \"$0", "rel R(a) from \"data/r$0"];
    expect![[r#"
        import $0  ⇒ «» "graph.dlo" "data/
        import "$0".  ⇒ «» graph.dlo data/
        import "g$0x.dlo".  ⇒ «gx.dlo» graph.dlo
        rel R(a) from "$0  ⇒ «» a.CSV" b.e.gz" c.parquet" data/
        rel R(a) from "data/r$0  ⇒ «r» roads.tsv"
    "#]]
    .assert_eq(&lines.iter().map(draw).collect::<String>());
}

#[test]
fn every_cursor_in_every_start_of_a_program_is_answered() {
    let program = "import \"é\\\\\". % allow(é)\nrel É(\"ü\": text): product(trop, three) from 'x' value v.
        É(“a”) = (0, ⊥). /* é */ É(X) :- case { ¬É(_): (1, bot); else ∑ Y { É(Y + 1) | [X ∈ 1..2] } }.) ?- É(\"İ\").";
    for (end, _) in program.char_indices() {
        let fixture = Fixture::new(&program[..end]);
        let text = &fixture.checked.root().text;
        for offset in (0..=text.len()).rev().take(30).filter(|&it| text.is_char_boundary(it)) {
            let offset = TextSize::new(offset as u32);
            let found = completions(&fixture.checked, &fixture.host.tables(), offset);
            assert!(found.range.contains_inclusive(offset) && !text[found.range].contains('\n'), "{text}");
            datalogo_ide::signature_help(&fixture.checked, offset);
            let hover = datalogo_ide::hover(&fixture.checked, None, None, offset);
            assert!(hover.is_none_or(|it| it.range.contains_inclusive(offset)), "{text}");
        }
    }
}

#[test]
fn an_item_replaces_the_whole_word() {
    let lines = [
        "Far(X) :- Ro$0ad(X, _).",
        "Far(Start) :- Dist(St$0a).",
        "?- Road(a, at$0l).",
        "// allow(sing$0leton-variable)",
    ];
    check_accepted(
        &lines,
        expect![[r#"
        Far(X) :- Ro$0ad(X, _).  ⇒ Far(X) :- Road(X, _).
        Far(Start) :- Dist(St$0a).  ⇒ Far(Start) :- Dist(Start).
        ?- Road(a, at$0l).  ⇒ ?- Road(a, atl).
        // allow(sing$0leton-variable)  ⇒ // allow(singleton-variable)
    "#]],
    );
}

#[test]
fn letters_in_order_match_after_prefixes() {
    let lines = ["?- rd$0", "?- d$0", "Far(Start) :- Dist(Srt$0", "pops mnp$0", "Far(X) :- frl$0", "?- Road(a, tl$0"];
    check(
        &lines,
        expect![[r#"
        ?- rd$0  ⇒ Road
        ?- d$0  ⇒ Dist Road
        Far(Start) :- Dist(Srt$0  ⇒ Start
        pops mnp$0  ⇒ minplus
        Far(X) :- frl$0  ⇒ forall
        ?- Road(a, tl$0  ⇒
    "#]],
    );
}

#[test]
fn members_of_a_set() {
    let with = |line| format!("rel S(x): subsets(red, \"Deep blue\"). {line}");
    let lines =
        ["S(k) = {$0", "S(k) = {red, $0}.", "S(k) = {\"D$0", "expect S(k) = {r$0", "S(X) :- sum Y { re$0"].map(with);
    check(
        &lines.each_ref().map(|it| &**it),
        expect![[r#"
            rel S(x): subsets(red, "Deep blue"). S(k) = {$0  ⇒ "Deep blue" red
            rel S(x): subsets(red, "Deep blue"). S(k) = {red, $0}.  ⇒ "Deep blue"
            rel S(x): subsets(red, "Deep blue"). S(k) = {"D$0  ⇒ "Deep blue"
            rel S(x): subsets(red, "Deep blue"). expect S(k) = {r$0  ⇒ red Road round replace reverse forall zero true argmin argmax
            rel S(x): subsets(red, "Deep blue"). S(X) :- sum Y { re$0  ⇒ replace reverse
        "#]],
    );
}

#[test]
fn value_takes_a_name_from_the_header() {
    let offered =
        |line: &str| labels(&complete(&Fixture::new(&format!("{line}\n//- r.csv\nFrom,to,Length (km),toll\na,b,1,2"))));
    assert_eq!(offered("rel R(from, to: text): trop from \"r.csv\" value $0"), "length_km toll");
    assert_eq!(offered("rel R(x, y): trop value le$0 from \"r.csv\"."), "length_km");
    assert_eq!(offered("rel R(a, b): trop from \"none.csv\" value $0"), "");
}
