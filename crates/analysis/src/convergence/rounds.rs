//! Looks for a counter in a stratum that is not monotone as a whole: a column of each member, such that no rule reads a
//! later count than its head's, and the reads of the same count are fine on their own.

use datalogo_program::{Bound, Phase, Rounds, Stratum, components};
use rustc_hash::FxHashSet;

use super::Occurrence;
use super::inequalities::Ceiling;
use super::progress::{Edge, edges};
use crate::finding::Spot;

/// How many times the search may look at a read.
const FUEL: usize = 300_000;

pub(crate) struct Counter {
    pub(super) rounds: Rounds,
    /// The recursive atoms that lie on a cycle within one round.
    within_round: FxHashSet<Spot>,
}

/// `offending` are the recursive atoms that must be finished when they are read.
pub(crate) fn find(stratum: &Stratum, offending: &[Spot]) -> Option<Counter> {
    if offending.is_empty() || !stratum.is_sparse() {
        return None;
    }
    let mut search = Search { stratum, offending, edges: edges(stratum)?, fuel: FUEL };
    [true, false].into_iter().find_map(|rises| search.choose(rises, &mut vec![None; stratum.scope.members], 0))
}

struct Search<'a> {
    stratum: &'a Stratum,
    offending: &'a [Spot],
    edges: Vec<(Spot, Edge)>,
    fuel: usize,
}

impl Search<'_> {
    /// Chooses the columns of the members from `next` on.
    fn choose(&mut self, rises: bool, columns: &mut [Option<usize>], next: usize) -> Option<Counter> {
        self.fuel = self.fuel.checked_sub(self.edges.len() + columns.len())?;
        let direction = usize::from(!rises);
        if self.edges.iter().any(|(_, edge)| edge.ceiling(columns, direction) == Some(Ceiling::Unknown)) {
            return None;
        } else if next == columns.len() {
            return self.accept(rises, columns);
        }
        let found = (0..self.stratum.members()[next].arity()).find_map(|column| {
            columns[next] = Some(column);
            self.choose(rises, columns, next + 1)
        });
        columns[next] = None;
        found
    }

    fn accept(&self, rises: bool, columns: &[Option<usize>]) -> Option<Counter> {
        let may_be_level =
            |(_, edge): &&(Spot, Edge)| edge.ceiling(columns, usize::from(!rises)) != Some(Ceiling::Negative);
        let level = || self.edges.iter().filter(may_be_level);
        let parts = components(columns.len(), level().map(|(_, edge)| (edge.head, edge.used)));
        let mut part_of = vec![0; columns.len()];
        parts.iter().enumerate().for_each(|(index, part)| part.iter().for_each(|&member| part_of[member] = index));
        let cyclic = level().filter(|(_, edge)| part_of[edge.head] == part_of[edge.used]);
        let within_round: FxHashSet<Spot> = cyclic.map(|(spot, _)| *spot).collect();
        if self.offending.iter().any(|spot| within_round.contains(spot)) {
            return None;
        }
        let recursive: FxHashSet<usize> = within_round.iter().map(|spot| spot.member).collect();
        let phases = parts.into_iter().map(|members| Phase { recursive: recursive.contains(&members[0]), members });
        let rounds = Rounds::new(columns.iter().flatten().copied().collect(), rises, phases.collect());
        Some(Counter { rounds, within_round })
    }
}

impl Counter {
    /// The atoms on the cycles of each phase that has any.
    pub(super) fn cycles<'o>(&self, occurrences: &'o [Occurrence]) -> Vec<(&Phase, Vec<&'o Occurrence>)> {
        let of_phase = |phase: &Phase| {
            let is_inside =
                |it: &&Occurrence| phase.members.contains(&it.spot.member) && self.within_round.contains(&it.spot);
            occurrences.iter().filter(is_inside).collect()
        };
        self.rounds.phases.iter().filter(|phase| phase.recursive).map(|phase| (phase, of_phase(phase))).collect()
    }
}

/// The bound on the steps of one phase in one round, in its own atoms.
pub(super) fn bound_of_phase(stratum: &Stratum, phase: &Phase, cycle: &[&Occurrence]) -> Option<Bound> {
    let spaces = || phase.members.iter().map(|&member| &stratum.members()[member].space);
    let by_space = spaces().next().filter(|_| cycle.iter().all(|it| it.is_polynomial)).and_then(Bound::of_space);
    let by_height = || spaces().map(|space| space.laws().height).try_fold(0, |most, height| Some(height?.max(most)));
    // A bound that needs the least weight would need it before the rounds have computed their weights.
    by_space.filter(|bound| !bound.needs_weights()).or_else(|| Some(Bound::PerAtom(by_height()?.into())))
}
