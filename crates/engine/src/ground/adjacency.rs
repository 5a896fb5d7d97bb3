/// For each node of a graph, a list of numbers, all in one allocation.
pub(crate) struct Adjacency {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Adjacency {
    pub(crate) fn new(nodes: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // Shifted by two, so that filling a node's list leaves its start where the next node's belongs.
        let mut starts = vec![0; nodes + 2];
        edges.clone().for_each(|(node, _)| starts[node as usize + 2] += 1);
        (2..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut targets = vec![0; starts[nodes + 1] as usize];
        edges.for_each(|(node, target)| {
            let next = &mut starts[node as usize + 1];
            targets[*next as usize] = target;
            *next += 1;
        });
        Self { starts, targets }
    }

    #[inline]
    pub(crate) fn of(&self, node: u32) -> &[u32] {
        &self.targets[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}
