use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use expect_test::expect;
use rusqlite::{Connection, MAIN_DB};

use crate::{MEMORY, declared, in_table, read, render, roads};

pub(crate) const ROADS: &str = r#"PRAGMA page_size = 512;
    CREATE TABLE "a `road`; --"("from", "to", km);
    INSERT INTO "a `road`; --" VALUES ('a', '7', 0.1), ('b', 7, '2'), (NULL, 'c', 3);"#;

pub(crate) fn bytes(statements: &str) -> Vec<u8> {
    let mut connection = Connection::open_in_memory().unwrap();
    connection.execute_batch(statements).unwrap();
    connection.serialize(MAIN_DB).unwrap().to_vec()
}

#[test]
fn a_table_is_named_unless_it_is_the_only_one() {
    assert_eq!(read(bytes(ROADS), &roads()), r#"a "7"=0.1; b 7=2; -1 -0"#);
    let two = bytes(&format!(r#"{ROADS} CREATE VIEW Far AS SELECT * FROM "a `road`; --" WHERE "to" = 7"#));
    assert_eq!(read(&two, &in_table("far", roads())), "b 7=2");
    expect!["this file has several tables: `a `road`; --`, `Far`"].assert_eq(&read(&two, &roads()));
    expect!["this file has no table `near`; it has `a `road`; --`, `Far`"]
        .assert_eq(&read(&two, &in_table("near", roads())));
}

#[test]
fn only_the_needed_columns_are_computed() {
    let view = bytes("CREATE VIEW v AS SELECT 1 AS k, json('{') AS broken");
    assert_eq!(read(&view, &declared("k", "bool")), "1=true");
    assert_eq!(read(&view, &declared("broken", "bool")), "SQLite cannot read it: malformed JSON");
}

#[test]
fn a_view_that_never_ends_is_stopped() {
    let view = "CREATE VIEW v AS WITH RECURSIVE n(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM n) SELECT k FROM n";
    let outcome = datalogo_data::read(bytes(view).into(), &declared("k", "bool"), 1 << 18);
    assert_eq!(render(outcome), "out of memory");
    let without_rows = bytes(&format!("{view} WHERE k < 0"));
    assert_eq!(read(without_rows, &declared("k", "bool")), "the view `v` takes too long, and may never end");
}

/// Reads the database, and checks that this changes nothing in its folder but another connection's index.
fn read_untouched(path: &Path) -> String {
    let files = || -> BTreeMap<PathBuf, Vec<u8>> {
        let paths = fs::read_dir(path.parent().unwrap()).unwrap().map(|entry| entry.unwrap().path());
        let is_index = |path: &Path| path.to_string_lossy().ends_with("-shm");
        paths.map(|path| (path.clone(), if is_index(&path) { vec![] } else { fs::read(path).unwrap() })).collect()
    };
    let before = files();
    let rows = render(datalogo_data::read_file(path, &declared("k", "bool"), MEMORY));
    assert!(files() == before);
    rows
}

#[test]
fn rows_in_the_log_are_read_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let writer = Connection::open(path("live #1%.db")).unwrap();
    writer.execute_batch("CREATE TABLE t(k); INSERT INTO t VALUES (1)").unwrap();
    assert_eq!(read_untouched(&path("live #1%.db")), "1=true");
    writer.execute_batch("PRAGMA journal_mode = WAL; INSERT INTO t VALUES (2)").unwrap();
    assert_eq!(read_untouched(&path("live #1%.db")), "1=true; 2=true");
    // A copy that was taken meanwhile, without the index and then with it.
    for suffixes in [&["", "-wal"][..], &["-shm"]] {
        for suffix in suffixes {
            fs::copy(path(&format!("live #1%.db{suffix}")), path(&format!("copy{suffix}"))).unwrap();
        }
        assert_eq!(read_untouched(&path("copy")), "1=true; 2=true");
    }
    drop(writer);
    assert_eq!(read_untouched(&path("live #1%.db")), "1=true; 2=true");
    assert_eq!(read(fs::read(path("live #1%.db")).unwrap(), &declared("k", "bool")), "1=true; 2=true");
}
