//! Any thread may call, and another may cancel.

use std::sync::mpsc;
use std::thread;

use datalogo::{Error, Handle, Program, RunOptions, WhyOptions, Workspace};

#[test]
fn the_deepest_programs_need_no_stack_of_the_caller() {
    let (open, close) = ("(1 + 2 * ".repeat(190), ")".repeat(190));
    let chain: String = (1..150).map(|n| format!("r{n} :- r{}.\n", n - 1)).collect();
    let key = format!("{}1{}", "[".repeat(90), "]".repeat(90));
    let source = format!("pops nat.\nr0 :- {open}1{close}.\n{chain}Deep({key}) :- r149.");
    let call = move || {
        let mut workspace = Workspace::new();
        workspace.set_text("deep.dlo", &source).unwrap();
        let program = workspace.open("deep.dlo").unwrap();
        assert!(program.check().unwrap().iter().all(|it| !it.is_error()));
        let outcome = program.run(&RunOptions::new()).unwrap();
        assert!(serde_json::to_string(&outcome).unwrap().contains(&key));
        let why = program.why_with("r149", &WhyOptions::new().depth(100)).unwrap();
        assert!(serde_json::to_string(&why).unwrap().contains("too-deep"));
    };
    thread::Builder::new().stack_size(512 << 10).spawn(call).unwrap().join().unwrap();
}

#[test]
fn running_work_reports_progress_and_is_cancelled() {
    let (sender, reports) = mpsc::sync_channel(1);
    let handle = Handle::new().with_progress(move |progress| _ = sender.try_send(progress.relation.to_owned()));
    let program = Program::from_source("N(0).\nN(I + 1) :- N(I), I < 1000000000.").unwrap().with_handle(&handle);
    thread::scope(|scope| {
        let worker = scope.spawn(|| program.run(&RunOptions::new()));
        assert_eq!(reports.recv().unwrap(), "N");
        handle.cancel();
        assert!(matches!(worker.join().unwrap(), Err(Error::Cancelled)));
    });
    assert!(matches!(program.check(), Err(Error::Cancelled)));
}
