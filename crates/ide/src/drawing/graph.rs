//! A relation's rows as a graph, with the edges of each node at hand.

use datalogo_engine::{Control, Rows};
use datalogo_pops::Key;
use rustc_hash::FxHashMap;

pub(super) type Node = u32;
/// A row of the relation.
pub(super) type Edge = u32;

#[derive(Debug, Default)]
pub(super) struct Graph {
    keys: Vec<Key>,
    nodes: FxHashMap<Key, Node>,
    ends: Vec<[Node; 2]>,
    /// The edges of all nodes, in and out. Those of a node stand together, from its start to the next one's.
    incident: Vec<Edge>,
    starts: Vec<usize>,
    /// For each node, its row among the final values.
    value_rows: Vec<Option<u32>>,
}

impl Graph {
    /// A key that has a value is a node, even without an edge. `None` if it is stopped.
    pub(super) fn new(edges: &Rows, columns: [usize; 2], values: Option<&Rows>, control: &Control) -> Option<Self> {
        let (mut graph, mut by_id) = (Self::default(), FxHashMap::default());
        graph.ends.reserve_exact(edges.len());
        for row in 0..edges.len() {
            if control.is_stopped() {
                return None;
            }
            let ends = columns
                .map(|end| *by_id.entry(edges.key_id(row, end)).or_insert_with(|| graph.add(edges.key(row, end))));
            graph.ends.push(ends);
        }
        for (row, key) in values.iter().flat_map(|rows| (0..rows.len()).map(|row| (row, rows.key(row, 0)))) {
            let node = graph.node(&key).unwrap_or_else(|| graph.add(key));
            graph.value_rows[node as usize] = Some(row as u32);
        }
        graph.group_edges();
        Some(graph)
    }

    fn add(&mut self, key: Key) -> Node {
        let node = self.keys.len() as Node;
        self.nodes.insert(key.clone(), node);
        self.keys.push(key);
        self.value_rows.push(None);
        node
    }

    /// A counting sort. A loop is one edge of its node.
    fn group_edges(&mut self) {
        let distinct =
            |&[from, to]: &[Node; 2]| [from as usize, to as usize].into_iter().take(1 + usize::from(from != to));
        let mut starts = vec![0; self.keys.len() + 1];
        self.ends.iter().flat_map(distinct).for_each(|node| starts[node] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        self.incident = vec![0; starts[self.keys.len()]];
        for (edge, ends) in (0..).zip(&self.ends) {
            for node in distinct(ends) {
                starts[node] -= 1;
                self.incident[starts[node]] = edge;
            }
        }
        self.starts = starts;
    }

    pub(super) fn nodes(&self) -> std::ops::Range<Node> {
        0..self.keys.len() as Node
    }

    pub(super) fn edge_count(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn node(&self, key: &Key) -> Option<Node> {
        self.nodes.get(key).copied()
    }

    pub(super) fn key(&self, node: Node) -> &Key {
        &self.keys[node as usize]
    }

    pub(super) fn value_rows(&self) -> &[Option<u32>] {
        &self.value_rows
    }

    /// For each node, its row among other values, such as those of an earlier step.
    pub(super) fn rows_among(&self, values: &Rows) -> Vec<Option<u32>> {
        let mut rows = vec![None; self.keys.len()];
        let nodes = (0..values.len()).filter_map(|row| Some((self.node(&values.key(row, 0))?, row)));
        nodes.for_each(|(node, row)| rows[node as usize] = Some(row as u32));
        rows
    }

    pub(super) fn ends(&self, edge: Edge) -> [Node; 2] {
        self.ends[edge as usize]
    }

    pub(super) fn edges_at(&self, node: Node) -> &[Edge] {
        &self.incident[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub(super) fn neighbours(&self, node: Node) -> impl Iterator<Item = Node> {
        self.edges_at(node).iter().map(move |&edge| match self.ends(edge) {
            [from, to] if from == node => to,
            [from, _] => from,
        })
    }

    pub(super) fn edges_from_to(&self, ends: [Node; 2]) -> impl Iterator<Item = Edge> {
        let [from, to] = ends.map(|node| self.edges_at(node));
        (if from.len() < to.len() { from } else { to }).iter().copied().filter(move |&edge| self.ends(edge) == ends)
    }
}
