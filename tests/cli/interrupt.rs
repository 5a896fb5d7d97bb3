//! Ctrl-C.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use crate::folder::Folder;

/// It has a warning, which `run` prints just before it evaluates.
const SLOW: &str = "Count(0). Some() :- Count(Lone).\nCount(I + 1) :- Count(I), I < 100000000.\nexpect Count(5).\n";

fn interrupt(child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
}

#[test]
fn it_cancels_an_evaluation_and_prints_no_result() {
    let folder = Folder::of(SLOW);
    let mut child = folder.command("run p.dlo --engine naive --max-steps 100000000 --timeout 60").spawn().unwrap();
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    stderr.read_line(&mut String::new()).unwrap();
    // Long enough for progress to show, if this were a terminal.
    sleep(Duration::from_secs(1));
    interrupt(&child);
    let (output, mut said) = (child.wait_with_output().unwrap(), String::new());
    stderr.read_to_string(&mut said).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(130), 0));
    assert!(said.ends_with("\nerror: the evaluation was cancelled\n") && !said.contains(['\r', '\x1b']), "{said}");
}

#[test]
fn it_ends_loading_at_once() {
    for call in ["run -", "test -", "why - P()"] {
        let folder = Folder::new(&[]);
        let mut child = folder.command(call).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // More than a pipe holds, so the command is reading by the time this is written.
        input.write_all(&vec![b'\n'; 2 << 20]).unwrap();
        interrupt(&child);
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}
