//! The salsa database, whose only inputs are files and the chunks that they are cut into.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::chunks::{self, Chunk};
use crate::disk::{self, Stamp};
use crate::imports::Route;

#[salsa::input]
pub(crate) struct File {
    pub(crate) path: Arc<Path>,
    /// Or why it cannot be read.
    pub(crate) text: Result<Arc<str>, String>,
    /// The same text, in order. Only the queries that give spans read `text` itself.
    pub(crate) chunks: Vec<Chunk>,
    /// How often a path in the program that it is the root of has come to mean another file.
    #[default]
    pub(crate) reroutings: u32,
}

/// What the host keeps about a file. Queries read only `file`.
pub(crate) struct Known {
    pub(crate) file: File,
    /// `None` while an editor's buffer stands for the file.
    pub(crate) stamp: Option<Stamp>,
    /// The paths that the program with this root followed when it was last checked.
    pub(crate) imports: Vec<Route>,
    pub(crate) tables: Vec<Route>,
}

impl Known {
    pub(crate) fn new(db: &dyn Db, path: &Arc<Path>, stamp: Option<Stamp>, text: Result<Arc<str>, String>) -> Self {
        let chunks = text.as_ref().map(|text| chunks::cut(db, path, text)).unwrap_or_default();
        Self { file: File::new(db, path.clone(), text, chunks), stamp, imports: Vec::new(), tables: Vec::new() }
    }
}

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    files: Arc<Mutex<FxHashMap<Arc<Path>, Known>>>,
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// The input for a normalized path, read from disk when it is first asked for.
    fn file(&self, path: &Arc<Path>) -> File;
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Arc<Path>) -> File {
        if let Some(known) = self.files().get(path) {
            return known.file;
        }
        let (stamp, text) = (Some(Stamp::of(path)), disk::read_program(path));
        self.files().entry(path.clone()).or_insert_with(|| Known::new(self, path, stamp, text)).file
    }
}

impl Database {
    /// This is no method of [`Db`], so that no query can read it.
    pub(crate) fn files(&self) -> MutexGuard<'_, FxHashMap<Arc<Path>, Known>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(test)]
    pub(crate) fn observed(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Self {
        Self { storage: salsa::Storage::new(Some(Box::new(observer))), files: Arc::default() }
    }
}
