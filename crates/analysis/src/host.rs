//! The way in: files change in a [`Host`], and a [`Snapshot`] checks them on any thread.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use salsa::{Database as _, Setter};

use crate::db::{Database, Db, File, Known};
use crate::disk::{self, MAX_PROGRAM_BYTES, Stamp};
use crate::imports::{self, Route};
use crate::{Checked, Diagnosed, SourceFile, Tables, assemble, chunks, diagnose, normalize};

/// Owns the analysis. A change cancels the snapshots' work, and waits until they are all dropped.
#[derive(Default)]
pub struct Host {
    pub(crate) db: Database,
    tables: Tables,
    /// Salsa never frees an input, so these are used again.
    spare_chunks: Vec<chunks::Chunk>,
}

pub struct Snapshot {
    db: Database,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CheckError {
    /// A file changed meanwhile.
    Cancelled,
    /// Why the file that was asked for cannot be read, such as "there is no such file".
    Unreadable(String),
}

impl Host {
    /// Lets a text stand for a program or a data file, which need not exist; `None` goes back to the disk.
    pub fn set_buffer(&mut self, path: &Path, text: Option<Arc<str>>) {
        let path = normalize(path);
        self.tables.set_buffer(&path, text.clone());
        match text {
            Some(text) if text.len() as u64 > MAX_PROGRAM_BYTES => {
                self.set(&path, None, Err(disk::too_large(MAX_PROGRAM_BYTES)))
            }
            Some(text) => self.set(&path, None, Ok(text)),
            None => self.set(&path, Some(Stamp::of(&path)), disk::read_program(&path)),
        };
    }

    /// Looks for changes on disk to the programs and data files read so far, and says whether there were any.
    pub fn refresh(&mut self) -> bool {
        let is_stale = |path: &Path, known: &Known| known.stamp.as_ref().is_some_and(|it| *it != Stamp::of(path));
        let stale: Vec<Arc<Path>> = self
            .db
            .files()
            .iter()
            .filter(|(path, known)| is_stale(path, known))
            .map(|(path, _)| path.clone())
            .collect();
        let mut changed = self.tables.forget_stale();
        changed |= self.reroute(changed || !stale.is_empty());
        for path in stale {
            changed |= self.set(&path, Some(Stamp::of(&path)), disk::read_program(&path));
        }
        changed
    }

    /// Has each program checked again in which a path has come to mean another file, as when a link is retargeted.
    fn reroute(&mut self, has_stale_files: bool) -> bool {
        let has_moved = |route: &Route| (has_stale_files || !route.is_direct) && route.leads_elsewhere();
        let mut roots = Vec::new();
        for known in
            self.db.files().values_mut().filter(|known| known.imports.iter().chain(&known.tables).any(has_moved))
        {
            known.imports.clear();
            known.tables.clear();
            roots.push(known.file);
        }
        for root in &roots {
            let count = root.reroutings(&self.db).wrapping_add(1);
            root.set_reroutings(&mut self.db).to(count);
        }
        !roots.is_empty()
    }

    fn set(&mut self, path: &Arc<Path>, stamp: Option<Stamp>, text: Result<Arc<str>, String>) -> bool {
        let file = {
            let mut files = self.db.files();
            let new = || Known::new(&self.db, path, None, Ok(Arc::default()));
            let known = files.entry(path.clone()).or_insert_with(new);
            known.stamp = stamp;
            known.file
        };
        let changed = *file.text(&self.db) != text;
        if changed {
            chunks::recut(&mut self.db, file, &text.clone().unwrap_or_default(), &mut self.spare_chunks);
            drop(file.set_text(&mut self.db).to(text));
        }
        changed
    }

    /// Frees the results that checking has replaced, which the next change would otherwise have to. It counts as a change.
    pub fn tidy(&mut self) {
        self.db.trigger_lru_eviction();
    }

    /// Frees the texts of the files that `is_unused` picks, and what is known of them. One that is needed after all is
    /// read from the disk again. It counts as a change, and needs the stack of [`Snapshot::check`].
    pub fn forget_files(&mut self, is_unused: impl Fn(&Path) -> bool) {
        let unused: Vec<Arc<Path>> = self.db.files().keys().filter(|path| is_unused(path)).cloned().collect();
        // Salsa frees no input, and a result only when it is replaced. So each file is emptied, and checked as that.
        unused.iter().for_each(|path| _ = self.set(path, None, Ok("".into())));
        unused.iter().for_each(|path| _ = self.snapshot().check(path));
        for path in &unused {
            // This change has whatever still rests on the old input look the path up again.
            self.set(path, None, Err("it is no longer in use".into()));
            self.db.files().remove(path);
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { db: self.db.clone() }
    }

    /// The reader of data files. It is no snapshot: holding it delays no change.
    pub fn tables(&self) -> Tables {
        self.tables.clone()
    }
}

impl Snapshot {
    /// Checks a file with its imports. Run it on a thread with [`datalogo_engine::STACK_BYTES`] of stack.
    pub fn check(&self, path: &Path) -> Result<Arc<Checked>, CheckError> {
        self.query(path, |file| {
            let checked = assemble::check(&self.db, file);
            let tables = checked.relations.iter().flat_map(|relation| &relation.tables);
            self.note_routes(file, Some(tables.map(|it| Route::new(&it.span.path, &it.written, &it.path)).collect()));
            checked.clone()
        })
    }

    /// The diagnostics that [`Self::check`] would give. It needs the same stack.
    pub fn diagnose(&self, path: &Path) -> Result<Arc<Diagnosed>, CheckError> {
        self.query(path, |file| {
            let diagnosed = diagnose::diagnose(&self.db, file);
            self.note_routes(file, None);
            diagnosed.clone()
        })
    }

    /// Tells [`Host::refresh`] which paths to watch. Those of the tables stay as they were unless they are given.
    fn note_routes(&self, root: File, tables: Option<Vec<Route>>) {
        let imports = imports::follow(&self.db, root).routes.clone();
        if let Some(known) = self.db.files().get_mut(root.path(&self.db)) {
            known.imports = imports;
            known.tables = tables.unwrap_or_else(|| std::mem::take(&mut known.tables));
        }
    }

    /// One file's statements, unchecked. It needs the same stack.
    pub fn source(&self, path: &Path) -> Result<Arc<SourceFile>, CheckError> {
        self.query(path, |file| crate::source::source(&self.db, file).clone())
    }

    fn query<T>(&self, path: &Path, query: impl FnOnce(File) -> T) -> Result<T, CheckError> {
        let work = || {
            let file = self.db.file(&normalize(path));
            file.text(&self.db).clone().map_err(CheckError::Unreadable)?;
            Ok(query(file))
        };
        salsa::Cancelled::catch(AssertUnwindSafe(work)).unwrap_or(Err(CheckError::Cancelled))
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("a file changed meanwhile"),
            Self::Unreadable(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for CheckError {}
