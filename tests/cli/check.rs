use expect_test::expect;
use serde_json::{Value, json};

use crate::folder::{Folder, ROADS};

const MISSPELT: &str = "Edge(a, b).\nPath(X, Y) :- Egde(X, Y).\n";

fn places(report: &Value) -> Value {
    let place = |it: &Value| json!([it["file"], it["line"], it["column"], it["end_line"], it["end_column"]]);
    report["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn a_sound_program_passes() {
    Folder::of(ROADS).check("check p.dlo", 0, expect![""]);
    Folder::of(ROADS).check("check --format json", 0, expect![""]);
}

#[test]
fn an_error_shows_its_source() {
    Folder::of(MISSPELT).check("check", 1, expect![""]);
    Folder::of(MISSPELT).check("check ./p.dlo --format json", 1, expect![""]);
}

#[test]
fn related_places_are_shown_in_other_files_and_in_data() {
    let game = [("a.dlo", "import \"lib/b.dlo\".\nN(1).\nA(X) :- N(X), not B(X).\n"), ("lib/b.dlo", "B(X) :- A(X).\n")];
    Folder::new(&game).check("check a.dlo", 1, expect![""]);
    let table = [("p.dlo", "rel R(a, b): trop from \"r.csv\".\n"), ("r.csv", "a,b,km\nx,y,1\nx,z,far\n")];
    Folder::new(&table).check("check", 1, expect![""]);
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::of("Edge(a, b).\nSource(X) :- Edge(X, Y).\n");
    folder.check("check", 0, expect![""]);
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
    folder.check("check", 0, expect![""]);
    assert_eq!(folder.feed("check old.dlo", "").status.code(), Some(1));
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    Folder::of(ROADS).check("check gone.dlo p.dlo", 2, expect![""]);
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
    Folder::of(&format!("{facts}P(X) :- Egde(X, X). {facts}")).check("check", 1, expect![""]);
}

#[test]
fn a_fault_at_the_end_of_the_text_is_drawn() {
    Folder::of("Edge(a, b").check("check", 1, expect![""]);
}
