use std::fs;
use std::path::PathBuf;

use expect_test::expect;

use crate::folder::{Folder, binary};

const UNTIDY: &str = "a(1).\nb(X):-a( X ).";
const TIDY: &str = "a(1).\nb(X) :- a(X).\n";

fn path(folder: &Folder, name: &str) -> PathBuf {
    folder.command("").get_current_dir().unwrap().join(name)
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(path(folder, name)).unwrap()
}

#[test]
fn check_names_the_files_that_fmt_then_changes() {
    let folder = Folder::new(&[("p.dlo", UNTIDY), ("tidy.dlo", TIDY), ("notes.txt", UNTIDY)]);
    folder.check("fmt --check", 1, expect!["p.dlo:2: not formatted\n"]);
    assert_eq!(read(&folder, "p.dlo"), UNTIDY);
    folder.check("fmt", 0, expect![""]);
    assert_eq!([read(&folder, "p.dlo"), read(&folder, "notes.txt")], [TIDY, UNTIDY]);
    assert_eq!(fs::read_dir(path(&folder, "")).unwrap().count(), 3);
    folder.check("fmt --check", 0, expect![""]);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::new(&[]);
    for input in [UNTIDY, TIDY] {
        assert_eq!(folder.feed("fmt -", input).stdout, TIDY.as_bytes());
    }
    assert_eq!(folder.feed("fmt --check -", UNTIDY).stdout, b"<stdin>:2: not formatted\n");
}

#[test]
fn faults_are_reported_and_the_rest_is_formatted() {
    let folder = Folder::of("a( 1 ).\nb( 1 2 ).\n");
    folder.check(
        "fmt missing.dlo p.dlo",
        2,
        expect![[r#"
            --- stderr
            error: cannot read `missing.dlo`: there is no such file
            error: p.dlo:2: left as it is: expected `,` or an operator after `1`, found `2`
        "#]],
    );
    assert_eq!(read(&folder, "p.dlo"), "a(1).\nb( 1 2 ).\n");
    assert_eq!(folder.feed("fmt", "").status.code(), Some(1));
}

#[test]
fn the_encoding_stays() {
    let encoders: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encoders {
        let folder = Folder::new(&[]);
        fs::write(path(&folder, "p.dlo"), encode("a( \"café\" ).\r\nb.")).unwrap();
        folder.check("fmt", 0, expect![""]);
        assert_eq!(fs::read(path(&folder, "p.dlo")).unwrap(), encode("a(\"café\").\r\nb.\r\n"));
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::of(UNTIDY);
    let (file, link) = (path(&folder, "p.dlo"), path(&folder, "link.dlo"));
    symlink("p.dlo", &link).unwrap();
    fs::set_permissions(&file, PermissionsExt::from_mode(0o444)).unwrap();
    folder.check("fmt link.dlo", 2, expect!["--- stderr\nerror: cannot write `link.dlo`: it is read-only\n"]);
    fs::set_permissions(&file, PermissionsExt::from_mode(0o750)).unwrap();
    folder.check("fmt link.dlo", 0, expect![""]);
    assert!(link.is_symlink());
    assert_eq!(read(&folder, "p.dlo"), TIDY);
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o750);
}

#[test]
fn the_examples_are_formatted() {
    let output =
        binary().args(["fmt", "--check", "examples"]).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}
