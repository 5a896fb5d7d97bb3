//! The library and the command line say the same.

use std::fs;
use std::process::Command;

use datalogo::{Program, RunOptions};
use serde_json::{Value, json};

/// Standard output and standard error.
fn printed(arguments: &[&str]) -> [String; 2] {
    let output = Command::new(env!("CARGO_BIN_EXE_datalogo")).args(arguments).env("NO_COLOR", "1").output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

fn printed_json(arguments: &[&str]) -> Value {
    serde_json::from_str(&printed(&[arguments, &["--format", "json"]].concat())[0]).unwrap()
}

#[test]
fn on_results() {
    for path in ["shortest-paths", "bill-of-materials", "win-move", "pagerank"].map(|it| format!("examples/{it}.dlo")) {
        let program = Program::open(&path).unwrap();
        assert_eq!(json!({"diagnostics": program.check().unwrap()}), printed_json(&["check", &path]));
        assert_eq!(json!(program.bounds().unwrap()), printed_json(&["bounds", &path]));
        assert_eq!(json!(program.run(&RunOptions::new()).unwrap()), printed_json(&["run", &path]));
    }
}

#[test]
fn on_texts() {
    let path = "examples/shortest-paths.dlo";
    let program = Program::open(path).unwrap();
    assert_eq!(format!("{}\n", program.why("Dist(work)").unwrap()), printed(&["why", path, "Dist(work)"])[0]);
    assert_eq!(format!("{}\n", program.bounds().unwrap().strata()[0]), printed(&["bounds", path])[0]);
}

#[test]
fn on_errors() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("main.dlo");
    for source in ["E(a, b).\nP(X) :- E(X, Y).\nQ(X) :- E(X).", "pops nat.\ntotal :- 1 + total * 2."] {
        fs::write(&path, source).unwrap();
        let error = Program::open(&path).unwrap().run(&RunOptions::new()).unwrap_err();
        assert_eq!(format!("{error}\n"), printed(&["run", path.to_str().unwrap()])[1]);
    }
}
