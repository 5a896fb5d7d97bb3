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

#[test]
fn a_key_of_another_kind_is_noted_beside_the_answer() {
    let program = "rel Miles(id): trop from \"miles.csv\".\n?- Miles(\"WLG\").\n";
    let folder = Folder::new(&[("a.dlo", program), ("miles.csv", "id,miles\n1,20\n2,30\n")]);
    let (status, output) = call(&folder, "run a.dlo");
    let note = "column `id` of `Miles` holds only numbers, and `\"WLG\"` is text";
    assert!(status == Some(0) && output.contains("inf") && output.contains(note), "{output}");
    let (status, output) = call(&folder, "why a.dlo Miles(\"2\")");
    assert!(status == Some(0) && output.contains("`\"2\"` is text; did you mean `2`?"), "{output}");
    assert!(!call(&folder, "why a.dlo Miles(3)").1.contains("holds only"));
}

#[test]
fn markers_are_noted_only_among_numbers_and_unless_the_program_knows_of_them() {
    let rows = "day,ozone,country\n1,41,NZ\n2,NA,NA\n3,\\N,DE\n";
    let notes = |rule: &str| {
        let program = format!("rel Air(day, ozone, country) from \"air.csv\".\n{rule}\n");
        call(&Folder::new(&[("a.dlo", &program), ("air.csv", rows)]), "check").1
    };
    let output = notes("");
    let signs = ["column `ozone` of `Air` has `NA`", "2 rows with", "air.csv:3", ": 1 note."];
    assert!(signs.iter().all(|sign| output.contains(sign)), "{output}");
    assert!(notes("Known(D) :- Air(D, Z, _), Z != \"NA\".").contains("no problems"));
}
