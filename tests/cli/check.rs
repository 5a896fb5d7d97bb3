use expect_test::expect;
use serde_json::{Value, json};

use crate::folder::{Folder, ROADS};

const MISSPELT: &str = "Edge(a, b).\nPath(X, Y) :- Egde(X, Y).\n";

fn places(report: &Value) -> Value {
    let place = |it: &Value| json!([it["file"], it["line"], it["column"], it["end_line"], it["end_column"]]);
    report["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn a_program_whose_name_starts_with_a_dash_is_no_flag() {
    let folder = Folder::new(&[("-old.dlo", MISSPELT), ("--x.DLO", ROADS)]);
    let file = |call| folder.json(call)["diagnostics"][0]["file"].clone();
    assert_eq!(file("check --x.DLO -old.dlo"), "./-old.dlo");
    let report = folder.feed("check --format json -- -old.dlo", "").stdout;
    assert!(String::from_utf8_lossy(&report).contains(r#""file":"-old.dlo""#));
    assert_eq!(folder.feed("fmt -old.dlo", "").status.code(), Some(0));
    assert!(folder.feed("check -new.dlo", "").stderr.starts_with(b"error: unexpected argument"));
}

#[test]
fn a_sound_program_passes() {
    Folder::of(ROADS).check(
        "check p.dlo",
        0,
        expect![[r#"
            Checked 1 file: no problems.
        "#]],
    );
    Folder::of(ROADS).check(
        "check --format json",
        0,
        expect![[r#"
            {"diagnostics":[]}
        "#]],
    );
}

#[test]
fn an_error_shows_its_source() {
    Folder::of(MISSPELT).check(
        "check",
        1,
        expect![[r#"
            error[undefined-relation]: no relation is named `Egde`
             --> p.dlo:2:15
              |
            2 | Path(X, Y) :- Egde(X, Y).
              |               ^^^^ it has no fact, rule or declaration
              |
              = help: did you mean `Edge`?

            Checked 1 file: 1 error.
        "#]],
    );
    Folder::of(MISSPELT).check("check ./p.dlo --format json", 1, expect![[r#"
        {"diagnostics":[{"code":"undefined-relation","severity":"error","message":"no relation is named `Egde`\nhelp: did you mean `Edge`?","file":"./p.dlo","line":2,"column":15,"end_line":2,"end_column":19,"title":"no relation is named `Egde`","notes":[],"help":"did you mean `Edge`?","related":[],"fixes":[{"title":"Change to `Edge`","keeps_meaning":false,"edits":[{"file":"./p.dlo","line":2,"column":15,"end_line":2,"end_column":19,"replacement":"Edge"}]},{"title":"Declare `Egde`, with no tuples yet","keeps_meaning":false,"edits":[{"file":"./p.dlo","line":2,"column":1,"end_line":2,"end_column":1,"replacement":"rel Egde(x, y).\n"}]}]}]}
    "#]]);
}

#[test]
fn related_places_are_shown_in_other_files_and_in_data() {
    let game = [("a.dlo", "import \"lib/b.dlo\".\nN(1).\nA(X) :- N(X), not B(X).\n"), ("lib/b.dlo", "B(X) :- A(X).\n")];
    Folder::new(&game).check("check a.dlo", 1, expect![[r#"
        error[non-monotone]: `A` depends on itself through a negation: `not B(X)` is not monotone
         --> a.dlo:3:15
          |
        3 | A(X) :- N(X), not B(X).
          |               ^^^^----
          |               |   |
          |               |   `A` depends on `B`
          |               negated on a cycle
          |
        note: `B` depends on `A`, which closes the cycle
         --> lib/b.dlo:1:9
          |
        1 | B(X) :- A(X).
          |         ----
          = note: the more `B` holds, the less this does, so iterating can flip for ever and there may be no least fixpoint
          = note: the cycle is `A` → `B` → `A`
          = help: use the space `three`, where `not` is monotone and what stays undecided is `bot`; or compute `B` without `A`, so that it is finished first

        Checked 1 file: 1 error.
    "#]]);
    let table = [("p.dlo", "rel R(a, b): trop from \"r.csv\".\n"), ("r.csv", "a,b,km\nx,y,1\nx,z,far\n")];
    Folder::new(&table).check(
        "check",
        1,
        expect![[r#"
            error[data]: `r.csv`, line 3, column km: `far` is not a value of `trop`
             --> p.dlo:1:24
              |
            1 | rel R(a, b): trop from "r.csv".
              |                        ^^^^^^^
              |
            note: this row
             --> r.csv:3
              = help: the values of `trop` are numbers ≥ 0 and `inf`

            Checked 1 file: 1 error.
        "#]],
    );
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::of("Edge(a, b).\nSource(X) :- Edge(X, Y).\n");
    folder.check(
        "check",
        0,
        expect![[r#"
            warning[singleton-variable]: `Y` appears only once in this rule
             --> p.dlo:2:22
              |
            2 | Source(X) :- Edge(X, Y).
              |                      ^ it joins with nothing
              |
              = help: if any key will do, write `_` or `_Y`

            Checked 1 file: 1 warning. `--fix` mends 1.
        "#]],
    );
    assert_eq!(folder.feed("check --deny warnings", "").status.code(), Some(1));
}

#[test]
fn a_fault_that_many_import_is_reported_once() {
    let import = "import \"../lib/bad.dlo\".\n";
    let folder = Folder::new(&[("src/a.dlo", import), ("src/b.dlo", import), ("lib/bad.dlo", MISSPELT)]);
    for call in ["check", "check src", "check src src/a.dlo lib"] {
        let report = folder.json(call);
        assert_eq!(report["diagnostics"].as_array().unwrap().len(), 1, "{call}");
        assert_eq!(report["diagnostics"][0]["file"], format!("lib{}bad.dlo", std::path::MAIN_SEPARATOR));
    }
}

#[test]
fn folders_leave_out_what_is_ignored_but_a_named_file_is_checked() {
    let folder = Folder::new(&[(".gitignore", "old.dlo\n"), ("old.dlo", MISSPELT), ("notes.txt", MISSPELT)]);
    folder.check(
        "check",
        0,
        expect![[r#"
            --- stderr
            warning: found no .dlo file in `.`
        "#]],
    );
    assert_eq!(folder.feed("check --deny warnings", "").status.code(), Some(1));
    assert_eq!(folder.feed("check old.dlo", "").status.code(), Some(1));
}

#[cfg(unix)]
#[test]
fn a_pipe_as_the_file_gets_a_hint() {
    for command in ["check", "run", "fmt"] {
        let output = Folder::new(&[]).feed(&format!("{command} /dev/stdin"), "");
        assert!(String::from_utf8(output.stderr).unwrap().contains("give `-` as the file"), "{command}");
    }
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    Folder::of(ROADS).check(
        "check gone.dlo p.dlo",
        2,
        expect![[r#"
            Checked 1 file: no problems.
            --- stderr
            error: cannot read `gone.dlo`: there is no such file
        "#]],
    );
}

#[test]
fn columns_count_characters_under_every_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let folder = Folder::of(&format!("Edge(a, b).{end}{end}/* ⊕😀 */ P(X) :- Egde(X, X).{end}"));
        let place = &places(&folder.json("check"))[0];
        assert_eq!(json!([place[1], place[2], place[3]]), json!([3, 18, 3]), "{end:?}");
        let drawn = String::from_utf8(folder.feed("check", "").stdout).unwrap();
        assert!(drawn.contains("p.dlo:3:18") && drawn.contains("3 | /* ⊕😀 */ P(X)"), "{drawn}");
    }
}

#[test]
fn standard_input_finds_its_imports_in_the_current_folder() {
    let output = Folder::of(ROADS).feed("check - --format json", "import \"p.dlo\".\nFar(X) :- Dist(X, X).\n");
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(places(&serde_json::from_slice(&output.stdout).unwrap())[0][0], "-");
}

#[test]
fn a_long_line_is_cut_round_the_fault() {
    let facts = "Edge(é, b). ".repeat(2000);
    Folder::of(&format!("{facts}P(X) :- Egde(X, X). {facts}")).check(
        "check",
        1,
        expect![[r#"
            error[undefined-relation]: no relation is named `Egde`
             --> p.dlo:1:24009
              |
            1 | …dge(é, b). Edge(é, b). P(X) :- Egde(X, X). Edge(é, b). Edge(é, b)…
              |                                 ^^^^ it has no fact, rule or declaration
              |
              = help: did you mean `Edge`?

            Checked 1 file: 1 error.
        "#]],
    );
}

#[test]
fn a_fault_at_the_end_of_the_text_is_drawn() {
    Folder::of("Edge(a, b").check(
        "check",
        1,
        expect![[r#"
            error[syntax]: expected `)` to close the `(`, but the statement ends here
             --> p.dlo:1:9
              |
            1 | Edge(a, b
              |         ^

            Checked 1 file: 1 error.
        "#]],
    );
}

#[test]
fn a_span_over_several_lines_is_drawn() {
    Folder::of("A(1).\r\nexpect A(2)\r\n\tor A(3).\r\n").check(
        "test",
        1,
        expect![[r#"
            error: `expect` failed
             --> p.dlo:2:8
              |
            2 |   expect A(2)
              |  ________^
            3 | |     or A(3).
              | |___________^ found `A(2) = false` and `A(3) = false`

            Tested 1 file: 0 passed, 1 failed.
        "#]],
    );
}
