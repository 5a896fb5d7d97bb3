//! The query that turns a relation's facts into rows.

use std::sync::Arc;

use datalogo_program::{Facts, KeyId, Scope, Signature};

use crate::checks::duplicate_fact;
use crate::db::Db;
use crate::finding::Finding;
use crate::item::{Item, Name};
use crate::typing::Typer;

#[salsa::tracked]
pub(crate) struct FactsUnit<'db> {
    name: Name,
    #[tracked]
    signature: Arc<Signature>,
    #[tracked]
    items: Vec<Arc<Item>>,
}

pub(crate) struct CheckedFacts {
    pub(crate) rows: Arc<Facts>,
    pub(crate) findings: Vec<Finding>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn check_facts<'db>(db: &'db dyn Db, unit: FactsUnit<'db>) -> CheckedFacts {
    let (signature, items) = (unit.signature(db), unit.items(db));
    let scope = Scope { relations: vec![signature.clone()], members: 0 };
    let (mut typer, mut rows, mut findings) = (Typer::new(&scope), Facts::new(signature.arity()), Vec::new());
    for (index, item) in (0..).zip(items) {
        let Item::Fact(fact) = &**item else { continue };
        if fact.head.arguments.len() != signature.arity() {
            continue;
        }
        match typer.fact(fact) {
            Ok((keys, value)) => {
                let tuple: Vec<KeyId> = keys.iter().map(|key| rows.keys.intern(key)).collect();
                rows.push(&tuple, value, index);
            }
            Err(finding) => findings.push(finding.placed(0, index)),
        }
    }
    findings.extend(duplicate_fact::check(signature, &rows, items));
    CheckedFacts { rows: Arc::new(rows), findings }
}
