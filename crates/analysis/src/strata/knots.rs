//! What a part cannot tell about its strata by itself, because it and other parts use each other.

use rustc_hash::FxHashMap;

use super::Member;
use super::uses::{Node, Uses, clusters, graph};
use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::parts::{Part, parts};

/// For most parts it is empty.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Knot {
    /// The strata that have members in several parts and the first in this one, each with its round.
    pub(super) joint: Vec<(u32, Vec<Member>)>,
    /// The relations of this part that are in such a stratum, or in a later round than the first.
    pub(super) turns: FxHashMap<usize, Turn>,
}

/// When a stratum is checked: with those of the same owner and round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Turn {
    /// The home of its first member.
    pub(super) owner: Chunk,
    /// It is later than the round of each extent that it needs from another part of its cluster. So no two batches
    /// wait for each other.
    pub(super) round: u32,
    pub(super) is_joint: bool,
}

#[salsa::tracked]
pub(super) fn knot<'db>(db: &'db dyn Db, part: Part<'db>) -> Knot {
    knots(db, part.root(db)).get(&part.chunk(db)).cloned().unwrap_or_default()
}

#[salsa::tracked]
fn knots(db: &dyn Db, root: File) -> FxHashMap<Chunk, Knot> {
    let (parts, mut knots) = (parts(db, root), FxHashMap::default());
    for cluster in clusters(db, root).iter().filter(|cluster| cluster.len() > 1) {
        add_cluster(db, &Vec::from_iter(cluster.iter().map(|&index| parts[index])), &mut knots);
    }
    knots
}

fn add_cluster<'db>(db: &'db dyn Db, cluster: &[Part<'db>], knots: &mut FxHashMap<Chunk, Knot>) {
    let mut nodes: Vec<(Member, Node)> = Vec::new();
    for &part in cluster {
        let home = part.chunk(db);
        nodes.extend(graph(db, part).nodes.iter().enumerate().map(|(index, &node)| (Member { home, index }, node)));
    }
    let (uses, mut turns) = (Uses::among(db, cluster), vec![None::<Turn>; nodes.len()]);
    for members in &uses.components {
        let owner = nodes[members[0]].0.home;
        let is_joint = members.iter().any(|&it| nodes[it].0.home != owner);
        let awaited = members.iter().flat_map(|&it| uses.of(it)).filter(|&&used| nodes[used].1.has_extent);
        let after = |turn: Turn| turn.round + u32::from(is_joint || turn.is_joint || turn.owner != owner);
        let round = awaited.filter_map(|&used| turns[used]).map(after).max().unwrap_or(0);
        let turn = Turn { owner, round, is_joint };
        for &member in members {
            turns[member] = Some(turn);
            if is_joint || round > 0 {
                let Member { home, index } = nodes[member].0;
                knots.entry(home).or_default().turns.insert(index, turn);
            }
        }
        if is_joint {
            knots.entry(owner).or_default().joint.push((round, members.iter().map(|&it| nodes[it].0).collect()));
        }
    }
}
