use std::io::Write;

use crate::folder::{Folder, ROADS};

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

#[cfg(unix)]
#[test]
fn no_text_commands_a_ci_runner() {
    let program = "rel N(name) from \"n.csv\" with header.\nM(X) :- N(X).\n/* ##[error] */ expect  M(\"##[error]\").";
    let table = "name\n::error::a\n\"b\n  ::error::c\"\n##[error]d\n";
    let broken = "/* ##[error] */ P(X) :-  Q(X).\nimport \"##[error]\".";
    let folder = Folder::new(&[("p.dlo", program), ("n.csv", table), ("::error::\n::error::.dlo", broken)]);
    let formats = [
        ("run p.dlo --trace", "table json csv"),
        ("check", "human json github sarif junit"),
        ("test", "human json"),
        ("why p.dlo M(\"##[error]d\")", "human json"),
    ];
    let calls = formats.iter().flat_map(|(call, all)| all.split(' ').map(move |it| format!("{call} --format {it}")));
    for call in calls.chain(["fmt --check", "bounds ##[error]", "check --##[error]"].map(String::from)) {
        let output = folder.feed(&call, "");
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("error]") || text.contains("error::"), "{call}: {text}");
        let is_ours = |line: &str| call.ends_with("github") && line.starts_with("::error file=%3A%3Aerror%3A%3A%0A");
        let commands = |line: &str| line.contains("##[") || line.trim_start().starts_with("::") && !is_ours(line);
        assert!(!text.lines().any(commands), "{call}: {text}");
    }
    let rows = &folder.json("run p.dlo")["relations"]["M"]["rows"];
    assert_eq!(rows[0]["key"][0], "##[error]d");
    assert!(String::from_utf8(folder.feed("run p.dlo --format csv", "").stdout).unwrap().contains("\n\"::error::a\","));
}

#[test]
fn every_command_keeps_its_status_on_a_closed_pipe() {
    let folder = Folder::new(&[("p.dlo", ROADS), ("q.dlo", "P(X)  :- Q(X).")]);
    let checks = ["human", "json", "github", "sarif", "junit"].map(|format| format!("check --format {format}"));
    let failing = checks.iter().map(String::as_str).chain(["test", "fmt --check"]).map(|call| (call, 1));
    let passing = ["bounds p.dlo", "why p.dlo Dist(d)", "completions bash", "--help"].map(|call| (call, 0));
    for (call, status) in failing.chain(passing) {
        let (_, writer) = std::io::pipe().unwrap();
        let output = folder.command(call).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8(output.stderr).unwrap()),
            (Some(status), String::new()),
            "{call}"
        );
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let output = Folder::new(&[]).feed(&format!("completions {shell}"), "");
        assert!(output.status.success() && String::from_utf8(output.stdout).unwrap().contains("max-bound"), "{shell}");
    }
}
