//! What a program says about a table.

use std::path::Path;

use datalogo_pops::Space;
use datalogo_program::Column;
use encoding_rs::Encoding;

use crate::{DecimalMark, Separator};

/// A relation's columns and space, with the clauses of its `rel`. What is left out is guessed from the file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Declaration {
    pub columns: Vec<Column>,
    pub space: Space,
    pub value: Option<ValueColumn>,
    /// `with header` or `without header`.
    pub header: Option<bool>,
    /// The clause `columns`: where each key is, from 0.
    pub positions: Option<Vec<usize>>,
    pub separator: Option<Separator>,
    /// What a line starts with if it is no row. If it is empty, no line is a comment.
    pub comment: Option<String>,
    /// How many lines at the top are no rows.
    pub skip: u32,
    /// The cells that hold nothing, in place of the default.
    pub missing: Option<Vec<String>>,
    pub encoding: Option<&'static Encoding>,
    pub decimal: Option<DecimalMark>,
    /// A table of a database, or a sheet of a workbook.
    pub table: Option<String>,
    /// The file's extension in lower case, which is only a hint. That of `a.tsv.gz` is `tsv`.
    pub extension: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ValueColumn {
    Name(String),
    /// From 0.
    Position(usize),
}

impl Declaration {
    /// One without clauses.
    pub fn new(columns: Vec<Column>, space: Space) -> Self {
        Self {
            columns,
            space,
            value: None,
            header: None,
            positions: None,
            separator: None,
            comment: None,
            skip: 0,
            missing: None,
            encoding: None,
            decimal: None,
            table: None,
            extension: None,
        }
    }

    /// Takes the hint that a file's name gives.
    pub fn for_path(self, path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let extension = name.split('.').skip(1).filter(|it| !matches!(*it, "gz" | "gzip" | "zst" | "zstd")).last();
        Self { extension: extension.map(str::to_owned), ..self }
    }

    pub(crate) fn value_name(&self) -> Option<&str> {
        if let Some(ValueColumn::Name(name)) = &self.value { Some(name) } else { None }
    }

    /// Soufflé's `.facts` files have tabs, no header and no quoting.
    pub(crate) fn is_facts(&self) -> bool {
        self.extension.as_deref() == Some("facts")
    }
}
