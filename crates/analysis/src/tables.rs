//! Data files, read once until they change.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use datalogo_data::{Contents, Declaration, Description, Failure, Fault, Note};
use datalogo_program::Facts;
use rustc_hash::FxHashMap;

use crate::TableSource;
use crate::checks::key_kinds::Kinds;
use crate::data_file::Looks;
use crate::disk::{self, MAX_TABLE_BYTES, Stamp};

/// How many ways of reading one file are kept. Editing a declaration makes a new one at each keystroke.
const READINGS_KEPT: usize = 4;

/// A shared cache of data files. They stay out of salsa, so that reading one never holds up an edit.
#[derive(Clone, Default)]
pub struct Tables {
    entries: Arc<Mutex<FxHashMap<Arc<Path>, Entry>>>,
    pub(crate) looks: Looks,
}

struct Entry {
    version: Version,
    /// The most recently used comes last.
    readings: Vec<(Declaration, Arc<OnceLock<Reading>>)>,
}

#[derive(Clone, PartialEq)]
enum Version {
    Disk(Stamp),
    Buffer(Arc<str>),
    /// All that a pipe gave; `None` if that did not fit the memory budget.
    Stream(Option<Arc<Vec<u8>>>),
}

#[derive(Clone)]
pub(crate) enum Reading {
    Rows(Rows),
    Unreadable(String),
    Malformed(Vec<Fault>),
    /// It does not fit in so many bytes.
    OutOfMemory(usize),
}

/// The [`Contents`] of a file, in a form that is cheap to share.
#[derive(Clone)]
pub(crate) struct Rows {
    pub(crate) facts: Arc<Facts>,
    pub(crate) missing_keys: usize,
    pub(crate) missing_values: usize,
    pub(crate) notes: Vec<Note>,
    pub(crate) description: Arc<Description>,
    pub(crate) kinds: Arc<[Kinds]>,
    file_bytes: usize,
}

impl Reading {
    fn new(path: &Path, version: &Version, spec: &Declaration, memory: usize) -> Self {
        let (outcome, file_bytes) = match version {
            Version::Buffer(text) => {
                (datalogo_data::read(text.as_bytes().into(), &for_buffer(spec), memory), text.len())
            }
            Version::Stream(Some(bytes)) => (datalogo_data::read(bytes[..].into(), spec, memory), bytes.len()),
            Version::Stream(None) => return Self::OutOfMemory(memory),
            Version::Disk(_) => match disk::size(path, MAX_TABLE_BYTES) {
                Ok(size) => (datalogo_data::read_file(path, spec, memory), size as usize),
                Err(reason) => return Self::Unreadable(reason),
            },
        };
        Self::of(outcome, file_bytes, memory)
    }

    pub(crate) fn of(outcome: Result<Contents, Failure>, file_bytes: usize, memory: usize) -> Self {
        match outcome {
            Ok(Contents { facts, missing_keys, missing_values, notes, description, .. }) => {
                let kinds = Kinds::of_columns(&facts).into();
                let file_bytes = if description.format.is_text() { file_bytes } else { 0 };
                let (facts, description) = (Arc::new(facts), Arc::new(description));
                Self::Rows(Rows { facts, missing_keys, missing_values, notes, description, kinds, file_bytes })
            }
            Err(Failure::Malformed(faults)) => Self::Malformed(faults),
            Err(Failure::OutOfMemory) => Self::OutOfMemory(memory),
        }
    }

    /// Whether it ran out of less memory than this.
    fn was_cramped(&self, memory: usize) -> bool {
        matches!(self, Self::OutOfMemory(had) if *had < memory)
    }
}

/// An editor has decoded a buffer already, so the file's encoding does not apply.
pub(crate) fn for_buffer(spec: &Declaration) -> Declaration {
    let mut spec = spec.clone();
    spec.encoding = None;
    spec
}

impl Entry {
    fn new(version: Version) -> Self {
        Self { version, readings: Vec::new() }
    }

    fn is_stale(&self, path: &Path) -> bool {
        matches!(&self.version, Version::Disk(stamp) if *stamp != Stamp::of(path))
    }
}

impl Tables {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<Arc<Path>, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set_buffer(&self, path: &Arc<Path>, text: Option<Arc<str>>) {
        self.looks.forget(path);
        match text {
            Some(text) => self.entries().insert(path.clone(), Entry::new(Version::Buffer(text))),
            None => self.entries().remove(path),
        };
    }

    /// Reads a pipe to its end, or until it passes `memory` bytes. What it gave then stands for the file at `path`.
    ///
    /// Loading never opens a pipe by itself, so only a caller that can afford to wait has one read.
    pub fn read_stream(&self, path: &Path, stream: impl std::io::Read, memory: usize) -> std::io::Result<()> {
        let bytes = disk::read_stream(stream, memory)?.map(Arc::new);
        self.entries().insert(disk::normalize(path), Entry::new(Version::Stream(bytes)));
        Ok(())
    }

    pub(crate) fn buffer(&self, path: &Path) -> Option<Arc<str>> {
        if let Version::Buffer(text) = &self.entries().get(path)?.version { Some(text.clone()) } else { None }
    }

    pub(crate) fn forget_stale(&self) -> bool {
        let mut entries = self.entries();
        let before = entries.len();
        entries.retain(|path, entry| !entry.is_stale(path));
        entries.len() < before
    }

    /// Lets go of all rows but those that these declarations read. Buffers and streams stay, to be read again.
    pub fn keep_only<'a>(&self, sources: impl IntoIterator<Item = &'a TableSource>) {
        let mut wanted = FxHashMap::<&Path, Vec<&Declaration>>::default();
        sources.into_iter().for_each(|source| wanted.entry(&source.path).or_default().push(&source.spec));
        self.entries().retain(|path, entry| {
            let specs = wanted.get(&**path);
            entry.readings.retain(|(spec, _)| specs.is_some_and(|it| it.contains(&spec)));
            specs.is_some() || !matches!(entry.version, Version::Disk(_))
        });
    }

    /// A data file's rows as they were last read, or none if it has errors. `None` if it is yet to be read, or
    /// too large: this neither reads nor waits.
    pub fn rows_at_hand(&self, source: &TableSource) -> Option<Arc<Facts>> {
        let entries = self.entries();
        let (_, slot) = entries.get(&source.path)?.readings.iter().find(|(spec, _)| *spec == source.spec)?;
        match slot.get()? {
            Reading::Rows(rows) => Some(rows.facts.clone()),
            Reading::Unreadable(_) | Reading::Malformed(_) => Some(Arc::default()),
            Reading::OutOfMemory(_) => None,
        }
    }

    /// Reads a table within so many bytes of memory. What was read with more does not pass for fitting.
    pub(crate) fn read(&self, path: &Arc<Path>, spec: &Declaration, memory: usize) -> Reading {
        let (version, slot) = self.slot(path, spec, memory);
        match slot.get_or_init(|| Reading::new(path, &version, spec, memory)) {
            // Another thread was reading it meanwhile.
            reading if reading.was_cramped(memory) => self.read(path, spec, memory),
            Reading::Rows(rows) if rows.file_bytes + rows.facts.bytes() > memory => Reading::OutOfMemory(memory),
            reading => reading.clone(),
        }
    }

    fn slot(&self, path: &Arc<Path>, spec: &Declaration, memory: usize) -> (Version, Arc<OnceLock<Reading>>) {
        let mut entries = self.entries();
        let entry = entries.entry(path.clone()).or_insert_with(|| Entry::new(Version::Disk(Stamp::of(path))));
        if entry.is_stale(path) {
            // The old stamp stays until `forget_stale`, so that other programs hear of the change too.
            entry.readings.clear();
        }
        let known = entry.readings.iter().position(|(known, _)| known == spec);
        let slot = known.map(|index| entry.readings.remove(index).1);
        let slot = slot.filter(|slot| !slot.get().is_some_and(|it| it.was_cramped(memory))).unwrap_or_default();
        entry.readings.drain(..entry.readings.len().saturating_sub(READINGS_KEPT - 1));
        entry.readings.push((spec.clone(), slot.clone()));
        (entry.version.clone(), slot)
    }
}
