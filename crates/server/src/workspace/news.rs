//! What the client has yet to be told. An edit may start work on hundreds of programs, and the client hears of it once.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use datalogo_commands::Revision;

use super::Workspace;

/// News waits for the other work in hand, but only so long for each job, since one may take many seconds.
const HOLD_PER_JOB: Duration = Duration::from_millis(20);
const MAX_HOLD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct News {
    /// The files whose diagnostics may have changed.
    pub(super) files: HashSet<Arc<Path>>,
    pub(super) has_bounds: bool,
    pub(super) has_results: bool,
    hold: Option<Hold>,
}

struct Hold {
    start: Instant,
    most_jobs: usize,
}

impl News {
    /// A program's errors show in the files that it imports, too.
    pub(super) fn note_files_of(&mut self, revision: &Revision) {
        self.files.extend(revision.checked.files.iter().map(|file| file.path.clone()));
    }

    pub(super) fn note_results(&mut self, program: Arc<Path>) {
        self.files.insert(program);
        self.has_results = true;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.files.is_empty() && !self.has_bounds && !self.has_results
    }

    fn is_due(&mut self, jobs: usize, now: Instant) -> bool {
        let hold = self.hold.get_or_insert(Hold { start: now, most_jobs: 0 });
        hold.most_jobs = hold.most_jobs.max(jobs);
        jobs == 0 || now - hold.start >= HOLD_PER_JOB.saturating_mul(hold.most_jobs as u32).min(MAX_HOLD)
    }
}

impl Workspace {
    pub(super) fn tell_news_if_due(&mut self) {
        if self.news.is_empty() {
            self.news.hold = None;
            return;
        }
        let jobs = self.queue.len() + self.studies.backlog() + self.previews.backlog();
        if !self.news.is_due(jobs, Instant::now()) || !self.queue.is_empty() {
            return;
        }
        self.publish_changed();
        // Diagnostics that wait for results are still news.
        let waiting = News { files: std::mem::take(&mut self.news.files), ..News::default() };
        let News { has_bounds, has_results, .. } = std::mem::replace(&mut self.news, waiting);
        if has_results {
            self.outbox.refresh_results();
        } else if has_bounds {
            self.outbox.refresh_lenses();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn news_waits_for_a_batch_but_hardly_for_one_slow_job() {
        let start = Instant::now();
        let is_due = |news: &mut News, jobs, millis| news.is_due(jobs, start + Duration::from_millis(millis));
        let mut batch = News::default();
        assert!(!is_due(&mut batch, 300, 0) && !is_due(&mut batch, 1, 900));
        assert!(is_due(&mut batch, 0, 901) && is_due(&mut batch, 200, 1000));
        let mut slow = News::default();
        assert!(!is_due(&mut slow, 1, 0) && is_due(&mut slow, 1, 20));
    }
}
