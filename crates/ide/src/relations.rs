//! What several features show of a relation.

use datalogo_analysis::{Checked, RelationInfo};
use datalogo_program::{KeyKind, Rule, Stratum};

use crate::markdown;

/// As Markdown: the declaration's, or else the first that a rule or the first fact has.
pub(crate) fn documentation(checked: &Checked, relation: &RelationInfo) -> Option<String> {
    let mut statements = relation.declarations.iter().chain(&relation.rules).chain(relation.facts.first());
    statements.find_map(|id| checked.statement(*id).documentation()).map(markdown::documentation)
}

/// Its stratum, and one typed rule for each term of its rules that have no error.
pub(crate) fn typed_rules<'a>(checked: &'a Checked, relation: &RelationInfo) -> Option<(&'a Stratum, &'a [Rule])> {
    let stratum = &*checked.strata[relation.stratum?].stratum;
    let member = stratum.members().iter().position(|it| it.name == relation.signature.name)?;
    Some((stratum, stratum.rules_of(member)))
}

/// As declared, or else as its first rule's head has them, or else `X`, `Y`, `Z`.
pub(crate) fn column_names(checked: &Checked, relation: &RelationInfo) -> Vec<String> {
    let columns = &relation.signature.columns;
    let declared = columns.iter().map(|column| column.name.as_deref().map(str::to_owned)).collect::<Option<_>>();
    let of_head = || {
        let head = typed_rules(checked, relation)?.1.first()?.variables.get(..columns.len())?;
        head.iter().map(|it| (!it.name.is_empty()).then(|| it.name.to_string())).collect()
    };
    let made_up = |index: usize| match columns.len() {
        ..=3 => ["X", "Y", "Z"][index].to_owned(),
        _ => format!("X{}", index + 1),
    };
    declared.or_else(of_head).unwrap_or_else(|| (0..columns.len()).map(made_up).collect())
}

/// The names, each with its type if it has one.
pub(crate) fn column_labels(checked: &Checked, relation: &RelationInfo) -> Vec<String> {
    let columns = column_names(checked, relation).into_iter().zip(&relation.signature.columns);
    let suffix = |kind| if kind == KeyKind::Text { ": text" } else { ": number" };
    columns.map(|(name, column)| name + column.kind.map_or("", suffix)).collect()
}
