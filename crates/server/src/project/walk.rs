//! Finds the workspace's programs, as `datalogo check` does, but within limits: a workspace may be a home folder.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_analysis::{has_program_extension, normalize};
use ignore::WalkBuilder;

use super::Buffer;
use crate::uris;

const MAX_ENTRIES: usize = 100_000;
const MAX_PROGRAMS: usize = 5000;
const MAX_BYTES: u64 = 32 << 20;

/// The open ones, those beside an open file that is outside the folders, and those in the folders.
pub(super) fn programs(folders: &[PathBuf], buffers: &[Buffer], is_cut_short: &Cell<bool>) -> Vec<Arc<Path>> {
    let files = buffers.iter().filter_map(|it| uris::document_path(&it.uri));
    let outside = files.filter(|file| !folders.iter().any(|folder| file.starts_with(folder)));
    let mut beside: Vec<PathBuf> = outside.filter_map(|file| Some(file.parent()?.to_owned())).collect();
    beside.sort();
    beside.dedup();
    let starts = beside.iter().map(|it| (it, Some(1))).chain(folders.iter().map(|it| (it, None)));
    let mut entries = starts.flat_map(|(it, depth)| WalkBuilder::new(it).require_git(false).max_depth(depth).build());

    let mut paths: Vec<Arc<Path>> = buffers.iter().map(|it| it.path.clone()).collect();
    let mut bytes_left = MAX_BYTES;
    for entry in entries.by_ref().take(MAX_ENTRIES).flatten() {
        let is_program = has_program_extension(entry.path());
        let Some(file) = is_program.then(|| entry.path().metadata().ok()).flatten().filter(|it| it.is_file()) else {
            continue;
        };
        if file.len() > bytes_left || paths.len() >= MAX_PROGRAMS {
            is_cut_short.set(true);
        } else {
            bytes_left -= file.len();
            paths.push(normalize(entry.path()));
        }
    }
    is_cut_short.set(is_cut_short.get() || entries.next().is_some());
    paths
}
