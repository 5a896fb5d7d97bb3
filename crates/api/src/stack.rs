//! Checks and joins recurse, so they need more stack than a caller's thread may have.

use std::cell::Cell;
use std::{panic, thread};

use datalogo_engine::stack_bytes;
use datalogo_platform::InMemory;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::Error;

thread_local! {
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Does the work on the operating system, or on a platform in memory, which has only the caller's thread.
pub(crate) fn on_platform<T: Send>(memory: Option<&InMemory>, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    datalogo_platform::enter(memory, || if memory.is_some() { Ok(work()) } else { on_large_stack(work) })
}

/// Does the work on a thread with enough stack, which is this one if it was started here. A panic passes on.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    if HAS_LARGE_STACK.get() {
        return Ok(work());
    }
    let work = || {
        HAS_LARGE_STACK.set(true);
        work()
    };
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(stack_bytes()).spawn_scoped(scope, work);
        Ok(worker.map_err(Error::Thread)?.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    })
}

/// Work that is started in this pool stays in it.
pub fn large_stack_pool() -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new().stack_size(stack_bytes()).start_handler(|_| HAS_LARGE_STACK.set(true)).build()
}

/// Works on several items at once, on threads with enough stack. Keeps their order.
pub fn in_parallel<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<T> {
    match (items.len() > 1).then(large_stack_pool).and_then(Result::ok) {
        Some(pool) => pool.install(|| items.par_iter().map(&work).collect()),
        None => items.iter().map(work).collect(),
    }
}
