//! Where the thing under the cursor comes from.

use std::path::Path;

use datalogo_analysis::{Checked, RelationInfo, Span, StatementId};
use datalogo_platform::Kind;
use datalogo_syntax::{TextRange, TextSize};

use crate::functions::Function;
use crate::{links, names};

/// A relation's declaration, or else its rules and each file's first fact; a `fn`; what binds a variable; a path's file.
pub fn definition(checked: &Checked, offset: TextSize) -> Vec<Span> {
    let root = checked.root();
    let Some((name, statement)) = names::at(checked, offset) else {
        let links = links::in_piece(root, root.piece_at(offset)).into_iter();
        let link = links.filter(|it| it.string.contains_inclusive(offset));
        let is_file = |path: &Path| datalogo_platform::current().metadata(path).is_ok_and(|it| it.kind == Kind::File);
        let found = link.filter(|it| checked.file(&it.target).is_some() || is_file(&it.target));
        return found.map(|it| Span { path: it.target, range: TextRange::default() }).collect();
    };
    if name.is_space(&name.text) {
        let span = |id| Some(Span { range: checked.statement(id).defines_space()?.1, ..checked.span(id) });
        return Vec::from_iter(checked.space(&name.text).and_then(|info| span(info.statement)));
    } else if name.scope().is_some() {
        // What binds a variable stands before its uses.
        let first = statement.same_variable(&name).take(1);
        return first.map(|it| Span { path: root.path.clone(), range: it.range }).collect();
    }
    if let Some(function) = Function::named(checked, &name.text) {
        return Vec::from_iter(function.definition());
    }
    let statements = checked.relation(&name.text).map(defining).unwrap_or_default();
    statements.into_iter().filter_map(|id| defined_name(checked, id)).collect()
}

pub(crate) fn defining(relation: &RelationInfo) -> Vec<StatementId> {
    if !relation.declarations.is_empty() {
        return relation.declarations.clone();
    }
    let first_facts = relation.facts.chunk_by(|a, b| a.file == b.file).map(|facts| facts[0]);
    let mut statements: Vec<_> = relation.rules.iter().copied().chain(first_facts).collect();
    statements.sort_unstable();
    statements
}

pub(crate) fn defined_name(checked: &Checked, id: StatementId) -> Option<Span> {
    Some(Span { range: checked.statement(id).defines()?.1, ..checked.span(id) })
}
