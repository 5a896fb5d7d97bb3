//! Data that the caller gives in place of the files that a program names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_data::{Declaration, Frame};
use datalogo_pops::Space;
use datalogo_program::Column;
use datalogo_syntax::is_plain_name;

use crate::{Checked, Code, Diagnostic, RelationInfo, StatementId, TableSource, normalize};

/// A data file to read in place of those that a relation's declarations name.
#[derive(Clone, Debug)]
pub struct Input {
    pub relation: String,
    pub path: PathBuf,
}

/// A table in memory to read in place of the files that a relation's declarations name.
///
/// Messages call it by the relation's name. The places of its rows have the path `<Road>`, and count from 1.
#[derive(Clone, Debug)]
pub struct FrameInput {
    pub relation: String,
    pub frame: Frame,
}

/// The relation's tables, each with its frame unless it is a file.
pub(super) fn sources<'a>(
    checked: &Checked,
    relation: &RelationInfo,
    inputs: &[Input],
    frames: &'a [FrameInput],
) -> Vec<(TableSource, Option<&'a Frame>)> {
    let name = &*relation.signature.name;
    let files = inputs.iter().filter(|input| input.relation == name).filter_map(|Input { path, .. }| {
        let source = stand_in(checked, relation, normalize(path), path.display().to_string())?;
        Some((TableSource { spec: source.spec.for_path(path), ..source }, None))
    });
    let frames = frames.iter().filter(|input| input.relation == name).enumerate().filter_map(|(index, input)| {
        let written = if index == 0 { name.to_owned() } else { format!("{name} #{}", index + 1) };
        Some((stand_in(checked, relation, Path::new(&format!("<{written}>")).into(), written)?, Some(&input.frame)))
    });
    let given = Vec::from_iter(files.chain(frames));
    if given.is_empty() { relation.tables.iter().map(|source| (source.clone(), None)).collect() } else { given }
}

/// It inherits the clauses of the relation's first file, or else those that wait for a table.
fn stand_in(checked: &Checked, relation: &RelationInfo, path: Arc<Path>, written: String) -> Option<TableSource> {
    let waiting = waiting_clauses(checked, relation).next().filter(|_| relation.tables.is_empty());
    let first = relation.declarations.iter().chain(&relation.facts).chain(&relation.rules).next();
    let declaration = waiting.map(|(id, _)| id).or(first.copied())?;
    let clauses = relation.tables.first().map(|it| &it.spec).or(waiting.map(|(_, clauses)| clauses));
    let mut spec = clauses.cloned().unwrap_or_else(|| without_clauses(Vec::new()));
    spec.columns.clone_from(&relation.signature.columns);
    spec.space = relation.signature.space.clone();
    spec.is_inherited = true;
    Some(TableSource { path, written, span: checked.span(declaration), declaration, spec })
}

fn without_clauses(columns: Vec<Column>) -> Declaration {
    Declaration::new(columns, Space::bool().clone())
}

/// The declarations that say how to read a table, but name no file.
fn waiting_clauses<'a>(
    checked: &'a Checked,
    relation: &'a RelationInfo,
) -> impl Iterator<Item = (StatementId, &'a Declaration)> {
    relation.declarations.iter().filter_map(|&id| {
        let declaration = checked.statement(id).item().as_declaration()?;
        let waits = declaration.file.is_none() && *declaration.table != without_clauses(declaration.columns.clone());
        waits.then_some((id, &*declaration.table))
    })
}

/// An error for each declaration whose clauses apply to no table.
pub(super) fn idle_clauses(
    checked: &Checked,
    relation: &RelationInfo,
    inputs: &[Input],
    frames: &[FrameInput],
) -> Vec<Diagnostic> {
    let mut given = inputs.iter().map(|it| &it.relation).chain(frames.iter().map(|it| &it.relation));
    let is_first_used = relation.tables.is_empty() && given.any(|name| **name == *relation.signature.name);
    let title = "these clauses describe a data file, and this declaration names none";
    let error = |(id, _)| Diagnostic {
        help: Some("add `from \"file.csv\"`".into()),
        ..Diagnostic::new(Code::Data, checked.span(id), title.to_owned())
    };
    waiting_clauses(checked, relation).skip(is_first_used.into()).map(error).collect()
}

impl Checked {
    /// The declaration that a frame implies for a relation that the program uses and nothing defines.
    ///
    /// Its columns are read as the parts of a fact would be: the keys alone are in `bool`, and one more is a value in the
    /// `pops` of the file that uses it. `None` for any other shape, which leaves open what is meant.
    pub fn implied_declaration(&self, relation: &str, frame: &Frame) -> Option<String> {
        let is_undefined =
            |span| self.diagnostics.iter().any(|it| it.code == Code::UndefinedRelation && it.span == span);
        let ids = (0..).zip(&self.files).flat_map(|(file, source)| {
            (0..source.statements.len() as u32).map(move |index| StatementId { file, index })
        });
        let uses = ids.flat_map(|id| self.statement(id).item().uses().iter().map(move |used| (id, used)));
        let (id, used) = uses
            .filter(|(_, used)| *used.name == *relation)
            .find(|(id, used)| is_undefined(self.span_of_site(*id, used.name_site())))?;
        let (names, arity) = (frame.declared_names(), used.arity);
        let space = match names.len().checked_sub(arity)? {
            0 => Space::bool(),
            1 => self.environment.default_spaces[id.file as usize].as_ref().filter(|space| !space.is_bool())?,
            _ => return None,
        };
        let is_usable = |name: &String| {
            is_plain_name(name) && names.iter().filter(|it| it.replace('_', "") == name.replace('_', "")).count() == 1
        };
        let numbered = |prefix| Vec::from_iter((1..=arity).map(|place| format!("{prefix}{place}"))).join(", ");
        Some(match names[..arity].iter().all(is_usable) {
            true => format!("rel {relation}({}): {space}.", names[..arity].join(", ")),
            false => format!("rel {relation}({}): {space} columns {}.", numbered("key"), numbered("")),
        })
    }
}
