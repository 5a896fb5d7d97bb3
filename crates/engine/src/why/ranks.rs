//! The height of each tuple's shallowest best derivation. Choosing by it keeps a derivation from going in a circle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::reasons::Reason;
use super::terms;
use crate::budget::Limit;
use crate::context::Context;
use crate::contributions::Premise;
use crate::store::Store;

/// The rank of a tuple that only a cycle explains.
pub(super) const UNFOUNDED: u32 = u32::MAX;

/// Past this many ways, the search settles for a derivation that may not be the shallowest.
const MAX_WAYS_IN_BREADTH: usize = 300_000;

const ROOT: usize = 0;

/// A rank never changes once it is here, so choices made at different times agree.
pub(super) type Ranks = FxHashMap<Premise, u32>;

/// Whether a tuple is of the same stratum as `head`.
pub(super) fn is_recursive(store: &Store<'_>, head: &Premise, tuple: &Premise) -> bool {
    let stratum = |tuple: &Premise| store.relations[tuple.relation].home.map(|(stratum, _)| stratum);
    stratum(head) == stratum(tuple)
}

pub(super) fn is_absent(store: &Store<'_>, tuple: &Premise) -> Result<bool, Limit> {
    let space = &store.signature(tuple.relation).space;
    Ok(space.bot_is_zero() && store.lookup(tuple.relation, &tuple.tuple)? == *space.zero())
}

/// A tuple, or a choice within a rule. It is founded once all the needs of one of its ways are.
#[derive(Default)]
struct Goal {
    tuple: Option<Premise>,
    /// How many tuples lie between it and the root.
    distance: u32,
    is_expanded: bool,
    ways: Vec<usize>,
    needed_by: Vec<usize>,
}

struct Way {
    goal: usize,
    needs: Needs,
}

type Needs = SmallVec<[usize; 2]>;

struct Search<'a, 'p> {
    store: &'a Store<'p>,
    context: &'a Context<'p>,
    root: &'a Premise,
    known: &'a Ranks,
    goals: Vec<Goal>,
    ways: Vec<Way>,
    ids: FxHashMap<Premise, usize>,
}

/// Ranks a tuple, and at least those that its derivation needs.
pub(super) fn rank(store: &Store<'_>, root: &Premise, ranks: &mut Ranks) -> Result<(), Limit> {
    if ranks.contains_key(root) {
        return Ok(());
    }
    let context = &*store.context(store.relations[root.relation].home.ok_or(Limit::Complexity)?.0);
    let mut search =
        Search { store, context, root, known: ranks, goals: Vec::new(), ways: Vec::new(), ids: FxHashMap::default() };
    search.goal_of(root, 0);
    let is_complete = search.in_breadth()?;
    let found = search.ranks();
    let all = search.ids.into_iter().map(|(tuple, goal)| (tuple, found[goal]));
    ranks.extend(all.filter(|(tuple, rank)| is_complete || *rank != UNFOUNDED || tuple == root));
    Ok(())
}

impl Search<'_, '_> {
    /// Says whether it expanded every goal. A derivation of height h lies within distance h of the root.
    fn in_breadth(&mut self) -> Result<bool, Limit> {
        let (mut next, mut next_check) = (ROOT, 16);
        while next < self.goals.len() {
            if self.ways.len() > MAX_WAYS_IN_BREADTH.max(self.goals.len() * 8) {
                return self.in_depth().map(|()| false);
            }
            if self.ways.len() >= next_check && self.goals[next].tuple.is_some() {
                next_check = self.ways.len() * 2;
                if self.ranks()[ROOT] <= self.goals[next].distance + 1 {
                    return Ok(false);
                }
            }
            self.expand(next)?;
            next += 1;
        }
        Ok(true)
    }

    /// Expands only what the way at hand needs, until the root is founded.
    fn in_depth(&mut self) -> Result<(), Limit> {
        let mut is_founded: Vec<bool> = self.ranks().into_iter().map(|rank| rank != UNFOUNDED).collect();
        let mut waiting = FxHashMap::<usize, Vec<usize>>::from_iter([(ROOT, Vec::new())]);
        let mut pending = self.goals[ROOT].ways.clone();
        while let Some(way) = pending.pop().filter(|_| !is_founded[ROOT]) {
            self.store.meter.spend(1)?;
            let Way { goal, ref needs } = self.ways[way];
            match needs.iter().copied().find(|&need| !is_founded[need]) {
                _ if is_founded[goal] => {}
                None => {
                    is_founded[goal] = true;
                    pending.extend(waiting.remove(&goal).unwrap_or_default());
                }
                Some(need) => {
                    if !waiting.contains_key(&need) {
                        self.expand(need)?;
                        is_founded
                            .extend(self.goals[is_founded.len()..].iter().map(|it| self.known_rank(it) != UNFOUNDED));
                        pending.extend(&self.goals[need].ways);
                    }
                    waiting.entry(need).or_default().push(way);
                }
            }
        }
        Ok(())
    }

    fn known_rank(&self, goal: &Goal) -> u32 {
        goal.tuple.as_ref().and_then(|tuple| self.known.get(tuple).copied()).unwrap_or(UNFOUNDED)
    }

    fn goal_of(&mut self, tuple: &Premise, distance: u32) -> usize {
        *self.ids.entry(tuple.clone()).or_insert_with(|| {
            let is_expanded = self.known.contains_key(tuple);
            self.goals.push(Goal { tuple: Some(tuple.clone()), distance, is_expanded, ..Goal::default() });
            self.goals.len() - 1
        })
    }

    fn expand(&mut self, goal: usize) -> Result<(), Limit> {
        let Goal { tuple: Some(tuple), is_expanded: is_expanded @ false, distance, .. } = &mut self.goals[goal] else {
            return Ok(());
        };
        *is_expanded = true;
        let (distance, (_, reason)) = (*distance + 1, terms::of_tuple(self.store, self.context, tuple, usize::MAX)?);
        self.add_way(goal, &reason, distance)?;
        self.store.meter.fits(self.goals.len() * 192 + self.ways.len() * 64)
    }

    fn add_way(&mut self, goal: usize, reason: &Reason, distance: u32) -> Result<(), Limit> {
        let mut needs = Needs::new();
        self.gather(reason, distance, &mut needs)?;
        let way = self.ways.len();
        needs.iter().for_each(|&need| self.goals[need].needed_by.push(way));
        self.goals[goal].ways.push(way);
        self.ways.push(Way { goal, needs });
        Ok(())
    }

    fn gather(&mut self, reason: &Reason, distance: u32, needs: &mut Needs) -> Result<(), Limit> {
        match reason {
            Reason::Tuple(tuple, _) if is_recursive(self.store, self.root, tuple) && !is_absent(self.store, tuple)? => {
                needs.push(self.goal_of(tuple, distance));
            }
            Reason::Any(alternatives) => {
                let choice = self.goals.len();
                self.goals.push(Goal::default());
                needs.push(choice);
                alternatives.iter().try_for_each(|it| self.add_way(choice, it, distance))?;
            }
            _ => reason.parts().iter().try_for_each(|part| self.gather(part, distance, needs))?,
        }
        Ok(())
    }

    /// Of each goal, by what is expanded so far: Knuth's generalisation of Dijkstra's algorithm.
    fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![UNFOUNDED; self.goals.len()];
        let mut lacking: Vec<usize> = self.ways.iter().map(|way| way.needs.len()).collect();
        let through =
            |way: &Way, rank: u32| Reverse((rank + u32::from(self.goals[way.goal].tuple.is_some()), way.goal));
        let known = self.goals.iter().enumerate().map(|(id, goal)| Reverse((self.known_rank(goal), id)));
        let leaves = self.ways.iter().filter(|way| way.needs.is_empty()).map(|way| through(way, 0));
        let mut queue: BinaryHeap<_> = known.filter(|it| it.0.0 != UNFOUNDED).chain(leaves).collect();
        while let Some(Reverse((rank, goal))) = queue.pop() {
            if ranks[goal] != UNFOUNDED {
                continue;
            }
            ranks[goal] = rank;
            for &way in &self.goals[goal].needed_by {
                lacking[way] -= 1;
                if lacking[way] == 0 {
                    queue.push(through(&self.ways[way], rank));
                }
            }
        }
        ranks
    }
}
