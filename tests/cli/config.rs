//! datalogo.toml.

use expect_test::expect;

use crate::folder::{Folder, ROADS};

const FILE: &str = "datalogo.toml";
const SINGLETON: &str = "E(a, b).\nP(X) :- E(X, Y).\nexpect P(a).\n";

fn with(config: &str, program: &str) -> Folder {
    Folder::new(&[(FILE, config), ("p.dlo", program)])
}

/// The status, and all that was printed.
fn call(folder: &Folder, call: &str) -> (i32, String) {
    let output = folder.feed(call, "");
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Each as "file severity".
fn found(folder: &Folder, call: &str) -> Vec<String> {
    let report = folder.json(call);
    let draw =
        |it: &serde_json::Value| format!("{} {}", it["file"].as_str().unwrap(), it["severity"].as_str().unwrap());
    report["diagnostics"].as_array().unwrap().iter().map(|it| draw(it).replace('\\', "/")).collect()
}

#[test]
fn the_nearest_file_alone_sets_the_levels() {
    let folder = Folder::new(&[
        (FILE, "[levels]\nsingleton-variable = \"error\""),
        ("deep/er/p.dlo", SINGLETON),
        ("lax/datalogo.toml", "\u{feff}[levels]\r\nsingleton-variable = \"allow\"\r\n"),
        ("lax/p.dlo", SINGLETON),
        ("plain/datalogo.toml", ""),
        ("plain/p.dlo", SINGLETON),
    ]);
    assert_eq!(found(&folder, "check"), ["deep/er/p.dlo error", "plain/p.dlo warning"]);
    assert_eq!(call(&folder, "check deep").0, 1);
    assert_eq!(call(&folder, "check lax --deny warnings").0, 0);
    assert!(!call(&folder, "run lax/p.dlo").1.contains("singleton-variable"));
    assert_eq!(folder.feed("check -", SINGLETON).status.code(), Some(1));
}

#[test]
fn a_shared_import_is_reported_at_the_higher_level() {
    let folder = Folder::new(&[
        ("lib.dlo", SINGLETON),
        ("strict/datalogo.toml", "levels.singleton-variable = \"error\""),
        ("strict/p.dlo", "import \"../lib.dlo\"."),
    ]);
    assert_eq!(found(&folder, "check"), ["lib.dlo error"]);
}

#[test]
fn a_raised_warning_stops_no_evaluation() {
    let folder = with("levels.singleton-variable = \"error\"", SINGLETON);
    for command in ["run p.dlo", "test", "why p.dlo P(a)", "bounds p.dlo"] {
        assert_eq!(call(&folder, command).0, 0, "{command}");
    }
}

#[test]
fn exclude_holds_for_searches_and_not_for_what_is_named() {
    let broken = "P(a";
    let folder = Folder::new(&[
        (FILE, r#"exclude = ["drafts/", "*.gen.dlo", "!kept.gen.dlo", "./src/old.dlo"]"#),
        ("src/drafts/p.dlo", broken),
        ("src/a.gen.dlo", broken),
        ("src/old.dlo", broken),
        ("src/kept.gen.dlo", SINGLETON),
        ("src/src/old.dlo", SINGLETON),
    ]);
    assert_eq!(found(&folder, "check"), ["src/kept.gen.dlo warning", "src/src/old.dlo warning"]);
    for command in ["check src", "check src/../src", "test", "fmt --check"] {
        assert_eq!(call(&folder, command).0, 0, "{command}");
    }
    assert_eq!(call(&folder, "check src/old.dlo").0, 1);
    assert_eq!(call(&folder, "check src/drafts").0, 1);
}

#[test]
fn budgets_hold_unless_a_flag_overrides_them() {
    let folder = with("budgets.max-steps = 2", &format!("{ROADS}expect Dist(d) = 8."));
    for command in ["run p.dlo", "test", "why p.dlo Dist(d)"] {
        assert_eq!(call(&folder, command).0, 3, "{command}");
        assert_eq!(call(&folder, &format!("{command} --max-steps 9")).0, 0, "{command}");
    }
}

#[test]
fn max_bound_yields_to_its_flag_and_can_be_lowered() {
    let folder = with("budgets.max-bound = 3", ROADS);
    assert_eq!(found(&folder, "check"), ["p.dlo error"]);
    assert_eq!(call(&folder, "check --max-bound 4").0, 0);
    assert_eq!(call(&folder, "run p.dlo").0, 0);
    assert_eq!(found(&with("levels.max-bound = \"warn\"", ROADS), "check --max-bound 3"), ["p.dlo warning"]);
}

#[test]
fn fix_leaves_what_is_allowed() {
    let fixed = |config: &str| with(config, "").feed("check --fix -", SINGLETON).stdout;
    assert_ne!(fixed(""), SINGLETON.as_bytes());
    assert_eq!(fixed("levels.singleton-variable = \"allow\""), SINGLETON.as_bytes());
}

#[test]
fn each_budget_limits_its_own_measure() {
    let long = "Count(0).\nCount(I + 1) :- Count(I), I < 100000000.";
    for (budget, program, limit) in [
        ("timeout = 0.05", long, "time limit of 0.05 s"),
        ("memory-mb = 1", "P(I, J) :- I in 1..999, J in 1..999.", "memory limit of 1 MB"),
        ("digits = 50", "pops nat. x :- 99999999999999999999. y :- x * x * x * x.", "limit of 50 digits"),
        ("set-size = 3", "pops powerset(nat). x :- {1, 2}. y :- x + {10, 20}.", "limit of 3 members"),
    ] {
        let (status, printed) = call(&with(&format!("[budgets]\n{budget}"), program), "run p.dlo --count");
        assert!(status == 3 && printed.contains(limit), "{budget}: {printed}");
    }
}

#[test]
fn a_fault_names_its_place_and_what_is_wanted() {
    let faults = [
        "exlude = []",
        "[level]",
        "colour = true",
        "timeout = 3",
        "exclude = \"drafts\"",
        "exclude = [\"é\", 3]",
        "exclude = [\"a[\"]",
        "levels = 3",
        "[levels]\nsingleton_variables = \"allow\"",
        "[levels]\nexclude = []",
        "[levels]\nduplicate-fact = \"warning\"",
        "[levels]\nduplicate-fact = false",
        "[levels]\nsyntax = \"error\"\nnon-monotone = \"warn\"",
        "[budgets]\nmemory = 3",
        "[budgets]\nmax-steps = -1",
        "[budgets]\ndigits = 0",
        "[budgets]\ntimeout = \"10s\"",
        "[budgets]\ntimeout = nan",
        "[budgets]\ndigits = 1\ndigits = 2",
        "[budgets",
        "\"\\u001b[31m\" = 1",
    ];
    let printed = faults.map(|config| {
        let (status, printed) = call(&with(config, ROADS), "run p.dlo");
        assert_eq!(status, 2, "{config}");
        printed
    });
    expect![[r#"
        error: datalogo.toml:1:1: unknown key `exlude`
        help: did you mean `exclude`?
        error: datalogo.toml:1:2: unknown key `level`
        help: did you mean `levels`?
        error: datalogo.toml:1:1: unknown key `colour`
        help: the keys here are `exclude`, `levels`, `budgets`
        error: datalogo.toml:1:1: unknown key `timeout`
        help: `timeout` belongs under `[budgets]`
        error: datalogo.toml:1:11: `exclude` must be a list of patterns, such as ["drafts/"]
        error: datalogo.toml:1:17: `exclude` must be a list of patterns, such as ["drafts/"]
        error: datalogo.toml:1:12: error parsing glob 'a[': unclosed character class; missing ']'
        error: datalogo.toml:1:10: `levels` must be a table, under the line `[levels]`
        error: datalogo.toml:2:1: unknown code `singleton_variables`
        help: did you mean `singleton-variable`?
        error: datalogo.toml:2:1: unknown code `exclude`
        help: `exclude` belongs above the first `[…]` line
        error: datalogo.toml:2:18: `duplicate-fact` must be "allow", "note", "warn" or "error"
        help: did you mean `warn`?
        error: datalogo.toml:2:18: `duplicate-fact` must be "allow", "note", "warn" or "error"
        error: datalogo.toml:3:16: `non-monotone` cannot be lowered: a program with this error has no meaning
        help: `exclude` leaves out a whole file
        error: datalogo.toml:2:1: unknown key `memory`
        help: did you mean `memory-mb`?
        error: datalogo.toml:2:13: `max-steps` must be a whole number, 0 or more
        error: datalogo.toml:2:10: `digits` must be a whole number, 1 or more
        error: datalogo.toml:2:11: `timeout` must be a positive number of seconds, such as 10 or 0.5
        error: datalogo.toml:2:11: `timeout` must be a positive number of seconds, such as 10 or 0.5
        error: datalogo.toml:3:1: this is not valid TOML: duplicate key
        error: datalogo.toml:1:9: this is not valid TOML: unclosed table, expected `]`
        error: datalogo.toml:1:1: unknown key `\u{1b}[31m`
        help: the keys here are `exclude`, `levels`, `budgets`
    "#]]
    .assert_eq(&printed.concat());
}

#[test]
fn every_command_tells_of_a_broken_file_once_and_leaves_its_programs_alone() {
    let folder = Folder::new(&[(FILE, "exlude = []"), ("p.dlo", "P( a )."), ("sub/q.dlo", "P(a).")]);
    for command in ["check", "test", "fmt", "run p.dlo", "bounds p.dlo", "why p.dlo P(a)"] {
        let (status, printed) = call(&folder, command);
        assert_eq!((status, printed.matches("datalogo.toml:1:1").count()), (2, 1), "{command}: {printed}");
    }
    let path = folder.command("").get_current_dir().unwrap().join("p.dlo");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "P( a ).");
}

#[test]
fn what_is_no_small_regular_file_is_refused() {
    let refusal = |folder: &Folder, reason: &str| {
        let (status, printed) = call(folder, "run p.dlo");
        assert!(status == 2 && printed.contains(reason), "{printed}");
    };
    refusal(&Folder::new(&[("datalogo.toml/x", ""), ("p.dlo", ROADS)]), "it is a folder");
    refusal(&with(&"#".repeat(2 << 20), ROADS), "limit of 1 MB");
    refusal(&with(&format!("exclude = {}", "[".repeat(200_000)), ROADS), "not valid TOML");
    refusal(&with(&format!("exclude = [{}]", "\"a\",".repeat(1001)), ROADS), "up to 1,000 patterns");
    if cfg!(unix) {
        let folder = Folder::of(ROADS);
        let pipe = folder.command("").get_current_dir().unwrap().join(FILE);
        assert!(std::process::Command::new("mkfifo").arg(pipe).status().unwrap().success());
        refusal(&folder, "it is a pipe or a device");
    }
}
