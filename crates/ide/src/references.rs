//! Everywhere that a relation, a space or a variable is named.

use std::path::Path;
use std::sync::Arc;

use datalogo_analysis::{Checked, Span};
use datalogo_syntax::TextSize;

use crate::Project;
use crate::names::{self, Matcher, Name, Names, Role};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    pub span: Span,
    /// Whether it is a declaration, the head of a fact or a rule, or what binds a variable.
    pub defines: bool,
    /// Whether it is a `rel`, a head of a relation that has none, or what binds a variable.
    pub declares: bool,
}

/// In the root file alone.
pub fn highlights(checked: &Checked, offset: TextSize) -> Vec<Reference> {
    let Some((name, statement)) = names::at(checked, offset) else { return Vec::new() };
    let root = checked.root();
    let Some(is_it) = name.matcher() else {
        return statement.same_variable(&name).map(|it| reference(checked, &root.path, it)).collect();
    };
    let statements: Vec<Names> = names::naming(checked, root, &name.text, is_it).collect();
    among(checked, &root.path, &statements, (&name.text, is_it)).collect()
}

/// In every file that shares the relation or the space, those that import this one too.
pub fn references(project: &Project<'_>, checked: &Arc<Checked>, offset: TextSize) -> Vec<Reference> {
    let Some((is_it, name)) = names::at(checked, offset).and_then(|(name, _)| Some((name.matcher()?, name))) else {
        return highlights(checked, offset);
    };
    let reach = project.reach_of(checked, &name.text, is_it);
    reach.files.iter().flat_map(|it| among(&it.program, &it.path, &it.statements, (&name.text, is_it))).collect()
}

fn among(
    checked: &Checked,
    path: &Arc<Path>,
    statements: &[Names],
    (name, is_it): (&str, Matcher),
) -> impl Iterator<Item = Reference> {
    let names = statements.iter().flat_map(|it| &it.all).filter(move |it| is_it(it, name));
    names.map(move |it| reference(checked, path, it))
}

fn reference(checked: &Checked, path: &Arc<Path>, name: &Name) -> Reference {
    let is_declared = || checked.relation(&name.text).is_some_and(|it| !it.declarations.is_empty());
    let only_adds = matches!(name.role(), Some(Role::Fact | Role::Rule)) && is_declared();
    let span = Span { path: path.clone(), range: name.range };
    Reference { span, defines: name.defines(), declares: name.defines() && !only_adds }
}
