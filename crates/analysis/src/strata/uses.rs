//! Which relations use which: within a part, and between parts.

use datalogo_program::components;
use rustc_hash::FxHashMap;

use crate::chunks::Chunk;
use crate::db::{Db, File};
use crate::item::Name;
use crate::outline::outline;
use crate::parts::{Part, parts, positions};
use crate::resolve::resolved;

/// A part's share of the graph. Its nodes are the relations of the outline.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    by_name: FxHashMap<Name, usize>,
    /// Sorted by the user.
    edges: Vec<(usize, Target)>,
    /// The other parts that it has edges to.
    needs: Vec<Chunk>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Node {
    pub(super) is_derived: bool,
    pub(super) has_extent: bool,
}

/// A relation of another part goes by its name, since its index changes with that part.
#[derive(PartialEq, Eq)]
enum Target {
    Own(usize),
    Foreign(Chunk, Name),
}

#[salsa::tracked]
pub(super) fn graph<'db>(db: &'db dyn Db, part: Part<'db>) -> Graph {
    let (outline, mut graph) = (outline(db, part), Graph::default());
    for (user, rules) in resolved(db, part).relations.iter().enumerate() {
        graph
            .nodes
            .push(Node { is_derived: rules.relation.signature.derived, has_extent: rules.relation.has_extent() });
        graph.by_name.insert(rules.relation.name().clone(), user);
        for used in &rules.uses {
            let own = outline.index_of(used.name());
            if own.is_none() && !graph.needs.contains(&used.home) {
                graph.needs.push(used.home);
            }
            graph.edges.push((user, own.map_or_else(|| Target::Foreign(used.home, used.name().clone()), Target::Own)));
        }
    }
    graph
}

impl Graph {
    /// The components of the edges within the part, each after those that it uses.
    pub(super) fn own_components(&self) -> Vec<Vec<usize>> {
        let own =
            |(user, used): &(usize, Target)| if let Target::Own(used) = used { Some((*user, *used)) } else { None };
        components(self.nodes.len(), self.edges.iter().filter_map(own))
    }
}

/// The sets of parts that use each other, each after those that it uses, as indexes into [`parts`].
///
/// No stratum reaches beyond one of these. Where relations are written in the order of use, each is a single part.
#[salsa::tracked]
pub(super) fn clusters(db: &dyn Db, root: File) -> Vec<Vec<usize>> {
    let (parts, positions) = (parts(db, root), positions(db, root));
    let needs = |(user, &part)| graph(db, part).needs.iter().map(move |used| (user, positions[used]));
    components(parts.len(), parts.iter().enumerate().flat_map(needs))
}

/// For each part, those that may use its relations, itself too, in order.
#[salsa::tracked]
pub(crate) fn user_parts(db: &dyn Db, root: File) -> FxHashMap<Chunk, Vec<Chunk>> {
    let mut users = FxHashMap::<Chunk, Vec<Chunk>>::default();
    for &part in parts(db, root) {
        let user = part.chunk(db);
        graph(db, part).needs.iter().chain([&user]).for_each(|&used| users.entry(used).or_default().push(user));
    }
    users
}

/// The graph among some parts. Their relations are numbered in order.
pub(crate) struct Uses {
    used: Vec<usize>,
    /// Where each relation's share of `used` starts, and last, where they all end.
    starts: Vec<usize>,
    /// Each after those that it uses.
    pub(crate) components: Vec<Vec<usize>>,
}

impl Uses {
    pub(crate) fn among<'db>(db: &'db dyn Db, parts: &[Part<'db>]) -> Self {
        let (mut graphs, mut count) = (FxHashMap::default(), 0);
        for &part in parts {
            let graph = graph(db, part);
            graphs.insert(part.chunk(db), (count, graph));
            count += graph.nodes.len();
        }
        let mut edges = Vec::new();
        for (first, graph) in parts.iter().map(|part| graphs[&part.chunk(db)]) {
            let number = |target: &Target| match target {
                Target::Own(index) => Some(first + index),
                Target::Foreign(home, name) => graphs.get(home).map(|(first, graph)| first + graph.by_name[name]),
            };
            edges.extend(graph.edges.iter().filter_map(|(user, used)| Some((first + user, number(used)?))));
        }
        let mut starts = vec![0; count + 1];
        edges.iter().for_each(|&(user, _)| starts[user + 1] += 1);
        (0..count).for_each(|user| starts[user + 1] += starts[user]);
        Self { used: edges.iter().map(|&(_, used)| used).collect(), starts, components: components(count, edges) }
    }

    pub(crate) fn of(&self, relation: usize) -> &[usize] {
        &self.used[self.starts[relation]..self.starts[relation + 1]]
    }
}
