//! Finds the programs that the paths of a call mean.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use datalogo_analysis::normalize;
use ignore::{DirEntry, WalkBuilder};

use crate::exit::Failure;
use crate::output::{self, Tone};

pub(crate) const STDIN: &str = "-";

/// Each file once, and the folders that could not be listed. No path means the current folder.
pub(crate) fn find(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<Failure>) {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    let current = [PathBuf::from(".")];
    for path in if paths.is_empty() { &current } else { paths } {
        if path == Path::new(STDIN) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        for entry in WalkBuilder::new(path).require_git(false).sort_by_file_name(Ord::cmp).build() {
            match entry {
                Ok(entry) if !is_program(&entry) => {}
                Ok(entry) if paths.is_empty() => files.push(entry.path().components().skip(1).collect()),
                Ok(entry) => files.push(entry.into_path()),
                Err(error) => failures.push(Failure::unreadable(path.display(), error)),
            }
        }
        if files.len() == before {
            output::say(Tone::Warning, &format!("found no .dlo file in `{}`", path.display()));
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(normalize(file)));
    (files, failures)
}

fn is_program(entry: &DirEntry) -> bool {
    entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dlo")) && !entry.path().is_dir()
}
