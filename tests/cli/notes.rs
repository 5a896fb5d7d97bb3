//! Notes show everywhere, and fail nothing unless datalogo.toml raises them.

use crate::folder::Folder;

const PROGRAM: &str = "A(1). B(2).\nC(X) :- A(X) or B(X), X > 1.\n";

fn call(folder: &Folder, call: &str) -> (Option<i32>, String) {
    let output = folder.feed(call, "");
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_note_is_in_every_format_and_fails_none() {
    let folder = Folder::new(&[("a.dlo", PROGRAM)]);
    let signs = [
        ("human", "note[ambiguous-or]"),
        ("human", "Checked 1 file: 1 note.\n"),
        ("json", "\"severity\":\"note\""),
        ("sarif", "\"level\":\"note\""),
        ("github", "::notice file=a.dlo,line=2"),
        ("junit", "<system-out>a.dlo:2:9"),
    ];
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    for (format, sign) in signs {
        let (status, output) = call(&folder, &format!("check --fix --deny warnings --format {format}"));
        assert!(status == Some(0) && squeezed(&output).contains(&squeezed(sign)), "{format}: {output}");
    }
    let (status, output) = call(&folder, "run a.dlo");
    assert!(status == Some(0) && output.contains("note[ambiguous-or]"), "{output}");
}

#[test]
fn a_project_can_raise_or_allow_a_note() {
    let levels = [
        ("allow", 0, 0, "no problems"),
        ("note", 0, 0, "1 note"),
        ("warn", 0, 1, "1 warning"),
        ("error", 1, 1, "1 error"),
    ];
    for (level, plain, denying, tally) in levels {
        let config = format!("[levels]\nambiguous-or = \"{level}\"\n");
        let folder = Folder::new(&[("a.dlo", PROGRAM), ("datalogo.toml", &config)]);
        let (status, output) = call(&folder, "check");
        assert!(status == Some(plain) && output.contains(tally), "{level}: {output}");
        assert_eq!(call(&folder, "check --deny warnings").0, Some(denying), "{level}");
        assert_eq!(call(&folder, "run a.dlo").0, Some(0), "{level}");
    }
}
