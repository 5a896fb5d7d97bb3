//! Imports and data files, on disk and in buffers.

use std::fs;
use std::sync::Arc;

use datalogo_analysis::{CheckError, Host, Place};
use datalogo_engine::Budget;
use tempfile::TempDir;

use crate::{codes, study_in};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn codes_of(host: &Host, folder: &TempDir) -> String {
    codes(&study_in(host, &folder.path().join("main.dlo")).1.diagnostics)
}

#[test]
fn a_file_joins_once_however_it_is_reached() {
    let folder = folder(&[
        ("main.dlo", "import \"lib/a.dlo\". import \"lib/../lib/b.dlo\". import \"main.dlo\". T(X) :- C(X)."),
        ("lib/a.dlo", "import \"b.dlo\". ?- Missing(X)."),
        ("lib/b.dlo", "pops nat. import \"a.dlo\". C(a) = 1."),
    ]);
    let (checked, study) = study_in(&Host::default(), &folder.path().join("main.dlo"));
    assert_eq!((checked.files.len(), codes(&study.diagnostics).as_str()), (3, ""));
    assert_eq!(checked.relation("C").unwrap().signature.space.to_string(), "nat");
    assert_eq!(checked.relation("T").unwrap().signature.space.to_string(), "bool");
}

#[test]
fn a_cycle_is_walked_across_files() {
    let folder = folder(&[("main.dlo", "import \"b.dlo\". N(a). A(X) :- N(X), not B(X)."), ("b.dlo", "B(X) :- A(X).")]);
    let found = study_in(&Host::default(), &folder.path().join("main.dlo")).1.diagnostics;
    assert_eq!(codes(&found), "non-monotone");
    assert!(matches!(&found[0].related[1].place, Place::Text(span) if span.path.ends_with("b.dlo")));
}

#[test]
fn a_missing_import_is_one_error_until_the_file_appears() {
    let (folder, mut host) = (folder(&[("main.dlo", "import \"b.dlo\". A(X) :- B(X).")]), Host::default());
    assert_eq!(codes_of(&host, &folder), "data");
    assert!(!host.refresh());
    fs::write(folder.path().join("b.dlo"), "B(a).").unwrap();
    assert!(host.refresh());
    assert_eq!(codes_of(&host, &folder), "");
    host.set_buffer(&folder.path().join("b.dlo"), Some("B(a, b).".into()));
    assert_eq!(codes_of(&host, &folder), "arity");
    host.set_buffer(&folder.path().join("b.dlo"), None);
    assert_eq!(codes_of(&host, &folder), "");
}

#[test]
fn a_table_is_read_again_only_when_it_changes() {
    let program = "pops nat. rel E(from, to): bool from \"e.csv\". T(Y) :- [Y = a] + T(X) * E(X, Y).";
    let (folder, mut host) = (folder(&[("main.dlo", program), ("e.csv", "from,to\na,b\n")]), Host::default());
    let main = folder.path().join("main.dlo");
    let rows = |host: &Host| host.tables().load(&host.snapshot().check(&main).unwrap(), &[]).tables[0].facts.clone();
    let first = rows(&host);
    host.set_buffer(&main, Some(format!("{program} U(X) :- T(X).").into()));
    assert!(Arc::ptr_eq(&first, &rows(&host)));

    fs::write(folder.path().join("e.csv"), "from,to\na,b\nb,a\n").unwrap();
    assert!(host.refresh());
    let found = study_in(&host, &main).1.diagnostics;
    assert_eq!(codes(&found), "diverges unstable-pops");
    let mut lines: Vec<_> =
        found[0].related.iter().map(|it| if let Place::Row { line, .. } = it.place { line } else { 0 }).collect();
    lines.sort_unstable();
    assert_eq!(lines, [2, 3]);

    host.set_buffer(&folder.path().join("e.csv"), Some("from,to\n".into()));
    assert_eq!(codes_of(&host, &folder), "unstable-pops");
}

#[test]
fn tables_share_the_memory_budget_whatever_was_read_before() {
    // Each file takes 40 kB, and its rows 80 kB.
    let rows = "1\t2\n".repeat(10_000);
    let program = "rel A(x, y) from \"a.facts\". rel B(x, y) from \"b.facts\".";
    let (folder, host) = (folder(&[("main.dlo", program), ("a.facts", &rows), ("b.facts", &rows)]), Host::default());
    let checked = host.snapshot().check(&folder.path().join("main.dlo")).unwrap();
    for (memory, fitting) in [(30_000, 0), (110_000, 0), (190_000, 1), (210_000, 2), (190_000, 1), (110_000, 0)] {
        let loaded = host.tables().load_within(&checked, &[], &Budget { memory, ..Budget::default() });
        let refused = loaded.diagnostics.iter().filter(|it| loaded.is_over_budget(it)).count();
        assert_eq!((loaded.program.relations.len(), refused), (fitting, 2 - fitting), "in {memory} bytes");
        assert!(loaded.tables.iter().all(|table| table.facts.len() == 10_000));
    }
}

#[test]
fn what_is_not_a_regular_file_is_refused() {
    let folder = folder(&[
        ("main.dlo", "import \"d.csv\". rel A(x) from \"d.csv\". rel B(x) from \"none.csv\"."),
        ("d.csv/x", ""),
    ]);
    let host = Host::default();
    let found = study_in(&host, &folder.path().join("main.dlo")).1.diagnostics;
    let titles: Vec<&str> = found.iter().map(|it| it.title.as_str()).collect();
    assert_eq!(
        titles,
        [
            "cannot import `d.csv`: it is a folder",
            "cannot read `d.csv`: it is a folder",
            "cannot read `none.csv`: there is no such file"
        ]
    );
    assert_eq!(host.snapshot().check(folder.path()).unwrap_err(), CheckError::Unreadable("it is a folder".into()));
}

#[cfg(unix)]
#[test]
fn a_path_follows_a_link_that_is_retargeted() {
    for program in ["import \"now/n.dlo\". P(X) :- N(X).", "rel N(x) from \"now/n.csv\"."] {
        let files = [("v1/n.dlo", "N(1)."), ("v1/n.csv", "x\n1\n"), ("v2/n.dlo", "N(1, 2)."), ("v2/n.csv", "x\n\"")];
        let (folder, mut host) = (folder(&[&files[..], &[("main.dlo", program)]].concat()), Host::default());
        for (version, is_sound) in [("v1", true), ("v2", false), ("none", false), ("v1", true)] {
            let is_retargeted = fs::remove_file(folder.path().join("now")).is_ok();
            std::os::unix::fs::symlink(version, folder.path().join("now")).unwrap();
            assert_eq!(host.refresh(), is_retargeted);
            assert_eq!(codes_of(&host, &folder).is_empty(), is_sound, "{program} with {version}");
            assert!(!host.refresh());
        }
    }
}

#[test]
fn a_clause_that_makes_no_sense_is_an_error() {
    let codes_with = |clauses: &str| {
        let program = format!("rel R(a, b) {clauses}.");
        codes_of(&Host::default(), &folder(&[("main.dlo", &program), ("r.txt", "x;1;2\n")]))
    };
    let sound = r##"separator ";" comment "#" skip 0 columns 2, 3 missing "?" encoding "latin_1" decimal ",""##;
    assert_eq!(codes_with(&format!("from \"r.txt\" {sound}")), "");
    assert_eq!(codes_with(r#"from "r.txt""#), "unread-columns");
    assert_eq!(codes_with(r#"from "r.txt" skip 1"#), "empty-table");
    assert_eq!(codes_with("skip 1"), "data");
    let positions = ["columns 1", "columns 0, 1", "columns 2, 2", "columns 1, 4", "value 1.5", "skip 1e3"];
    let texts = [r#"separator """#, r#"comment " ""#, r#"encoding "x""#, r#"decimal ";""#, r#"table "t""#];
    for clause in positions.into_iter().chain(texts) {
        assert_eq!(codes_with(&format!("from \"r.txt\" {clause}")), "data", "{clause}");
    }
}
