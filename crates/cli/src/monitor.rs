//! Watches over evaluations: shows their progress on a terminal, and ends the process at Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, io, process, thread};

use console::Term;
use datalogo_api::{Handle, Progress};
use datalogo_report::progress_text;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::output::{self, Tone};

/// What a shell reports of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
const TICK: Duration = Duration::from_millis(50);
/// A quicker evaluation shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// A process has one terminal and one Ctrl-C, which the parallel evaluations of `test` share.
static MONITOR: LazyLock<Monitor> = LazyLock::new(Monitor::new);

struct Monitor {
    handle: Handle,
    is_interrupted: Arc<AtomicBool>,
    /// Whether Ctrl-C ends the process at once: there is nothing to stop, or it is the second.
    ends_at_once: Arc<AtomicBool>,
    /// The engine tells of its progress very often, so it is put into words only once each time that this is set.
    wants_report: AtomicBool,
    started: Instant,
    /// Standard error, if that is a terminal that can redraw a line.
    terminal: Option<Term>,
    state: Mutex<State>,
}

struct State {
    /// How many evaluations.
    running: isize,
    message: String,
    is_shown: bool,
}

/// Takes over Ctrl-C. If that fails it keeps its default, which also ends the process.
pub(crate) fn start() {
    if thread::Builder::new().spawn(|| MONITOR.keep_watch()).is_ok() {
        _ = MONITOR.catch_interrupts();
    }
}

/// Work with this handle shows its progress, and stops at Ctrl-C.
pub(crate) fn handle() -> &'static Handle {
    &MONITOR.handle
}

/// Runs an evaluation that has the [`handle`]. If Ctrl-C stops it, this does not return: what it got to is no result.
pub(crate) fn watch<T>(evaluation: impl FnOnce() -> T) -> T {
    MONITOR.count(1);
    let outcome = evaluation();
    MONITOR.count(-1);
    outcome
}

impl Monitor {
    fn new() -> Self {
        Self {
            handle: Handle::new().with_progress(|progress| MONITOR.report(progress)),
            is_interrupted: Arc::default(),
            ends_at_once: Arc::new(AtomicBool::new(true)),
            wants_report: AtomicBool::new(false),
            started: Instant::now(),
            terminal: Some(Term::stderr()).filter(|it| it.is_term() && env::var("TERM").as_deref() != Ok("dumb")),
            state: Mutex::new(State { running: 0, message: "evaluating".into(), is_shown: false }),
        }
    }

    /// The actions run in this order, so one Ctrl-C arms the next.
    fn catch_interrupts(&self) -> io::Result<()> {
        flag::register_conditional_shutdown(SIGINT, INTERRUPTED, self.ends_at_once.clone())?;
        flag::register(SIGINT, self.is_interrupted.clone())?;
        flag::register(SIGINT, self.ends_at_once.clone()).map(drop)
    }

    fn keep_watch(&self) {
        while !self.is_interrupted.load(Ordering::SeqCst) {
            thread::sleep(TICK);
            self.draw();
        }
        self.handle.cancel();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn draw(&self) {
        let mut state = self.state();
        let elapsed = self.started.elapsed();
        if let Some(terminal) = self.terminal.as_ref().filter(|_| state.running > 0 && elapsed >= QUIET_TIME) {
            let line = format!("{:>3} s  {}", elapsed.as_secs(), state.message);
            // Room for the terminal's `^C`, which must not wrap past the line that is cleared.
            let width = usize::from(terminal.size().1).saturating_sub(3).max(1);
            _ = terminal.clear_line().and_then(|()| terminal.write_str(&console::truncate_str(&line, width, "…")));
            state.is_shown = true;
        }
        self.wants_report.store(true, Ordering::Relaxed);
    }

    fn report(&self, progress: Progress<'_>) {
        if self.wants_report.load(Ordering::Relaxed) && self.wants_report.swap(false, Ordering::Relaxed) {
            self.state().message = progress_text(progress);
        }
    }

    /// Counts an evaluation in or out.
    fn count(&self, change: isize) {
        let mut state = self.state();
        state.running += change;
        self.ends_at_once.store(state.running == 0, Ordering::SeqCst);
        let is_interrupted = self.is_interrupted.load(Ordering::SeqCst);
        if (state.running == 0 || is_interrupted) && std::mem::take(&mut state.is_shown) {
            _ = self.terminal.as_ref().map(Term::clear_line);
        }
        if is_interrupted {
            output::say(Tone::Error, "the evaluation was cancelled");
            process::exit(INTERRUPTED);
        }
    }
}
