//! A program as a list of parts. A part is a chunk as one program sees it, and most queries are about one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::item::Item;
use crate::source::lowered;
use crate::{StatementKind, imports};

#[salsa::tracked]
pub(crate) struct Part<'db> {
    #[returns(copy)]
    pub(crate) root: File,
    #[returns(copy)]
    pub(crate) chunk: Chunk,
    /// An index into the program's files.
    #[tracked]
    #[returns(copy)]
    pub(crate) file: u32,
}

/// Where a statement is. Unlike a [`crate::StatementId`], it stays the same when other chunks change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct At {
    pub(crate) file: u32,
    pub(crate) chunk: Chunk,
    pub(crate) index: u32,
}

/// A statement, and where it is.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Written {
    pub(crate) at: At,
    pub(crate) item: Arc<Item>,
}

/// In the order of the files and their text.
#[salsa::tracked]
pub(crate) fn parts<'db>(db: &'db dyn Db, root: File) -> Vec<Part<'db>> {
    let files = (0..).zip(&imports::program_files(db, root).files);
    files.flat_map(|(index, file)| file.chunks(db).iter().map(move |&it| Part::new(db, root, it, index))).collect()
}

/// Where each chunk is in [`parts`].
#[salsa::tracked]
pub(crate) fn positions(db: &dyn Db, root: File) -> FxHashMap<Chunk, usize> {
    parts(db, root).iter().map(|part| part.chunk(db)).zip(0..).collect()
}

impl<'db> Part<'db> {
    pub(crate) fn of(db: &'db dyn Db, root: File, chunk: Chunk) -> Self {
        parts(db, root)[positions(db, root)[&chunk]]
    }

    /// Its statements of some kinds.
    pub(crate) fn statements_of(
        self,
        db: &'db dyn Db,
        kinds: &[StatementKind],
    ) -> impl Iterator<Item = (At, &'db Arc<Item>)> {
        let (file, chunk) = (self.file(db), self.chunk(db));
        let lowered = lowered(db, chunk);
        lowered
            .indexes_of(kinds)
            .map(move |index| (At { file, chunk, index }, &lowered.statements[index as usize].item))
    }
}
