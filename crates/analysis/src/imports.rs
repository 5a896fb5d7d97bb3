//! The files of a program: one, and all that it imports, each once.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::db::{Db, File};
use crate::finding::Finding;
use crate::item::Item;
use crate::source::{SourceFile, StatementKind, source};
use crate::{Code, StatementId, disk};

pub(crate) struct Imports {
    files: Vec<File>,
    /// For each of those.
    pub(crate) sources: Vec<Arc<SourceFile>>,
    pub(crate) failures: Vec<(StatementId, Finding)>,
    pub(crate) routes: Vec<Route>,
}

/// What is left of [`Imports`] without texts and places, so that few edits change it.
#[derive(PartialEq, Eq)]
pub(crate) struct ProgramFiles {
    pub(crate) files: Vec<File>,
    pub(crate) lacks_a_file: bool,
}

/// A path that a program writes, and the file that it meant then.
#[derive(Clone)]
pub(crate) struct Route {
    program: Arc<Path>,
    written: String,
    target: Arc<Path>,
    /// Whether the target's path is as written, so that its stamp shows any change.
    pub(crate) is_direct: bool,
}

impl Route {
    pub(crate) fn new(program: &Arc<Path>, written: &str, target: &Arc<Path>) -> Self {
        let is_direct = program.parent().is_some_and(|folder| folder.join(written) == **target);
        Self { program: program.clone(), written: written.into(), target: target.clone(), is_direct }
    }

    pub(crate) fn leads_elsewhere(&self) -> bool {
        disk::resolve(&self.program, &self.written) != self.target
    }
}

#[salsa::tracked]
pub(crate) fn program_files(db: &dyn Db, root: File) -> ProgramFiles {
    let imports = follow(db, root);
    ProgramFiles { files: imports.files.clone(), lacks_a_file: !imports.failures.is_empty() }
}

#[salsa::tracked(no_eq)]
pub(crate) fn follow(db: &dyn Db, root: File) -> Imports {
    // Salsa cannot see the links on the disk, so this depends on their stand-in.
    root.reroutings(db);
    let (mut files, mut failures, mut routes) = (vec![root], Vec::new(), Vec::new());
    let mut seen = FxHashSet::from_iter([root]);
    let mut next = 0;
    while let Some(importer) = files.get(next).map(|&file| source(db, file)) {
        for (index, statement) in importer.statements_of(&[StatementKind::Import]) {
            let Item::Import(written, site) = statement.item() else { continue };
            let file = db.file(&disk::resolve(&importer.path, written));
            routes.push(Route::new(&importer.path, written, file.path(db)));
            if let Err(reason) = file.text(db) {
                let mut finding = Finding::new(Code::Data, *site, format!("cannot import `{written}`: {reason}"));
                if disk::is_relative(written) {
                    let meant = file.path(db).display();
                    finding = finding.note(format!("the path is relative to this file, so it means `{meant}`"));
                }
                failures.push((StatementId { file: next as u32, index }, finding));
            } else if seen.insert(file) {
                files.push(file);
            }
        }
        next += 1;
    }
    Imports { sources: files.iter().map(|&file| source(db, file).clone()).collect(), files, failures, routes }
}
