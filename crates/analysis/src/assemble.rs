//! The query that lays the parts' results out as one [`Checked`]. It checks nothing itself.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::db::{Db, File};
use crate::diagnose::diagnose;
use crate::directory::directory;
use crate::environment::preamble;
use crate::facts::{CheckedFacts, facts};
use crate::goals::goals;
use crate::item::Name;
use crate::lookup::Lookup;
use crate::outline::{Defined, outline};
use crate::parts::{Written, parts};
use crate::strata::{Uses, all_batches, check_batch};
use crate::stratum::CheckedStratum;
use crate::{Checked, FunctionInfo, RelationInfo, SpaceInfo, StratumInfo, TableSource, disk};

#[salsa::tracked(no_eq)]
pub(crate) fn check(db: &dyn Db, root: File) -> Arc<Checked> {
    let (diagnosed, lookup, preamble) = (diagnose(db, root), Lookup::new(db, root), preamble(db, root));
    let (by_name, environment) = (numbering(db, root).clone(), preamble.environment.clone());
    let functions = environment.functions.defined.iter().zip(&preamble.functions);
    let spaces = environment.spaces.iter().zip(&preamble.spaces);
    let mut checked = Checked {
        files: diagnosed.files.clone(),
        relations: Vec::with_capacity(by_name.len()),
        strata: Vec::with_capacity(by_name.len()),
        queries: Vec::new(),
        expectations: Vec::new(),
        diagnostics: diagnosed.diagnostics.clone(),
        diagnosed: diagnosed.clone(),
        by_name,
        functions: Vec::from_iter(functions.map(|((name, definition), &at)| FunctionInfo {
            name: name.clone(),
            statement: lookup.id(at),
            definition: definition.clone(),
        })),
        spaces: Vec::from_iter(spaces.map(|(space, &at)| SpaceInfo {
            name: space.name.clone(),
            statement: lookup.id(at),
            audit: space.audit.clone(),
        })),
        environment,
    };
    let mut firsts = FxHashMap::default();
    for &part in parts(db, root) {
        firsts.insert(part.chunk(db), checked.relations.len());
        let outline = outline(db, part);
        let facts = outline.has_facts.then(|| facts(db, part));
        let facts_of = |index: usize| facts.and_then(|it| it.relations[index].as_deref());
        checked.relations.extend(outline.relations.iter().zip(0..).map(|(it, at)| relation(lookup, it, facts_of(at))));
        if !outline.goals.is_empty() {
            let goals = goals(db, part);
            checked.queries.extend(goals.queries.iter().map(|(at, it)| (lookup.id(*at), it.clone())));
            checked.expectations.extend(goals.expectations.iter().map(|(at, it)| (lookup.id(*at), it.clone())));
        }
    }
    let mut results = vec![None; checked.relations.len()];
    for &batch in all_batches(db, root) {
        for (members, result) in batch.strata(db).iter().zip(&check_batch(db, batch).results) {
            results[firsts[&members[0].home] + members[0].index] = Some(&**result);
        }
    }
    let uses = uses(db, root);
    for members in &uses.components {
        if let Some(result) = results[members[0]] {
            add_stratum(&mut checked, uses, members, result);
        }
    }
    Arc::new(checked)
}

/// The index of each relation.
#[salsa::tracked(no_eq)]
fn numbering(db: &dyn Db, root: File) -> Arc<FxHashMap<Name, usize>> {
    let names = || directory(db, root).names();
    let mut numbers = FxHashMap::with_capacity_and_hasher(names().count(), Default::default());
    for name in names() {
        let next = numbers.len();
        numbers.entry(name.clone()).or_insert(next);
    }
    Arc::new(numbers)
}

#[salsa::tracked(no_eq)]
fn uses(db: &dyn Db, root: File) -> Uses {
    Uses::among(db, parts(db, root))
}

fn relation(lookup: Lookup<'_>, defined: &Defined, facts: Option<&CheckedFacts>) -> RelationInfo {
    let ids = |statements: &[Written]| statements.iter().map(|it| lookup.id(it.at)).collect();
    RelationInfo {
        signature: defined.relation.signature.clone(),
        declarations: ids(&defined.definitions.declarations),
        facts: ids(&defined.definitions.facts),
        rules: ids(&defined.definitions.rules),
        tables: tables(lookup, defined),
        stratum: None,
        is_sound: defined.is_sound && !lookup.environment.is_incomplete && facts.is_none_or(|it| it.is_sound),
        rows: facts.map(|it| it.rows.clone()),
    }
}

/// Each once, however many declarations name it.
fn tables(lookup: Lookup<'_>, defined: &Defined) -> Vec<TableSource> {
    let mut tables: Vec<TableSource> = Vec::new();
    for (at, spec) in &defined.tables {
        let declaration = lookup.id(*at);
        let item = lookup.sources.statement(declaration).item();
        let Some((written, site)) = item.as_declaration().and_then(|it| it.file.as_ref()) else { continue };
        let span = lookup.sources.span_of_site(declaration, *site);
        let path = disk::resolve(&span.path, written);
        if tables.iter().all(|old| (&old.path, &old.spec) != (&path, spec)) {
            tables.push(TableSource { path, written: written.clone(), span, declaration, spec: spec.clone() });
        }
    }
    tables
}

/// Those that it uses must have been added.
fn add_stratum(checked: &mut Checked, uses: &Uses, members: &[usize], result: &CheckedStratum) {
    let mut in_scope = members.iter().chain(members.iter().flat_map(|&member| uses.of(member)));
    let is_sound = result.is_sound && in_scope.all(|&it| checked.relations[it].is_sound);
    for (&member, signature) in members.iter().zip(result.stratum.members()) {
        let relation = &mut checked.relations[member];
        (relation.stratum, relation.is_sound) = (Some(checked.strata.len()), is_sound);
        relation.signature = signature.clone();
    }
    let recursion = result.recursion.map(|spot| {
        checked.span_of_site(checked.relations[members[spot.member]].rules[spot.statement as usize], spot.site)
    });
    let withheld =
        (!result.withheld.is_empty()).then(|| &checked.diagnosed.withheld[&result.stratum.members()[0].name]);
    checked.strata.push(StratumInfo {
        members: members.to_vec(),
        stratum: result.stratum.clone(),
        any_data: result.any_data.clone(),
        recursion,
        withheld: withheld.cloned().unwrap_or_default(),
    });
}
