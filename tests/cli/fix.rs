//! `check --fix`.

use std::fs;

use expect_test::expect;

use crate::folder::Folder;

const PASTED: &str = "Edge(“a”, „b“). Edge(‘b’, “New York”).\r\nSource(X) :- Edge(X, Target).\r\n";
const FIXED: &str = "Edge(\"a\", \"b\"). Edge(\"b\", \"New York\").\r\nSource(X) :- Edge(X, _Target).\r\n";

fn text(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

#[test]
fn it_repeats_until_nothing_is_left() {
    let folder = Folder::of(PASTED);
    folder.check(
        "check --fix",
        0,
        expect![[r#"
            Fixed 5 problems in p.dlo: 4 syntax, 1 singleton-variable.
            Checked 1 file: no problems left.
        "#]],
    );
    assert_eq!(text(&folder, "p.dlo"), FIXED);
    assert_eq!(folder.feed("check --fix", "").stdout, b"Checked 1 file: no problems.\n");
}

#[test]
fn it_keeps_the_results() {
    let folder = Folder::of("pops nat.\nE(a, b) = 2. E(a, c) = 3.\nOut(X) :- sum Y { E(X, Y) } * E(From, To).\n");
    let (before, written) = (folder.json("run p.dlo"), text(&folder, "p.dlo"));
    assert!(folder.feed("check --fix --deny warnings", "").status.success());
    assert_ne!(text(&folder, "p.dlo"), written);
    assert_eq!(before["relations"]["Out"]["rows"][0]["value"], "25");
    assert_eq!(folder.json("run p.dlo"), before);
}

#[test]
fn it_leaves_what_could_mean_something_else() {
    for program in [
        "E(“say “hi” now”).",
        "E(‘it’s’).",
        "E(“5” tall”).",
        "Edge(a, b). P(X) :- Egde(X, X).",
        "E(a, b). P(Node) :- E(Node, Nodes).",
        "E(“C:\\new”).",
        "E(1, 2). T(X, Y) :- E(X, Y). T(X, Y) :- T(X, Z), E(W, Y).",
        "E(1, 2). T(From, To) :- E(From, Mid), E(Via, To).",
        "E(1, 2). T(X) :- E(X, Y), not E(Z, X).",
        "pops nat. x :- 1 + 2 * x.",
    ] {
        let folder = Folder::of(program);
        assert_eq!(folder.feed("check --fix --deny warnings", "").status.code(), Some(1), "{program}");
        assert_eq!(text(&folder, "p.dlo"), program);
    }
}

#[test]
fn singletons_of_one_atom_hide_no_join() {
    let fixed = Folder::new(&[]).feed("check --fix -", "E(1, 2, 3). P(X) :- E(X, Y, Z), E(_W, X, _).").stdout;
    assert_eq!(fixed, b"E(1, 2, 3). P(X) :- E(X, _Y, _Z), E(_W, X, _).");
}

#[test]
fn a_code_page_stays() {
    // Four Russian towns in Windows-1251, in straight quotes or in curly ones.
    let saved = |open: &[u8], close: &[u8]| {
        let towns: [&[u8]; 4] =
            [b"\xCC\xEE\xF1\xEA\xE2\xE0", b"\xD2\xE2\xE5\xF0\xFC", b"\xD2\xF3\xEB\xE0", b"\xCE\xF0\xB8\xEB"];
        towns.map(|town| [b"Town(", open, town, close, b").\n"].concat()).concat()
    };
    let folder = Folder::new(&[]);
    for (call, before) in [("check --fix", saved(b"\x93", b"\x94")), ("fmt", saved(b" \"", b"\" "))] {
        fs::write(folder.path("p.dlo"), before).unwrap();
        assert!(folder.feed(call, "").status.success(), "{call}");
        assert_eq!(fs::read(folder.path("p.dlo")).unwrap(), saved(b"\"", b"\""));
    }
}

#[test]
fn only_files_that_were_asked_for_change_and_a_shared_one_changes_once() {
    let import = "import \"lib.dlo\".\n";
    let folder = Folder::new(&[("a.dlo", import), ("b.dlo", import), ("lib.dlo", PASTED)]);
    assert_eq!(folder.feed("check --fix a.dlo b.dlo", "").status.code(), Some(1));
    assert_eq!(text(&folder, "lib.dlo"), PASTED);
    folder.check(
        "check --fix --format json",
        0,
        expect![[r#"
            {"diagnostics":[]}
            --- stderr
            Fixed 5 problems in lib.dlo: 4 syntax, 1 singleton-variable.
        "#]],
    );
    assert_eq!(text(&folder, "lib.dlo"), FIXED);
}

#[test]
fn the_encoding_stays() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::new(&[]);
    fs::write(folder.path("p.dlo"), utf16(PASTED)).unwrap();
    assert!(folder.feed("check --fix", "").status.success());
    assert_eq!(fs::read(folder.path("p.dlo")).unwrap(), utf16(FIXED));
}

#[test]
fn a_file_that_cannot_be_written_keeps_its_diagnostics() {
    let folder = Folder::of(PASTED);
    let mut permissions = fs::metadata(folder.path("p.dlo")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("p.dlo"), permissions).unwrap();
    let output = folder.feed("check --fix", "");
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(output.stderr, b"error: cannot write `p.dlo`: it is read-only\n");
    assert_eq!(folder.json("check --fix"), folder.json("check"));
    assert_eq!(text(&folder, "p.dlo"), PASTED);
}

#[test]
fn standard_input_goes_to_standard_output_fixed_or_not() {
    let comment = "/*\n::a ##[b] */";
    for program in [PASTED, FIXED] {
        let output = Folder::new(&[]).feed("check --fix -", &format!("{program}{comment}"));
        assert_eq!(String::from_utf8(output.stdout).unwrap(), format!("{FIXED}{comment}"));
        assert!(String::from_utf8(output.stderr).unwrap().contains("Checked 1 file: no problems"));
    }
}
