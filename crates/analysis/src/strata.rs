//! Finds each part's strata, and checks them in batches. Most parts have one batch.

mod knots;
mod uses;

use std::collections::BTreeMap;
use std::sync::Arc;

use datalogo_program::{Scope, Signature};
use rustc_hash::{FxHashMap, FxHashSet};

use self::knots::knot;
pub(crate) use self::uses::{Uses, user_parts};
use self::uses::{clusters, graph};
use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::item::Name;
use crate::outline::{self, Relation};
use crate::parts::{Part, parts, positions};
use crate::resolve::{Resolved, Rules, resolved};
use crate::stratum::{self, CheckedStratum, RuleSource, StratumSource, StratumUnit, check_stratum};

/// A relation, by its index in its home's outline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Member {
    pub(crate) home: Chunk,
    pub(crate) index: usize,
}

#[salsa::tracked]
pub(crate) struct Batch<'db> {
    #[returns(copy)]
    part: Part<'db>,
    #[returns(copy)]
    round: u32,
    /// Each comes after those whose extents it needs.
    #[tracked]
    pub(crate) strata: Vec<Vec<Member>>,
}

#[derive(Default)]
pub(crate) struct CheckedBatch {
    /// For each of its strata.
    pub(crate) results: Vec<Arc<CheckedStratum>>,
    /// Those with something to report.
    pub(crate) with_findings: Vec<Arc<CheckedStratum>>,
    /// The signatures of the members that have extents.
    settled: FxHashMap<Name, Arc<Signature>>,
}

/// All the batches, each after those that it needs. Asking for them in this order keeps the stack shallow.
#[salsa::tracked]
pub(crate) fn all_batches<'db>(db: &'db dyn Db, root: File) -> Vec<Batch<'db>> {
    let (parts, mut all) = (parts(db, root), Vec::<Batch<'db>>::new());
    for cluster in clusters(db, root) {
        let start = all.len();
        all.extend(cluster.iter().flat_map(|&index| batches(db, parts[index])));
        all[start..].sort_by_cached_key(|batch| batch.round(db));
    }
    all
}

/// Sorted by round.
#[salsa::tracked]
fn batches<'db>(db: &'db dyn Db, part: Part<'db>) -> Vec<Batch<'db>> {
    let (graph, knot, home) = (graph(db, part), knot(db, part), part.chunk(db));
    let mut rounds = BTreeMap::<u32, Vec<Vec<Member>>>::new();
    for members in graph.own_components() {
        let turn = knot.turns.get(&members[0]);
        if graph.nodes[members[0]].is_derived && turn.is_none_or(|it| !it.is_joint) {
            let members = members.into_iter().map(|index| Member { home, index }).collect();
            rounds.entry(turn.map_or(0, |it| it.round)).or_default().push(members);
        }
    }
    knot.joint.iter().for_each(|(round, members)| rounds.entry(*round).or_default().push(members.clone()));
    rounds.into_iter().map(|(round, strata)| Batch::new(db, part, round, strata)).collect()
}

#[salsa::tracked(no_eq)]
pub(crate) fn check_batch<'db>(db: &'db dyn Db, batch: Batch<'db>) -> CheckedBatch {
    let (part, mut checked) = (batch.part(db), CheckedBatch::default());
    let (root, chunk, own) = (part.root(db), part.chunk(db), resolved(db, part));
    let rules_of = |&Member { home, index }: &Member| match home == chunk {
        true => &own.relations[index],
        false => &resolved(db, Part::of(db, root, home)).relations[index],
    };
    for members in batch.strata(db) {
        let members: Vec<&Rules> = members.iter().map(rules_of).collect();
        let finished =
            |it: &Relation| checked.settled.get(it.name()).cloned().unwrap_or_else(|| signature(db, root, it));
        let source = stratum_source(db, root, own, &members, finished);
        let result = match source.rules.len() >= *chunk.grain(db) {
            true => check_stratum(db, StratumUnit::new(db, members[0].relation.name().clone(), source)).clone(),
            false => Arc::new(stratum::check(db, &source)),
        };
        let with_extents = members.iter().zip(result.stratum.members()).filter(|(it, _)| it.relation.has_extent());
        checked.settled.extend(with_extents.map(|(_, signature)| (signature.name.clone(), signature.clone())));
        if !result.findings.is_empty() || !result.withheld.is_empty() {
            checked.with_findings.push(result.clone());
        }
        checked.results.push(result);
    }
    checked
}

/// The signature that a relation has for its users, with what it holds at unknown keys.
pub(crate) fn signature(db: &dyn Db, root: File, relation: &Relation) -> Arc<Signature> {
    let settled = relation.has_extent().then(|| settled(db, root, relation.name().clone()).clone());
    settled.flatten().unwrap_or_else(|| relation.signature.clone())
}

/// A change to a batch reaches other batches only if it changes this.
#[salsa::tracked]
fn settled(db: &dyn Db, root: File, name: Name) -> Option<Arc<Signature>> {
    let (home, index) = outline::find(db, root, &name)?;
    let turn = knot(db, home).turns.get(&index);
    let (owner, round) = turn.map_or((home, 0), |turn| (Part::of(db, root, turn.owner), turn.round));
    let batches = batches(db, owner);
    let batch = batches[batches.binary_search_by_key(&round, |batch| batch.round(db)).ok()?];
    check_batch(db, batch).settled.get(&name).cloned()
}

fn stratum_source(
    db: &dyn Db,
    root: File,
    own: &Resolved,
    members: &[&Rules],
    finished: impl Fn(&Relation) -> Arc<Signature>,
) -> StratumSource {
    let mut seen: FxHashSet<&Name> = members.iter().map(|it| it.relation.name()).collect();
    let used: Vec<&Relation> =
        members.iter().flat_map(|it| &it.uses).map(|it| &**it).filter(|it| seen.insert(it.name())).collect();
    let of_members = members.iter().map(|it| it.relation.signature.clone());
    let relations = of_members.chain(used.iter().map(|it| finished(it))).collect();

    let mut rules = Vec::new();
    for (member, of_member) in members.iter().enumerate() {
        for (statement, (at, item)) in (0..).zip(&of_member.rules) {
            rules.extend(item.clone().map(|item| (*at, RuleSource { member, statement, item })));
        }
    }
    if members.len() > 1 {
        // Reading the positions would have the batch checked again whenever a chunk comes or goes.
        let is_spread = rules.windows(2).any(|pair| pair[0].0.chunk != pair[1].0.chunk);
        let positions = is_spread.then(|| positions(db, root));
        rules.sort_unstable_by_key(|(at, _)| (positions.map(|it| it[&at.chunk]), at.index));
    }
    StratumSource {
        scope: Scope { relations, members: members.len() },
        is_whole: rules.len() == members.iter().map(|it| it.rules.len()).sum::<usize>(),
        rules: rules.into_iter().map(|(_, rule)| rule).collect(),
        has_facts: members.iter().map(|it| it.has_facts).collect(),
        is_bool_by_default: members.iter().map(|it| it.relation.is_bool_by_default).collect(),
        acyclic: (members.len()..).zip(&used).filter(|(_, it)| it.is_acyclic).map(|(index, _)| index).collect(),
        recursive: members.len() > 1 || members[0].uses.iter().any(|it| it.name() == members[0].relation.name()),
        well_founded: own.well_founded,
        has_floats: own.has_floats,
    }
}
