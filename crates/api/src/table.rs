//! Data for a relation.

use std::path::PathBuf;

/// Rows for a relation, to [give to a program](crate::Program::with_table).
#[derive(Clone, Debug)]
pub struct Table(pub(crate) Source);

#[derive(Clone, Debug)]
pub(crate) enum Source {
    File(PathBuf),
}

impl Table {
    /// A data file in any format that a declaration can name. A relative path starts at the current folder.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Source::File(path.into()))
    }
}
