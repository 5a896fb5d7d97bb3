//! The operating system.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{fs, io};

use crate::{Entry, Kind, Metadata, Opened, Platform};

pub(crate) struct System;

impl Platform for System {
    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        std::path::absolute(path)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        dunce::canonicalize(path)
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let metadata = fs::metadata(path)?;
        let kind = match metadata.file_type() {
            kind if kind.is_file() => Kind::File,
            kind if kind.is_dir() => Kind::Folder,
            _ => Kind::Stream,
        };
        Ok(Metadata { kind, len: metadata.len(), modified: metadata.modified().ok(), identity: identity(&metadata) })
    }

    fn is_listed(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok()
    }

    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = Entry>> {
        Box::new(fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| {
            let kind = entry.file_type().ok()?;
            Some(Entry {
                name: entry.file_name(),
                is_folder: kind.is_dir() || kind.is_symlink() && entry.path().is_dir(),
            })
        }))
    }

    fn open(&self, path: &Path) -> io::Result<Opened> {
        fs::File::open(path).map(Opened::File)
    }

    fn now(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    fn has_threads(&self) -> bool {
        true
    }
}

#[cfg(unix)]
fn identity(metadata: &fs::Metadata) -> [i64; 3] {
    use std::os::unix::fs::MetadataExt;
    [metadata.ino() as i64, metadata.ctime(), metadata.ctime_nsec()]
}

#[cfg(not(unix))]
fn identity(_: &fs::Metadata) -> [i64; 3] {
    [0; 3]
}
