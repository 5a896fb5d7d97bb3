//! Data that the caller gives in place of the files that a program names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use datalogo_data::{Declaration, Frame};

use crate::{Checked, RelationInfo, TableSource, normalize};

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

/// It inherits the clauses of the relation's first file.
fn stand_in(checked: &Checked, relation: &RelationInfo, path: Arc<Path>, written: String) -> Option<TableSource> {
    let declaration = *relation.declarations.iter().chain(&relation.facts).chain(&relation.rules).next()?;
    let plain = || Declaration::new(Vec::new(), relation.signature.space.clone());
    let mut spec = relation.tables.first().map_or_else(plain, |it| it.spec.clone());
    spec.columns.clone_from(&relation.signature.columns);
    spec.is_inherited = true;
    Some(TableSource { path, written, span: checked.span(declaration), declaration, spec })
}
