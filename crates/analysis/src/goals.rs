//! Types the queries and the `expect`s of a part.

use std::sync::Arc;

use datalogo_program::{Condition, Query, Scope};
use rustc_hash::FxHashSet;

use crate::checks::{ambiguous_or, domain_dependent};
use crate::db::Db;
use crate::fault::Faults;
use crate::item::Item;
use crate::outline::outline;
use crate::parts::{At, Part};
use crate::resolve::Names;
use crate::strata;
use crate::typing::Typer;

#[derive(Default)]
pub(crate) struct Goals {
    pub(crate) queries: Vec<(At, Query)>,
    pub(crate) expectations: Vec<(At, Arc<Condition>)>,
    pub(crate) faults: Faults,
}

#[salsa::tracked(no_eq)]
pub(crate) fn goals<'db>(db: &'db dyn Db, part: Part<'db>) -> Goals {
    let (names, mut goals) = (Names::of(db, part), Goals::default());
    for goal in &outline(db, part).goals {
        let (at, mut used, mut seen) = (goal.at, Vec::new(), FxHashSet::default());
        let Some(item) = names.resolve(goal, &mut used, &mut goals.faults) else { continue };
        let distinct = used.iter().filter(|it| seen.insert(it.name()));
        let scope =
            Scope { relations: distinct.map(|it| strata::signature(db, part.root(db), it)).collect(), members: 0 };
        let outcome = match &*item {
            Item::Query(head, _) => Typer::new(&scope).query(head).map(|query| goals.queries.push((at, query))),
            Item::Expect(node, _) => Typer::new(&scope).expectation(node).and_then(|condition| {
                domain_dependent::check_condition(&condition, node)?;
                ambiguous_or::check_condition(node).into_iter().for_each(|note| goals.faults.report(at, note));
                goals.expectations.push((at, Arc::new(condition)));
                Ok(())
            }),
            _ => Ok(()),
        };
        if let Err(finding) = outcome {
            goals.faults.report(at, *finding);
        }
    }
    goals
}
