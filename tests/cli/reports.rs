//! The formats of `check` for CI, and `--max-bound`.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::folder::{ENDLESS, Folder, ROADS};

const MISSPELT: &str = "Edge(a, b).\n/* 😀 */ Path(X, Y) :- Egde(X, Y).\n";
const LONE: &str = "Edge(a, b).\nSource(X) :- Edge(X, Target).\n";

fn stdout(folder: &Folder, call: &str) -> String {
    String::from_utf8(folder.feed(call, "").stdout).unwrap()
}

fn sarif(folder: &Folder, paths: &str) -> Value {
    let log: Value = serde_json::from_str(&stdout(folder, &format!("check {paths} --format sarif"))).unwrap();
    assert_eq!(log["version"], "2.1.0");
    log["runs"][0].clone()
}

#[test]
fn github_escapes_properties_and_messages() {
    Folder::new(&[("a,%0A.dlo", MISSPELT), ("b.dlo", LONE)]).check("check --format github", 1, expect![[r#"
        ::error file=a%2C%250A.dlo,line=2,col=23,endColumn=27,endLine=2,title=datalogo (undefined-relation)::a,%250A.dlo:2:23: no relation is named `Egde`%0Ahelp: did you mean `Edge`?
        ::warning file=b.dlo,line=2,col=22,endColumn=28,endLine=2,title=datalogo (singleton-variable)::b.dlo:2:22: `Target` appears only once in this rule%0Ahelp: if any key will do, write `_` or `_Target`
    "#]]);
}

#[test]
fn github_gives_no_columns_for_several_lines() {
    let shown = stdout(&Folder::of("N(1).\nA(X) :- N(X), not\nA(X).\n"), "check --format github");
    assert!(shown.starts_with("::error file=p.dlo,line=2,endLine=3,title="), "{shown}");
}

#[test]
fn paths_start_from_the_checkout() {
    let folder = Folder::new(&[("src/p.dlo", LONE)]);
    let mut command = folder.command("check --format github");
    let output = command.current_dir(folder.path("src")).env("GITHUB_WORKSPACE", folder.path("")).output().unwrap();
    assert!(output.stdout.starts_with(b"::warning file=src/p.dlo,"));
}

#[test]
fn sarif_has_rules_places_and_fixes() {
    let run = sarif(&Folder::new(&[("a b/é#%.dlo", MISSPELT)]), ".");
    let result = &run["results"][0];
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(json!([result["ruleId"], rule["id"]]), json!(["undefined-relation", "undefined-relation"]));
    assert_eq!(json!([result["level"], run["columnKind"]]), json!(["error", "unicodeCodePoints"]));
    let file = json!({"uri": "a%20b/%C3%A9%23%25.dlo", "uriBaseId": "%SRCROOT%"});
    let region = json!({"startLine": 2, "startColumn": 23, "endLine": 2, "endColumn": 27});
    assert_eq!(result["locations"], json!([{"physicalLocation": {"artifactLocation": file, "region": region}}]));
    let replacement = json!({"deletedRegion": region, "insertedContent": {"text": "Edge"}});
    assert_eq!(
        result["fixes"][0]["artifactChanges"],
        json!([{"artifactLocation": file, "replacements": [replacement]}])
    );
}

#[test]
fn sarif_rules_have_the_texts_that_github_requires() {
    let run = sarif(&Folder::of(LONE), "");
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    assert!(!rules.is_empty());
    for rule in rules {
        let [short, full, help] =
            ["shortDescription", "fullDescription", "help"].map(|it| rule[it]["text"].as_str().unwrap());
        assert!(full.starts_with(short) && full != short && full.chars().count() <= 1024, "{full}");
        assert!(!full.contains("```") && !help.is_empty(), "{rule}");
    }
}

#[test]
fn sarif_keeps_a_cell_from_being_a_link_or_a_placeholder() {
    let table = [("p.dlo", "rel R(a): trop from \"r.csv\".\n"), ("r.csv", "a,km\nx,1\ny,[a](1){0}\n")];
    let result = &sarif(&Folder::new(&table), "")["results"][0];
    assert!(result["message"]["text"].as_str().unwrap().contains(r"`\[a\](1){{0}}`"), "{result}");
    let row = &result["relatedLocations"][0]["physicalLocation"];
    assert_eq!(json!([row["artifactLocation"]["uri"], row["region"]]), json!(["r.csv", {"startLine": 3}]));
}

#[test]
fn sarif_tells_a_clean_check_from_one_that_could_not_read() {
    let folder = Folder::of(ROADS);
    for (path, is_successful) in [("p.dlo", true), ("gone.dlo", false)] {
        let run = sarif(&folder, path);
        assert_eq!(json!([run["results"], run["invocations"][0]["executionSuccessful"]]), json!([[], is_successful]));
    }
}

#[test]
fn junit_fails_just_when_the_check_does() {
    let folder = Folder::new(&[("a.dlo", "import \"x\u{ffff}\x01&.dlo\".\n"), ("b&c.dlo", LONE), ("d.dlo", ROADS)]);
    folder.check("check b&c.dlo d.dlo gone.dlo --format junit", 2, expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <testsuites name="datalogo" tests="3" failures="0" errors="1">
          <testsuite name="b&amp;c.dlo" tests="1" failures="0" errors="0">
            <testcase name="singleton-variable at 2:22" classname="b&amp;c.dlo">
              <system-out>b&amp;c.dlo:2:22: `Target` appears only once in this rule
        help: if any key will do, write `_` or `_Target`</system-out>
            </testcase>
          </testsuite>
          <testsuite name="d.dlo" tests="1" failures="0" errors="0">
            <testcase name="check" classname="d.dlo"/>
          </testsuite>
          <testsuite name="datalogo" tests="1" failures="0" errors="1">
            <testcase name="cannot read `gone.dlo`: there is no such file" classname="datalogo">
              <error type="io" message="cannot read `gone.dlo`: there is no such file">cannot read `gone.dlo`: there is no such file</error>
            </testcase>
          </testsuite>
        </testsuites>
        --- stderr
        error: cannot read `gone.dlo`: there is no such file
    "#]]);
    let denied = stdout(&folder, "check --format junit --deny warnings");
    assert!(denied.contains(r#"<testsuites name="datalogo" tests="3" failures="2" errors="0">"#), "{denied}");
    assert!(denied.contains(r"x\u{ffff}\u{1}&amp;.dlo") && !denied.contains(['\u{ffff}', '\x01']), "{denied}");
}

#[test]
fn max_bound_fails_one_step_below_the_bound() {
    let folder = Folder::of(ROADS);
    assert!(folder.feed("check --max-bound 4", "").status.success());
    folder.check(
        "check --max-bound 3",
        1,
        expect![[r#"
            error[max-bound]: `Dist` cannot be promised to converge within 3 steps
             --> p.dlo:4:30
              |
            4 | Dist(X) :- [X = a] + sum Z { Dist(Z) * Road(Z, X) }.
              |                              ^^^^^^^ it may take 4 steps
              |
              = note: on this data it converges in at most 4 steps: that is the depth of the deepest derivation that ⊕ keeps
              = help: `--max-bound 4` would allow it

            Checked 1 file: 1 error.
        "#]],
    );
    for format in ["json", "github", "sarif", "junit"] {
        let output = folder.feed(&format!("check --max-bound 3 --format {format}"), "");
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stdout).unwrap().contains("`Dist` cannot be promised"), "{format}");
    }
}

#[test]
fn max_bound_tells_the_worst_case_of_a_shared_recursion_and_where_the_limit_is_set() {
    let chain = |length| format!("import \"lib.dlo\". E(I, I + 1) :- I in 1..{length}.");
    let lib = "rel E(a, b). T(X, Y) :- E(X, Y) or T(X, Z) and E(Z, Y).";
    let folder = Folder::new(&[
        ("a.dlo", &chain(3)),
        ("b.dlo", &chain(5)),
        ("c.dlo", &chain(4)),
        ("lib.dlo", lib),
        ("datalogo.toml", "budgets.max-bound = 2"),
    ]);
    let helps = |call| {
        folder.json(call)["diagnostics"].as_array().unwrap().iter().map(|it| it["help"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(helps("check --max-bound 2"), ["`--max-bound 5` would allow it"]);
    assert_eq!(helps("check"), ["`max-bound = 5` under `[budgets]` in datalogo.toml would allow it"]);
    assert!(folder.feed("check --max-bound 5", "").status.success());
}

#[test]
fn max_bound_judges_every_recursion_and_nothing_else() {
    let endless_keys = "// allow(unbounded-keys)\nN(I + 1) :- N(I).\nN(0).\n";
    let broken = "P(X) :- P(X), Gone(X).\n";
    for (program, fails) in [(ENDLESS, true), (endless_keys, true), (LONE, false), (broken, false)] {
        let report = Folder::of(program).json("check --max-bound 0");
        assert_eq!(
            report["diagnostics"].as_array().unwrap().iter().any(|it| it["code"] == "max-bound"),
            fails,
            "{report}"
        );
    }
}

#[test]
fn the_order_is_that_of_the_names_whatever_the_threads_do() {
    let folder = Folder::new(&[("sub/.gitignore", "1*.dlo\n!10.dlo\n")]);
    for index in 0..40 {
        let program = "Edge(a, b). ".repeat((40 - index) * 20) + MISSPELT;
        fs::write(folder.path(&format!("sub/{index:02}.dlo")), program).unwrap();
    }
    let report = folder.json("check");
    let name = |it: &Value| it["file"].as_str().unwrap()["sub/".len()..].to_owned();
    let names: Vec<String> = report["diagnostics"].as_array().unwrap().iter().map(name).collect();
    assert_eq!(names, (0..=10).chain(20..40).map(|index| format!("{index:02}.dlo")).collect::<Vec<_>>());
}
