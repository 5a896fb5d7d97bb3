//! Work goes on beside the interpreter, whose thread only waits, shows progress and hears of Ctrl-C.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use datalogo_api::{Error, Handle, Progress};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

use crate::failure::Failure;

const TICK: Duration = Duration::from_millis(50);
/// How long Ctrl-C waits for cancelled work. What cannot stop, as the reading of a table, then ends unwatched.
const GRACE: Duration = Duration::from_millis(250);

/// Does the work on threads with enough stack, and calls `tick` with its news. An exception there cancels it.
pub(crate) fn aside<T: Send + 'static>(
    py: Python<'_>,
    tick: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Handle) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let news = Arc::new(News { is_wanted: AtomicBool::new(true), text: Mutex::new("working".into()) });
    let (listener, (sender, mut receiver)) = (news.clone(), mpsc::channel());
    let handle = Handle::new().with_progress(move |progress| listener.hear(progress));
    let workers_handle = handle.clone();
    // The threads of a pool that outlived the call would be missing in a forked child, which would wait for them.
    let pool = datalogo_api::large_stack_pool();
    let pool = pool.map_err(|error| PyOSError::new_err(format!("cannot start a thread: {error}")))?;
    pool.spawn(move || {
        let ending = panic::catch_unwind(AssertUnwindSafe(|| work(&workers_handle).map_err(Failure::from)));
        _ = sender.send(ending.unwrap_or_else(|panic| Err(Failure::of_panic(&*panic))));
    });
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(TICK) {
            Ok(ending) => return ending.map_err(|failure| failure.into_exception(py)),
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::of_panic(&()).into_exception(py)),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let told = py.check_signals().and_then(|()| tick.map(|tick| tick.call1((news.take(),))).transpose());
        if let Err(exception) = told {
            handle.cancel();
            _ = wait(GRACE);
            return Err(exception);
        }
    }
}

/// Does work that needs the interpreter, where a panic is an `InternalError` too.
pub(crate) fn here<T>(py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let ending = panic::catch_unwind(AssertUnwindSafe(work));
    ending.unwrap_or_else(|panic| Err(Failure::of_panic(&*panic).into_exception(py)))
}

/// Now and then in a loop over rows, lets Ctrl-C and Python's other threads in.
pub(crate) fn pause_at(py: Python<'_>, row: usize) -> PyResult<()> {
    const ROWS_BETWEEN_PAUSES: usize = 1 << 15;
    if (row + 1).is_multiple_of(ROWS_BETWEEN_PAUSES) {
        py.detach(|| ());
        py.check_signals()?;
    }
    Ok(())
}

/// The engine tells of its progress very often, so it is put into words only once for each tick.
struct News {
    is_wanted: AtomicBool,
    text: Mutex<String>,
}

impl News {
    fn hear(&self, progress: Progress<'_>) {
        if self.is_wanted.load(Ordering::Relaxed) && self.is_wanted.swap(false, Ordering::Relaxed) {
            *self.text.lock().unwrap_or_else(PoisonError::into_inner) = datalogo_report::progress_text(progress);
        }
    }

    fn take(&self) -> String {
        self.is_wanted.store(true, Ordering::Relaxed);
        self.text.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
