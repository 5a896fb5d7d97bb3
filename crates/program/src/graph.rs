use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// The strongly connected components of a graph whose edges lead from a node to one that it depends on.
///
/// Each comes after those that it depends on, with its nodes ascending. No recursion: a chain may be very long.
pub fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    // Numbering the nodes backwards makes independent components come out in their given order.
    let backwards = |node: usize| nodes - 1 - node;
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, nodes);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (backwards(from) as u32, backwards(to) as u32)));
    let sorted = |component: Vec<petgraph::graph::NodeIndex>| {
        let mut nodes: Vec<usize> = component.into_iter().map(|node| backwards(node.index())).collect();
        nodes.sort_unstable();
        nodes
    };
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}
