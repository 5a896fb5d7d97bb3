//! The order in which decision diagrams test the facts.
//!
//! A diagram is about as wide as there are ways to connect the keys that occur both above a level and below it. So the
//! order sweeps over the graph of the keys, and keeps that border short. The order of the facts only breaks ties.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use datalogo_program::KeyId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::table::Tuple;

/// The keys of the uncertain facts, numbered. Two are neighbours if they stand next to each other in some fact.
pub(super) struct Graph {
    nodes: FxHashMap<KeyId, usize>,
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    pub(super) fn new(events: &[Tuple]) -> Self {
        let mut nodes = FxHashMap::default();
        for &key in events.iter().flatten() {
            let next = nodes.len();
            nodes.entry(key).or_insert(next);
        }
        Self { neighbours: vec![Vec::new(); nodes.len()], nodes }
    }

    pub(super) fn link(&mut self, fact: &[KeyId]) {
        let nodes: Vec<usize> = fact.iter().filter_map(|key| self.nodes.get(key).copied()).collect();
        for pair in nodes.windows(2).filter(|pair| pair[0] != pair[1]) {
            self.neighbours[pair[0]].push(pair[1]);
            self.neighbours[pair[1]].push(pair[0]);
        }
    }

    /// The indexes of the events, each as soon as the sweep has passed all its keys.
    pub(super) fn order(mut self, events: &[Tuple]) -> Vec<usize> {
        for neighbours in &mut self.neighbours {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        let ranks = self.sweep();
        let mut order: Vec<usize> = (0..events.len()).collect();
        order.sort_by_cached_key(|&index| {
            let own = events[index].iter().map(|key| ranks[self.nodes[key]]);
            (own.clone().max(), own.min())
        });
        order
    }

    /// The rank of each node. Next is always one on the border that adds the fewest to it, and of those the oldest.
    fn sweep(&self) -> Vec<usize> {
        const UNRANKED: usize = usize::MAX;
        let count = self.neighbours.len();
        let (mut ranks, mut arrivals) = (vec![UNRANKED; count], vec![UNRANKED; count]);
        let mut unseen: Vec<usize> = self.neighbours.iter().map(Vec::len).collect();
        let (mut ranked, mut arrived, mut border) = (0, 0, BinaryHeap::new());
        for first in 0..count {
            let mut new =
                if ranks[first] == UNRANKED { vec![self.farthest_from(self.farthest_from(first))] } else { continue };
            loop {
                for node in new {
                    (arrivals[node], arrived) = (arrived, arrived + 1);
                    self.neighbours[node].iter().for_each(|&other| unseen[other] -= 1);
                    let touched = self.neighbours[node].iter().chain([&node]).filter(|&&it| arrivals[it] != UNRANKED);
                    border.extend(touched.map(|&it| Reverse((unseen[it], arrivals[it], it))));
                }
                let mut offers = std::iter::from_fn(|| border.pop()).map(|Reverse((.., node))| node);
                let Some(next) = offers.find(|&node| ranks[node] == UNRANKED) else { break };
                (ranks[next], ranked) = (ranked, ranked + 1);
                new = self.neighbours[next].iter().copied().filter(|&it| arrivals[it] == UNRANKED).collect();
            }
        }
        ranks
    }

    /// A sweep that starts in the middle would have a border on each side.
    fn farthest_from(&self, start: usize) -> usize {
        let (mut seen, mut pending) = (FxHashSet::from_iter([start]), VecDeque::from([start]));
        let mut last = start;
        while let Some(node) = pending.pop_front() {
            last = node;
            pending.extend(self.neighbours[node].iter().filter(|&&other| seen.insert(other)));
        }
        last
    }
}
