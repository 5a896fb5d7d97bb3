//! Long-lived threads with the stack that the analysis and the engine need.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;

use crate::errors;

/// Starts threads as they are needed, up to a number.
pub(crate) struct Pool {
    name: &'static str,
    max_threads: usize,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    has_jobs: Condvar,
}

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Box<dyn FnOnce() + Send>>,
    threads: usize,
    idle: usize,
}

impl Pool {
    pub(crate) fn new(name: &'static str, max_threads: usize) -> Self {
        Self { name, max_threads, shared: Arc::default() }
    }

    pub(crate) fn spawn(&self, job: impl FnOnce() + Send + 'static) -> Result<()> {
        self.spawn_among(self.max_threads, job)
    }

    /// Grows to no more than so many threads. The allocator keeps each thread's freed memory for that thread, so a job
    /// had better wait for the one that it replaces than start another.
    pub(crate) fn spawn_among(&self, threads: usize, job: impl FnOnce() + Send + 'static) -> Result<()> {
        let mut queue = self.shared.queue();
        if queue.jobs.len() >= queue.idle && queue.threads < threads.clamp(1, self.max_threads) {
            let shared = self.shared.clone();
            match spawn_thread(self.name, move || shared.work()) {
                Ok(()) => queue.threads += 1,
                Err(error) if queue.threads == 0 => return Err(errors::failed(format!("no thread starts: {error}"))),
                Err(_) => {}
            }
        }
        queue.jobs.push_back(Box::new(job));
        self.shared.has_jobs.notify_one();
        Ok(())
    }

    /// How many jobs are queued or running.
    pub(crate) fn backlog(&self) -> usize {
        let queue = self.shared.queue();
        queue.jobs.len() + queue.threads - queue.idle
    }

    /// Queues a job at once. It is skipped if the future is dropped before its turn.
    pub(crate) fn run<T: Send + 'static, F: FnOnce() -> T + Send + 'static>(
        &self,
        job: F,
    ) -> impl Future<Output = Result<T>> + use<T, F> {
        let (sender, receiver) = oneshot::channel();
        let queued = self.spawn(move || {
            if !sender.is_closed() {
                _ = sender.send(errors::catch(job));
            }
        });
        async move {
            queued?;
            receiver.await.map_err(|_| errors::failed("the work was dropped"))?
        }
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        loop {
            let mut queue = self.queue();
            queue.idle += 1;
            queue = self.has_jobs.wait_while(queue, |it| it.jobs.is_empty()).unwrap_or_else(PoisonError::into_inner);
            queue.idle -= 1;
            let job = queue.jobs.pop_front();
            drop(queue);
            _ = job.map(errors::catch);
        }
    }
}

/// The thread may spawn tasks on the caller's runtime.
pub(crate) fn spawn_thread(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let runtime = Handle::current();
    let builder = std::thread::Builder::new().name(name.into()).stack_size(datalogo_engine::stack_bytes());
    builder.spawn(move || {
        let _context = runtime.enter();
        work();
    })?;
    Ok(())
}
