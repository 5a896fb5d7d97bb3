//! Turns the facts of a part's relations into rows.

use std::sync::Arc;

use datalogo_program::{Facts, KeyId, Scope, Signature};

use crate::checks::duplicate_fact;
use crate::db::Db;
use crate::finding::Finding;
use crate::item::{Broken, Item, Name, Role};
use crate::outline::outline;
use crate::parts::Part;
use crate::resolve::Names;
use crate::typing::Typer;

#[salsa::tracked]
struct FactsUnit<'db> {
    name: Name,
    #[tracked]
    signature: Arc<Signature>,
    #[tracked]
    items: Vec<Arc<Item>>,
}

pub(crate) struct CheckedFacts {
    pub(crate) rows: Arc<Facts>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) is_sound: bool,
}

#[derive(Default)]
pub(crate) struct PartFacts {
    /// For each relation of the outline; `None` if it has no facts, or its signature is not known.
    pub(crate) relations: Vec<Option<Arc<CheckedFacts>>>,
    /// Those with something to report, and their indexes.
    pub(crate) with_findings: Vec<(usize, Arc<CheckedFacts>)>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn facts<'db>(db: &'db dyn Db, part: Part<'db>) -> PartFacts {
    let (names, mut all) = (Names::of(db, part), PartFacts::default());
    let broken = || Arc::new(Item::Broken(Broken { role: Role::Fact, defines: None }));
    for (index, defined) in outline(db, part).relations.iter().enumerate() {
        let (signature, facts) = (&defined.relation.signature, &defined.definitions.facts);
        let checked = (defined.relation.is_known && !facts.is_empty()).then(|| {
            let items: Vec<_> = facts.iter().map(|it| names.with_calls(&it.item).unwrap_or_else(broken)).collect();
            match items.len() >= *part.chunk(db).grain(db) {
                true => check_facts(db, FactsUnit::new(db, signature.name.clone(), signature.clone(), items)).clone(),
                false => Arc::new(check(signature, &items)),
            }
        });
        all.with_findings.extend(checked.clone().filter(|it| !it.findings.is_empty()).map(|it| (index, it)));
        all.relations.push(checked);
    }
    all
}

#[salsa::tracked(no_eq)]
fn check_facts<'db>(db: &'db dyn Db, unit: FactsUnit<'db>) -> Arc<CheckedFacts> {
    Arc::new(check(unit.signature(db), unit.items(db)))
}

fn check(signature: &Arc<Signature>, items: &[Arc<Item>]) -> CheckedFacts {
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
    let is_sound = items.iter().all(|item| matches!(**item, Item::Fact(_))) && !findings.iter().any(Finding::is_error);
    CheckedFacts { rows: Arc::new(rows), findings, is_sound }
}
