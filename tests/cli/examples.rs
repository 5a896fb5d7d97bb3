//! The programs in examples/, and what the README shows of them.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::folder::{Folder, binary};
use crate::manual;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

/// The standard output of a call that must succeed.
#[track_caller]
fn output_of(call: &str) -> String {
    let output = binary().args(call.split_whitespace()).current_dir(ROOT).output().unwrap();
    let (shown, errors) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
    assert!(output.status.success(), "{call}\n{shown}{errors}");
    shown
}

fn json_of(call: &str) -> Value {
    serde_json::from_str(&output_of(&format!("{call} --format json"))).unwrap()
}

fn programs(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let paths: Vec<_> = names.filter(|name| name.ends_with(".dlo")).map(|name| format!("{folder}/{name}")).collect();
    assert!(!paths.is_empty());
    paths
}

fn fails_on_purpose(path: &str) -> bool {
    path.ends_with("-diverges.dlo") || path.ends_with("-refused.dlo")
}

#[test]
fn every_example_is_clean_answers_a_query_and_meets_its_expects() {
    let paths = ["examples", "examples/paper"].into_iter().flat_map(programs);
    for path in paths.filter(|path| !fails_on_purpose(path)) {
        output_of(&format!("check --deny warnings {path}"));
        assert!(json_of(&format!("test {path}"))["passed"].as_u64() > Some(0), "{path} has no expect");
        let answers = json_of(&format!("run {path}"))["queries"][0]["answer"]["count"].as_u64();
        assert!(answers > Some(0), "{path} answers no query");
    }
}

#[test]
fn the_examples_that_fail_on_purpose_have_the_errors_that_they_mark() {
    for path in programs("examples/paper").into_iter().filter(|path| fails_on_purpose(path)) {
        let program = read(&path);
        assert!(program.contains("//~"), "{path} marks no error");
        assert_eq!(manual::fault(&program), None, "{path}");
        // A search of the folder passes over it, so only this call sees how it is formatted.
        output_of(&format!("fmt --check {path}"));
    }
    output_of("check examples");
}

#[test]
fn the_readme_shows_a_real_program_and_real_output() {
    let readme = read("README.md");
    let game = Folder::new(&[("game.dlo", "Move(a, b). Move(b, a).\nWin(X) :- Move(X, Y), not Win(Y).\n")]);
    for text in [
        read("examples/shortest-paths.dlo"),
        output_of("run examples/shortest-paths.dlo"),
        output_of("bounds examples/shortest-paths.dlo"),
        String::from_utf8(game.feed("check game.dlo", "").stdout).unwrap(),
    ] {
        assert!(!text.is_empty() && readme.contains(&text), "README.md does not show:\n{text}");
    }
}
