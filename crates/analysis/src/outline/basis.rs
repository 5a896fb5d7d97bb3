//! Keeps an outline from one version of a program to the next.

use std::sync::Arc;

use datalogo_program::Signature;

use super::{Outline, Witness};
use crate::finding::Finding;
use crate::{Checked, RelationInfo, SourceFile, Span, StatementId, TableSource, disk};

/// What settings, declarations, facts and heads decide, before any body is read.
pub(crate) struct Basis {
    /// These three are for each relation.
    pub(crate) signatures: Vec<Arc<Signature>>,
    pub(crate) is_sound: Vec<bool>,
    is_known: Vec<bool>,
    /// Each with the relation whose facts its spots are in.
    pub(crate) of_facts: Vec<(usize, Finding)>,
    findings: Vec<(StatementId, Finding, Option<Witness>)>,
    well_founded: bool,
    has_floats: bool,
    is_incomplete: bool,
}

impl<'a> Outline<'a> {
    pub(crate) fn basis(&self, of_facts: Vec<(usize, Finding)>) -> Basis {
        Basis {
            signatures: self.relations.iter().map(|it| it.signature.clone()).collect(),
            is_sound: self.relations.iter().map(|it| it.is_sound).collect(),
            is_known: self.is_known.clone(),
            of_facts,
            findings: self.findings.clone(),
            well_founded: self.well_founded,
            has_floats: self.has_floats,
            is_incomplete: self.is_incomplete,
        }
    }

    /// The outline of files that have the same basis as `earlier`. The signatures are those that its strata settled.
    pub(crate) fn resume(files: &'a [Arc<SourceFile>], basis: &Basis, earlier: &Checked) -> Option<Self> {
        if basis.is_incomplete {
            return None;
        }
        let mut relations = Vec::with_capacity(earlier.relations.len());
        for (relation, &is_sound) in earlier.relations.iter().zip(&basis.is_sound) {
            relations.push(RelationInfo {
                signature: relation.signature.clone(),
                declarations: relation.declarations.clone(),
                facts: relation.facts.clone(),
                rules: relation.rules.clone(),
                tables: relation.tables.iter().map(|table| moved(table, files)).collect::<Option<_>>()?,
                stratum: None,
                is_sound,
                rows: relation.rows.clone(),
            });
        }
        Some(Self {
            files,
            default_spaces: Vec::new(),
            well_founded: basis.well_founded,
            has_floats: basis.has_floats,
            is_incomplete: false,
            lacks_a_file: false,
            relations,
            is_known: basis.is_known.clone(),
            by_name: earlier.by_name.clone(),
            functions: earlier.functions.clone(),
            spaces: earlier.spaces.clone(),
            findings: basis.findings.clone(),
        })
    }
}

/// With its new span; `None` if its path has come to mean another file.
fn moved(table: &TableSource, files: &[Arc<SourceFile>]) -> Option<TableSource> {
    let file = &files[table.declaration.file as usize];
    let statement = &file.statements[table.declaration.index as usize];
    let (_, site) = statement.item().as_declaration()?.file.as_ref()?;
    let span = Span { path: file.path.clone(), range: statement.range_of(*site) };
    (disk::resolve(&file.path, &table.written) == table.path).then(|| TableSource { span, ..table.clone() })
}
