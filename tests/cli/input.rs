//! `--input`, with files and with pipes.

use expect_test::expect;

use crate::folder::Folder;

const PROGRAM: &str = "pops trop.
rel Road(from, to) from \"gone.csv\" value km.
Out(X) :- Road(X, _).
expect Out(a) = 7.";
const ROADS: &str = "from,to,toll,km\na,b,1,7\n";

/// The status, and both streams.
fn outcome(folder: &Folder, call: &str, input: &str) -> (i32, String) {
    let output = folder.feed(call, input);
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn every_command_that_loads_data_takes_a_pipe_or_any_name() {
    let folder = Folder::new(&[("p.dlo", PROGRAM), ("roads", ROADS)]);
    for command in ["run p.dlo", "check p.dlo", "check --fix", "test", "bounds p.dlo", "why p.dlo Out(a)"] {
        assert_eq!(outcome(&folder, command, "").0, 1, "{command}");
        for (path, input) in [("roads", ""), ("-", ROADS), (if cfg!(unix) { "/dev/stdin" } else { "-" }, ROADS)] {
            let (status, said) = outcome(&folder, &format!("{command} --input Road={path}"), input);
            assert_eq!(status, 0, "{command} {path}: {said}");
        }
    }
}

#[test]
fn a_pipe_is_read_once_for_all_who_need_it() {
    let other = "rel Road(from, to). rel Back(to, from). expect Road(a, b) and Back(b, a).";
    let folder = Folder::new(&[("p.dlo", PROGRAM), ("q.dlo", other), ("r.dlo", "N(1). expect N(1).")]);
    let output = folder.feed("test --format json --input Road=- --input Back=-", ROADS);
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["passed"], 3);
    folder.check(
        "test --input Raod=-",
        2,
        expect![[r#"
        --- stderr
        error: none of the programs has a relation `Raod`
        help: did you mean `Road`?
    "#]],
    );
}

#[test]
fn a_fault_in_standard_input_is_placed_there() {
    let (status, said) = outcome(&Folder::of(PROGRAM), "check p.dlo --input Road=-", "from,to,km\na,b,far\n");
    assert!(status == 1 && said.contains("<stdin>:2"), "{said}");
}

#[test]
fn standard_input_is_the_program_or_its_data() {
    let (status, said) = outcome(&Folder::new(&[]), "run - --input Road=-", PROGRAM);
    assert!(status == 2 && said.starts_with("error: standard input cannot hold both"), "{said}");
}

#[cfg(unix)]
#[test]
fn named_pipes_may_be_filled_in_any_order() {
    let folder = Folder::of("rel A(x). rel B(x). expect A(1) and B(2).");
    assert!(
        std::process::Command::new("mkfifo").args([folder.path("a"), folder.path("b")]).status().unwrap().success()
    );
    let child = folder.command("test p.dlo --input A=a --input B=b").spawn().unwrap();
    std::fs::write(folder.path("b"), "x\n2\n").unwrap();
    std::fs::write(folder.path("a"), "x\n1\n").unwrap();
    assert!(child.wait_with_output().unwrap().status.success());
}

#[cfg(unix)]
#[test]
fn an_endless_pipe_ends_at_the_budget() {
    let folder = Folder::new(&[("p.dlo", PROGRAM), ("datalogo.toml", "[budgets]\nmemory-mb = 16\n")]);
    let (status, said) = outcome(&folder, "run p.dlo --input Road=/dev/zero", "");
    assert!(status == 3 && said.contains("the memory limit of 16 MB was reached"), "{said}");
}

#[test]
fn the_clauses_hold_where_they_apply() {
    let program = r#"rel Road(from, to): trop from "gone.txt" separator "~" skip 1 missing "?" value km.
        rel Stop(name) from "gone.db" table "stops".
        expect Road(a, b) = 7 and Road(b, c) = inf and Stop(a)."#;
    let folder = Folder::new(&[("p.dlo", program), ("stops.csv", "name\na\n")]);
    let text = "from~to~km\nto~toll~km~from\nb~1~7~a\nc~1~?~b\n";
    let json =
        "{\"from\": \"a\", \"to\": \"b\", \"km\": 7, \"toll\": 1}\n{\"from\": \"b\", \"to\": \"c\", \"km\": \"?\"}";
    for input in [text, json] {
        let (status, said) = outcome(&folder, "test p.dlo --input Road=- --input Stop=stops.csv", input);
        assert_eq!(status, 0, "{said}");
    }
}

#[test]
fn a_pipe_may_hold_a_binary_format() {
    let folder = Folder::new(&[("p.dlo", "rel R(x): nat. R(a) = 2."), ("q.dlo", "rel R(x): nat. expect R(a) = 2.")]);
    assert_eq!(outcome(&folder, "run p.dlo --output R=r.parquet", "").0, 0);
    let mut child = folder.command("test q.dlo --input R=-").spawn().unwrap();
    std::io::copy(&mut std::fs::File::open(folder.path("r.parquet")).unwrap(), &mut child.stdin.take().unwrap())
        .unwrap();
    assert!(child.wait_with_output().unwrap().status.success());
}
