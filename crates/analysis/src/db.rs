//! The salsa database, whose only inputs are files.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::SourceFile;
use crate::assemble::Assembly;
use crate::disk::{self, Stamp};
use crate::imports::Route;

#[salsa::input]
pub(crate) struct File {
    pub(crate) path: Arc<Path>,
    /// Or why it cannot be read.
    pub(crate) text: Result<Arc<str>, String>,
    /// How often a path in the program that it is the root of has come to mean another file.
    #[default]
    pub(crate) reroutings: u32,
}

pub(crate) struct Known {
    pub(crate) file: File,
    /// `None` while an editor's buffer stands for the file.
    pub(crate) stamp: Option<Stamp>,
    /// Its statements when they were last asked for.
    pub(crate) source: Option<Arc<SourceFile>>,
    /// Likewise, the program that it is the root of.
    pub(crate) assembly: Option<Arc<Assembly>>,
    /// The paths that this assembly followed.
    pub(crate) routes: Vec<Route>,
}

impl Known {
    pub(crate) fn new(file: File, stamp: Option<Stamp>) -> Self {
        Self { file, stamp, source: None, assembly: None, routes: Vec::new() }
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

    fn files(&self) -> MutexGuard<'_, FxHashMap<Arc<Path>, Known>>;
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
        self.files().entry(path.clone()).or_insert_with(|| Known::new(File::new(self, path.clone(), text), stamp)).file
    }

    fn files(&self) -> MutexGuard<'_, FxHashMap<Arc<Path>, Known>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Database {
    #[cfg(test)]
    pub(crate) fn observed(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Self {
        Self { storage: salsa::Storage::new(Some(Box::new(observer))), files: Arc::default() }
    }
}
