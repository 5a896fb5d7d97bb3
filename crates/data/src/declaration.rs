//! What a program says about a table.

use std::path::Path;

use datalogo_pops::Space;
use datalogo_program::Column;
use encoding_rs::Encoding;

use crate::{DecimalMark, Fault, FileFormat, Separator};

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
    /// Whether the clauses were written for another file, so that one which does not apply to this is no fault.
    pub is_inherited: bool,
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
            is_inherited: false,
        }
    }

    /// Takes the hint that a file's name gives.
    pub fn for_path(self, path: &Path) -> Self {
        Self { extension: crate::extensions::of_path(path), ..self }
    }

    pub(crate) fn value_name(&self) -> Option<&str> {
        if let Some(ValueColumn::Name(name)) = &self.value { Some(name) } else { None }
    }

    pub(crate) fn value_position(&self) -> Option<usize> {
        if let Some(ValueColumn::Position(position)) = self.value { Some(position) } else { None }
    }

    /// Where the keys are if no header names them.
    pub(crate) fn key_positions(&self) -> Vec<usize> {
        let first = || (0..).filter(|&column| Some(column) != self.value_position()).take(self.columns.len()).collect();
        self.positions.clone().unwrap_or_else(first)
    }

    /// How many cells a row needs, at the least.
    pub(crate) fn least_width(&self) -> usize {
        self.key_positions().into_iter().chain(self.value_position()).max().map_or(0, |last| last + 1)
    }

    /// Whether the file's name says that a spreadsheet may have saved it. Blanks and `#` are then likelier to be text.
    pub(crate) fn is_sheet(&self) -> bool {
        matches!(self.extension.as_deref(), Some("csv" | "tsv"))
    }

    /// Fails on a clause that means nothing in this format.
    pub(crate) fn check_applies_to(&self, format: FileFormat) -> Result<(), Fault> {
        use FileFormat::*;
        let clauses: [(&str, bool, &[FileFormat]); 5] = [
            ("separator", self.separator.is_some(), &[Delimited]),
            ("comment", self.comment.is_some(), &[Delimited, Dimacs, MatrixMarket, Workbook]),
            ("skip", self.skip > 0, &[Delimited, Workbook]),
            ("encoding", self.encoding.is_some(), &[Delimited, Dimacs, MatrixMarket, Json, JsonLines]),
            ("table", self.table.is_some(), &[Sqlite, Workbook]),
        ];
        match clauses
            .into_iter()
            .find(|(_, is_said, formats)| *is_said && !self.is_inherited && !formats.contains(&format))
        {
            Some((clause, ..)) => Err(Fault::new(format!("`{clause}` does not apply to this file, which is {format}"))
                .with_help(format!("remove the `{clause}` clause"))),
            None => Ok(()),
        }
    }

    /// Soufflé's `.facts` files have tabs, no header and no quoting.
    pub(crate) fn is_facts(&self) -> bool {
        self.extension.as_deref() == Some("facts")
    }
}
