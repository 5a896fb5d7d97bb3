//! `run --output`, and reading our own CSV back.

use std::fs;

use expect_test::expect;

use crate::folder::{Folder, ROADS};

const DISTANCES: &str = "X,value\na,0\nb,1\nc,4\nd,8\n";

fn text(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
fn refusal(folder: &Folder, call: &str) -> String {
    let output = folder.feed(call, "");
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    String::from_utf8(output.stderr).unwrap().lines().next().unwrap().to_owned()
}

#[test]
fn the_extension_picks_the_format() {
    let folder = Folder::of(ROADS);
    folder.check(
        "run p.dlo --output Dist=d.csv --output Dist=d.TSV --output Road=r.jsonl",
        0,
        expect![[r#"
            Wrote 4 rows of `Dist` to `d.csv`.
            Wrote 4 rows of `Dist` to `d.TSV`.
            Wrote 5 rows of `Road` to `r.jsonl`.
        "#]],
    );
    assert_eq!(text(&folder, "d.csv"), DISTANCES);
    assert_eq!(text(&folder, "d.TSV"), DISTANCES.replace(',', "\t"));
    assert!(text(&folder, "r.jsonl").starts_with("{\"from\":\"a\",\"to\":\"b\",\"value\":1}\n{\"from\":\"a\","));
    assert_eq!(names(&folder), ["d.TSV", "d.csv", "p.dlo", "r.jsonl"]);
}

#[test]
fn json_and_csv_on_standard_output_stay_as_they_are() {
    let folder = Folder::of(ROADS);
    for call in ["run p.dlo --format json", "run p.dlo --format csv", "run p.dlo --format json --relation Dist"] {
        assert_eq!(folder.feed(&format!("{call} --output Road=r.csv"), "").stdout, folder.feed(call, "").stdout);
    }
}

#[test]
fn a_query_narrows_no_file() {
    let folder =
        Folder::of("E(I, I + 1) :- I in 1..700.\nT(X, Y) :- E(X, Y).\nT(X, Z) :- T(X, Y), E(Y, Z).\n?- T(700, Y).");
    folder.check(
        "run p.dlo --output T=t.csv",
        0,
        expect![[r#"
        ?- T(700, Y).  (bool, 1 row)
          X    Y
        ───  ───
        700  701

        Wrote 245,350 rows of `T` to `t.csv`.
    "#]],
    );
    assert_eq!(text(&folder, "t.csv").lines().count(), 1 + 700 * 701 / 2);
}

#[test]
fn rows_are_in_the_order_of_their_keys() {
    let keys = ["-5000000000", "-2", "0.5", "3", "10", "a", "b"];
    // These take more bits than a word has.
    let wide = ["-1000000000", "0", "1", "2000000000"];
    let mut rows = Vec::new();
    for (a, b, c) in keys.iter().flat_map(|a| wide.iter().flat_map(move |b| wide.map(|c| (a, b, c)))) {
        rows.extend(keys.map(|d| format!("{a},{b},{c},{d}")));
    }
    let folder = Folder::of(&rows.iter().rev().map(|row| format!("R({row}).\n")).collect::<String>());
    folder.feed("run p.dlo --output R=r.csv", "");
    assert_eq!(text(&folder, "r.csv"), format!("key1,key2,key3,key4,value\n{},true\n", rows.join(",true\n")));
}

#[test]
fn nothing_is_written_without_a_fixpoint() {
    let folder = Folder::new(&[("p.dlo", ROADS), ("d.csv", "old")]);
    let output = folder.feed("run p.dlo --max-steps 2 --output Road=r.csv --output Dist=d.csv", "");
    assert_eq!(output.status.code(), Some(3));
    assert!(output.stderr.ends_with(b"error: not written, for want of a fixpoint: `r.csv`, `d.csv`\n"));
    assert_eq!((text(&folder, "d.csv"), names(&folder)), ("old".into(), vec!["d.csv".into(), "p.dlo".into()]));
}

#[test]
fn the_help_lists_the_extensions_that_a_refusal_does() {
    let folder = Folder::new(&[("p.dlo", "N(0).")]);
    let refused = refusal(&folder, "run p.dlo --output N=n.xlsx");
    let (_, extensions) = refused.split_once("must end in ").unwrap();
    let help = String::from_utf8(folder.feed("run --help", "").stdout).unwrap();
    assert!(help.split_whitespace().collect::<Vec<_>>().join(" ").contains(extensions), "{help}");
}

#[test]
fn a_wrong_call_is_told_before_the_evaluation() {
    let folder = Folder::new(&[("p.dlo", "N(0).\nN(I + 1) :- N(I)."), ("dir.csv/x", "")]);
    let calls = ["N", "N=n.xlsx", "N=-", "M=n.csv", "N=no/n.csv", "N=dir.csv", "N=n.csv --output N=dir.csv/../n.csv"];
    let said = calls.map(|call| refusal(&folder, &format!("run p.dlo --max-steps 99999999999 --output {call}")));
    expect![[r#"
        error: invalid value 'N' for '--output <R=PATH>': expected a relation and a file, such as Dist=dist.csv
        error: invalid value 'N=n.xlsx' for '--output <R=PATH>': the file's name must end in .csv, .tsv, .jsonl, .ndjson or .parquet
        error: invalid value 'N=-' for '--output <R=PATH>': to print a relation, use `--relation R` with `--format csv` or `--format json`
        error: the program has no relation `M`
        error: cannot write `no/n.csv`: its folder does not exist
        error: cannot write `dir.csv`: it is a folder
        error: cannot write `dir.csv/../n.csv`: it is already the output of `N`"#]].assert_eq(&said.join("\n"));
    assert_eq!(names(&folder), ["dir.csv", "p.dlo"]);
}

#[cfg(unix)]
#[test]
fn no_input_is_replaced_under_any_name() {
    use std::os::unix::fs::symlink;
    let program = "import \"lib.dlo\".\nrel E(a, b) from \"e.csv\".";
    let edges = "a,b\n1,2\n";
    let folder =
        Folder::new(&[("p.dlo", program), ("lib.dlo", ""), ("datalogo.toml", ""), ("e.csv", edges), ("f.csv", edges)]);
    fs::hard_link(folder.path("e.csv"), folder.path("hard.csv")).unwrap();
    for (file, link) in [("e.csv", "soft"), ("p.dlo", "p"), ("lib.dlo", "lib"), ("datalogo.toml", "toml")] {
        symlink(file, folder.path(&format!("{link}.csv"))).unwrap();
    }
    let calls = [
        "./e.csv",
        "hard.csv",
        "soft.csv",
        "p.csv",
        "lib.csv",
        "toml.csv",
        "f.csv --input E=f.csv",
        "e.csv --input E=f.csv",
    ];
    expect![[r#"
        error: cannot write `./e.csv`: it is an input: `E` is read from it
        error: cannot write `hard.csv`: it is an input: `E` is read from it
        error: cannot write `soft.csv`: it is an input: `E` is read from it
        error: cannot write `p.csv`: it is the program itself
        error: cannot write `lib.csv`: it is imported by the program
        error: cannot write `toml.csv`: it is the configuration
        error: cannot write `f.csv`: it is an input: `E` is read from it
        error: cannot write `e.csv`: it is an input: `E` is read from it"#]]
    .assert_eq(&calls.map(|call| refusal(&folder, &format!("run p.dlo --output E={call}"))).join("\n"));
    let redirected = fs::File::open(folder.path("f.csv")).unwrap();
    let output = folder.command("run p.dlo --input E=- --output E=f.csv").stdin(redirected).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_eq!([text(&folder, "e.csv"), text(&folder, "f.csv")], [edges; 2]);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new(&[("p.dlo", ROADS), ("out/old.csv", "old"), ("locked.csv", "old")]);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(folder.path("out/old.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    fs::set_permissions(folder.path("locked.csv"), fs::Permissions::from_mode(0o444)).unwrap();
    symlink("out/old.csv", folder.path("a.csv")).unwrap();
    symlink("out/new.csv", folder.path("b.csv")).unwrap();
    let twice = refusal(&folder, "run p.dlo --output Dist=b.csv --output Road=out/new.csv");
    assert_eq!(twice, "error: cannot write `out/new.csv`: it is already the output of `Dist`");
    assert!(folder.feed("run p.dlo --output Dist=a.csv --output Dist=b.csv", "").status.success());
    assert!(folder.path("a.csv").is_symlink() && folder.path("b.csv").is_symlink());
    assert_eq!([text(&folder, "out/old.csv"), text(&folder, "out/new.csv")], [DISTANCES; 2]);
    assert_eq!([mode("out/old.csv"), mode("out/new.csv")], [0o640, mode("p.dlo")]);
    assert_eq!(
        refusal(&folder, "run p.dlo --output Dist=locked.csv"),
        "error: cannot write `locked.csv`: it is read-only"
    );
}

#[test]
fn a_note_tells_what_a_format_cannot_hold() {
    let program = r#"
        rel Zip(code, place).  Zip("10115", (52, 13)).  Zip("80331", x).  Zip("", x).
        rel Big(n): nat.  Big(1) = 1e40.
        rel Win(place): three.  Move(a, b).  Win(X) :- Move(X, Y), not Win(Y)."#;
    let call = "run p.dlo --output Zip=z.csv --output Zip=z.jsonl --output Big=b.parquet --output Win=w.csv";
    Folder::of(program).check(call, 0, expect![[r#"
        Wrote 3 rows of `Zip` to `z.csv`.
        Wrote 3 rows of `Zip` to `z.jsonl`.
        Wrote 1 row of `Big` to `b.parquet`.
        Wrote 2 rows of `Win` to `w.csv`.
        --- stderr
        note: in `z.csv`, `"10115"` in column `code` (one of 2 such cells) is text, but will read back as a number; read the column as `: text`, or write `.jsonl` or `.parquet`
        note: in `z.csv`, `""` in column `code` will read back as a missing key; read the column as `: text`
        note: in `z.csv`, `(52, 13)` in column `place` will read back as text; write `.jsonl` or `.parquet`
        note: in `z.jsonl`, `""` in column `code` will read back as a missing key; read the column as `: text`
        note: in `b.parquet`, column `value` needs more than the 38 digits of a decimal, so it is written as text. It reads back exactly; for other programs, round the numbers or write `.csv`
        note: in `w.csv`, a tuple that is not listed will read back as `bot`, though in `Win` it may be `false`; read the file only at the keys that it lists
    "#]]);
}

#[test]
fn printed_csv_reads_back() {
    let round_trip = |program: &str, declaration: &str| {
        let printed = Folder::of(program).feed("run p.dlo --format csv --relation R", "").stdout;
        let printed = String::from_utf8(printed).unwrap();
        let folder = Folder::of(&format!("{declaration}."));
        let output = folder.feed("run p.dlo --input R=- --relation R --format json", &printed);
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{printed}");
        let rows = |result: serde_json::Value| result["relations"]["R"]["rows"].clone();
        assert_eq!(
            rows(serde_json::from_slice(&output.stdout).unwrap()),
            rows(Folder::of(program).json("run p.dlo --relation R"))
        );
        printed
    };
    let flags = r##"rel R(flag). R("-O2"). R("'-O2"). R("'tis"). R("'+'"). R("#x")."##;
    assert_eq!(
        round_trip(flags, "rel R(flag)"),
        "flag,value\n\"#x\",true\n\"''+'\",true\n''-O2,true\n'tis,true\n'-O2,true\n"
    );
    assert_eq!(round_trip("rel R(value): nat. R(a) = 2.", "rel R(value): nat"), "value,value\na,2\n");
    round_trip("pops nat. S(a) = 2. R(Value) :- S(Value).", "rel R(value): nat from \"r.csv\" value value");
    round_trip("S(a, b). R(X, Y) :- S(X, Y).", "R(a, b)");
    let targets = "rel R(goal): nat. R(total) = 3. R(all) = 1. R(test) = 2.";
    assert_eq!(round_trip(targets, "rel R(goal): nat"), "goal,value\nall,1\ntest,2\n\"total\",3\n");
}

#[test]
fn other_files_keep_their_apostrophes() {
    let program = "rel A(word) from \"a.csv\". rel B(word): nat from \"b.csv\".
        expect A(\"'-O2\") and A(\"'tis\") and B(\"'tis\") = 1 and B(\"'+'\") = 2.";
    let folder =
        Folder::new(&[("p.dlo", program), ("a.csv", "word\n'-O2\n'tis\n"), ("b.csv", "word,value\n'tis,1\n'+',2\n")]);
    assert_eq!(folder.json("test p.dlo")["passed"], 1);
}

#[test]
fn several_tables_never_merge() {
    let printed = Folder::of("N(1). A(X) :- N(X). B(X) :- N(X).").feed("run p.dlo --format csv", "").stdout;
    let folder =
        Folder::new(&[("p.dlo", "rel A(x) from \"all.csv\"."), ("all.csv", &String::from_utf8(printed).unwrap())]);
    folder.check(
        "check p.dlo",
        1,
        expect![[r#"
        error[data]: `all.csv`, line 4: a second table starts here, but a file holds one relation
         --> p.dlo:1:15
          |
        1 | rel A(x) from "all.csv".
          |               ^^^^^^^^^
          |
        note: this row
         --> all.csv:4
          = help: write each to a file of its own, with `datalogo run --output R=PATH`

        Checked 1 file: 1 error.
    "#]],
    );
}
