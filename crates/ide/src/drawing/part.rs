//! The part of a graph that is small enough to read.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::graph::{Edge, Graph, Node};

/// A graph of this size is drawn whole.
const WHOLE_NODES: usize = 60;
const WHOLE_EDGES: usize = 200;
/// Of a larger one, neighbours are added until there are so many nodes.
const NODES: usize = 20;
/// The most nodes and edges of a route or a cycle.
const LIT_NODES: usize = 210;
const LIT_EDGES: usize = 300;
/// How many of a step's changes are sure to be drawn.
const CHANGES: usize = 6;
/// The most edges between two nodes that are sure to be drawn.
const PARALLEL_EDGES: usize = 4;

/// What the user should see, each in the order of its importance.
#[derive(Default)]
pub(super) struct Interest {
    pub(super) selected: Vec<Node>,
    pub(super) lit_nodes: Vec<Node>,
    pub(super) lit_edges: Vec<Edge>,
    pub(super) changed_nodes: Vec<Node>,
    pub(super) changed_edges: Vec<Edge>,
}

#[derive(Default)]
pub(super) struct Part {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: FxHashSet<Edge>,
    has: FxHashSet<Node>,
}

impl Part {
    pub(super) fn new(graph: &Graph, interest: &Interest) -> Self {
        let mut part = Self::default();
        interest.selected.iter().take(NODES).for_each(|&node| _ = part.add(node));
        for &node in &interest.lit_nodes {
            if part.nodes.len() < LIT_NODES {
                part.add(node);
            }
        }
        if graph.nodes().len() <= WHOLE_NODES && graph.edge_count() <= WHOLE_EDGES {
            let mut all = Vec::from_iter(graph.nodes());
            all.sort_unstable_by_key(|&node| graph.key(node));
            all.into_iter().for_each(|node| _ = part.add(node));
            part.edges.extend(0..graph.edge_count() as Edge);
            return part;
        }
        let lit = interest.lit_edges.iter().filter(|&&edge| graph.ends(edge).iter().all(|it| part.has.contains(it)));
        part.edges.extend(lit.take(LIT_EDGES));
        if let [from, to] = interest.selected[..] {
            part.join(graph, from, to);
        }
        // The changes come last, so that the rest is the same at every step.
        part.grow(graph);
        part.add_changes(graph, interest);
        part.complete(graph);
        part
    }

    fn add(&mut self, node: Node) -> bool {
        let is_new = self.has.insert(node);
        self.nodes.extend(is_new.then_some(node));
        is_new
    }

    fn join(&mut self, graph: &Graph, a: Node, b: Node) {
        self.edges.extend([[a, b], [b, a]].into_iter().flat_map(|it| graph.edges_from_to(it).take(PARALLEL_EDGES)));
    }

    /// Makes sure of a few changes. Those that are drawn already come first, and then their neighbours.
    fn add_changes(&mut self, graph: &Graph, interest: &Interest) {
        if interest.changed_nodes.is_empty() && interest.changed_edges.is_empty() {
            return;
        }
        let near: FxHashSet<Node> = self.nodes.iter().flat_map(|&node| graph.neighbours(node)).collect();
        let drawn = self.has.clone();
        let nearness = |node: Node| (!drawn.contains(&node), !near.contains(&node), rank(graph, node));
        for node in least(interest.changed_nodes.clone(), CHANGES, |&node| nearness(node)) {
            if self.add(node)
                && let Some(neighbour) = graph.neighbours(node).min_by_key(|&it| nearness(it))
            {
                self.add(neighbour);
                self.join(graph, neighbour, node);
            }
        }
        for edge in least(interest.changed_edges.clone(), CHANGES, |&edge| graph.ends(edge).map(nearness)) {
            graph.ends(edge).into_iter().for_each(|node| _ = self.add(node));
            self.edges.insert(edge);
        }
    }

    /// The nodes of one distance take turns to bring in a neighbour, so that no hub takes all the room.
    fn grow(&mut self, graph: &Graph) {
        let mut done = 0;
        while self.nodes.len() < NODES {
            if done == self.nodes.len() {
                let rest = graph.nodes().filter(|node| !self.has.contains(node));
                let Some(node) = rest.min_by_key(|&node| rank(graph, node)) else { return };
                self.add(node);
            }
            let best = |node| {
                let neighbours = FxHashSet::from_iter(graph.neighbours(node)).into_iter().collect();
                (node, least(neighbours, 2 * NODES, |&it| rank(graph, it)).into_iter())
            };
            let mut turns: VecDeque<_> = self.nodes[done..].iter().copied().map(best).collect();
            done = self.nodes.len();
            while let Some((node, mut neighbours)) = turns.pop_front().filter(|_| self.nodes.len() < NODES) {
                if let Some(neighbour) = neighbours.find(|&it| self.add(it)) {
                    self.join(graph, node, neighbour);
                    turns.push_back((node, neighbours));
                }
            }
        }
    }

    /// Adds the other edges among the nodes, unless they would make a tangle.
    fn complete(&mut self, graph: &Graph) {
        let leaves =
            |node: Node, edge: Edge| matches!(graph.ends(edge), [from, to] if from == node && self.has.contains(&to));
        let among =
            self.nodes.iter().flat_map(|&node| graph.edges_at(node).iter().filter(move |&&it| leaves(node, it)));
        let most = 4 * self.nodes.len();
        let among: Vec<Edge> = among.copied().take(most + 1).collect();
        if among.len() <= most {
            self.edges.extend(among);
        }
    }
}

/// Nodes that end with a value come first, and then hubs. Keys break ties, since the order of rows is chance.
fn rank(graph: &Graph, node: Node) -> impl Ord {
    (graph.value_rows()[node as usize].is_none(), Reverse(graph.edges_at(node).len()), graph.key(node))
}

/// The `count` least items, in order.
fn least<T, K: Ord>(mut items: Vec<T>, count: usize, key: impl Fn(&T) -> K) -> Vec<T> {
    if count < items.len() {
        items.select_nth_unstable_by_key(count, &key);
        items.truncate(count);
    }
    items.sort_unstable_by_key(key);
    items
}
