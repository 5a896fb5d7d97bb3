//! The nodes and edges to draw, with their labels and their light.

use datalogo_engine::{Cycle, GroundAtom};
use datalogo_pops::{Key, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::graph::{Edge, Graph, Node};
use super::layers::Layers;
use super::names::Names;
use super::part::{Interest, Part};
use crate::browse::Snapshot;

#[derive(Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Drawn {
    nodes: Vec<DrawnNode>,
    edges: Vec<DrawnEdge>,
    total_nodes: usize,
    total_edges: usize,
    changed: usize,
    light: Option<Cause>,
    light_is_cut: bool,
}

#[derive(Debug, Serialize)]
struct DrawnNode {
    key: String,
    name: Option<String>,
    value: Option<String>,
    before: Option<String>,
    lit: bool,
    selected: bool,
    degree: usize,
}

#[derive(Debug, Serialize)]
struct DrawnEdge {
    key: Vec<String>,
    from: usize,
    to: usize,
    label: String,
    before: Option<String>,
    lit: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Cause {
    Why,
    Cycle,
}

/// Tuples to light up.
pub(super) struct Light {
    cause: Cause,
    tuples: Vec<GroundAtom>,
    is_cut: bool,
}

impl Light {
    pub(super) fn why(tuples: Vec<GroundAtom>) -> Self {
        Self { cause: Cause::Why, tuples, is_cut: false }
    }

    pub(super) fn cycle(cycle: &Cycle) -> Self {
        let tuples = cycle.links.iter().flat_map(|link| [&link.atom].into_iter().chain(&link.through));
        Self { cause: Cause::Cycle, tuples: tuples.cloned().collect(), is_cut: cycle.links.len() < cycle.length }
    }
}

pub(super) struct Scene<'a> {
    pub(super) graph: &'a Graph,
    pub(super) edges: &'a Snapshot<'a>,
    /// The columns where the edges start and end.
    pub(super) ends: [usize; 2],
    pub(super) values: Option<&'a Snapshot<'a>>,
    /// For each node, its row among those.
    pub(super) value_rows: &'a [Option<u32>],
    pub(super) names: Option<&'a Names>,
    pub(super) layers: &'a Layers<'a>,
}

impl Scene<'_> {
    pub(super) fn draw(&self, selected: Vec<Node>, light: Option<Light>) -> Drawn {
        let (graph, tuples) = (self.graph, light.as_ref().map_or(&[][..], |it| &it.tuples));
        let lit_edges = self.lit_edges(tuples);
        let changed_node = |values: &Snapshot<'_>, row| graph.node(&values.rows().key(row, 0));
        let interest = Interest {
            selected,
            lit_nodes: lit_edges.iter().flat_map(|&edge| graph.ends(edge)).chain(self.lit_nodes(tuples)).collect(),
            lit_edges,
            changed_nodes: self
                .values
                .iter()
                .flat_map(|it| it.changed_rows().filter_map(|row| changed_node(it, row)))
                .collect(),
            changed_edges: self.edges.changed_rows().map(|row| row as Edge).collect(),
        };
        let part = Part::new(graph, &interest);
        let places: FxHashMap<Node, usize> = part.nodes.iter().copied().zip(0..).collect();
        let (lit_nodes, lit_edges) =
            (FxHashSet::from_iter(&interest.lit_nodes), FxHashSet::from_iter(&interest.lit_edges));

        let node = |&node: &Node| {
            let value = self.values.zip(self.value_rows[node as usize].map(|row| row as usize));
            DrawnNode {
                key: graph.key(node).to_string(),
                name: self.names.and_then(|names| names.of(graph.key(node))),
                value: value.map(|(values, row)| values.rows().value(row).to_string()),
                before: value.and_then(|(values, row)| values.before(row)),
                lit: lit_nodes.contains(&node),
                selected: interest.selected.contains(&node),
                degree: graph.edges_at(node).len(),
            }
        };
        let edge = |&edge: &Edge| {
            let ([from, to], row) = (graph.ends(edge).map(|node| places[&node]), edge as usize);
            let key = self.edges.rows().keys(row).map(|key| key.to_string()).collect();
            DrawnEdge {
                key,
                from,
                to,
                label: self.label(row),
                before: self.edges.before(row),
                lit: lit_edges.contains(&edge),
            }
        };
        let mut edges: Vec<DrawnEdge> = part.edges.iter().map(edge).collect();
        edges.sort_unstable_by(|a, b| (a.from, a.to, &a.key).cmp(&(b.from, b.to, &b.key)));

        let is_left_out =
            lit_nodes.iter().any(|it| !places.contains_key(it)) || lit_edges.iter().any(|it| !part.edges.contains(it));
        let light = light.filter(|_| !lit_nodes.is_empty());
        Drawn {
            nodes: part.nodes.iter().map(node).collect(),
            edges,
            total_nodes: graph.nodes().len(),
            total_edges: graph.edge_count(),
            changed: interest.changed_nodes.len() + interest.changed_edges.len(),
            light_is_cut: is_left_out || light.as_ref().is_some_and(|it| it.is_cut),
            light: light.map(|it| it.cause),
        }
    }

    /// The keys besides the ends, and the value unless it goes without saying.
    fn label(&self, row: usize) -> String {
        let rows = self.edges.rows();
        let others = (0..rows.signature.arity()).filter(|column| !self.ends.contains(column));
        let value = Some(rows.value(row)).filter(|value| !rows.signature.space.is_bool() || *value != Value::TRUE);
        let parts = others.map(|column| rows.key(row, column).to_string()).chain(value.map(|it| it.to_string()));
        parts.collect::<Vec<_>>().join(", ")
    }

    fn lit_nodes(&self, tuples: &[GroundAtom]) -> impl Iterator<Item = Node> {
        let nodes = self.layers.domains.nodes(&self.edges.rows().signature.name);
        let is_of_nodes = move |tuple: &&GroundAtom| {
            matches!(self.layers.domains.of(&tuple.relation), [domain] if nodes.contains(domain))
                || self.values.is_some_and(|it| it.rows().signature.name == tuple.relation)
        };
        tuples.iter().filter(is_of_nodes).filter_map(|tuple| self.graph.node(tuple.keys.first()?))
    }

    /// The drawn relation's own tuples. But a route through `Path(a, c)` and `Path(a, d)` is made of the edges that those
    /// rest on, so for a recursive relation the tuples of other graphs over the same nodes come first.
    fn lit_edges(&self, tuples: &[GroundAtom]) -> Vec<Edge> {
        let (rows, domains, checked) = (self.edges.rows(), self.layers.domains, &self.layers.loaded.checked);
        let (name, nodes) = (&rows.signature.name, domains.nodes(&rows.signature.name));
        let between = |keys: &[Key], columns: [usize; 2]| {
            let [from, to] = columns.map(|column| self.graph.node(keys.get(column)?));
            Some(self.graph.edges_from_to([from?, to?]))
        };
        let own = tuples.iter().filter(|it| it.relation == *name).filter_map(|tuple| {
            between(&tuple.keys, self.ends)?.find(|&edge| rows.keys(edge as usize).eq(tuple.keys.iter().cloned()))
        });
        let is_recursive = |name: &str| {
            checked.relation(name).and_then(|it| it.stratum).is_some_and(|it| checked.strata[it].stratum.recursive)
        };
        let others = tuples
            .iter()
            .filter(|it| it.relation != *name && !is_recursive(&it.relation) && domains.nodes(&it.relation) == nodes);
        let others = others.filter_map(|tuple| between(&tuple.keys, domains.ends(&tuple.relation)?)?.next());
        let (own, others): (Vec<Edge>, Vec<Edge>) = (own.collect(), others.collect());
        if own.is_empty() || is_recursive(name) && !others.is_empty() { others } else { own }
    }
}
