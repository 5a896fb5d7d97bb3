//! The whole check, and evaluation: spans lie in the text, the engines agree, and no bound is below the steps taken.
#![no_main]

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use datalogo_analysis::{Host, Loaded};
use datalogo_engine::{Budget, Control, Engine, Evaluation, Request, STACK_BYTES, Scrutiny, Status};
use datalogo_syntax::{SyntaxKind, parse};

fn budget() -> Budget {
    Budget { time: Some(Duration::from_millis(30)), memory: 32 << 20, digits: 500, set_size: 100, ..Budget::default() }
}

/// Such a program could name any file of the machine.
fn may_leave_its_folder(text: &str) -> bool {
    let mut tokens = parse(text).syntax().descendants_with_tokens().filter_map(|element| element.into_token());
    tokens.any(|token| {
        token.kind() == SyntaxKind::STRING && (token.text().contains(['/', '\\']) || token.text().contains(".."))
    })
}

fn evaluate(loaded: &Loaded, engine: Engine) -> Evaluation {
    loaded.evaluate(Request { engine, budget: budget(), ..Request::default() }, &Control::default()).evaluation
}

fn rows(evaluation: &Evaluation) -> Vec<String> {
    let relations = evaluation.strata.iter().flat_map(|run| &run.relations);
    let of_relation = |rows: &datalogo_engine::Rows| {
        let sorted = rows.sorted(usize::MAX).into_iter().map(|row| (Vec::from_iter(rows.keys(row)), rows.value(row)));
        format!("{:?}", Vec::from_iter(sorted))
    };
    relations.map(of_relation).collect()
}

fn check(text: &str) {
    let (mut host, path) = (Host::default(), Path::new("no-such-folder/program.dlo"));
    host.set_buffer(path, Some(text.into()));
    let loaded = host.tables().load(&host.snapshot().check(path).expect("a buffer can be read"), &[]);
    let study = loaded.study(Scrutiny::All, &budget(), &Control::default());
    for diagnostic in &study.diagnostics {
        let edited = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.span);
        assert!(edited.chain([&diagnostic.span]).all(|span| text.get(Range::<usize>::from(span.range)).is_some()));
    }
    let naive = evaluate(&loaded, Engine::Naive);
    if naive.status() != Status::Converged {
        return;
    }
    for run in &naive.strata {
        let bound = study.strata[loaded.strata[run.stratum]].steps;
        assert!(bound.is_none() || bound >= run.steps, "{bound:?} is below {:?}", run.steps);
    }
    let fast = evaluate(&loaded, Engine::Auto);
    assert!(fast.status() != Status::Converged || rows(&fast) == rows(&naive));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if !may_leave_its_folder(text) {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            thread.spawn_scoped(scope, || check(text)).expect("a thread starts");
        });
    }
});
