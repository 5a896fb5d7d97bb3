//! The way into the product.

use std::path::Path;

use datalogo_analysis::{Host, Loaded};
use datalogo_engine::{Budget, Control, Engine, Evaluation, Request, STACK_BYTES};

pub(crate) fn load(text: &str) -> Loaded {
    let (mut host, path) = (Host::default(), Path::new("/oracle/program.dlo"));
    host.set_buffer(path, Some(text.into()));
    host.tables().load(&host.snapshot().check(path).unwrap(), &[])
}

pub(crate) fn run(loaded: &Loaded, engine: Engine, budget: &Budget, trace: bool) -> Evaluation {
    loaded
        .evaluate(Request { engine, budget: budget.clone(), trace, ..Request::default() }, &Control::default())
        .evaluation
}

pub(crate) fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).unwrap();
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
