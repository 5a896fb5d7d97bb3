//! A relation's shape, and its rows.

use std::fmt;

use datalogo_analysis::{Checked, RelationInfo};
use datalogo_engine::Rows;
use datalogo_pops::{Key, Value};
use datalogo_report::column_names;

/// What a program's text says of a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schema {
    /// Its name.
    pub name: String,
    /// The names of its key columns: as declared, or else the variables in the heads of its rules, or else `key1`, ….
    pub columns: Vec<String>,
    /// The space of its values, such as `trop`.
    pub space: String,
    /// Whether it has rules.
    pub is_derived: bool,
    /// Whether the text lists some of its rows.
    pub has_facts: bool,
    /// The data files that it declares, as they are written.
    pub files: Vec<String>,
}

impl Schema {
    pub(crate) fn new(checked: &Checked, relation: &RelationInfo) -> Self {
        let signature = &relation.signature;
        Self {
            name: signature.name.to_string(),
            columns: column_names(checked, signature),
            space: signature.space.to_string(),
            is_derived: signature.derived,
            has_facts: !relation.facts.is_empty(),
            files: relation.tables.iter().map(|table| table.written.clone()).collect(),
        }
    }
}

/// The rows that a run found for a relation or a query. A clone shares them.
#[derive(Clone)]
pub struct Relation {
    pub(crate) rows: Rows,
    pub(crate) columns: Vec<String>,
    pub(crate) is_final: bool,
}

impl Relation {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.rows.signature.name
    }

    /// The names of its key columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The space of its values, such as `trop`.
    pub fn space(&self) -> String {
        self.rows.signature.space.to_string()
    }

    /// Whether these rows are a result, and not just the last step of an iteration that did not end.
    pub fn is_final(&self) -> bool {
        self.is_final
    }

    /// How many rows it has.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether it has no row.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The keys and the value of each row, in the order of the keys.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Vec<Key>, Value)> {
        self.rows.sorted(usize::MAX).into_iter().map(|row| (self.rows.keys(row).collect(), self.rows.value(row)))
    }

    /// The rows by number, in no order. This spares the sorting, and a vector for each row.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}): {}, {} rows", self.name(), self.columns.join(", "), self.space(), self.len())
    }
}
