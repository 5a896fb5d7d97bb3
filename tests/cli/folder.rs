//! A folder of files to call the binary in.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use expect_test::Expect;
use serde_json::Value;
use tempfile::TempDir;

pub(crate) const ROADS: &str = "\
pops trop.
rel Road(from, to).
Road(a, b) = 1. Road(b, a) = 2. Road(b, c) = 3. Road(c, d) = 4. Road(a, c) = 5.
Dist(X) :- [X = a] + sum Z { Dist(Z) * Road(Z, X) }.
";

pub(crate) const ENDLESS: &str = "pops nat.\nx :- 1 + 2 * x.\n";

pub(crate) struct Folder(TempDir);

pub(crate) fn binary() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_datalogo"));
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

impl Folder {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(folder)
    }

    /// With just `p.dlo`.
    pub(crate) fn of(program: &str) -> Self {
        Self::new(&[("p.dlo", program)])
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn command(&self, call: &str) -> Command {
        let mut command = binary();
        command.args(call.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub(crate) fn feed(&self, call: &str, input: &str) -> Output {
        let mut child = self.command(call).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap()
    }

    pub(crate) fn json(&self, call: &str) -> Value {
        serde_json::from_slice(&self.feed(&format!("{call} --format json"), "").stdout).unwrap()
    }

    /// The status stands outside the snapshot, so that updating snapshots cannot change it.
    #[track_caller]
    pub(crate) fn check(&self, call: &str, status: i32, shown: Expect) {
        let output = self.feed(call, "");
        let mut text = String::from_utf8(output.stdout).unwrap();
        if !output.stderr.is_empty() {
            text += &format!("--- stderr\n{}", String::from_utf8(output.stderr).unwrap());
        }
        assert_eq!(output.status.code(), Some(status), "{text}");
        shown.assert_eq(&text);
    }
}
