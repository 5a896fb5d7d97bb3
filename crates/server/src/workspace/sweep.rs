//! Frees the tables and texts that no open program uses.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Workspace;
use super::document::Document;

/// A declaration is broken while it is typed, and its table must not be read again at each keystroke.
const PAUSE: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(super) struct Sweep {
    /// Of the last change that no sweep has followed.
    last_change: Option<Instant>,
    has_closed: bool,
}

impl Sweep {
    pub(super) fn note_change(&mut self) {
        self.last_change = Some(Instant::now());
    }

    pub(super) fn note_close(&mut self) {
        self.has_closed = true;
    }
}

impl Workspace {
    pub(super) fn free_unused(&mut self) {
        let mut has_garbage = !std::mem::take(&mut self.retired).is_empty();
        // What a queued program uses is not known yet.
        if !self.queue.is_empty() {
            return;
        }
        let is_paused = self.sweep.last_change.take_if(|it| it.elapsed() >= PAUSE).is_some();
        if std::mem::take(&mut self.sweep.has_closed) || is_paused {
            self.free_tables();
            self.free_texts();
            has_garbage = true;
            // Work for a revision that has ended may still be reading its tables.
            if self.studies.backlog() + self.previews.backlog() > 0 {
                self.sweep.note_change();
            }
        }
        if has_garbage {
            self.host.tidy();
        }
    }

    fn free_tables(&self) {
        let relations = self.documents.values().filter_map(Document::revision).flat_map(|it| &it.checked.relations);
        self.host.tables().keep_only(relations.flat_map(|relation| &relation.tables));
    }

    fn free_texts(&mut self) {
        let files = self.documents.values().filter_map(Document::revision).flat_map(|it| &it.checked.files);
        let mut used: HashSet<Arc<Path>> = self.documents.values().map(|it| it.path.clone()).collect();
        let mut seen = HashSet::new();
        for file in files.filter(|file| seen.insert(&file.path)) {
            used.insert(file.path.clone());
            // An import that cannot be read is no file of the program, but is watched until it can be.
            used.extend(file.imports().map(|(_, target)| target));
        }
        self.host.forget_files(|path| !used.contains(path));
    }
}
