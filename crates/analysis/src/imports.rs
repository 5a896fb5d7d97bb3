//! The files of a program: one, and all that it imports, each once.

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
}

pub(crate) fn follow(db: &dyn Db, root: File) -> Imports {
    let (mut files, mut failures) = (vec![source(db, root).clone()], Vec::new());
    let mut seen = FxHashSet::from_iter([root]);
    let mut next = 0;
    while let Some(importer) = files.get(next).cloned() {
        for (index, statement) in importer.statements_of(&[StatementKind::Import]) {
            let Item::Import(written, site) = statement.item() else { continue };
            let file = db.file(&disk::resolve(&importer.path, written));
            if let Err(reason) = file.text(db) {
                let finding = Finding::new(Code::Data, *site, format!("cannot import `{written}`: {reason}"))
                    .note(format!("the path is relative to this file, so it means `{}`", file.path(db).display()));
                failures.push((StatementId { file: next as u32, index }, finding));
            } else if seen.insert(file) {
                files.push(source(db, file).clone());
            }
        }
        next += 1;
    }
    Imports { files, failures }
}
