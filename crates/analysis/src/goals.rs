//! Types the queries and the `expect`s.

use std::sync::Arc;

use datalogo_program::{Condition, Query, Scope};

use crate::StatementId;
use crate::checks::{ambiguous_or, domain_dependent};
use crate::item::Item;
use crate::outline::Outline;
use crate::source::{SourceFile, StatementKind};
use crate::typing::Typer;

#[derive(Default)]
pub(crate) struct Goals {
    pub(crate) queries: Vec<(StatementId, Query)>,
    pub(crate) expectations: Vec<(StatementId, Arc<Condition>)>,
}

/// Only the first file's: an import brings relations, facts and rules.
pub(crate) fn check(root: &SourceFile, outline: &mut Outline<'_>) -> Goals {
    let mut goals = Goals::default();
    for (index, statement) in root.statements_of(&[StatementKind::Query, StatementKind::Expect]) {
        let (id, mut used) = (StatementId { file: 0, index }, Vec::new());
        if !outline.resolve(id, &mut used) {
            continue;
        }
        used.sort_unstable();
        used.dedup();
        let scope =
            Scope { relations: used.iter().map(|&it| outline.relations[it].signature.clone()).collect(), members: 0 };
        let Some(item) = outline.functions.resolve(&statement.lowered.item) else { continue };
        let outcome = match &*item {
            Item::Query(head, _) => Typer::new(&scope).query(head).map(|query| goals.queries.push((id, query))),
            Item::Expect(node, _) => Typer::new(&scope).expectation(node).and_then(|condition| {
                domain_dependent::check_condition(&condition, node)?;
                ambiguous_or::check_condition(node).into_iter().for_each(|note| outline.report(id, note));
                goals.expectations.push((id, Arc::new(condition)));
                Ok(())
            }),
            _ => Ok(()),
        };
        if let Err(finding) = outcome {
            outline.report(id, *finding);
        }
    }
    goals
}
