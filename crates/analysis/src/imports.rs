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
    pub(crate) files: Vec<Arc<SourceFile>>,
    pub(crate) failures: Vec<(StatementId, Finding)>,
    pub(crate) routes: Vec<Route>,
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

pub(crate) fn follow(db: &dyn Db, root: File) -> Imports {
    // Salsa cannot see the links on the disk, so the query that called this depends on their stand-in.
    root.reroutings(db);
    let (mut files, mut failures, mut routes) = (vec![source(db, root).clone()], Vec::new(), Vec::new());
    let mut seen = FxHashSet::from_iter([root]);
    let mut next = 0;
    while let Some(importer) = files.get(next).cloned() {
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
                files.push(source(db, file).clone());
            }
        }
        next += 1;
    }
    Imports { files, failures, routes }
}
