//! The tables that a program has, and which of them each statement is about.

use std::collections::HashMap;
use std::sync::Arc;

use datalogo_analysis::{Checked, RelationInfo, StatementId, StatementKind};
use datalogo_report::column_names;
use datalogo_syntax::TextRange;
use serde::Serialize;

use super::Browser;

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct RelationSubject {
    pub name: String,
    /// Of the keys.
    pub columns: Vec<String>,
    pub pops: String,
    /// Whether it has no rules.
    pub input: bool,
    /// How many the evaluation derived.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<usize>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct StatementSubject {
    pub range: TextRange,
    pub relation: Option<Arc<str>>,
    /// Counted as in [`super::Subject::Query`].
    pub query: Option<usize>,
}

/// Those of imported files too.
pub fn relation_subjects(checked: &Checked, browser: Option<&Browser>) -> Vec<RelationSubject> {
    let derived = browser.into_iter().flat_map(|it| &it.results.evaluation.strata).flat_map(|run| &run.relations);
    let counts: HashMap<_, _> = derived.map(|rows| (&rows.signature.name, rows.len())).collect();
    let subject = |RelationInfo { signature, .. }: &RelationInfo| RelationSubject {
        name: signature.name.to_string(),
        columns: column_names(checked, signature),
        pops: signature.space.to_string(),
        input: !signature.derived,
        rows: counts.get(&signature.name).copied(),
    };
    checked.relations.iter().map(subject).collect()
}

/// Of the root file, in the order of the text. A run of one relation's facts, which may be vast, counts as one.
pub fn statement_subjects(checked: &Checked) -> Vec<StatementSubject> {
    let queries: HashMap<_, _> = checked.queries.iter().enumerate().map(|(index, (id, _))| (*id, index)).collect();
    let (mut subjects, mut follows_fact) = (Vec::<StatementSubject>::new(), false);
    for (index, statement) in checked.root().statements.iter().enumerate() {
        let id = StatementId { file: 0, index: index as u32 };
        let relation = match statement.defines() {
            Some((name, _)) => checked.relation(name),
            None => checked.mentions(id).iter().find_map(|mention| checked.relation(&mention.name)),
        };
        let (range, relation) = (statement.range(), relation.map(|it| it.signature.name.clone()));
        let is_fact = statement.kind() == StatementKind::Fact;
        match subjects.last_mut() {
            Some(last) if is_fact && follows_fact && last.relation == relation => last.range = last.range.cover(range),
            _ => subjects.push(StatementSubject { range, relation, query: queries.get(&id).copied() }),
        }
        follows_fact = is_fact;
    }
    subjects
}
