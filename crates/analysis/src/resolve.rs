//! The rules of a part's relations, with their names resolved.

mod names;

use std::sync::Arc;

pub(crate) use self::names::Names;
use crate::db::Db;
use crate::environment::environment;
use crate::fault::Faults;
use crate::item::Item;
use crate::outline::{Defined, Relation, outline};
use crate::parts::{At, Part, Written};

/// It is all that the check of a stratum reads of a part.
#[derive(PartialEq, Eq)]
pub(crate) struct Resolved {
    /// For each relation of the outline.
    pub(crate) relations: Vec<Rules>,
    pub(crate) well_founded: bool,
    pub(crate) has_floats: bool,
    pub(crate) faults: Faults,
    /// The rules in which a lower-case name is a key twice.
    pub(crate) repeating: Vec<Written>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct Rules {
    pub(crate) relation: Arc<Relation>,
    pub(crate) has_facts: bool,
    /// With their calls marked. `None` stands for one that cannot be typed.
    pub(crate) rules: Vec<(At, Option<Arc<Item>>)>,
    pub(crate) uses: Vec<Arc<Relation>>,
}

#[salsa::tracked]
pub(crate) fn resolved<'db>(db: &'db dyn Db, part: Part<'db>) -> Resolved {
    let (names, environment) = (Names::of(db, part), environment(db, part.root(db)));
    let (mut faults, mut repeating) = (Faults::default(), Vec::new());
    let resolve = |Defined { relation, definitions, tables, .. }: &Defined| {
        let (mut uses, mut rules) = (Vec::new(), Vec::with_capacity(definitions.rules.len()));
        for written in &definitions.rules {
            let rule = written.item.as_rule();
            let fits =
                relation.is_known && rule.is_some_and(|it| it.head.arguments.len() == relation.signature.arity());
            rules.push((written.at, names.resolve(written, &mut uses, &mut faults).filter(|_| fits)));
            repeating.extend(rule.filter(|it| it.repeats_a_name).map(|_| written.clone()));
        }
        let has_facts = !definitions.facts.is_empty() || !tables.is_empty();
        Rules { relation: relation.clone(), has_facts, rules, uses }
    };
    let relations = outline(db, part).relations.iter().map(resolve).collect();
    Resolved {
        relations,
        well_founded: environment.well_founded,
        has_floats: environment.has_floats,
        faults,
        repeating,
    }
}
