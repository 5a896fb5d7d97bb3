use std::io::Write;

use crate::folder::Folder;

#[test]
fn control_characters_never_reach_the_terminal() {
    let program = "rel N(name) from \"n.csv\".\nM(X) :- N(X).\n/* \x1b[2J\u{9b}\u{202e} */ expect M(a).";
    let broken = "/* \x1b[2J\u{9b} */ P(X) :- \x07 Q(X).\nimport \"\x1b[2J.dlo\".";
    let folder = Folder::new(&[("p.dlo", program), ("n.csv", "name\nx\x1b[2J\u{9b}\u{202e}\n"), ("q.dlo", broken)]);
    let runs = ["table", "json", "csv"].map(|format| format!("run p.dlo --trace --format {format}"));
    let others = ["check", "check --format json", "test", "bounds q.dlo", "run p.dlo --relation \x1b[2J"];
    for call in runs.iter().map(String::as_str).chain(others) {
        let output = folder.feed(call, "");
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("[2J"), "{call}: {text}");
        assert!(!text.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'), "{call}: {text:?}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new(&[]);
    for format in ["table", "json", "csv"] {
        let mut child = folder.command(&format!("run - --format {format}")).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(b"N(I) :- I in 1..20000.").unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8(output.stderr).unwrap()), (Some(0), String::new()));
    }
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::of("P(X) :- Q(X).");
    let is_coloured = |names: &[&str]| {
        folder.command("check").envs(names.iter().map(|name| (name, "1"))).output().unwrap().stdout.contains(&0x1b)
    };
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(!is_coloured(&[]));
}
