//! Shares tasks between the calling thread and the pool's.

use std::sync::Mutex;

use crate::budget::lock;

/// The result of each task, in their order. The caller does `meanwhile`, and then tasks too: waking up after others
/// had done them would take as long as a small round does.
pub(crate) fn map<T: Send, R: Send>(
    tasks: Vec<T>,
    is_shared: bool,
    work: impl Fn(T) -> R + Sync,
    meanwhile: impl FnOnce(),
) -> Vec<R> {
    if !is_shared {
        meanwhile();
        return tasks.into_iter().map(work).collect();
    }
    let threads = rayon::current_num_threads().min(tasks.len());
    let (waiting, done) = (Mutex::new(tasks.into_iter().enumerate()), Mutex::new(Vec::new()));
    let next = || lock(&waiting).next();
    let take_tasks = || {
        while let Some((index, task)) = next() {
            let result = work(task);
            lock(&done).push((index, result));
        }
    };
    rayon::in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| take_tasks()));
        meanwhile();
        take_tasks();
    });
    let mut done = std::mem::take(&mut *lock(&done));
    done.sort_unstable_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_tasks() {
        for (threads, is_shared) in [(1, true), (4, true), (4, false)] {
            let (pool, mut calls) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), 0);
            let squares = pool.install(|| map((0..5000u64).collect(), is_shared, |it| it * it, || calls += 1));
            assert_eq!((squares, calls), ((0..5000).map(|it| it * it).collect(), 1));
        }
    }
}
