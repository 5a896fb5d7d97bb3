//! Tells which programs' data files changed on disk. The analysis tells only that some file did.

use std::fs::{self, Metadata};
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

pub(super) struct Stamp {
    path: Arc<Path>,
    state: Option<State>,
}

type State = (u64, Option<SystemTime>, Option<(i64, i64)>);

impl Stamp {
    pub(super) fn of(path: &Arc<Path>) -> Self {
        Self { path: path.clone(), state: state(path) }
    }

    pub(super) fn is_stale(&self) -> bool {
        self.state != state(&self.path)
    }
}

/// A pipe or a device is never read, so its times do not matter.
fn state(path: &Path) -> Option<State> {
    let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
    Some((metadata.len(), metadata.modified().ok(), status_changed(&metadata)))
}

#[cfg(unix)]
fn status_changed(metadata: &Metadata) -> Option<(i64, i64)> {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.ctime(), metadata.ctime_nsec()))
}

#[cfg(not(unix))]
fn status_changed(_: &Metadata) -> Option<(i64, i64)> {
    None
}
