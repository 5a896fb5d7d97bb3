//! Work on plain threads.
//!
//! A table is read under a lock. A thread that waited for a pool there would take up the pool's other jobs, which may
//! need that lock.

use std::thread;

const MOST_THREADS: usize = 8;

pub(crate) fn are_available() -> bool {
    datalogo_platform::current().has_threads()
}

/// Frees something large without waiting for that, if there are threads.
pub(crate) fn discard(value: impl Send + 'static) {
    if are_available() {
        rayon::spawn(move || drop(value));
    }
}

/// Into how many parts to split so much work, if none should be less than `least`.
pub(crate) fn count(work: usize, least: usize) -> usize {
    match (work / least).min(MOST_THREADS) {
        0 | 1 => 1,
        _ if !are_available() => 1,
        most => most.min(rayon::current_num_threads()),
    }
}

/// Does each of `count` parts on a thread of its own, or on this one if none is to be had.
pub(crate) fn map<R: Send>(count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    if !are_available() {
        return (0..count).map(work).collect();
    }
    let work = &work;
    thread::scope(|scope| {
        let spawn = |part| (part > 0).then(|| thread::Builder::new().spawn_scoped(scope, move || work(part)).ok())?;
        let threads = Vec::from_iter((0..count).map(spawn));
        let finish = |(part, thread): (usize, Option<thread::ScopedJoinHandle<'_, R>>)| match thread {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => work(part),
        };
        threads.into_iter().enumerate().map(finish).collect()
    })
}
