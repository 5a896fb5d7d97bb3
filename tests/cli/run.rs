use expect_test::expect;
use serde_json::json;

use crate::folder::{ENDLESS, Folder, ROADS};

#[test]
fn the_table_shows_the_queries_or_else_every_derived_relation() {
    Folder::of(&format!("{ROADS}Near(X) :- Dist(X) < 2, Dist(X).")).check("run p.dlo", 0, expect![""]);
    Folder::of(&format!("{ROADS}?- Road(a, X).\n?- Dist(z).")).check("run p.dlo", 0, expect![""]);
}

#[test]
fn json_has_every_derived_relation_and_the_goals() {
    let folder = Folder::of(&format!("{ROADS}?- Dist(d).\nexpect Dist(d) = 9."));
    folder.check("run p.dlo --format json --engine naive", 0, expect![""]);
}

#[test]
fn number_keys_are_exact_in_json() {
    let folder = Folder::of("N(0.1). N(-2). N(123456789012345678901234567890.5). N(\"1\").\nM(X) :- N(X).\n?- M(X).");
    let text = String::from_utf8(folder.feed("run p.dlo --format json", "").stdout).unwrap();
    for key in ["[0.1]", "[-2]", "[123456789012345678901234567890.5]", "[\"1\"]"] {
        assert_eq!(text.matches(&format!("\"key\":{key}")).count(), 2, "{key} in {text}");
    }
}

#[test]
fn the_trace_goes_from_the_first_step_to_the_fixpoint() {
    let folder = Folder::of(ROADS);
    folder.check("run p.dlo --trace", 0, expect![""]);
    folder.check("run p.dlo --trace --count --format csv", 0, expect![""]);
    let result = folder.json("run p.dlo --trace");
    let trace = result["strata"][0]["trace"].as_array().unwrap();
    assert_eq!(trace.iter().map(|step| step["Dist"]["count"].as_u64().unwrap()).collect::<Vec<_>>(), [0, 1, 3, 4, 4]);
    assert_eq!(trace[4]["Dist"]["rows"], result["relations"]["Dist"]["rows"]);
}

#[test]
fn relations_can_be_picked_and_counted() {
    let folder = Folder::of(ROADS);
    folder.check("run p.dlo --relation Dist --relation Road --count", 0, expect![""]);
    let road = json!({"pops": "trop", "columns": ["from", "to"], "count": 5, "fixpoint": true});
    assert_eq!(folder.json("run p.dlo --relation Road --count")["relations"], json!({ "Road": road }));
    folder.check("run p.dlo --relation Dsit", 2, expect![""]);
}

#[test]
fn csv_keeps_text_as_text() {
    let folder = Folder::of("N(\"=1+1\"). N(\"a,\\\"b\\\"\"). N(-1).\nM(Name) :- N(Name).");
    folder.check("run p.dlo --format csv", 0, expect![""]);
    Folder::of(ROADS).check("run p.dlo --format csv --relation Dist --relation Road", 0, expect![""]);
}

#[test]
fn an_input_replaces_the_declared_file() {
    let program = "pops trop.\nrel Road(from, to) from \"gone.csv\".\nOut(X) :- Road(X, _).";
    let folder = Folder::new(&[("p.dlo", program), ("r.csv", "from,to,km\na,b,7\nb,c,\n"), ("r.txt", "")]);
    folder.check("run p.dlo --input Road=r.csv", 0, expect![""]);
    folder.check("run p.dlo --input Raod=r.csv", 2, expect![""]);
    folder.check("run p.dlo --input Road=no.csv", 2, expect![""]);
    folder.check("run p.dlo --input Road=r.txt", 2, expect![""]);
}

#[test]
fn a_program_with_errors_is_refused() {
    Folder::of("P(X) :- Q(X).").check("run p.dlo --format json", 1, expect![""]);
}

#[test]
fn divergence_ends_by_itself_with_the_reason() {
    let folder = Folder::of(&format!("{ENDLESS}y :- x."));
    folder.check("run p.dlo", 3, expect![""]);
    let result = folder.json("run p.dlo");
    assert_eq!(json!([result["status"], result["relations"]["x"]["fixpoint"]]), json!(["diverged", false]));
}

#[test]
fn rows_at_a_limit_are_marked() {
    let folder = Folder::of(ROADS);
    folder.check("run p.dlo --max-steps 2", 3, expect![""]);
    assert!(folder.feed("run p.dlo --max-steps 2 --format csv", "").stdout.starts_with(b"X,last_step_value\n"));
}

#[test]
fn a_timeout_ends_endless_keys() {
    let result = Folder::of("N(0).\nN(I + 1) :- N(I).").json("run p.dlo --count --timeout 0.05 --max-steps 9999999999");
    assert_eq!(result["status"], "limit");
    assert_eq!(result["strata"][0]["reason"], "the time limit of 0.05 s was reached");
}

#[test]
fn what_a_run_left_out_or_rounded_is_said() {
    Folder::of("N(0). N(3).\nM(Y) :- N(X), Y = 1 / X.").check("run p.dlo", 0, expect![""]);
}

#[test]
fn wrong_calls_have_status_two() {
    let flags = ["--timeout 0", "--timeout nan", "--max-steps x", "--input Road", "--format xml", "--engine fast"];
    let calls = flags.map(|flag| format!("run p.dlo {flag}"));
    for call in calls.iter().map(String::as_str).chain(["", "run", "run .", "run gone.dlo", "bounds gone.dlo"]) {
        let output = Folder::of(ROADS).feed(call, "");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{call}");
    }
}
