//! Finds the programs that the paths of a call mean.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use datalogo_analysis::normalize;
pub(crate) use datalogo_report::STDIN;
use datalogo_save::Identity;
use ignore::{DirEntry, Walk, WalkBuilder};

use crate::config;
use crate::exit::Failure;
use crate::output::{self, Tone};

pub(crate) struct Found {
    /// Each once.
    pub(crate) files: Vec<PathBuf>,
    /// The folders and configuration files that could not be read.
    pub(crate) failures: Vec<Failure>,
    /// Whether a folder had no program. Standard error has been told.
    pub(crate) has_empty_folder: bool,
}

/// No path means the current folder.
pub(crate) fn find(paths: &[PathBuf]) -> Found {
    let (mut files, mut failures, mut has_empty_folder) = (Vec::new(), Vec::new(), false);
    let current = [PathBuf::from(".")];
    for path in if paths.is_empty() { &current } else { paths } {
        if path == Path::new(STDIN) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        for entry in walk(path) {
            match entry {
                Ok(entry) if !is_program(entry.path()) => {}
                Ok(entry) if paths.is_empty() => files.push(entry.path().components().skip(1).collect()),
                Ok(entry) => files.push(entry.into_path()),
                Err(error) => failures.push(Failure::unreadable(path.display(), error)),
            }
        }
        if files.len() == before {
            has_empty_folder = true;
            output::say(Tone::Warning, &format!("found no .dlo file in `{}`", path.display()));
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(normalize(file)));
    failures.extend(config::drop_broken(&mut files));
    Found { files, failures, has_empty_folder }
}

/// The help for a program that is a pipe or a device, such as `/dev/stdin` or a shell's `<(…)`.
pub(crate) fn stream_help(path: &Path) -> Option<String> {
    let is_stream = path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
    is_stream
        .then(|| format!("to read a program from a pipe, send it to standard input and give `{STDIN}` as the file"))
}

fn walk(folder: &Path) -> Walk {
    let (given, normal) = (folder.to_owned(), normalize(folder));
    let is_wanted = move |entry: &DirEntry| {
        let path = normal.join(entry.path().strip_prefix(&given).unwrap_or(entry.path()));
        !config::excludes(&path, entry.file_type().is_some_and(|it| it.is_dir()))
    };
    WalkBuilder::new(folder).require_git(false).sort_by_file_name(Ord::cmp).filter_entry(is_wanted).build()
}

pub(crate) fn is_program(path: &Path) -> bool {
    datalogo_analysis::has_program_extension(path) && !path.is_dir()
}

/// `-` is whatever standard input reads.
pub(crate) fn identity(path: &Path) -> Identity {
    if path == Path::new(STDIN) { Identity::of_stdin() } else { Identity::of(path) }
}
